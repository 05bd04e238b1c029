"""People, their accounts and their calls."""

from collections.abc import Iterable
from typing import NamedTuple

from core.radio.callsigns import base_call
from core.store.sqlite.connections import Sql, packed

COLUMNS = "users.id, platform, remote_id, account, users.name, coalesce(language, client_language), client_language"
IN_ACCOUNT = "(SELECT id FROM users WHERE account = ?)"


class User(NamedTuple):
    id: int
    platform: str
    remote_id: str
    account: int
    name: str
    language: str
    client_language: str

    @property
    def identity(self) -> str:
        """As the settings name an owner."""
        return f"{self.platform}:{self.remote_id}"


async def _one(sql: Sql, where: str, *values: object) -> User | None:
    return await sql.one(User, f"SELECT {COLUMNS} FROM users WHERE {where}", *values)


async def find(sql: Sql, platform: str, remote_id: str) -> User | None:
    return await _one(sql, "platform = ? AND remote_id = ?", platform, remote_id)


async def known_as(sql: Sql, identity: str) -> User | None:
    platform, _, remote_id = identity.partition(":")
    return await find(sql, platform.lower(), remote_id)


async def by_id(sql: Sql, user: int) -> User | None:
    return await _one(sql, "id = ?", user)


async def holding(sql: Sql, holder: str) -> User | None:
    """Of the account that holds a base call, the user who was last active."""
    account = "(SELECT account FROM calls JOIN users ON id = user WHERE holder = ?)"
    return await _one(sql, f"account = {account} ORDER BY active_at DESC, id", holder)


async def linked_with(sql: Sql, user: int) -> list[User]:
    query = f"SELECT {COLUMNS} FROM users WHERE account = (SELECT account FROM users WHERE id = ?1) AND id != ?1"
    return [User(*row) for row in await sql.rows(f"{query} ORDER BY id", user)]


async def in_account(sql: Sql, account: int) -> list[User]:
    return [User(*row) for row in await sql.rows(f"SELECT {COLUMNS} FROM users WHERE account = ? ORDER BY id", account)]


async def save(sql: Sql, platform: str, remote_id: str, name: str, client_language: str, now: int) -> User:
    query = (
        "INSERT INTO users (platform, remote_id, account, name, client_language, active_at) VALUES (?, ?, 0, ?, ?, ?)"
        " ON CONFLICT DO UPDATE SET name = excluded.name, client_language = excluded.client_language RETURNING id"
    )
    user = await sql.value(query, platform, remote_id, name, client_language, now)
    await sql.run("UPDATE users SET account = id WHERE id = ? AND account = 0", user)
    saved = await by_id(sql, user)
    assert saved
    return saved


async def mark_active(sql: Sql, user: User) -> None:
    """Make this the one of an account's users who gets its notifications."""
    latest = "(SELECT max(active_at) FROM users WHERE account = ?)"
    await sql.run(f"UPDATE users SET active_at = {latest} + 1 WHERE id = ?", user.account, user.id)


async def set_language(sql: Sql, account: int, language: str) -> None:
    await sql.run("UPDATE users SET language = ? WHERE account = ?", language, account)


async def join_accounts(sql: Sql, kept: int, other: int) -> None:
    await sql.run("UPDATE users SET account = ? WHERE account = ?", kept, other)


async def leave_account(sql: Sql, user: User) -> None:
    rest = await sql.value("SELECT min(id) FROM users WHERE account = ? AND id != ?", user.account, user.id)
    await sql.run("UPDATE users SET account = iif(id = ?1, ?1, ?2) WHERE account = ?3", user.id, rest, user.account)


async def delete_account(sql: Sql, account: int) -> None:
    await sql.run("DELETE FROM users WHERE account = ?", account)


async def calls_of(sql: Sql, account: int) -> list[str]:
    """Each of an account's calls in the form last used, the current one first."""
    return await sql.column(f"SELECT hunter FROM calls WHERE user IN {IN_ACCOUNT} ORDER BY turn DESC", account)


async def claimed(sql: Sql, holders: Iterable[str]) -> set[str]:
    query = "SELECT holder FROM calls WHERE holder IN (SELECT value FROM json_each(?))"
    return set(await sql.column(query, packed(holders)))


async def claim(sql: Sql, user: User, hunter: str, *, current: bool) -> None:
    """Take a call that is free or already the account's."""
    if current:
        query = (
            "INSERT INTO calls VALUES (?, ?, ?, (SELECT coalesce(max(turn), 0) + 1 FROM calls))"
            " ON CONFLICT DO UPDATE SET hunter = excluded.hunter, turn = excluded.turn"
        )
    else:
        query = "INSERT INTO calls VALUES (?, ?, ?, 0) ON CONFLICT DO NOTHING"
    await sql.run(query, base_call(hunter), user.id, hunter)


async def release(sql: Sql, holder: str) -> None:
    await sql.run("DELETE FROM calls WHERE holder = ?", holder)


async def use_form(sql: Sql, hunter: str) -> None:
    """Note the form in which a claimed call was last used: SP9XYZ, or DL/SP9XYZ."""
    await sql.run("UPDATE calls SET hunter = ? WHERE holder = ?", hunter, base_call(hunter))


async def bar(sql: Sql, holder: str, account: int) -> None:
    await sql.run("INSERT OR IGNORE INTO barred SELECT ?, id FROM users WHERE account = ?", holder, account)


async def lift_bar(sql: Sql, holder: str, account: int) -> None:
    await sql.run(f"DELETE FROM barred WHERE holder = ? AND user IN {IN_ACCOUNT}", holder, account)


async def barred_from(sql: Sql, account: int, holders: Iterable[str]) -> set[str]:
    query = f"SELECT holder FROM barred WHERE holder IN (SELECT value FROM json_each(?)) AND user IN {IN_ACCOUNT}"
    return set(await sql.column(query, packed(holders), account))
