"""An action's QSOs in time, as no more columns than a phone can show: by hour, day, week, month or year."""

from collections.abc import Callable
from datetime import date, timedelta
from typing import NamedTuple

from bot.words import Words
from core.jobs.organising.statistics import QsoCounts
from core.rules.model.award import Award

_MOST_COLUMNS = 62
_LONGEST_LEAD = timedelta(days=31)  # of empty days before the first QSO


class Column(NamedTuple):
    label: str
    qsos: int


class Timeline(NamedTuple):
    title: str
    columns: list[Column]


class _Period(NamedTuple):
    name: str
    first_day: Callable[[date], date]  # of the period in which a day lies
    pattern: str  # of its label, for Babel


_PERIODS = (
    _Period("day", lambda day: day, "d MMM"),
    _Period("week", lambda day: day - timedelta(days=day.weekday()), "d MMM"),
    _Period("month", lambda day: day.replace(day=1), "LLL y"),
    _Period("year", lambda day: day.replace(month=1, day=1), "y"),
)


def timeline_of(say: Words, award: Award, activity: QsoCounts, now: int) -> Timeline:
    """For an action with at least one QSO."""
    from babel.dates import format_date  # slow to import

    days = _days_shown(award, activity, now)
    if len(days) == 1:
        hours = [Column(f"{hour:02}:00", qsos) for hour, qsos in enumerate(activity.by_hour)]
        return Timeline(say("stats.by_hour"), hours)
    for period in _PERIODS:
        counts: dict[date, int] = {}
        for day in days:
            first_day = period.first_day(day)
            counts[first_day] = counts.get(first_day, 0) + activity.by_day.get(day, 0)
        if len(counts) <= _MOST_COLUMNS:
            break
    columns = [Column(format_date(day, period.pattern, say.language), qsos) for day, qsos in counts.items()]
    return Timeline(say(f"stats.by_{period.name}"), columns)


def _days_shown(award: Award, activity: QsoCounts, now: int) -> list[date]:
    """Up to today or the end, so that a silence shows."""
    first = min(activity.by_day)
    if first - award.date_of(award.start) <= _LONGEST_LEAD:
        first = award.date_of(award.start)
    last = max(*activity.by_day, award.date_of(min(now, award.end)))
    return [first + timedelta(days=number) for number in range((last - first).days + 1)]
