"""The stored scores."""

from collections.abc import Iterable
from typing import NamedTuple

from core.store.results import places
from core.store.sqlite.connections import Sql, fields, packed


class Standing(NamedTuple):
    holder: str
    hunter: str
    award: str
    points: str  # exact: 81 or 91/10
    goals: str
    qualified_at: int | None
    confirmed_points: str
    confirmed_goals: str
    confirmed_at: int | None
    last_qso: int


async def save(sql: Sql, standings: Iterable[Standing]) -> None:
    query = f"INSERT OR REPLACE INTO standings SELECT {fields(len(Standing._fields))} FROM json_each(?)"
    await sql.run(query, packed(standings))


async def delete(sql: Sql, award: str, holders_and_hunters: Iterable[tuple[str, str]]) -> None:
    these = f"(SELECT {fields(2)}, ? FROM json_each(?))"
    await sql.run(f"DELETE FROM standings WHERE (holder, hunter, award) IN {these}", award, packed(holders_and_hunters))


async def drop_award(sql: Sql, award: str, *, places_too: bool) -> None:
    await sql.run("DELETE FROM standings WHERE award = ?", award)
    if places_too:
        for key in (award, *await places.side_keys(sql, award)):
            await sql.run("DELETE FROM places WHERE award = ?", key)


async def of_holders(sql: Sql, holders: Iterable[str], award: str | None = None) -> list[Standing]:
    query = "SELECT * FROM standings WHERE holder IN (SELECT value FROM json_each(?1)) AND (?2 IS NULL OR award = ?2)"
    return [Standing(*row) for row in await sql.rows(query, packed(holders), award)]


async def of_award(sql: Sql, award: str) -> list[Standing]:
    return [Standing(*row) for row in await sql.rows("SELECT * FROM standings WHERE award = ?", award)]


async def delete_of_holder(sql: Sql, holder: str) -> None:
    await sql.run("DELETE FROM standings WHERE holder = ?", holder)
