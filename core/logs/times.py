"""Dates and times of day, as people and their programs write them."""

import re
from datetime import date
from typing import Literal

from core.radio.qso import DAY

FIRST_YEAR, LAST_YEAR = 1930, 2199  # ADIF knows no earlier date

Order = Literal["dmy", "mdy", "ymd"]

_EPOCH = date(1970, 1, 1).toordinal()
_MONTH_NAMES = (
    "jan sty i",
    "feb lut ii",
    "mar iii",
    "apr kwi iv",
    "may maj mai v",
    "jun cze vi",
    "jul lip vii",
    "aug sie viii",
    "sep wrz ix",
    "oct paź paz okt x",
    "nov lis xi",
    "dec gru dez xii",
)
_MONTHS = {name: month for month, names in enumerate(_MONTH_NAMES, 1) for name in names.split()}
_CLOCK = r"([0-9]{1,2})[:.,h -]([0-9]{2})(?:[:.]([0-9]{2})(?:[.,][0-9]{1,9})?)?|([0-9]{1,2})([0-9]{2})([0-9]{2})?"


def midnight(day: date) -> int:
    """When a UTC day starts, in seconds since 1970."""
    return (day.toordinal() - _EPOCH) * DAY


def parse_day(text: str) -> date | None:
    """None when the text is no date, or could be either of two."""
    if len(text) == 8 and text.isdigit() and str(FIRST_YEAR) <= text[:4] <= str(LAST_YEAR):
        try:
            return date.fromisoformat(text)  # ADIF's form, and so the one that must be quick
        except ValueError:
            pass
    days = set(day_readings(text).values())
    return days.pop() if len(days) == 1 else None


def parse_day_without_year(text: str, latest: date) -> date | None:
    """The last such day as 15.06 that isn't after `latest`."""
    if not re.fullmatch(r"[0-9]{1,2}\.[0-9]{2}\.?", text):
        return None
    days = (parse_day(f"{text.rstrip('.')}.{year}") for year in range(latest.year, latest.year - 5, -1))
    return next((day for day in days if day and day <= latest), None)


def day_readings(text: str) -> dict[Order, date]:
    """Every day that a text could mean, by the order of its parts."""
    text = text.strip().lower()
    if len(text) == 8 and text.isascii() and text.isdigit():
        first = _valid({"ymd": (text[:4], text[4:6], text[6:])})
        return first or _valid({"dmy": (text[4:], text[2:4], text[:2]), "mdy": (text[4:], text[:2], text[2:4])})
    parts = re.findall(r"[0-9]+|[^\W\d_]+", re.sub(r"(?<=[0-9])(st|nd|rd|th|\s*r\.?$)", "", text[:40]))
    if len(parts) != 3 or not re.fullmatch(r"[\w\s.,/'-]{5,40}", text):
        return {}
    a, b, c = parts
    if len(a) == 4 and a.isdigit():
        return _valid({"ymd": (a, b, c)})
    if not a.isdigit():
        return _valid({"mdy": (c, a, b)})
    # Nobody who writes dots puts the month first.
    if not b.isdigit() or "." in text:
        return _valid({"dmy": (c, b, a)})
    orders: dict[Order, tuple[str, str, str]] = {"dmy": (c, b, a), "mdy": (c, a, b)}
    return _valid(orders | {"ymd": (a, b, c)} if "-" in text and len(c) == 2 else orders)


def _valid(orders: dict[Order, tuple[str, str, str]]) -> dict[Order, date]:
    return {order: day for order, parts in orders.items() if (day := _day(*parts))}


def _day(year: str, month: str, day: str) -> date | None:
    try:
        number = int(month) if month.isdigit() else _MONTHS.get(month) or _MONTHS[month[:3]]
        century = 0 if len(year) != 2 else 2000 if int(year) < 70 else 1900
        found = date(century + int(year), number, int(day))
    except (ValueError, KeyError, OverflowError):
        return None
    return found if FIRST_YEAR <= found.year <= LAST_YEAR else None


def parse_clock(text: str) -> int | None:
    """Seconds into the day, from 12:30, 1230, 123045, 9.05, 12:30Z or 1:30 PM."""
    found = re.fullmatch(rf"(?:{_CLOCK}) ?(?:([ap])\.?m\.?)? ?(?:z|utc?|gmt)?", " ".join(text[:40].lower().split()))
    if not found:
        return None
    hours, minutes, seconds = (int(part or 0) for part in (found.group(1, 2, 3) if found[1] else found.group(4, 5, 6)))
    if found[7] and hours <= 12:
        hours = hours % 12 + (12 if found[7] == "p" else 0)
    return hours * 3600 + minutes * 60 + seconds if hours < 24 and minutes < 60 and seconds < 60 else None
