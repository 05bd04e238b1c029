"""What every reader hands over: a run of records, as columns of text under ADIF's field names."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple, TypeVar

Record = Mapping[str, str]
Key = TypeVar("Key")
Value = TypeVar("Value")

# Where each of a Qso's plain texts comes from. The first field that a record fills in wins.
TEXTS = {
    "rst_rcvd": ("RST_RCVD",),
    "rst_sent": ("RST_SENT",),
    "exchange_rcvd": ("SRX_STRING", "SRX"),
    "exchange_sent": ("STX_STRING", "STX"),
    "qth": ("QTH_INTL", "QTH"),
    "county": ("CNTY",),
    "comment": ("COMMENT_INTL", "COMMENT"),
    "notes": ("NOTES_INTL", "NOTES"),
    "propagation": ("PROP_MODE",),
    "contest": ("CONTEST_ID",),
    "correspondent": ("CORRESPONDENT",),
}
OWN_CALLS = ("STATION_CALLSIGN", "OPERATOR", "OWNER_CALLSIGN")
# FAULT is no part of ADIF: a reader puts there the reason why it could not make out a record.
FIELDS = frozenset(
    ("CALL", "QSO_DATE", "TIME_ON", "QSO_DATE_OFF", "TIME_OFF", "BAND", "FREQ", "MODE", "SUBMODE", "SWL", "PGA")
).union(OWN_CALLS, *TEXTS.values())


class Origin(NamedTuple):
    """What a file's header says about its records."""

    own_call: str = ""
    inbox: bool = False  # they are cards that other stations sent


class Batch(NamedTuple):
    size: int
    columns: Mapping[str, Sequence[str]]
    origin: Origin = Origin()


class Memo(dict[Key, Value]):
    """A function's answers so far. A log repeats itself, and a column maps through a dict at the speed of C."""

    def __init__(self, function: Callable[[Key], Value]) -> None:
        self._function = function

    def __missing__(self, key: Key) -> Value:
        if len(self) > 100_000:
            self.clear()
        value = self[key] = self._function(key)
        return value

    def over(self, column: Iterable[Key]) -> list[Value]:
        return list(map(self.__getitem__, column))


def field_named(name: str) -> str | None:
    """The field that an ADI or ADX tag fills; None for the many that no award asks about."""
    name = name.upper()
    if name in FIELDS:
        return name
    # A program's own fields, such as APP_LOGGER_PGA, unless they describe its user.
    last = name.rpartition("_")[2]
    return last if last in ("PGA", "SWL", "CORRESPONDENT") and "MY_" not in name else None


def batch_of(records: Sequence[Record], origin: Origin) -> Batch:
    fields = {field for record in records for field in record}
    return Batch(len(records), {field: [record.get(field, "") for record in records] for field in fields}, origin)


def batches_of(records: Iterable[Record], origin: Origin) -> Iterator[Batch]:
    remaining = iter(records)
    while some := list(islice(remaining, 1000)):
        yield batch_of(some, origin)
