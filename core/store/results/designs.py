"""How each award's diplomas look."""

import json
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from core.store.sqlite.connections import Sql

WHOLE = 1000  # a position is in thousandths of the page's width or height
_MOST_UNDONE = 30


class Placement(NamedTuple):
    """Where and how one item is printed on artwork."""

    x: int  # of its middle
    y: int
    size: int = 100  # in percent of the usual
    colour: str = ""  # as #rrggbb; if empty, dark or white, whichever reads better there
    hidden: bool = False
    bare: bool = False  # a serial number without "No.", for artwork that has the word


class Survey(NamedTuple):
    """What was measured of the artwork when it came, so that no diploma has to decode it."""

    width: int  # in pixels
    height: int
    shades: list[list[int]]  # its lightness from 0 to 255, in coarse rows
    start: dict[str, Placement]  # by item


@dataclass
class Choices:
    texts: dict[str, str] = field(default_factory=dict)  # an absent one has its default, an empty one is left out
    spots: dict[str, Placement] = field(default_factory=dict)  # of the items that the manager has changed


class Design(NamedTuple):
    choices: Choices
    survey: Survey | None = None
    logo: bytes | None = None
    can_undo: bool = False

    def spot_of(self, item: str) -> Placement:
        assert self.survey
        return self.choices.spots.get(item, self.survey.start[item])


async def of_award(sql: Sql, award: str) -> Design:
    query = "SELECT choices, survey, logo, json_array_length(earlier) FROM diploma_designs WHERE award = ?"
    row = await sql.row(query, award)
    if not row:
        return Design(Choices())
    choices, survey, logo, earlier = row
    return Design(_read_choices(choices), _read_survey(survey), logo, bool(earlier))


def _read_choices(text: str | None) -> Choices:
    if not text:
        return Choices()
    stored = json.loads(text)
    return Choices(stored["texts"], _read_spots(stored["spots"]))


def _read_survey(text: str | None) -> Survey | None:
    if not text:
        return None
    width, height, shades, start = json.loads(text)
    return Survey(width, height, shades, _read_spots(start))


def _read_spots(stored: dict[str, list[Any]]) -> dict[str, Placement]:
    return {item: Placement(*values) for item, values in stored.items()}


async def save_choices(sql: Sql, award: str, choices: Choices) -> None:
    """What they replace is kept for `undo`."""
    present = await sql.value("SELECT choices FROM diploma_designs WHERE award = ?", award)
    earlier = [*await _earlier(sql, award), present]
    await _set(sql, award, "choices", json.dumps(vars(choices)))
    await _set(sql, award, "earlier", json.dumps(earlier[-_MOST_UNDONE:]))


async def undo(sql: Sql, award: str) -> bool:
    """False if there is nothing to undo."""
    earlier = await _earlier(sql, award)
    if not earlier:
        return False
    await _set(sql, award, "choices", earlier.pop())
    await _set(sql, award, "earlier", json.dumps(earlier))
    return True


async def forget_earlier(sql: Sql, award: str) -> None:
    await _set(sql, award, "earlier", None)


async def save_survey(sql: Sql, award: str, survey: Survey | None) -> None:
    text = None
    if survey:
        text = json.dumps(survey)
    await _set(sql, award, "survey", text)


async def save_logo(sql: Sql, award: str, logo: bytes | None) -> None:
    await _set(sql, award, "logo", logo)


async def _earlier(sql: Sql, award: str) -> list[str | None]:
    text = await sql.value("SELECT earlier FROM diploma_designs WHERE award = ?", award)
    return list(json.loads(text or "[]"))


async def _set(sql: Sql, award: str, column: str, value: object) -> None:
    insert = f"INSERT INTO diploma_designs (award, {column}) VALUES (?1, ?2)"
    await sql.run(f"{insert} ON CONFLICT DO UPDATE SET {column} = ?2", award, value)
