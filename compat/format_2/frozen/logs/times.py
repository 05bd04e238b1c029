"""Dates and times of day, as people and their programs write them."""

import re
from datetime import date
from typing import Literal

from compat.format_2.frozen.radio.qso import DAY

FIRST_YEAR = 1930  # ADIF knows no earlier date
LAST_YEAR = 2199

Order = Literal["dmy", "mdy", "ymd"]

_EPOCH = date(1970, 1, 1).toordinal()
_FIRST_DAY = f"{FIRST_YEAR}0101"
_LAST_DAY = f"{LAST_YEAR}1231"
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
# Each has three groups: hours, minutes and seconds.
_CLOCK_WITH_SIGNS = r"([0-9]{1,2})[:.,h -]([0-9]{2})(?:[:.]([0-9]{2})(?:[.,][0-9]{1,9})?)?"
_CLOCK_IN_DIGITS = r"([0-9]{1,2})([0-9]{2})([0-9]{2})?"
_CLOCK = rf"(?:{_CLOCK_WITH_SIGNS}|{_CLOCK_IN_DIGITS}) ?(?:(?P<half>[ap])\.?m\.?)? ?(?:z|utc?|gmt)?"


def midnight(day: date) -> int:
    """When a UTC day starts, in seconds since 1970."""
    return (day.toordinal() - _EPOCH) * DAY


def parse_day(text: str) -> date | None:
    """None when the text is no date, or could be either of two."""
    if len(text) == 8 and text.isdigit() and _FIRST_DAY <= text <= _LAST_DAY:
        try:
            return date.fromisoformat(text)  # ADIF's form, and so the one that must be quick
        except ValueError:
            pass
    days = set(day_readings(text).values())
    if len(days) == 1:
        return days.pop()
    return None


def day_readings(text: str) -> dict[Order, date]:
    """Every day that a text could mean, by the order of its parts."""
    text = text.strip().lower()
    if len(text) == 8 and text.isascii() and text.isdigit():
        year_first = _readings([text[:4], text[4:6], text[6:]], ["ymd"])
        return year_first or _readings([text[:2], text[2:4], text[4:]], ["dmy", "mdy"])
    bare = re.sub(r"(?<=[0-9])(st|nd|rd|th|\s*r\.?$)", "", text[:40])  # as in "1st" and "2024 r."
    parts = re.findall(r"[0-9]+|[^\W\d_]+", bare)
    if len(parts) != 3 or not re.fullmatch(r"[\w\s.,/'-]{5,40}", text):
        return {}
    return _readings(parts, _possible_orders(text, parts))


def _possible_orders(text: str, parts: list[str]) -> list[Order]:
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        return ["ymd"]
    if not first.isdigit():
        return ["mdy"]
    # Nobody who writes dots puts the month first.
    if not second.isdigit() or "." in text:
        return ["dmy"]
    if "-" in text and len(third) == 2:
        return ["dmy", "mdy", "ymd"]
    return ["dmy", "mdy"]


def _readings(parts: list[str], orders: list[Order]) -> dict[Order, date]:
    """The day that the parts make in each of these orders, where there is such a day."""
    readings = {}
    for order in orders:
        day = _day(year=parts[order.index("y")], month=parts[order.index("m")], day=parts[order.index("d")])
        if day:
            readings[order] = day
    return readings


def _day(year: str, month: str, day: str) -> date | None:
    try:
        found = date(_year(year), _month(month), int(day))
    except (ValueError, KeyError, OverflowError):
        return None
    if FIRST_YEAR <= found.year <= LAST_YEAR:
        return found
    return None


def _year(text: str) -> int:
    year = int(text)
    if len(text) != 2:
        return year
    if year < 70:
        return 2000 + year
    return 1900 + year


def _month(text: str) -> int:
    """From a number, a Roman numeral, or a name's first three letters."""
    if text.isdigit():
        return int(text)
    return _MONTHS.get(text) or _MONTHS[text[:3]]


def parse_clock(text: str) -> int | None:
    """Seconds into the day, from 12:30, 1230, 123045, 9.05, 12:30Z or 1:30 PM."""
    found = re.fullmatch(_CLOCK, " ".join(text[:40].lower().split()))
    if not found:
        return None
    if found[1]:
        figures = found.group(1, 2, 3)
    else:
        figures = found.group(4, 5, 6)
    hours, minutes, seconds = (int(figure or 0) for figure in figures)
    if found["half"] and hours <= 12:
        hours %= 12
        if found["half"] == "p":
            hours += 12
    if hours >= 24 or minutes >= 60 or seconds >= 60:
        return None
    return hours * 3600 + minutes * 60 + seconds


def is_end_of_day(text: str) -> bool:
    """Whether the time is 24:00, which is the next day's first minute."""
    text = text.strip()
    return text.startswith("24") and parse_clock(f"00{text[2:]}") in range(60)
