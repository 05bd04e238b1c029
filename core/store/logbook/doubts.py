"""Two versions of which the bot can't tell whether they are one QSO or two.

A row is a doubt only while both versions stand. So deleting or withdrawing either ends it, and undoing that brings it
back. If they are one QSO the newer is right, so the older is the extra one.
"""

from collections.abc import Iterable, Sequence
from typing import Literal, NamedTuple

from core.grouping import grouped
from core.radio.entry import Entry
from core.store.logbook import logbooks
from core.store.logbook.logbooks import StoredQso, entry_of
from core.store.logbook.versions import IDS_AN_UPLOAD, HunterMinute, Logbook
from core.store.sqlite.connections import Sql, fields, packed

# open: both count, but the older earns no diploma.
# replaced: format 2 took the newer for a mend on a guess, and only that counts.
# kept: the sender says that they are two, against the evidence. Both count, and the manager can see them.
DoubtState = Literal["open", "replaced", "kept"]

_COLUMNS = "id, award, call, new_hunter, new_minute, old, old_hunter, old_minute, state"


class DoubtRow(NamedTuple):
    id: int  # the newer version's
    award: str
    call: str
    new_hunter: str
    new_minute: int
    old: int  # the older QSO's id
    old_hunter: str
    old_minute: int
    state: DoubtState = "open"


class Doubt(NamedTuple):
    id: int
    logbook: Logbook
    state: DoubtState
    stored: StoredQso  # the older QSO. In a replaced one, the newer is its version
    old: Entry
    new: Entry


def row_for(logbook: Logbook, old_id: int, old: Entry, new_id: int, new: Entry, state: DoubtState = "open") -> DoubtRow:
    return DoubtRow(new_id, *logbook, new.hunter, new.qso.time // 60, old_id, old.hunter, old.qso.time // 60, state)


async def add(sql: Sql, rows: Iterable[DoubtRow], upload: int = 0) -> None:
    """With an upload, the rows have their newer versions' numbers in it for ids."""
    query = f"INSERT OR REPLACE INTO doubts SELECT ? + {fields(len(DoubtRow._fields))} FROM json_each(?)"
    await sql.run(query, upload * IDS_AN_UPLOAD, packed(rows))


async def delete(sql: Sql, ids: Iterable[int]) -> None:
    await sql.run("DELETE FROM doubts WHERE id IN (SELECT value FROM json_each(?))", packed(ids))


async def delete_all(sql: Sql, logbook: Logbook) -> None:
    for table in ("doubts", "unreviewed"):
        await sql.run(f"DELETE FROM {table} WHERE award = ? AND call = ?", *logbook)


async def rows_in(sql: Sql, logbook: Logbook) -> list[DoubtRow]:
    return await _rows(sql, "award = ? AND call = ?", *logbook)


async def in_logbook(sql: Sql, logbook: Logbook) -> list[Doubt]:
    return await _standing(sql, await rows_in(sql, logbook))


async def for_award(sql: Sql, award: str) -> list[Doubt]:
    """In its stations' logs, and in all own logs."""
    return await _standing(sql, await _rows(sql, "award IN ('', ?)", award))


async def open_for_hunters(sql: Sql, award: str, hunters: Sequence[str]) -> list[Doubt]:
    """Those whose older QSO is theirs."""
    theirs = "old_hunter IN (SELECT value FROM json_each(?)) AND +award IN ('', ?) AND state = 'open'"
    found = await _standing(sql, await _rows(sql, theirs, packed(hunters), award))
    return [doubt for doubt in found if doubt.old.hunter in hunters]


async def _rows(sql: Sql, which: str, *values: object) -> list[DoubtRow]:
    return [DoubtRow(*row) for row in await sql.rows(f"SELECT {_COLUMNS} FROM doubts WHERE {which}", *values)]


async def _standing(sql: Sql, rows: Iterable[DoubtRow]) -> list[Doubt]:
    """In order of time."""
    by_logbook = grouped(rows, lambda row: Logbook(row.award, row.call))
    found: list[Doubt] = []
    for logbook, its_rows in by_logbook.items():
        places = {HunterMinute(row.old_hunter, row.old_minute) for row in its_rows}
        places.update(HunterMinute(row.new_hunter, row.new_minute) for row in its_rows)
        qso_with: dict[int, StoredQso] = {}  # by each of its versions, and by its id
        for stored in await logbooks.ever_at(sql, logbook, places):
            if not stored.is_deleted:
                qso_with.update(dict.fromkeys([stored.id, *stored.version_ids], stored))
        found += filter(None, (_doubt(logbook, row, qso_with) for row in its_rows))
    return sorted(found, key=lambda doubt: (doubt.old.qso.time, doubt.id))


def _doubt(logbook: Logbook, row: DoubtRow, qso_with: dict[int, StoredQso]) -> Doubt | None:
    newer = qso_with.get(row.id)
    if not newer:
        return None
    if row.state != "replaced":
        older = qso_with.get(row.old)
        if not older or older is newer:
            return None
        return Doubt(row.id, logbook, row.state, older, older.entry, newer.entry)
    before = [one for one in newer.rows if one.id < row.id]
    if row.id not in newer.version_ids[1:]:
        return None
    new = entry_of(newer.versions[newer.version_ids.index(row.id)])
    return Doubt(row.id, logbook, row.state, newer, StoredQso(newer.id, before).entry, new)


async def unreviewed(sql: Sql) -> list[Logbook]:
    return [Logbook(*row) for row in await sql.rows("SELECT award, call FROM unreviewed")]


async def note_reviewed(sql: Sql, logbook: Logbook) -> None:
    await sql.run("DELETE FROM unreviewed WHERE award = ? AND call = ?", *logbook)
