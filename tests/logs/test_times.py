from datetime import date

import pytest

from core.logs.times import parse_clock, parse_day


@pytest.mark.parametrize(
    "text",
    ["2019-09-02", "20190902", "2019/9/2", "02.09.2019", "2.9.19", "2 IX 2019", "2 września 2019 r.", "Sep 2nd, 2019"],
)
def test_days(text: str) -> None:
    assert parse_day(text) == date(2019, 9, 2)


@pytest.mark.parametrize("text", ["", "03/04/2019", "19-09-16", "2019-02-30", "18990101", "7.144", "²0190902", "a b c"])
def test_no_day_or_two(text: str) -> None:
    assert parse_day(text) is None


@pytest.mark.parametrize("text", ["SP1A", "1.8.5", "DL1MAY2020", "2019-09-02!?"])
def test_what_merely_has_three_parts_is_no_day(text: str) -> None:
    assert parse_day(text) is None


@pytest.mark.parametrize(
    "text", ["09:05", "9:05", "0905", "905", "090500", "9.05", "09:05:00.000Z", "9:05 am", "9h05 UTC"]
)
def test_clocks(text: str) -> None:
    assert parse_clock(text) == 9 * 3600 + 5 * 60


@pytest.mark.parametrize(("text", "seconds"), [("12:00 AM", 0), ("1:00 PM", 13 * 3600), ("24:00", None), ("12", None)])
def test_odd_clocks(text: str, seconds: int | None) -> None:
    assert parse_clock(text) == seconds
