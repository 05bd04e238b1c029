"""The QSOs of logs that were taken out, kept so that the act can be undone."""

import json
import zlib
from typing import NamedTuple

from core.radio.entry import Entry
from core.rules.model.values import Span
from core.store.logbook import logbooks
from core.store.logbook.records import from_record, to_record
from core.store.logbook.sources import VersionIds
from core.store.logbook.versions import Logbook
from core.store.sqlite.connections import Sql, packed


class Bundle(NamedTuple):
    logbook: Logbook
    qsos: int
    entries: bytes


class SetAside(NamedTuple):
    id: int
    logbook: Logbook
    sender: int | None  # None once he is forgotten
    by_manager: bool
    qsos: int


async def bundle(sql: Sql, logbook: Logbook, span: Span, said: VersionIds | None = None) -> Bundle:
    """A logbook's QSOs as they stand now, or those of them that some sources say. For a worker."""
    rows = []
    async for stored in logbooks.during(sql, logbook, span):
        if not stored.is_deleted and (said is None or said.has_any(stored.version_ids)):
            rows.append((stored.entry.hunter, to_record(stored.entry.qso)))
    return Bundle(logbook, len(rows), zlib.compress(packed(rows).encode()))


async def add(sql: Sql, kept: Bundle, sender: int | None, *, by_manager: bool) -> int | None:
    """None if there is nothing to keep."""
    if not kept.qsos:
        return None
    query = "INSERT INTO set_aside VALUES (NULL, ?, ?, ?, ?, ?, ?) RETURNING id"
    return int(await sql.value(query, *kept.logbook, sender, by_manager, kept.qsos, kept.entries))


async def in_award(sql: Sql, award: str) -> list[SetAside]:
    """The latest first."""
    return await _found(sql, "award = ?", award)


async def find(sql: Sql, number: int) -> SetAside | None:
    return next(iter(await _found(sql, "id = ?", number)), None)


async def _found(sql: Sql, which: str, value: object) -> list[SetAside]:
    query = f"SELECT id, award, call, sender, by_manager, qsos FROM set_aside WHERE {which} ORDER BY id DESC"
    rows = await sql.rows(query, value)
    return [SetAside(number, Logbook(award, call), *rest) for number, award, call, *rest in rows]


async def entries_of(sql: Sql, number: int) -> list[Entry]:
    rows = json.loads(zlib.decompress(await sql.value("SELECT entries FROM set_aside WHERE id = ?", number)))
    return [Entry(hunter, from_record(record)) for hunter, record in rows]


async def delete(sql: Sql, number: int) -> None:
    await sql.run("DELETE FROM set_aside WHERE id = ?", number)
