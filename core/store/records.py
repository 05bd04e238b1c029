"""A Qso as one column: its fields in order, divided by the unit separator, without the empty ones at the end.

One column reads several times as fast as seventeen. A new field goes last, so that old records stay good.
"""

from core.radio.qso import Qso

_SEPARATOR = "\x1f"
_UNSTORABLE = str.maketrans({_SEPARATOR: " ", "\0": " "})


def to_record(qso: Qso) -> str:
    parts = [qso.call, str(qso.time), *qso[2:]]
    record = _SEPARATOR.join(parts)
    if record.count(_SEPARATOR) >= len(parts) or "\0" in record:
        record = _SEPARATOR.join(part.translate(_UNSTORABLE) for part in parts)
    return record.rstrip(_SEPARATOR)


def from_record(record: str) -> Qso:
    call, time, *rest = record.split(_SEPARATOR)
    return Qso(call, int(time), *rest)
