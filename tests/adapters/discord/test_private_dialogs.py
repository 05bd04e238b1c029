"""A file that a private dialog asks for on a server."""

import pytest

from bot.words import Words
from tests.commands.diplomas import plain
from tests.platforms.fake_discord import CHANNEL
from tests.platforms.people import person, short_log


@pytest.fixture
async def owner(serving, discord, core):
    async with serving(discord):
        owner = person(discord, "owner")
        core.owners = frozenset({owner.identity})
        owner.goes_to(CHANNEL)
        yield owner


async def test_artwork_and_a_logo_are_uploaded_unseen_and_the_dialog_goes_on_in_place(owner, discord):
    await owner.ask("manage", "Send me the diploma's artwork", club=CHANNEL, action="background", award="otton")
    assert (await owner.sends("art.pdf", b"%PDF-1.4")).ephemeral
    assert "now have this picture" in (await owner.sends("art.jpg", plain())).text
    await owner.ask("manage", "logo", club=CHANNEL, action="design", award="otton logo")
    await owner.sends("logo.jpg", plain(), "aved")
    await owner.taps("Callsign", "Move it with the arrows")
    assert all(sent.ephemeral for sent in discord.seen_in(CHANNEL))
    assert owner.heard() == []


async def test_a_log_is_answered_for_all_to_see_unless_the_dialog_asked_its_sender_for_a_file(owner, discord):
    await owner.ask("manage", "Send me the diploma's artwork", club=CHANNEL, action="background", award="otton")
    assert not (await person(discord, "ann").upload("ann.adi", short_log("SP9ANN"), club=CHANNEL)).ephemeral
    await owner.writes("/join", "Paste the invitation")
    assert not (await owner.upload("own.adi", short_log("SP9OWN"), club=CHANNEL)).ephemeral


@pytest.mark.parametrize("language", ["en", "pl"])
def test_the_way_to_a_private_chat_names_no_button_of_telegram(language):
    assert "Start" not in Words(language)("errors.open_private_chat", bot="awardbot")
