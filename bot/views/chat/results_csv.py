"""Everyone's results as a CSV that a Polish Excel opens properly: UTF-8 with a mark, semicolons, decimal commas."""

import csv
from fractions import Fraction
from typing import NamedTuple

from bot.views.rule_text.conditions import goal_text
from bot.words import Words
from core.jobs.base.hosted_award import Action
from core.jobs.base.zip_if_large import ZipIfLarge
from core.jobs.organising.results import HunterResult, Results, SidePlace
from core.jobs.standings.scores import official_standing
from core.radio.moments import datetime_of
from core.rules.engine.goals import goal_named
from core.store.results.standings import Standing

_COLUMNS = (
    "category",
    "place",
    "call",
    "region",
    "ranked",
    "points",
    "confirmed",
    "earned",
    "earned_at",
    "order",
    "paper",
    "serial",
    "late",
    "basis",
)
_FORMULA_SIGNS = tuple("=+-@＝＋－＠")


class ResultsFile(NamedTuple):
    file: tuple[str, bytes]  # its name and content
    hunters: int


def write_results(language: str, action: Action, entries: Results) -> ResultsFile:
    """For a worker."""
    say = Words(language)
    parcel = ZipIfLarge(f"{action.id}-results.csv")
    parcel.write("\ufeff")
    writer = csv.writer(parcel, delimiter=";")
    headings = [say(f"results.column_{column}") for column in _COLUMNS]
    for side in entries.sides:
        headings += [say("results.column_side_place", side=side), say("results.column_side_score", side=side)]
    writer.writerow(map(_harmless, headings))
    for entry in entries:
        cells = _cells(say, action, entry)
        row = [_harmless(cells.get(column)) for column in _COLUMNS]
        for side_places in entries.sides.values():
            row += _side_cells(side_places.get(entry.hunter))
        writer.writerow(row)
    return ResultsFile(parcel.finish(), len(entries))


def _side_cells(place: SidePlace | None) -> list[str]:
    if not place:
        return ["", ""]
    return [str(place.number), _number(place.points)]


def _harmless(cell: object) -> str:
    """A spreadsheet takes a cell for a formula by its first sign."""
    if cell is None:
        return ""
    text = str(cell)
    if text.lstrip().startswith(_FORMULA_SIGNS) or text.startswith(("\t", "\r")):
        return f"'{text}"
    return text


def _number(points: str) -> str:
    decimal = f"{float(Fraction(points)):.6f}".rstrip("0").rstrip(".")
    return decimal.replace(".", ",")


def _cells(say: Words, action: Action, entry: HunterResult) -> dict[str, object]:
    """By column. What is left out stays empty."""
    cells: dict[str, object] = {
        "place": entry.number,
        "call": entry.hunter,
        "region": action.award.region_of(entry.hunter),
        "order": entry.qualifying_number,
        "serial": entry.serial,
        "basis": say(f"results.basis_{action.basis}"),
    }
    if entry.place:
        cells["category"] = entry.place.category
        cells["ranked"] = _number(entry.place.points)
    if entry.standing:
        cells |= _standing_cells(say, action, entry.standing)
    paper_diplomas = action.award.ranking.paper or 0
    if entry.qualifying_number and entry.qualifying_number <= paper_diplomas:
        cells["paper"] = say("results.yes")
    if entry.late:
        cells["late"] = say("results.yes")
    return cells


def _standing_cells(say: Words, action: Action, standing: Standing) -> dict[str, str]:
    official = official_standing(action, standing)
    goals = [goal_named(action.award, standing.hunter, key) for key in official.goals]
    cells = {
        "points": _number(standing.points),
        "confirmed": _number(standing.confirmed_points),
        "earned": ", ".join(goal_text(say, goal) for goal in goals if goal),
    }
    if official.earned_at:
        cells["earned_at"] = f"{datetime_of(official.earned_at):%Y-%m-%d %H:%M}"
    return cells
