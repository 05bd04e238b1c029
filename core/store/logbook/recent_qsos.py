"""The end of a hunter's own log."""

from core.radio.qso import Qso
from core.rules.model.values import Span
from core.store.logbook import qsos
from core.store.sqlite.connections import Sql


async def of_hunter(sql: Sql, hunter: str, about: int) -> list[Qso]:
    """About so many of his latest QSOs, with any station."""
    query = "SELECT minute FROM qsos WHERE award = '' AND hunter = ? ORDER BY minute DESC LIMIT 1 OFFSET ?"
    first_minute = await sql.value(query, hunter, about)
    if first_minute is None:
        return await qsos.own(sql, hunter, qsos.ALWAYS)
    return await qsos.own(sql, hunter, Span(first_minute * 60, qsos.ALWAYS.end))
