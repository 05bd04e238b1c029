"""Feeds. A feed is all that an account's logging programs have sent to one logbook: an upload that keeps growing.

Its versions can't take their ids from its own number, as a file's do, because they have to come after whatever else
was sent meanwhile. Each round of filing draws a new number from the uploads' sequence instead.
"""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from core.radio.callsigns import base_call
from core.radio.entry import Entry
from core.store.logbook import station_logs, uploads, versions
from core.store.logbook.sources import BYTES_A_ROW, VersionIds
from core.store.logbook.station_logs import StationLog
from core.store.logbook.versions import IDS_AN_UPLOAD, HunterMinute, Logbook, Version
from core.store.people.users import User
from core.store.sqlite.connections import Sql, fields, packed


class Feed(NamedTuple):
    upload: int
    account: int
    logbook: Logbook


class FeedRecord(NamedTuple):
    """A record of the logger's own log, and the QSO that it is here."""

    id: str
    qso: int
    hunter: str  # with the minute, a place that the QSO has had
    minute: int
    digest: str
    is_deleted: bool


class Clue(NamedTuple):
    """The two ways in which a logger's change may name a stored QSO: by the record's id, and by its place."""

    number: int  # the caller's
    feed: int | None
    record_id: str | None
    award: str
    call: str
    hunter: str | None = None
    minute: int | None = None


@dataclass
class Growth:
    """What one round adds to a feed."""

    logbook: Logbook
    sender: User
    upload: int | None  # None if the feed begins with this
    rows: list[Version] = field(default_factory=list)
    taken_back: list[Version] = field(default_factory=list)  # the stored rows of its own deletions
    said: dict[int, int] = field(default_factory=dict)  # each version that it says from now on, and since when
    records: dict[str, FeedRecord] = field(default_factory=dict)
    hunters: set[str] = field(default_factory=set)
    times: list[int] = field(default_factory=list)  # of the QSOs concerned
    qsos: int = 0  # how many more it has

    @property
    def size(self) -> int:
        rows = len(self.rows) + len(self.said) + len(self.records)
        texts = [row.record for row in self.rows] + list(self.records)
        return BYTES_A_ROW * rows + sum(len(text.encode()) for text in texts)


async def of_accounts(sql: Sql, accounts: Iterable[int]) -> list[Feed]:
    """Oldest first. Only linking gives an account two feeds to one logbook."""
    rows = await sql.rows(
        "SELECT upload, account, award, call FROM users"
        " CROSS JOIN uploads ON user = users.id AND kind = 'feed' AND state = 'ready'"
        " CROSS JOIN sources ON upload = uploads.id"
        " WHERE account IN (SELECT value FROM json_each(?)) ORDER BY upload",
        packed(accounts),
    )
    return [Feed(upload, account, Logbook(award, call)) for upload, account, award, call in rows]


async def first_free_id(sql: Sql) -> int:
    """The first of IDS_AN_UPLOAD ids that are later than every version's so far."""
    placeholder = "INSERT INTO uploads (state, name, sent_at, records) VALUES ('hidden', '', 0, 0) RETURNING id"
    number = await sql.value(placeholder)
    await uploads.delete(sql, number)
    return int(number) * IDS_AN_UPLOAD


async def rows_behind(sql: Sql, clues: Iterable[Clue]) -> Counter[int]:
    """By their numbers, about how many rows some clues lead to. Most QSOs are new, which one query shows for all."""
    clue = f"WITH clue ({', '.join(Clue._fields)}) AS (SELECT {fields(len(Clue._fields))} FROM json_each(?))"
    places = (
        "SELECT number, award, call, hunter, minute FROM clue WHERE hunter NOT NULL UNION"
        " SELECT number, award, call, known.hunter, known.minute FROM clue"
        " CROSS JOIN feed_records AS known ON (upload, id) = (clue.feed, clue.record_id)"
    )
    there = "(award, hunter, minute) = (place.award, place.hunter, place.minute)"
    query = (
        f"{clue} SELECT number, sum((SELECT count(*) FROM qsos WHERE {there})"
        f" + (SELECT count(*) FROM station_qsos WHERE {there} AND +station = place.call)) AS found"
        f" FROM ({places}) AS place GROUP BY number HAVING found"
    )
    return Counter(dict(await sql.rows(query, packed(clues))))


async def sharing_a_second(sql: Sql, new: Iterable[tuple[int, Logbook, Entry]]) -> list[tuple[int, HunterMinute]]:
    """For just filed QSOs by id, the places of older ones at the same second, or the hunter's whole hours from it."""
    rows = packed((qso, *logbook, entry.hunter, entry.qso.time) for qso, logbook, entry in new)
    is_older_at = "version < fresh.id AND minute = {0} / 60 AND instr(record, char(31) || {0} || char(31))"
    hours_away = f"kept.hunter = fresh.hunter AND {is_older_at.format('(time + hours.value * 3600)')}"
    select = "SELECT fresh.id, kept.hunter, minute FROM fresh"
    query = (
        f"WITH fresh (id, award, call, hunter, time) AS (SELECT {fields(5)} FROM json_each(?1))"
        f" {select} CROSS JOIN station_qsos AS kept INDEXED BY station_qsos_in_time"
        f"   ON (kept.award, station) = (fresh.award, call) AND {is_older_at.format('time')}"
        f" UNION {select} CROSS JOIN json_each(?2) AS hours CROSS JOIN station_qsos AS kept"
        f"   ON kept.award = fresh.award AND +station = call AND {hours_away} WHERE fresh.award != ''"
        f" UNION {select} CROSS JOIN json_each(?2) AS hours CROSS JOIN qsos AS kept"
        f"   ON kept.award = '' AND {hours_away} WHERE fresh.award = ''"
    )
    found = await sql.rows(query, rows, packed(range(-14, 15)))  # as far as time zones go
    return [(qso, HunterMinute(hunter, minute)) for qso, hunter, minute in found]


