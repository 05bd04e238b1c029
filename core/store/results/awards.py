"""What the database knows of each award: a file sent in chat, and how far the action has come."""

from typing import Literal, NamedTuple

from core.store.sqlite.connections import Sql

_HAS_MANAGER = "(manager_left OR EXISTS (SELECT 1 FROM roles WHERE award = awards.id AND station = ''))"
_Field = Literal["source", "source_before", "retired", "scored_as", "background", "manager_left"]


class StoredAward(NamedTuple):
    """An award's row in the database."""

    source: str | None = None
    retired: bool = False
    final_at: int | None = None
    scored_as: str | None = None
    managed: bool = False


async def all_stored(sql: Sql) -> dict[str, StoredAward]:
    managed = f"coalesce(final_managed, {_HAS_MANAGER})"
    rows = await sql.rows(f"SELECT id, source, retired, final_at, scored_as, {managed} FROM awards")
    return {award: StoredAward(*rest) for award, *rest in rows}


async def set_field(sql: Sql, award: str, field: _Field, value: object) -> None:
    await sql.run(
        f"INSERT INTO awards (id, {field}) VALUES (?1, ?2) ON CONFLICT DO UPDATE SET {field} = ?2", award, value
    )


async def declare_final(sql: Sql, award: str, now: int) -> None:
    await sql.run(
        f"UPDATE awards SET final_at = ?, final_managed = {_HAS_MANAGER} WHERE id = ? AND final_at IS NULL", now, award
    )


async def reopen(sql: Sql, award: str) -> None:
    await sql.run("UPDATE awards SET final_at = NULL, final_managed = NULL WHERE id = ?", award)


async def background_of(sql: Sql, award: str) -> bytes | None:
    picture: bytes | None = await sql.value("SELECT background FROM awards WHERE id = ?", award)
    return picture


async def source_before(sql: Sql, award: str) -> str | None:
    source: str | None = await sql.value("SELECT source_before FROM awards WHERE id = ?", award)
    return source
