"""The versions of QSOs: the rows of the two large tables.

A QSO is its versions, oldest first, each said by one or more sources. Nothing is ever changed in place: a correction
or a deletion is one more version, so taking a source away leaves just what the others say.

A version lies under its hunter and minute. Under every other hunter and minute that its QSO has had, it has a MOVED
row. So the rows of one hunter and minute are enough to tell which QSOs stand there.
"""

import zlib
from collections.abc import Iterable, Sequence
from enum import IntEnum
from typing import NamedTuple

from core.rules.model.values import Span
from core.store.logbook.uploads import OWN
from core.store.sqlite.connections import Sql, fields, packed

SHOWN = "upload NOT IN (SELECT id FROM uploads WHERE state = 'hidden')"
COLUMNS = "hunter, minute, version, qso, kind, record"
_MINUTES_A_DAY = 24 * 60
IDS_AN_UPLOAD = 100_000_000  # a version's id is its upload's times this, plus its number in the upload


class Logbook(NamedTuple):
    """A holder's own log, or an event station's log in one award."""

    award: str  # OWN for an own log
    call: str  # a base call

    @property
    def is_own(self) -> bool:
        return self.award == OWN


class HunterMinute(NamedTuple):
    """Where a version lies in its logbook."""

    hunter: str
    minute: int


class VersionKind(IntEnum):
    LOGGED = 0  # in a file or a feed, or typed
    MENDED = 1  # in a file that has the QSO with another call, band, mode or time than before
    BY_HAND = 2
    DELETED = 3
    MOVED = 4  # no version: the QSO is now under another hunter or minute
    REPLACED = 5  # a logger's own correction, which leaves nothing of the version before
    CONFIRMED = 6  # in a report from LoTW or eQSL


class Version(NamedTuple):
    hunter: str
    minute: int
    id: int
    qso: int | None  # the QSO's id; None in its first version, whose own id that is
    kind: int
    record: str


class NewVersion(NamedTuple):
    hunter: str
    minute: int
    number: int  # in its upload
    record: str
    qso: int | None = None
    kind: int = VersionKind.LOGGED


class PackedVersions(NamedTuple):
    """Compressed, to wait in little memory."""

    award: str
    station: str
    data: bytes


def table_of(award: str) -> str:
    if award == OWN:
        return "qsos"
    return "station_qsos"


def _rows_of(logbook: Logbook) -> str:
    """FROM and WHERE for a logbook's rows by their minute, with its award and call as ?1 and ?2."""
    if logbook.is_own:
        hunters = "(SELECT hunter FROM upload_hunters WHERE award = '' AND holder = ?2)"
        return f"FROM qsos WHERE award = ?1 AND hunter IN {hunters} AND {SHOWN}"
    return f"FROM station_qsos INDEXED BY station_qsos_in_time WHERE award = ?1 AND station = ?2 AND {SHOWN}"


def _kept_by_upload(logbook: Logbook) -> str:
    """WHERE for the rows that one upload keeps in a logbook, with the award, the call and the upload as ?1 to ?3."""
    hunters = "SELECT hunter FROM upload_hunters WHERE upload = ?3 AND award = ?1"
    if logbook.is_own:
        return f"award = ?1 AND hunter IN ({hunters} AND holder = ?2) AND upload = ?3"
    return f"award = ?1 AND hunter IN ({hunters}) AND +station = ?2 AND upload = ?3"


def pack(logbook: Logbook, rows: Iterable[NewVersion]) -> PackedVersions:
    data = zlib.compress(packed(rows).encode(), 1)
    if logbook.is_own:
        return PackedVersions(OWN, "", data)
    return PackedVersions(logbook.award, logbook.call, data)


async def add(sql: Sql, upload: int, rows: PackedVersions) -> None:
    await sql.run(
        f"INSERT INTO {table_of(rows.award)} (award, station, upload, hunter, minute, version, record, qso, kind)"
        f" SELECT ?1, ?2, ?3, {fields(2)}, ?3 * {IDS_AN_UPLOAD} + {fields(4, 2)} FROM json_each(?4)",
        rows.award,
        rows.station,
        upload,
        zlib.decompress(rows.data).decode(),
    )


async def in_minutes(sql: Sql, logbook: Logbook, minutes: Iterable[int]) -> list[Version]:
    query = f"SELECT {COLUMNS} {_rows_of(logbook)} AND minute IN (SELECT value FROM json_each(?3))"
    return [Version(*row) for row in await sql.rows(query, *logbook, packed(minutes))]


async def at_places(sql: Sql, logbook: Logbook, places: Iterable[HunterMinute]) -> list[Version]:
    """Unlike `in_minutes`, this reads no more for a busy station than for a quiet one."""
    table = table_of(logbook.award)
    query = (
        f"SELECT {COLUMNS} FROM json_each(?3) CROSS JOIN {table} ON award = ?1"
        " AND hunter = json_extract(value, '$[0]') AND minute = json_extract(value, '$[1]')"
        f" WHERE +station IN ('', ?2) AND {SHOWN}"
    )
    return [Version(*row) for row in await sql.rows(query, *logbook, packed(places))]


