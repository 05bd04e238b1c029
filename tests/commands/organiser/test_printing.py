"""/manage diploma and /manage diplomas."""

import re

import pytest

from bot.commands.organiser import printing
from tests.commands.award_editor.test_new_award import talk
from tests.commands.diplomas import HONOURS, calls, noise, pages, saved, spring, worked_in_turn
from tests.commands.qsos import AAA, BBB, ENOUGH


@pytest.fixture
async def manager(rig):
    await rig.add_award(spring("[ranking]\npaper = 2\n" + HONOURS))
    return await rig.appoint("Manager", "spring")


async def qualify(rig, hunters):
    """In this order."""
    for day, station in enumerate(("SP1AAA", "SP1BBB"), 3):
        operator = await rig.appoint(station, "spring", station)
        await operator.log(station, *worked_in_turn(hunters, day))
    await rig.core.finish_background()


def printed(answer):
    """Each page's call and serial."""
    return [re.search(r"awarded to (\S+) .*No\. (\d+),", page).groups() for page in pages(answer.file.data)]


async def test_a_manager_fetches_anyones_diploma_by_questions(rig, manager, ann):
    await ann.log("SP9XYZ", AAA, BBB)
    await ann.say("/diploma spring Ann Smith")
    assert "Whose diploma?" in await manager.say("/manage diploma")
    assert "SP9XZY hasn't earned" in await manager.say("sp9xzy")
    assert "Smith" in await manager.say("Smith")  # is no callsign, and he is asked again
    his = await manager.say("sp9xyz")
    assert pages(his.file.data) == pages((await ann.say("/diploma")).file.data)
    renamed = await talk(manager, "tap Write a name on it", "Anna Nowak", after=his)
    assert "SP9XYZ Anna Nowak" in pages(renamed.file.data)[0]
    assert "Ann Smith" in await ann.say("/diploma")


async def test_unconfirmed_qsos_lead_the_manager_to_them(rig, ann):
    manager = await rig.appoint("Manager", "otton")
    await ann.log("SP9XYZ", *ENOUGH)
    answer = await manager.say("/manage diploma otton SP9XYZ")
    assert "too few of its QSOs are confirmed" in answer
    assert "SP900CPZ" in await manager.press(answer, "QSOs")
    assert "Nobody has earned" in await manager.say("/manage diplomas otton")
    await manager.say("/manage accept otton SP9XYZ all cards")
    assert printed(await manager.say("/manage diplomas otton")) == [("SP9XYZ", "1")]


async def test_all_are_numbered_in_the_order_of_qualifying_and_are_what_the_hunters_get(rig, manager, ann, bob):
    await qualify(rig, ["SP9ZZZ", "SP9XYZ", "DL1AAA"])
    await ann.say("/call SP9XYZ")
    hers = await ann.say("/diploma spring Ann 山")
    await bob.log("SQ9BOB", "SP1AAA 80m CW 2024-06-02 10:00")
    answer = await manager.say("/manage diplomas spring")
    hunters = [("SP9ZZZ", "2"), ("SP9XYZ", "1"), ("DL1AAA", "3")]
    assert printed(answer) == [*hunters, ("SQ9BOB", "4"), ("SP1AAA", "5"), ("SP1BBB", "6")]
    assert "signs that I can't print, so please look at them: SP9XYZ" in answer
    everyone = pages(answer.file.data)
    assert everyone[1:2] == pages(hers.file.data)
    assert everyone[3:4] == pages((await bob.say("/diploma spring")).file.data)
    assert everyone[4:5] == pages((await manager.say("/manage diploma spring SP1AAA")).file.data)
    assert pages((await manager.press(answer, "All of them")).file.data) == everyone


async def test_paper_ones_are_the_first_to_qualify_and_only_the_award_itself(rig, manager, ann):
    await qualify(rig, ["SP9ZZZ", "SP9XYZ", "DL1AAA"])
    await ann.log("SP9XYZ", "SP1AAA 80m CW 2024-06-09 10:00")
    choice = await manager.say("/manage diplomas spring", pressed=True)
    assert not choice.file
    for answer in (
        await manager.press(choice, "Paper ones (first 2)"),
        await manager.say("/manage diplomas papierowe"),
    ):
        assert printed(answer) == [("SP9ZZZ", "1"), ("SP9XYZ", "2")]


async def test_a_final_place_whose_qsos_have_gone_is_named(rig, manager, ann, bob):
    await ann.log("SP9XYZ", AAA, BBB)
    await bob.log("SQ9BOB", AAA, BBB)
    await manager.say("/manage final spring yes")
    await ann.press(await ann.say("/forgetme"), "Yes, delete everything")
    answer = await manager.say("/manage diplomas spring paper")
    assert printed(answer) == [("SQ9BOB", "1")]
    assert "no longer earn it: SP9XYZ" in answer


async def test_what_cannot_be_printed_is_explained(rig, manager):
    assert "Nobody has earned" in await manager.say("/manage diplomas spring")
    assert "I don't know “pdf”" in await manager.say("/manage diplomas spring pdf")
    assert "has no manager" in await rig.owner.say("/manage diplomas otton")
    await rig.appoint("Other", "otton")
    assert "promise no paper diplomas" in await rig.owner.say("/manage diplomas otton paper")


async def test_many_share_one_picture_and_come_in_parts_that_fit(rig, manager, monkeypatch):
    hunters = calls(120)
    await qualify(rig, hunters)
    artwork = saved(noise(600, 400))
    await manager.say("/manage background spring", file=("art.jpg", artwork))
    await manager.letters()
    whole = await manager.say("/manage diplomas spring")
    assert whole.file.data.count(artwork) == 1
    assert "0 / 122" in (await manager.letters())[0]

    limit = len(whole.file.data) - 100_000
    monkeypatch.setattr(printing, "LARGEST_PLAIN", limit)
    assert await manager.say("/manage diplomas spring", club="club") == "I have answered in private."
    parts = [letter for letter in await manager.letters() if letter.file]
    assert len(parts) > 1
    assert max(len(part.file.data) for part in parts) <= limit
    assert len({part.file.name for part in parts}) == len(parts)
    in_parts = [page for part in parts for page in pages(part.file.data)]
    assert in_parts == pages(whole.file.data)
    assert [page.split()[0] for page in in_parts[:120]] == hunters

    manager.platform.closed.add("Manager")
    assert "couldn't send part 1" in await manager.say("/manage diplomas spring")
