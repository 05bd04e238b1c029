"""What each hunter has been told of his goals and points."""

from collections.abc import Sequence
from enum import IntEnum
from fractions import Fraction
from typing import NamedTuple

from core.radio.callsigns import base_call
from core.store.people.users import IN_ACCOUNT
from core.store.sqlite.connections import Sql, fields, packed


class Level(IntEnum):
    NONE = 0
    EARNED = 1
    CONFIRMED = 2


class Heard(NamedTuple):
    level: Level  # in the latest letter
    was_confirmed: bool  # in any


async def of_hunters(sql: Sql, award: str, hunters: Sequence[str]) -> dict[str, dict[str, Heard]]:
    """By hunter and goal, what the account that holds the call has heard."""
    rows = await sql.rows(
        f"WITH asked (hunter, holder) AS (SELECT {fields(2)} FROM json_each(?))"
        " SELECT told.hunter, goal, max(level), max(confirmed) FROM asked"
        " CROSS JOIN told ON told.hunter = asked.hunter AND award = ?"
        " JOIN calls USING (holder) JOIN users AS holding ON holding.id = calls.user"
        " JOIN users AS hearing ON hearing.id = told.user AND hearing.account = holding.account"
        " GROUP BY told.hunter, goal",
        packed((hunter, base_call(hunter)) for hunter in hunters),
        award,
    )
    heard: dict[str, dict[str, Heard]] = {}
    for hunter, goal, level, was_confirmed in rows:
        heard.setdefault(hunter, {})[goal] = Heard(Level(level), bool(was_confirmed))
    return heard


async def save(sql: Sql, award: str, hunter: str, goal: str, heard: Heard) -> None:
    """It is noted for the user who claimed the call, so that it stays with the call after an unlinking."""
    holder = base_call(hunter)
    account = await sql.value("SELECT account FROM calls JOIN users ON id = user WHERE holder = ?", holder)
    await delete(sql, award, hunter, goal, account)
    query = "INSERT INTO told SELECT ?, ?, ?, user, ?, ? FROM calls WHERE holder = ?"
    await sql.run(query, hunter, award, goal, heard.was_confirmed, heard.level, holder)


async def delete(sql: Sql, award: str, hunter: str, goal: str, account: int) -> None:
    query = f"DELETE FROM told WHERE (hunter, award, goal) = (?, ?, ?) AND user IN {IN_ACCOUNT}"
    await sql.run(query, hunter, award, goal, account)


async def delete_about(sql: Sql, holder: str, account: int) -> None:
    hunters = await sql.column(f"SELECT DISTINCT hunter FROM told WHERE user IN {IN_ACCOUNT}", account)
    its_forms = packed(hunter for hunter in hunters if base_call(hunter) == holder)
    query = f"DELETE FROM told WHERE hunter IN (SELECT value FROM json_each(?)) AND user IN {IN_ACCOUNT}"
    await sql.run(query, its_forms, account)


async def lost_points(sql: Sql, award: str, hunters: Sequence[str]) -> dict[str, Fraction]:
    """The confirmed points that each had before a loss which hasn't been made good."""
    query = "SELECT hunter, points FROM lost_points WHERE hunter IN (SELECT value FROM json_each(?)) AND award = ?"
    return {hunter: Fraction(points) for hunter, points in await sql.rows(query, packed(hunters), award)}


async def set_lost_points(sql: Sql, award: str, hunter: str, points: Fraction | None) -> None:
    await sql.run("DELETE FROM lost_points WHERE hunter = ? AND award = ?", hunter, award)
    if points is not None:
        await sql.run("INSERT INTO lost_points VALUES (?, ?, ?, ?)", hunter, award, base_call(hunter), str(points))
