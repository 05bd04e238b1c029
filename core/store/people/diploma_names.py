"""The names that hunters want on their diplomas, by base call."""

from core.store.sqlite.connections import Sql


async def of_holder(sql: Sql, holder: str) -> str | None:
    """None if he hasn't said, and empty if he wants none."""
    name: str | None = await sql.value("SELECT name FROM diploma_names WHERE holder = ?", holder)
    return name


async def save(sql: Sql, holder: str, name: str) -> None:
    """Nothing is kept for a call that nobody holds."""
    await sql.run("INSERT OR REPLACE INTO diploma_names SELECT holder, ? FROM calls WHERE holder = ?", name, holder)
