"""Who switched on the announcements in a club chat."""

from typing import NamedTuple

from core.store.messages.outbox import Address
from core.store.sqlite.connections import Sql


class Announcer(NamedTuple):
    user: int
    chat_title: str  # as it was then


async def add(sql: Sql, chat: Address, announcer: Announcer) -> None:
    """An anonymous admin is no member, and so is left out."""
    query = (
        "INSERT OR REPLACE INTO announcers SELECT platform, chat, user, ? FROM members"
        " WHERE (platform, chat, user) = (?, ?, ?)"
    )
    await sql.run(query, announcer.chat_title, chat.platform, chat.chat, announcer.user)


async def of_chat(sql: Sql, chat: Address) -> list[Announcer]:
    query = "SELECT user, chat_title FROM announcers WHERE platform = ? AND chat = ?"
    return [Announcer(*row) for row in await sql.rows(query, chat.platform, chat.chat)]


async def drop(sql: Sql, chat: Address) -> None:
    await sql.run("DELETE FROM announcers WHERE platform = ? AND chat = ?", chat.platform, chat.chat)
