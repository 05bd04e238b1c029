"""Whose QSO a logger's record is, when it names no station of its own."""

import zlib

from core.radio.callsigns import base_call
from core.store.logbook.logger_keys import KeyHolder

_STATION_IDS = range(100_000, 1_000_000)  # WSJT-X takes up to six digits


def station_ids(holder: KeyHolder) -> dict[str, str]:
    """The calls that he may log as, by what loggers call a station ID. It follows from the call alone."""
    calls = holder.calls + [station for _, station in holder.operates]
    by_id: dict[str, str] = {}
    for call in calls:
        number = _STATION_IDS[zlib.crc32(base_call(call).encode()) % len(_STATION_IDS)]
        by_id.setdefault(str(number), call)
    return by_id


def call_for_nameless(holder: KeyHolder, station_id: str) -> str:
    """Empty if it can't be told: an operator's nameless records may be his own or his station's."""
    by_id = station_ids(holder)
    if station_id in by_id:
        return by_id[station_id]
    if len(by_id) == 1 or not holder.operates:
        return next(iter(by_id.values()), "")
    return ""
