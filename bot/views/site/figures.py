"""The action in numbers and charts. The templates draw the charts as SVG, from shares of the greatest value."""

from collections.abc import Mapping
from datetime import date, timedelta
from math import ceil
from typing import NamedTuple

from bot.words import Words
from core.jobs.organising.statistics import QsoCounts

_MOST_COLUMNS = 62
_MOST_BARS = 12


class ChartBar(NamedTuple):
    label: str
    qsos: str
    percent: float


class DayChart(NamedTuple):
    heading: str
    columns: list[ChartBar]
    first_day: str
    last_day: str
    best: str


class Figures(NamedTuple):
    totals: dict[str, str]  # by label
    days: DayChart
    charts: dict[str, list[ChartBar]]  # by heading


def figures_of(say: Words, activity: QsoCounts, earned: int) -> Figures | None:
    """None before the stations have logged anything."""
    if not activity.qsos:
        return None
    counts = {
        "site.total_qsos": activity.qsos,
        "site.total_hunters": activity.hunters,
        "site.total_countries": activity.countries,
        "site.total_earned": earned,
    }
    totals = {say(key): say.grouped(count) for key, count in counts.items()}
    charts = {
        say("site.by_band"): bars_of(say, _greatest(activity.by_band)),
        say("site.by_mode"): bars_of(say, _greatest(activity.by_mode)),
    }
    return Figures(totals, _day_chart(say, activity.by_day), charts)


def bars_of(say: Words, counts: Mapping[str, int]) -> list[ChartBar]:
    most = max(counts.values(), default=0) or 1
    return [ChartBar(label, say.grouped(count), round(100 * count / most, 1)) for label, count in counts.items()]


def _greatest(counts: Mapping[str, int]) -> dict[str, int]:
    """As many as a chart has room for, in their own order."""
    kept = sorted(counts, key=lambda label: -counts[label])[:_MOST_BARS]
    return {label: count for label, count in counts.items() if label in kept}


def _day_chart(say: Words, by_day: Mapping[date, int]) -> DayChart:
    """In a long action a column is several days."""
    first = min(by_day)
    last = max(by_day)
    days = (last - first).days + 1
    step = ceil(days / _MOST_COLUMNS)
    counts = {}
    for start in range(0, days, step):
        its_days = [first + timedelta(days=number) for number in range(start, min(start + step, days))]
        counts[say.days(its_days[0], its_days[-1])] = sum(by_day.get(day, 0) for day in its_days)
    heading = say("site.by_day")
    if step > 1:
        heading = say("site.by_days", count=step)
    best_day = max(by_day, key=lambda day: by_day[day])
    best = say("site.best_day", day=say.day(best_day), qsos=say.grouped(by_day[best_day]))
    return DayChart(heading, bars_of(say, counts), say.day(first), say.day(last), best)