async def places_within_a_day(sql: Sql, logbook: Logbook, places: Iterable[HunterMinute]) -> set[HunterMinute]:
    """Where the same hunters have rows, from the day before each place to the day after."""
    days = {(hunter, minute // _MINUTES_A_DAY) for hunter, minute in places}
    day = "json_extract(value, '$[1]')"
    query = (
        f"SELECT hunter, minute FROM json_each(?3) CROSS JOIN {table_of(logbook.award)} ON award = ?1"
        f" AND hunter = json_extract(value, '$[0]') AND minute >= ({day} - 1) * ?4 AND minute < ({day} + 2) * ?4"
        " WHERE +station IN ('', ?2)"
    )
    return {HunterMinute(*row) for row in await sql.rows(query, *logbook, packed(days), _MINUTES_A_DAY)}


async def places_of(sql: Sql, logbook: Logbook, qsos: Iterable[int]) -> set[HunterMinute]:
    """Every place that some QSOs with more than one version have had."""
    query = f"SELECT hunter, minute FROM {table_of(logbook.award)} WHERE qso IN (SELECT value FROM json_each(?))"
    return {HunterMinute(*row) for row in await sql.rows(query, packed(qsos))}


async def minutes_in_use(sql: Sql, logbook: Logbook, span: Span) -> list[int]:
    query = f"SELECT DISTINCT minute {_rows_of(logbook)} AND minute BETWEEN ?3 AND ?4 ORDER BY minute"
    return await sql.column(query, *logbook, span.start // 60, span.end // 60)


async def minutes_with_call(sql: Sql, logbook: Logbook, call: str) -> list[int]:
    """The minutes in which the other station's call has `call` in it."""
    if logbook.is_own:
        other_station = "substr(record, 1, instr(record, char(31)))"
    else:
        other_station = "hunter"
    query = f"SELECT DISTINCT minute {_rows_of(logbook)} AND instr({other_station}, ?3) ORDER BY minute"
    return await sql.column(query, *logbook, call)


async def minutes_of(sql: Sql, logbook: Logbook, qsos: Iterable[int]) -> list[int]:
    """Every minute that some QSOs with more than one version have had."""
    query = f"SELECT DISTINCT minute FROM {table_of(logbook.award)} WHERE qso IN (SELECT value FROM json_each(?))"
    return await sql.column(query, packed(qsos))


async def minutes_changed_by_hand(sql: Sql, logbook: Logbook) -> list[int]:
    table = table_of(logbook.award)
    uploads = (
        "SELECT upload FROM sources JOIN uploads ON id = upload"
        " WHERE award = ?1 AND call = ?2 AND kind NOT IN ('file', 'typed', 'feed')"
    )
    hunters = f"SELECT hunter FROM upload_hunters WHERE award = ?1 AND upload IN ({uploads})"
    query = f"SELECT DISTINCT minute FROM {table} WHERE award = ?1 AND hunter IN ({hunters}) AND upload IN ({uploads})"
    return await sql.column(query, *logbook)


async def kept_by(sql: Sql, logbook: Logbook, upload: int) -> list[Version]:
    query = f"SELECT {COLUMNS} FROM {table_of(logbook.award)} WHERE {_kept_by_upload(logbook)}"
    return [Version(*row) for row in await sql.rows(query, *logbook, upload)]


async def delete_kept_by(sql: Sql, logbook: Logbook, upload: int) -> None:
    await sql.run(f"DELETE FROM {table_of(logbook.award)} WHERE {_kept_by_upload(logbook)}", *logbook, upload)


def pack_keys(rows: Iterable[Version]) -> str:
    """Names rows for the three functions below."""
    return packed((row.hunter, row.minute, row.id) for row in rows)


_THESE_ROWS = f"(award, hunter, minute, version) IN (SELECT ?1, {fields(3)} FROM json_each(?2))"


async def hand_over(sql: Sql, logbook: Logbook, keys: str, heir: int) -> None:
    """The rows keep their ids, and so their turn among the QSO's versions."""
    await sql.run(f"UPDATE {table_of(logbook.award)} SET upload = ?3 WHERE {_THESE_ROWS}", logbook.award, keys, heir)


async def delete(sql: Sql, logbook: Logbook, keys: str) -> list[int]:
    """Returns the upload of each version that went."""
    query = f"DELETE FROM {table_of(logbook.award)} WHERE {_THESE_ROWS} RETURNING upload, kind"
    rows = await sql.rows(query, logbook.award, keys)
    return [upload for upload, kind in rows if kind != VersionKind.MOVED]


async def split_at(sql: Sql, logbook: Logbook, qso: int, version: int) -> None:
    """Make a version and those after it a QSO of their own."""
    table = table_of(logbook.award)
    await sql.run(f"DELETE FROM {table} WHERE qso = ? AND version = ? AND kind = ?", qso, version, VersionKind.MOVED)
    await sql.run(
        f"UPDATE {table} SET qso = nullif(?2, version), kind = iif(version = ?2, ?3, kind)"
        " WHERE qso = ?1 AND version >= ?2",
        qso,
        version,
        VersionKind.LOGGED,
    )


async def of_hunters(sql: Sql, award: str, hunters: Sequence[str], span: Span) -> list[Version]:
    """From all of an award's station logs, or with OWN from the hunters' own."""
    rows = await sql.rows(
        f"SELECT {COLUMNS} FROM {table_of(award)} WHERE award = ? AND hunter IN (SELECT value FROM json_each(?))"
        f" AND minute BETWEEN ? AND ? AND {SHOWN}",
        award,
        packed(hunters),
        span.start // 60,
        span.end // 60,
    )
    return [Version(*row) for row in rows]
