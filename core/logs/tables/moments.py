"""Dates and times in a table, where one cell often can't be understood without the others."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import UTC, date, datetime, timedelta
from functools import cache

from core.logs.batch import Memo
from core.logs.log import shorten
from core.logs.times import Order, day_readings
from core.radio.qso import DAY
from core.refusal import Refusal

_DAY_ZERO = date(1899, 12, 30)  # of a spreadsheet's serial dates
_BOTH = re.compile(r"(.{6,}?),?(?:\s+|T)([0-9]{1,2}:[0-9]{2}.*|[0-9]{4}(?:[0-9]{2})?Z?|[0-9]{1,2}\.[0-9]{2})")


def split_moment(text: str) -> tuple[str, str]:
    """The date in a cell, and the time if one follows it."""
    text = text.strip()[:60]
    if re.fullmatch(r"[2-7][0-9]{4}(?:[.,][0-9]+)?", text):
        days, _, fraction = text.replace(",", ".").partition(".")
        return str(_DAY_ZERO + timedelta(int(days))), _from_fraction(f"0.{fraction}") if fraction else ""
    if re.search(r":[0-9.]+ ?[+-][0-9]{2}(?::?[0-9]{2})?$", text):
        try:
            moment = datetime.fromisoformat(text).astimezone(UTC)
        except (ValueError, OverflowError):
            return text, ""
        return f"{moment:%Y-%m-%d}", f"{moment:%H%M%S}"
    both = _BOTH.fullmatch(text)
    # A time with no date gets a spreadsheet's day zero.
    dated = both and (day_readings(both[1]) or re.search("1899|190[04]", both[1]))
    return (both[1], both[2]) if both and dated else (text, "")


def mend_clocks(clocks: Sequence[str]) -> list[str]:
    """Undo a spreadsheet's work: 0005 becomes 5, 1230 becomes 1230.0, 12.30 becomes 12.3, and noon becomes 0.5."""
    clocks = [clock.removesuffix(".0") if len(clock) > 4 and ":" not in clock else clock for clock in clocks]
    numbers = [clock for clock in clocks if clock.isdigit()]
    width = 0
    if any(len(number) > 2 for number in numbers) and not any(len(n) > 1 and n[0] == "0" for n in numbers):
        width = 6 if 2 * sum(len(number) > 4 for number in numbers) > len(numbers) else 4
    if any(re.fullmatch(r"0[.,][0-9]{3,}", clock) for clock in clocks):
        return [_from_fraction(clock) if re.fullmatch(r"0(?:[.,][0-9]+)?", clock) else clock for clock in clocks]
    if any(re.fullmatch(r"[0-9]{1,2}[.,][0-9]{2}", clock) for clock in clocks):
        return [_with_minutes(clock) for clock in clocks]
    return [clock.zfill(width) if clock.isdigit() else clock for clock in clocks] if width else list(clocks)


def _from_fraction(text: str) -> str:
    seconds = min(round(float(text.replace(",", ".")) * DAY), DAY - 1)
    return f"{seconds // 3600:02}{seconds // 60 % 60:02}{seconds % 60:02}"


def _with_minutes(clock: str) -> str:
    short = re.fullmatch(r"([0-9]{1,2})(?:[.,]([0-9]))?", clock)
    return f"{short[1]}:{short[2] or 0}0" if short else clock


def date_settler(all_dates: Callable[[], Iterable[str]], order: Order | None) -> Memo[str, str]:
    """Rewrites a date such as 03/04/2019 so that it has one meaning, by the only order that suits all of the table."""

    @cache
    def orders() -> set[Order]:
        if order:
            return {order}
        readings = (day_readings(text) for text in set(all_dates()) if not re.match(r"[0-9]{4}|.*[^0-9/ -]", text))
        return set[Order](("dmy", "mdy", "ymd")).intersection(*filter(None, readings))

    def settle(text: str) -> str:
        readings = day_readings(text)
        if len(set(readings.values())) < 2:
            return text
        days = {day for its_order, day in readings.items() if its_order in orders()}
        if len(days) != 1:
            raise Refusal("logs.ambiguous_dates", value=shorten(text))
        return days.pop().isoformat()

    return Memo(settle)
