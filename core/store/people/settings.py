"""What the owner has set in chat."""

from typing import Literal

from core.store.sqlite.connections import Sql

Setting = Literal["country_table", "owner"]


async def value_of(sql: Sql, name: Setting) -> str | None:
    value: str | None = await sql.value("SELECT value FROM settings WHERE name = ?", name)
    return value


async def save(sql: Sql, name: Setting, value: str) -> None:
    await sql.run("INSERT OR REPLACE INTO settings VALUES (?, ?)", name, value)
