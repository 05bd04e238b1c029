from datetime import date

import pytest

from bot.views.pictures.stats_timeline import timeline_of
from bot.words import Words
from core.jobs.organising.statistics import QsoCounts
from core.rules.loading.award_file import read_award
from tests.making import at

RULES = 'id = "any"\ntitle = "Any"\npoints = [{stations = "SP1AAA", value = 1}]\nneed.points = 2\n'
BY_DAY = {date(2024, 6, 2): 5, date(2024, 6, 3): 0, date(2024, 6, 4): 7}  # from a Sunday


def timeline(dates, now, language="en"):
    activity = QsoCounts(12, 1, 1, BY_DAY, {}, {}, {}, {}, {})
    return timeline_of(Words(language), read_award(RULES + dates, "any.toml"), activity, at(now))


def test_the_days_run_from_the_start_to_today():
    columns = timeline("start = 2024-06-01\nend = 2024-06-30", "2024-06-05 12:00", "pl").columns
    assert columns == [("1 cze", 0), ("2 cze", 5), ("3 cze", 0), ("4 cze", 7), ("5 cze", 0)]


def test_without_a_start_they_run_from_the_first_qso_and_never_past_the_end():
    assert timeline("end = 2024-06-04", "2025-01-01").columns == [("2 Jun", 5), ("3 Jun", 0), ("4 Jun", 7)]


@pytest.mark.parametrize(
    ("now", "title", "first_two", "count"),
    [
        ("2024-09-01", "QSOs by week", [("27 May", 5), ("3 Jun", 7)], 14),
        ("2026-05-01", "QSOs by month", [("Jun 2024", 12), ("Jul 2024", 0)], 24),
        ("2033-01-01", "QSOs by year", [("2024", 12), ("2025", 0)], 10),
    ],
)
def test_many_days_are_added_up_in_longer_periods(now, title, first_two, count):
    found = timeline("start = 2024-06-01", now)
    assert (found.title, found.columns[:2], len(found.columns)) == (title, first_two, count)
