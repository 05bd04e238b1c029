"""Dates and times in a table, where one cell often can't be understood without the others."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, date, datetime, timedelta
from functools import cache

from compat.format_2.frozen.logs.batch import Memo
from compat.format_2.frozen.logs.log import shorten
from compat.format_2.frozen.logs.times import Order, day_readings
from compat.format_2.frozen.radio.qso import DAY
from compat.format_2.frozen.refusal import Refusal

_DAY_ZERO = date(1899, 12, 30)  # of a spreadsheet's serial dates
_BOTH = re.compile(r"(.{6,}?),?(?:\s+|T)([0-9]{1,2}:[0-9]{2}.*|[0-9]{4}(?:[0-9]{2})?Z?|[0-9]{1,2}\.[0-9]{2})")


def split_moment(text: str) -> tuple[str, str]:
    """The date in a cell, and the time if one follows it."""
    text = text.strip()[:60]
    if re.fullmatch(r"[2-7][0-9]{4}(?:[.,][0-9]+)?", text):  # a serial date
        days, _, fraction = text.replace(",", ".").partition(".")
        day = str(_DAY_ZERO + timedelta(int(days)))
        if not fraction:
            return day, ""
        return day, _from_fraction(f"0.{fraction}")
    if re.search(r":[0-9.]+ ?[+-][0-9]{2}(?::?[0-9]{2})?$", text):  # with an offset from UTC
        try:
            moment = datetime.fromisoformat(text).astimezone(UTC)
        except (ValueError, OverflowError):
            return text, ""
        return f"{moment:%Y-%m-%d}", f"{moment:%H%M%S}"
    both = _BOTH.fullmatch(text)
    if both:
        day, clock = both.groups()
        # A time with no date gets a spreadsheet's day zero.
        if day_readings(day) or re.search("1899|190[04]", day):
            return day, clock
    return text, ""


def mend_clocks(clocks: Sequence[str]) -> list[str]:
    """Undo a spreadsheet's work: 0005 becomes 5, 1230 becomes 1230.0, 12.30 becomes 12.3, and noon becomes 0.5."""
    clocks = [_without_decimal_zero(clock) for clock in clocks]
    if any(re.fullmatch(r"0[.,][0-9]{3,}", clock) for clock in clocks):
        return [_from_fraction(clock) for clock in clocks]
    if any(re.fullmatch(r"[0-9]{1,2}[.,][0-9]{2}", clock) for clock in clocks):
        return [_with_minutes(clock) for clock in clocks]
    width = _width_with_zeros([clock for clock in clocks if clock.isdigit()])
    if not width:
        return list(clocks)
    return [clock.zfill(width) if clock.isdigit() else clock for clock in clocks]


def _without_decimal_zero(clock: str) -> str:
    if len(clock) > 4 and ":" not in clock:
        return clock.removesuffix(".0")
    return clock


def _width_with_zeros(numbers: list[str]) -> int:
    """How many digits the times had before they lost their leading zeros; 0 if nothing shows that they did."""
    if all(len(number) <= 2 for number in numbers):
        return 0
    if any(len(number) > 1 and number.startswith("0") for number in numbers):
        return 0
    with_seconds = [number for number in numbers if len(number) > 4]
    if len(with_seconds) > len(numbers) / 2:
        return 6
    return 4


def _from_fraction(text: str) -> str:
    """HHMMSS from a fraction of a day. Any other text stays as it is."""
    if text == "1":
        return "2400"
    if not re.fullmatch(r"0(?:[.,][0-9]+)?", text):
        return text
    seconds = min(round(float(text.replace(",", ".")) * DAY), DAY - 1)
    return f"{seconds // 3600:02}{seconds // 60 % 60:02}{seconds % 60:02}"


def _with_minutes(clock: str) -> str:
    short = re.fullmatch(r"([0-9]{1,2})(?:[.,]([0-9]))?", clock)
    if not short:
        return clock
    hours, tens_of_minutes = short.groups(default="0")
    return f"{hours}:{tens_of_minutes}0"


def date_settler(all_dates: Callable[[], Iterable[str]], order: Order | None) -> Memo[str, str]:
    """Rewrites a date such as 03/04/2019 so that it has one meaning, by the only order that suits all of the table."""

    @cache
    def orders() -> set[Order]:
        if order:
            return {order}
        suitable: set[Order] = {"dmy", "mdy", "ymd"}
        for text in set(all_dates()):
            # A date with the year first, dots or a month's name says nothing of how the others are written.
            if re.match(r"[0-9]{4}|.*[^0-9/ -]", text):
                continue
            readings = day_readings(text)
            if readings:
                suitable.intersection_update(readings)
        return suitable

    def settle(text: str) -> str:
        readings = day_readings(text)
        if len(set(readings.values())) < 2:
            return text
        days = {day for its_order, day in readings.items() if its_order in orders()}
        if len(days) != 1:
            raise Refusal("logs.ambiguous_dates", value=shorten(text))
        return days.pop().isoformat()

    return Memo(settle)
