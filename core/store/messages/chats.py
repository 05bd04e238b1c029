"""The club chats that the bot has greeted, and the commands that were too long for their buttons."""

from collections.abc import Mapping

from core.store.sqlite.connections import Sql, fields, packed


async def mark_greeted(sql: Sql, platform: str, chat: str) -> bool:
    """False if it was marked before."""
    return bool(await sql.column("INSERT OR IGNORE INTO greeted VALUES (?, ?) RETURNING chat", platform, chat))


async def keep_commands(sql: Sql, by_key: Mapping[str, str], user: int | None, expires: int) -> None:
    query = f"INSERT OR REPLACE INTO long_commands SELECT {fields(2)}, ?, ? FROM json_each(?)"
    await sql.run(query, user, expires, packed(by_key.items()))


async def command_at(sql: Sql, key: str, now: int) -> str | None:
    command: str | None = await sql.value("SELECT command FROM long_commands WHERE key = ? AND expires > ?", key, now)
    return command


async def drop_expired(sql: Sql, now: int) -> None:
    await sql.run("DELETE FROM long_commands WHERE expires <= ?", now)
