"""All of an award's station logs, read a page of hunters at a time, so that any size fits in memory."""

import json
from collections.abc import AsyncIterator
from typing import Any, NamedTuple

from core.radio.entry import merge_entries
from core.radio.qso import Qso
from core.rules.model.values import Span
from core.store.logbook import versions
from core.store.logbook.logbooks import standing
from core.store.logbook.qsos import minutes
from core.store.logbook.records import JOINED, from_joined
from core.store.logbook.versions import SHOWN, Version
from core.store.sqlite.connections import Sql

_ROWS_A_PAGE = 20_000
_AFTER_EVERY_CALL = "\U0010ffff"

# ?1 is the award, ?2 the hunter before the page and ?3 its last one, ?4 the first minute and ?5 the last.
_BY_HUNTER_AND_MINUTE = (
    f"FROM station_qsos WHERE award = ?1 AND hunter > ?2 AND hunter <= ?3 AND minute BETWEEN ?4 AND ?5 AND {SHOWN}"
    " GROUP BY hunter, minute"
)
# A first version that is alone under its hunter and minute is a QSO just as it stands. In the first and the last
# minute its seconds have to be looked at too.
_IS_PLAIN = "count(*) = 1 AND count(qso) = 0 AND minute NOT IN (?4, ?5)"
_PLAIN_QSOS = (
    f"SELECT station, json_group_array(hunter), {JOINED}"
    f" FROM (SELECT station, hunter, record {_BY_HUNTER_AND_MINUTE} HAVING {_IS_PLAIN}) GROUP BY station"
)
_OTHER_ROWS = (
    f"SELECT station, {versions.COLUMNS} FROM station_qsos WHERE award = ?1 AND {SHOWN}"
    f" AND (hunter, minute) IN (SELECT hunter, minute {_BY_HUNTER_AND_MINUTE} HAVING NOT ({_IS_PLAIN}))"
)


class LogPart(NamedTuple):
    """Some of one station's QSOs, at least one, as its hunters would have logged them."""

    station: str
    hunters: set[str]
    qsos: list[Qso]


async def log_parts(sql: Sql, award: str, span: Span) -> AsyncIterator[LogPart]:
    """Each QSO once, as it stands now, in no order. For a worker, whose many reads agree."""
    after = ""
    while after != _AFTER_EVERY_CALL:
        last = await _last_hunter_of_page(sql, award, after)
        page = (award, after, last, *minutes(span))
        for station, hunters, records in await sql.rows(_PLAIN_QSOS, *page):
            yield LogPart(station, set(json.loads(hunters)), from_joined(records))
        for part in _worked_out(await sql.rows(_OTHER_ROWS, *page), span):
            yield part
        after = last


async def _last_hunter_of_page(sql: Sql, award: str, after: str) -> str:
    query = "SELECT hunter FROM station_qsos WHERE award = ? AND hunter > ? ORDER BY hunter LIMIT 1 OFFSET ?"
    return await sql.value(query, award, after, _ROWS_A_PAGE) or _AFTER_EVERY_CALL


def _worked_out(rows: list[Any], span: Span) -> list[LogPart]:
    """Two QSOs that a correction has made the same are one, as they are in a score."""
    by_station: dict[str, list[Version]] = {}
    for station, *columns in rows:
        by_station.setdefault(station, []).append(Version(*columns))
    parts = []
    for station, its_rows in by_station.items():
        part = LogPart(station, set(), [])
        for hunter, qso in merge_entries(standing(its_rows).values()).values():
            if span.start <= qso.time <= span.end:
                part.hunters.add(hunter)
                part.qsos.append(qso)
        if part.qsos:
            parts.append(part)
    return parts
