"""The name on a diploma is asked for once, and kept."""

import pytest

from tests.commands.hunter.test_results import AAA, BBB, SPRING, pdf_text
from tests.commands.qsos import ENOUGH


@pytest.fixture
async def ann(ann):
    await ann.log("SP9XYZ", *ENOUGH)
    return ann


@pytest.mark.parametrize("name", ["Żaneta Gęś", "otton", "Victory Otton", "Klub SP9KAG", "Jan Dziękoński"])
async def test_the_pdf_comes_at_once_and_again_with_the_name(ann, name):
    first = await ann.say("/diploma")
    assert first.file
    assert "Would you like your name on it?" in first
    assert f"SP9XYZ {name} " in pdf_text(await ann.say(name))
    later = await ann.say("/diploma")
    assert f"SP9XYZ {name} " in pdf_text(later)
    assert not later.reply.asks


@pytest.mark.parametrize("text", ["Dziękuję bardzo", "thanks", "ile mam punktów", "DL0OB 40m SSB", "and now?"])
async def test_what_follows_a_diploma_need_not_be_a_name(ann, text):
    await ann.say("/diploma")
    assert not (await ann.say(text)).file
    assert "Would you like your name" in await ann.say("/diploma")


async def test_he_skips_gives_changes_and_removes_it(ann, bob):
    await ann.press(await ann.say("/diploma"), "No name")
    nameless = await ann.say("/diploma")
    assert not nameless.reply.asks
    await ann.press(nameless, "Add my name")
    await ann.press(await ann.say("Ann Lee"), "Change the name")
    named = await ann.say("Anna Lee")
    assert "Anna Lee" in pdf_text(named)
    await bob.say("/call SP9BOB")
    await bob.press(named, "No name")
    assert "Anna Lee" in await ann.say("/diploma")
    assert "Lee" not in pdf_text(await ann.press(named, "No name"))
    await ann.say("/diploma Ann Lee")
    await ann.say("/diploma remove")
    assert "Lee" not in pdf_text(await ann.say("/diploma"))


async def test_a_long_name_survives_the_choice_of_award(rig, ann):
    await rig.add_award(SPRING)
    await ann.log("SP9XYZ", AAA, BBB)
    name = "Małgorzata Żaneta Brzęczyszczykiewicz-Gęś"
    which = await ann.say(f"/diploma {name}")
    assert all(len(command.encode()) <= 64 for command in which.buttons.values())
    assert (await ann.say("spring")).endswith(name)
    assert (await ann.say("/diploma otton")).endswith(name)


async def test_the_name_goes_with_the_account_or_the_call(rig, ann, bob):
    await ann.say("/diploma Zenobia Lee")
    await ann.press(await ann.say("/forgetme"), "Yes, delete everything")
    assert b"Zenobia" not in b"".join(path.read_bytes() for path in rig.path.parent.glob("bot.db*"))
    await bob.log("SP9XYZ", *ENOUGH)
    await bob.say("/diploma Bob Wrong")
    await ann.say("/start")
    await rig.owner.say("/manage move SP9XYZ telegram:Ann")
    await ann.log("SP9XYZ", *ENOUGH)
    assert "Wrong" not in pdf_text(await ann.say("/diploma"))
