"""The rest of a QSO: reports, exchanges, places and remarks. Only the QSOs that are kept get this far."""

from collections.abc import Iterator
from itertools import repeat

from compat.format_2.frozen.logs import values
from compat.format_2.frozen.logs.batch import TEXTS, Batch, Memo
from compat.format_2.frozen.logs.columns import FrequencyReader
from compat.format_2.frozen.logs.essentials import Essentials
from compat.format_2.frozen.logs.extra_fields import ExtrasMaker
from compat.format_2.frozen.radio.callsigns import is_listener
from compat.format_2.frozen.radio.qso import Qso

# A card tells the QSO from the sender's side.
_INBOX_TEXTS = TEXTS | {
    "rst_rcvd": TEXTS["rst_sent"],
    "rst_sent": TEXTS["rst_rcvd"],
    "exchange_rcvd": TEXTS["exchange_sent"],
    "exchange_sent": TEXTS["exchange_rcvd"],
    "comment": (*TEXTS["comment"], "QSLMSG"),
}


class QsoMaker:
    def __init__(self) -> None:
        self._extras = ExtrasMaker()
        self._plain = Memo(values.plain)
        self._frequencies = FrequencyReader()
        self._satellites = Memo(values.by_satellite)
        self._remarks = Memo(values.correspondent_in)
        self._meanings = {
            "propagation": Memo(values.propagation),
            "correspondent": Memo(values.any_call),
        }

    def qsos(self, batch: Batch, found: Essentials) -> Iterator[Qso]:
        sources = TEXTS
        if batch.origin.inbox:
            sources = _INBOX_TEXTS
        texts = {name: batch.first(fields, self._meanings.get(name, self._plain)) for name, fields in sources.items()}
        texts["freq"] = self._frequencies.over(batch.column("FREQ"))
        if "SAT_NAME" in batch.places:
            implied = batch.first(["SAT_NAME"], self._satellites)
            texts["propagation"] = [given or sat for given, sat in zip(texts["propagation"], implied, strict=True)]
        if "PGA" in batch.places or "SIG" in batch.places:
            counties = map(_county, texts["county"], batch.column("PGA"), batch.column("SIG"), batch.column("SIG_INFO"))
            texts["county"] = list(counties)
        if "SWL" in batch.places or any(map(is_listener, set(found.own_calls))):
            texts["correspondent"] = self._correspondents(batch, found, texts["correspondent"])
        texts["extras"] = self._extras.extras(batch, texts["freq"])
        details = [texts[name] for name in Qso._fields[len(found) :]]
        rows = zip(*found, *details, strict=True)
        # What Qso._make does, without a Python call for each.
        return map(tuple.__new__, repeat(Qso), rows)

    def _correspondents(self, batch: Batch, found: Essentials, given: list[str]) -> list[str]:
        remarked = batch.first(("QSLMSG", *TEXTS["comment"], *TEXTS["notes"]), self._remarks)
        return list(map(_correspondent, given, remarked, batch.column("SWL"), found.own_calls))


def _correspondent(given: str, in_remark: str, swl_mark: str, own_call: str) -> str:
    """A call in a remark is the correspondent only in a listener's record."""
    if given:
        return given
    if in_remark and (values.is_yes(swl_mark) or is_listener(own_call)):
        return in_remark
    return ""


def _county(county: str, pga: str, programme: str, reference: str) -> str:
    """ADIF has no field for a Polish commune's square, so it comes in a program's own field or in SIG_INFO."""
    square = pga.strip()
    if not square and programme.upper() == "PGA":
        square = reference
    if square in county:
        return county
    return values.plain(f"{county} {square}")
