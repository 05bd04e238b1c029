"""An action's dates as people write them: "1-15 czerwca", "od 1.06 do 30.06", "June 1 to July 15, 2027"."""

import re
from calendar import monthrange
from dataclasses import dataclass
from datetime import date, datetime, time
from functools import cache
from typing import NamedTuple

from bot.commands.typed.days import day_named
from bot.commands.typed.words import means
from bot.words import LANGUAGES
from core.logs.times import FIRST_YEAR, LAST_YEAR
from core.refusal import Refusal
from core.rules.model.exchange import fold

_TOKEN = re.compile(
    r"(?P<iso>\d{4}[-./]\d\d?[-./]\d\d?(?![\d:]))"
    r"|(?P<dotted>\d\d?-\d\d?-\d{4}|\d\d?[./]\d\d?(?:[./](?:\d{4}|\d\d)(?![\d:]))?)"
    r"|(?P<clock>\d\d?:\d\d)"
    r"|(?P<year>\d{4})"
    r"|(?P<day>\d+)(?:st|nd|rd|th|-?go)?"
    r"|(?P<dash>[-‐‑–—−])"
    r"|(?P<word>[^\W\d_]+)"
)
_ROMAN = "I II III IV V VI VII VIII IX X XI XII"
_LONGEST = 200  # characters


class Dates(NamedTuple):
    """Each is a datetime if it was given with a time, and None if it wasn't given."""

    start: date | None
    end: date | None


@dataclass
class _Edge:
    """What is said of the start, or of the end."""

    day: int | None = None
    month: int | None = None
    year: int | None = None
    clock: time | None = None


def read_dates(text: str, today: date, earliest: date) -> Dates:
    """Without a year, they are in the first one in which they don't end before `earliest`."""
    try:
        edges = _edges(text[:_LONGEST], today)
        dates = _dates(edges, earliest, only_from=means(next(iter(text.split()), ""), "from"))
    except ValueError:
        raise Refusal("new.bad_dates") from None
    if dates.start and dates.end and _moment(dates.end, time.max) <= _moment(dates.start, time.min):
        raise Refusal("new.end_before_start")
    return dates


def _edges(text: str, today: date) -> list[_Edge]:
    edges = [_Edge()]
    for token in _TOKEN.finditer(text):
        if token["dash"] or _is_to(token[0]):
            edges.append(_Edge())
            continue
        said = vars(_part(token, today))
        known = {name: value for name, value in said.items() if value is not None}
        if any(getattr(edges[-1], name) is not None for name in known):  # two dates with nothing between them
            edges.append(_Edge())
        vars(edges[-1]).update(known)
    return edges


def _is_to(word: str) -> bool:
    """A Roman numeral in capitals is a month, whatever else it may spell."""
    return means(word, "to") and word not in _ROMAN.split()


def _part(token: re.Match[str], today: date) -> _Edge:
    figures = [int(figure) for figure in re.findall(r"\d+", token[0])]
    match token.lastgroup, figures:
        case "iso", [year, month, day]:
            return _Edge(day, month, year)
        case "dotted", [day, month, year] if year < 100:
            return _Edge(day, month, 2000 + year)
        case "dotted", [day, month, year]:
            return _Edge(day, month, year)
        case "dotted", [day, month]:
            return _Edge(day, month)
        case "clock", [24, 0]:
            return _Edge(clock=time(23, 59))
        case "clock", [hour, minute]:
            return _Edge(clock=time(hour, minute))
        case "year", [year]:
            return _Edge(year=year)
        case "day", [day]:
            return _Edge(day)
    return _word(token[0], today)


def _word(word: str, today: date) -> _Edge:
    if month := _months().get(fold(word)):
        return _Edge(month=month)
    if means(word, "now"):
        return _Edge(today.day, today.month, today.year)
    if day := day_named(word, today):
        return _Edge(day.day, day.month, day.year)
    if means(word, "from") or means(word, "date_filler"):
        return _Edge()
    stem = fold(word)[: max(len(word) - 2, 3)]  # a month in another of its cases, as in "w kwietniu"
    for name, month in _months().items():
        if len(stem) >= 3 and name.startswith(stem):
            return _Edge(month=month)
    raise ValueError(word)  # to pass over "for two weeks" would give wrong dates


@cache
def _months() -> dict[str, int]:
    from babel import Locale  # slow to import

    months = {numeral: month for month, numeral in enumerate(_ROMAN.lower().split(), 1)}
    for language in LANGUAGES:
        for widths in Locale(language).months.values():
            for month, name in [*widths["wide"].items(), *widths["abbreviated"].items()]:
                months[fold(name).rstrip(".")] = month
    return months


def _dates(edges: list[_Edge], earliest: date, *, only_from: bool) -> Dates:
    said = [edge for edge in edges if edge != _Edge()]
    if len(said) == 2:
        return _both(said[0], said[1], earliest)
    if len(said) != 1:
        raise ValueError(edges)
    start, end = _both(said[0], said[0], earliest)
    if edges[0] == _Edge():  # it began with "until"
        return Dates(None, end)
    if only_from:
        return Dates(start, None)
    return Dates(start, end)


def _both(start: _Edge, end: _Edge, earliest: date) -> Dates:
    """Each takes from the other what it doesn't say itself."""
    if end.day is None and end.month is None:  # "15.06 10:00-18:00"
        end = _Edge(start.day, start.month, end.year, end.clock)
    start_month = start.month or end.month
    end_month = end.month or start.month
    if not start_month or not end_month or 0 in (start.day, end.day, start.month, end.month):
        raise ValueError(start, end)
    new_years = 0
    if end_month < start_month:
        new_years = 1
    if end.year:
        end_year = end.year
    elif start.year:
        end_year = start.year + new_years
    elif (end_month, end.day or 31) < (earliest.month, earliest.day):
        end_year = earliest.year + 1
    else:
        end_year = earliest.year
    start_year = start.year or end_year - new_years
    if start_year < FIRST_YEAR or end_year > LAST_YEAR:
        raise ValueError(start_year, end_year)
    _, last_day = monthrange(end_year, end_month)
    first = date(start_year, start_month, start.day or 1)
    last = date(end_year, end_month, end.day or last_day)
    return Dates(_at(first, start.clock), _at(last, end.clock))


def _at(day: date, clock: time | None) -> date:
    if clock is None:
        return day
    return datetime.combine(day, clock)


def _moment(when: date, usual_clock: time) -> datetime:
    if isinstance(when, datetime):
        return when
    return datetime.combine(when, usual_clock)