async def records_named(sql: Sql, feed: int, ids: Iterable[str]) -> list[FeedRecord]:
    return await _records(sql, "feed_records", "id", feed, packed(ids))


async def records_of_qsos(sql: Sql, feed: int, qsos: Iterable[int]) -> list[FeedRecord]:
    return await _records(sql, "feed_records INDEXED BY feed_records_by_qso", "qso", feed, packed(qsos))


async def _records(sql: Sql, table: str, column: str, feed: int, values: str) -> list[FeedRecord]:
    columns = ", ".join(FeedRecord._fields)
    query = f"SELECT {columns} FROM {table} WHERE upload = ? AND {column} IN (SELECT value FROM json_each(?))"
    return [FeedRecord(*row) for row in await sql.rows(query, feed, values)]


async def grow(sql: Sql, growths: Sequence[Growth]) -> None:
    """One statement a table, however many feeds there are."""
    if not growths:
        return
    for growth in growths:
        if growth.upload is None:
            growth.upload = await _begin(sql, growth)
        if growth.taken_back:
            await versions.delete(sql, growth.logbook, versions.pack_keys(growth.taken_back))
    await _add_versions(sql, growths)
    await _add_runs(sql, growths)
    await _count(sql, growths)
    hunters: list[tuple[object, ...]] = []
    records: list[tuple[object, ...]] = []
    for growth in growths:
        hunters += [(growth.upload, growth.logbook.award, hunter, base_call(hunter)) for hunter in growth.hunters]
        records += [(growth.upload, *record) for record in growth.records.values()]
    await _insert(sql, "INSERT OR IGNORE INTO upload_hunters", hunters)
    await _insert(sql, "INSERT OR REPLACE INTO feed_records", records)


async def _insert(sql: Sql, into: str, rows: Sequence[Sequence[object]]) -> None:
    if rows:
        await sql.run(f"{into} SELECT {fields(len(rows[0]))} FROM json_each(?)", packed(rows))


async def _begin(sql: Sql, growth: Growth) -> int:
    logbook = growth.logbook
    time = growth.times[0]
    upload = await uploads.add(sql, growth.sender.id, "ready", "", 0, 0, b"", "feed")
    await sql.run("INSERT INTO sources VALUES (?, ?, ?, ?, ?, 0, 0, 0)", *logbook, upload, time, time)
    if not logbook.is_own:
        await station_logs.add(sql, upload, growth.sender.account, StationLog(*logbook, time, time, 0))
    return upload


async def _add_versions(sql: Sql, growths: Sequence[Growth]) -> None:
    by_table: dict[str, list[tuple[object, ...]]] = {}
    for growth in growths:
        award, station = growth.logbook
        if growth.logbook.is_own:
            station = ""
        rows = by_table.setdefault(versions.table_of(award), [])
        rows += [(award, station, growth.upload, *row) for row in growth.rows]
    for table, rows in by_table.items():
        await _insert(sql, f"INSERT INTO {table} (award, station, upload, {versions.COLUMNS})", rows)


async def _add_runs(sql: Sql, growths: Sequence[Growth]) -> None:
    run_rows: list[tuple[object, ...]] = []
    time_rows: list[tuple[object, ...]] = []
    for growth in growths:
        by_time: dict[int, list[int]] = {}
        for version, said_at in growth.said.items():
            by_time.setdefault(said_at, []).append(version)
        for said_at, ids in by_time.items():
            runs = VersionIds.of(ids).runs
            run_rows += [(growth.upload, *growth.logbook, *run) for run in runs]
            if growth.logbook.is_own:
                time_rows += [(growth.upload, run.first, said_at) for run in runs]
    await _insert(sql, "INSERT INTO source_versions", run_rows)
    await _insert(sql, "INSERT INTO feed_times", time_rows)


async def _count(sql: Sql, growths: Sequence[Growth]) -> None:
    """A feed's `sent_at` is when it last said something new."""
    rows = []
    for growth in growths:
        said_at = max(growth.said.values(), default=0)
        rows.append((growth.upload, min(growth.times), max(growth.times), growth.qsos, growth.size, said_at))
    added = f"WITH added (feed, earliest, latest, more, size, said_at) AS (SELECT {fields(6)} FROM json_each(?))"
    span = "first = min(first, earliest), last = max(last, latest)"
    for change in (
        f"sources SET {span}, qsos = qsos + more, news = max(qsos + more, 1), bytes = bytes + size"
        " FROM added WHERE upload = feed",
        f"station_logs SET {span}, records = records + more FROM added WHERE upload = feed",
        "uploads SET records = records + more, sent_at = max(sent_at, said_at) FROM added WHERE id = feed",
    ):
        await sql.run(f"{added} UPDATE {change}", packed(rows))
