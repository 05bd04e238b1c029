"""Club chats: who has used the bot there, and what is announced."""

from typing import NamedTuple

from core.store.people.users import IN_ACCOUNT
from core.store.sqlite.connections import Sql


class Club(NamedTuple):
    platform: str
    chat: str
    thread: str
    language: str
    awards: bool
    checkins: bool


async def find(sql: Sql, platform: str, chat: str) -> Club | None:
    return await sql.one(Club, "SELECT * FROM clubs WHERE platform = ? AND chat = ?", platform, chat)


async def save(sql: Sql, club: Club) -> None:
    await sql.run("INSERT OR REPLACE INTO clubs VALUES (?, ?, ?, ?, ?, ?)", *club)


async def announcing_for(sql: Sql, account: int) -> list[Club]:
    query = (
        f"SELECT DISTINCT clubs.* FROM clubs JOIN members USING (platform, chat) WHERE awards AND user IN {IN_ACCOUNT}"
    )
    return [Club(*row) for row in await sql.rows(query, account)]


async def hearing_checkins(sql: Sql) -> list[Club]:
    return [Club(*row) for row in await sql.rows("SELECT * FROM clubs WHERE checkins")]


async def is_member(sql: Sql, platform: str, chat: str, user: int) -> bool:
    return bool(await sql.value("SELECT 1 FROM members WHERE (platform, chat, user) = (?, ?, ?)", platform, chat, user))


async def add_member(sql: Sql, platform: str, chat: str, user: int) -> None:
    await sql.run("INSERT OR IGNORE INTO members VALUES (?, ?, ?)", platform, chat, user)


async def move(sql: Sql, platform: str, old: str, new: str) -> None:
    for table in ("clubs", "members", "outbox"):
        await sql.run(f"UPDATE OR REPLACE {table} SET chat = ? WHERE platform = ? AND chat = ?", new, platform, old)


async def drop(sql: Sql, platform: str, chat: str) -> None:
    for table in ("clubs", "outbox"):
        await sql.run(f"DELETE FROM {table} WHERE platform = ? AND chat = ?", platform, chat)
