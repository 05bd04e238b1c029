"""A Qso as one column: its fields in order, divided by the unit separator, without the empty ones at the end.

One column reads several times as fast as seventeen. A new field goes last, so that old records stay good.
"""

from typing import Any

from compat.format_2.frozen.radio.qso import Qso

_SEPARATOR = "\x1f"
_BETWEEN_RECORDS = "\x1e"
_UNSTORABLE = str.maketrans(dict.fromkeys(f"{_SEPARATOR}{_BETWEEN_RECORDS}\0", " "))
_EMPTY_ENDS = [("",) * (len(Qso._fields) - given) for given in range(len(Qso._fields) + 1)]


def to_record(qso: Qso) -> str:
    parts = [qso.call, str(qso.time), *qso[2:]]
    record = _SEPARATOR.join(parts)
    if record.count(_SEPARATOR) >= len(parts) or _BETWEEN_RECORDS in record or "\0" in record:
        record = _SEPARATOR.join(part.translate(_UNSTORABLE) for part in parts)
    return record.rstrip(_SEPARATOR)


def from_record(record: str) -> Qso:
    return from_joined(record)[0]


def from_joined(records: str) -> list[Qso]:
    """Rescoring an action reads millions, so this goes round the Qso's constructor."""
    qsos = []
    for record in records.split(_BETWEEN_RECORDS):
        parts: list[Any] = record.split(_SEPARATOR)
        parts[1] = int(parts[1])
        parts += _EMPTY_ENDS[len(parts)]
        qsos.append(tuple.__new__(Qso, parts))
    return qsos
