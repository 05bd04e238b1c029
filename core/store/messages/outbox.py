"""Messages that the bot owes, kept until they are delivered."""

import json
from collections.abc import Iterable, Sequence
from contextlib import suppress
from enum import IntEnum
from typing import Any, NamedTuple

from core.store.people.users import IN_ACCOUNT
from core.store.sqlite.connections import Sql, fields, packed

_COLUMNS = "platform, chat, thread, direct, user, language, kind, facts, priority, expires"


class Priority(IntEnum):
    PERSONAL = 0
    CLUB = 1
    ALERT = 2


class Address(NamedTuple):
    platform: str
    chat: str  # for a direct message, the user's id on the platform
    thread: str = ""
    direct: bool = False


class Letter(NamedTuple):
    to: Address
    user: int | None  # whom it is to or about: it goes when they are forgotten
    language: str
    kind: str
    facts: dict[str, Any]  # with `kind`, the stored form of a Notice
    priority: Priority
    expires: int | None = None


class Queued(NamedTuple):
    id: int
    nonce: str
    attempts: int
    letter: Letter


def _row_of(letter: Letter) -> tuple[object, ...]:
    """In the order of _COLUMNS."""
    facts = json.dumps(letter.facts, default=str)  # a Fraction is stored as text
    return (*letter.to, letter.user, letter.language, letter.kind, facts, letter.priority, letter.expires)


def _queued_from(row: Sequence[Any]) -> Queued:
    letter_id, nonce, attempts, platform, chat, thread, direct, user, language, kind, stored, priority, expires = row
    to = Address(platform, chat, thread, bool(direct))
    facts = {}
    with suppress(ValueError):  # a damaged letter still has to be taken out of the queue
        facts = json.loads(stored)
    return Queued(letter_id, nonce, attempts, Letter(to, user, language, kind, facts, Priority(priority), expires))


async def post(sql: Sql, letters: Iterable[Letter]) -> None:
    query = f"INSERT INTO outbox ({_COLUMNS}, nonce, due) SELECT {fields(10)}, hex(randomblob(10)), 0 FROM json_each(?)"
    await sql.run(query, packed(_row_of(letter) for letter in letters))


async def next_due(sql: Sql, platform: str, now: int, busy: Iterable[str], only: str | None = None) -> Queued | None:
    """The most urgent letter for a chat that is not busy; with `only`, for that chat."""
    query = (
        f"SELECT id, nonce, attempts, {_COLUMNS} FROM outbox WHERE platform = ?1 AND due IS NOT NULL AND due <= ?2"
        " AND chat NOT IN (SELECT value FROM json_each(?3)) AND (?4 IS NULL OR chat = ?4)"
        " ORDER BY priority, id LIMIT 1"
    )
    row = await sql.row(query, platform, now, packed(busy), only)
    if not row:
        return None
    return _queued_from(row)


async def about_account(sql: Sql, account: int, kinds: Iterable[str]) -> list[Queued]:
    """The undelivered letters of some kinds, to an account's users or about them, oldest first."""
    query = (
        f"SELECT id, nonce, attempts, {_COLUMNS} FROM outbox WHERE user IN {IN_ACCOUNT}"
        " AND kind IN (SELECT value FROM json_each(?)) ORDER BY id"
    )
    return [_queued_from(row) for row in await sql.rows(query, account, packed(kinds))]


async def delete(sql: Sql, letter: int) -> None:
    await sql.run("DELETE FROM outbox WHERE id = ?", letter)


async def put_off(sql: Sql, letter: Letter, due: int | None) -> None:
    """Delay a letter and those behind it for that chat, to keep their order; with None, until the user writes."""
    query = (
        "UPDATE outbox SET due = ?, attempts = attempts + 1"
        " WHERE platform = ? AND chat = ? AND priority >= ? AND due IS NOT NULL"
    )
    await sql.run(query, due, letter.to.platform, letter.to.chat, letter.priority)


async def is_holding(sql: Sql, user: int) -> bool:
    return bool(await sql.value("SELECT 1 FROM outbox WHERE user = ? AND due IS NULL LIMIT 1", user))


async def release(sql: Sql, user: int) -> None:
    await sql.run("UPDATE outbox SET due = 0, attempts = 0 WHERE user = ? AND due IS NULL", user)


async def drop_alerts(sql: Sql, account: int) -> None:
    await sql.run(f"DELETE FROM outbox WHERE user IN {IN_ACCOUNT} AND priority = ?", account, Priority.ALERT)


async def drop_expired(sql: Sql, now: int) -> None:
    await sql.run("DELETE FROM outbox WHERE expires <= ?", now)
