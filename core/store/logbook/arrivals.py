"""What loggers have sent and been answered for, until it is filed. So an answer never waits for a log's lock.

A QSO that is dated after the bot's clock is *early*. It has a row to itself, of size 0, whose `at` is when to file it.
"""

import json
from collections.abc import Iterable
from typing import NamedTuple

from core.radio.qso import Qso
from core.store.logbook.records import from_record, to_record
from core.store.sqlite.connections import Sql, fields, packed

_MOST_A_USER = 100  # arrivals that are looked at in one go
_IS_DUE = "(size > 0 OR at <= ?1)"


class LoggerChange(NamedTuple):
    record_id: str | None  # the logger's own, if it has one
    qso: Qso | None  # with its own call; None for a deletion
    was: Qso | None = None  # the logger's old call and time, and perhaps band and own call


class Arrival(NamedTuple):
    user: int
    at: int
    changes: list[LoggerChange]


class Waiting(NamedTuple):
    id: int
    user: int
    size: int


def _pack(changes: list[LoggerChange]) -> str:
    return packed((record_id, qso and to_record(qso), was and to_record(was)) for record_id, qso, was in changes)


def _unpack(text: str) -> list[LoggerChange]:
    """A row of release 2.0 has no `was`."""
    changes = []
    for record_id, *records in json.loads(text):
        changes.append(LoggerChange(record_id, *(record and from_record(record) for record in records)))
    return changes


async def add(sql: Sql, arrivals: Iterable[Arrival], early: Iterable[Arrival] = ()) -> None:
    """But for those of a user who has just been forgotten."""
    sized = [(one, len(one.changes)) for one in arrivals] + [(one, 0) for one in early]
    rows = packed((one.user, one.at, size, _pack(one.changes)) for one, size in sized)
    await sql.run(
        f"INSERT INTO arrivals SELECT NULL, {fields(4)} FROM json_each(?)"
        f" WHERE EXISTS (SELECT 1 FROM users WHERE users.id = {fields(1)})",
        rows,
    )


async def early_ones(sql: Sql, records: Iterable[tuple[int, str]]) -> list[int]:
    """Those that are about some records, each given by its user and its id."""
    query = (
        f"WITH named (user, record) AS (SELECT {fields(2)} FROM json_each(?))"
        " SELECT id FROM arrivals WHERE user IN (SELECT user FROM named) AND size = 0"
        " AND (user, json_extract(changes, '$[0][0]')) IN named"
    )
    return await sql.column(query, packed(records))


async def drop_latest_early(sql: Sql, user: int, most: int) -> bool:
    """Leaves him the `most` that are due first. True if there were more."""
    surplus = "SELECT id FROM arrivals WHERE user = ? AND size = 0 ORDER BY at, id LIMIT -1 OFFSET ?"
    return bool(await sql.rows(f"DELETE FROM arrivals WHERE id IN ({surplus}) RETURNING 1", user, most))


async def senders(sql: Sql, now: int = 0) -> list[int]:
    return await sql.column(f"SELECT DISTINCT user FROM arrivals WHERE {_IS_DUE}", now)


async def first_of(sql: Sql, users: Iterable[int], now: int = 0) -> list[Waiting]:
    """The oldest few of each user, in order."""
    oldest = f"SELECT id FROM arrivals AS his WHERE user = sender.value AND {_IS_DUE} ORDER BY id LIMIT {_MOST_A_USER}"
    query = (
        "SELECT arrivals.id, user, max(size, 1) FROM json_each(?2) AS sender CROSS JOIN arrivals"
        f" WHERE arrivals.id IN ({oldest}) ORDER BY arrivals.id"
    )
    return [Waiting(*row) for row in await sql.rows(query, now, packed(users))]


async def read(sql: Sql, ids: Iterable[int]) -> dict[int, Arrival]:
    query = "SELECT id, user, at, changes FROM arrivals WHERE id IN (SELECT value FROM json_each(?)) ORDER BY id"
    rows = await sql.rows(query, packed(ids))
    return {arrival: Arrival(user, at, _unpack(changes)) for arrival, user, at, changes in rows}


async def delete(sql: Sql, ids: Iterable[int]) -> None:
    await sql.run("DELETE FROM arrivals WHERE id IN (SELECT value FROM json_each(?))", packed(ids))
