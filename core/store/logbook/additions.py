"""Reading the few QSOs that it takes to add a new station log to a hunter's standing."""

import json
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from core.radio.qso import Qso
from core.rules.model.award import Award
from core.store.logbook.qsos import minutes
from core.store.logbook.records import JOINED, from_joined
from core.store.logbook.versions import SHOWN
from core.store.sqlite.connections import Sql, packed


class Addition(NamedTuple):
    """A hunter's QSOs with the stations of one upload."""

    earlier: list[Qso]
    added: list[Qso]


async def of_upload(sql: Sql, award: Award, upload: int, hunters: Sequence[str]) -> dict[str, Addition]:
    """Only for hunters with no own log, doubts or rulings, and for whom those stations have corrected nothing."""
    query = (
        f"SELECT hunter, {JOINED} FILTER (WHERE upload != ?2), {JOINED} FILTER (WHERE upload = ?2) FROM station_qsos"
        " WHERE award = ?1 AND hunter IN (SELECT value FROM json_each(?3) WHERE"
        "   NOT EXISTS (SELECT 1 FROM qsos WHERE award = '' AND hunter = value AND minute BETWEEN ?4 AND ?5)"
        "   AND NOT EXISTS (SELECT 1 FROM doubts WHERE old_hunter = value)"
        "   AND NOT EXISTS (SELECT 1 FROM rulings WHERE award = ?1 AND hunter = value))"
        " AND +station IN (SELECT call FROM sources WHERE upload = ?2 AND award = ?1)"
        f" AND minute BETWEEN ?4 AND ?5 AND {SHOWN} GROUP BY hunter HAVING NOT count(qso)"
    )
    found = {}
    for hunter, earlier, added in await sql.rows(query, award.id, upload, packed(hunters), *minutes(award.nearby)):
        if earlier and added:
            found[hunter] = Addition(from_joined(earlier), from_joined(added))
        elif added:
            found[hunter] = Addition([], from_joined(added))
    return found


async def logged_until(sql: Sql, award: Award, times: Mapping[str, int]) -> dict[str, list[Qso]]:
    """All stations' QSOs with each hunter up to his time. One with a corrected QSO among them is left out."""
    query = (
        f"SELECT key, (SELECT iif(count(qso), NULL, {JOINED}) FROM station_qsos"
        f"   WHERE award = ? AND hunter = key AND minute BETWEEN ? AND value / 60 AND {SHOWN})"
        " FROM json_each(?)"
    )
    rows = await sql.rows(query, award.id, award.start // 60, json.dumps(times))
    return {hunter: from_joined(records) for hunter, records in rows if records}
