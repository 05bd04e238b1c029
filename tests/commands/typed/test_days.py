"""Every command that takes a day takes it in the same forms. Today is 2024-06-20."""

import pytest

from tests.commands.qsos import SPRING, STARGARD

YESTERDAY = [
    "wczoraj",
    "yesterday",
    "2024-06-19",
    "19.06",
    "19.06.2024",
    "19 czerwca",
    "June 19th",
    "19 Jun 2024",
    "19/6",
]
TOMORROW = ["jutro", "2024-06-21", "21.06.2024", "21 czerwca", "June 21st", "21/6"]


@pytest.mark.parametrize("day", YESTERDAY)
async def test_a_past_day_is_read_alike_everywhere(ann, manager, day):
    await ann.log("SP9XYZ", STARGARD)
    assert "2024-06-19 10:00" in await ann.say(f"/qso SP900CPZ 40m SSB {day} 10:00")
    assert "SP900CPZ" in await ann.say(f"/edit {day}")
    assert await ann.say(f"/active {day}") == await ann.say("/active 2024-06-19")
    assert "2024-06-19 10:00" in await manager.say(f"/manage strike otton SP9XYZ SP900CPZ {day} 40m not in the log")
    await ann.press(await ann.say("/edit HF1OTTON"), "Date")
    assert "2024-06-19 10:00" in await ann.say(day)


@pytest.mark.parametrize("day", TOMORROW)
async def test_a_coming_day_is_read_alike_everywhere(operator, day):
    assert "2024-06-21 15:00" in await operator.say(f"/qrv 7150 SSB {day} 15:00")
    assert "2024-06-21" in await operator.say(f"/station book 80m CW {day} 18-20")


async def test_a_day_is_found_in_a_question(ann):
    assert await ann.say("kto nadaje 19 czerwca?") == await ann.say("/active 2024-06-19")


async def test_an_award_named_after_a_day_is_still_an_award(rig, ann):
    await rig.add_award(SPRING.replace('"Spring"', '"11 listopada"'))
    assert await ann.say("/active 11 listopada") == await ann.say("/active spring")


async def test_a_frequency_is_no_day(operator):
    assert "14060" in (await operator.say("/qrv 14.06 CW")).replace(" ", "")


async def test_a_short_date_that_is_no_frequency_is_a_day(operator):
    assert "2024-06-25 15:00" in await operator.say("/qrv 7150 SSB 25.06 15:00")


@pytest.mark.parametrize("reason", ["2 may be the same", "today he admitted it", "wczoraj zgłosił pomyłkę"])
async def test_a_reason_may_begin_like_a_day(ann, manager, reason):
    await ann.log("SP9XYZ", STARGARD)
    await manager.say(f"/manage strike otton SP9XYZ HF1OTTON 40m {reason}")
    assert reason in await ann.say("/qsos otton")
