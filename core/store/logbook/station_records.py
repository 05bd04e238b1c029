"""A whole station's log, read the quick way."""

from core.radio.qso import Qso
from core.rules.model.values import Span
from core.store.logbook import versions
from core.store.logbook.logbooks import standing
from core.store.logbook.qsos import VISIBLE, minutes
from core.store.logbook.records import JOINED, from_joined
from core.store.logbook.versions import Version
from core.store.sqlite.connections import Sql, packed

OF_STATION = f"FROM station_qsos INDEXED BY station_qsos_in_time WHERE award = ? AND station = ? AND {VISIBLE}"


async def by_hunter(sql: Sql, award: str, station: str, span: Span) -> dict[str, list[Qso]]:
    """Most hunters' QSOs have one version each, and are read as one value. The others' are worked out."""
    values = (award, station, *minutes(span))
    found: dict[str, list[Qso]] = {}
    with_versions = []
    query = f"SELECT hunter, iif(count(qso), NULL, {JOINED}) {OF_STATION} GROUP BY hunter"
    for hunter, records in await sql.rows(query, *values):
        if records:
            found[hunter] = from_joined(records)
        else:
            with_versions.append(hunter)
    if with_versions:
        query = f"SELECT {versions.COLUMNS} {OF_STATION} AND +hunter IN (SELECT value FROM json_each(?))"
        rows = await sql.rows(query, *values, packed(with_versions))
        for hunter, qso in standing(map(Version._make, rows)).values():
            found.setdefault(hunter, []).append(qso)
    return found
