"""/manage publish, hide and page in the chat, and the links between the chat and the site."""

import pytest

from tests.commands.qsos import CHOJNA

URL = "https://example.org/awards"


@pytest.fixture
def site(rig):
    rig.core.public_url = rig.core.site_url = URL


async def test_the_menu_leads_to_publishing_and_asks_first(rig, manager, site):
    outside = await manager.press(await manager.say("/manage"), "Site and diplomas")
    question = await manager.press(outside, "The site")
    assert "for anyone to see?" in question
    assert not rig.core.published
    published = await manager.press(question, "Yes, publish it")
    assert f"{URL}/a/otton-2024" in published
    assert await manager.press(outside, "The site") == published
    assert "is not on the site" in await manager.press(published, "Take it off the site")
    history = await manager.say("/manage history otton")
    assert (history.count("put the award on the site"), history.count("took the award off the site")) == (1, 1)


@pytest.mark.parametrize("word", ["off", "wyłącz", "remove", "of", "no"])
async def test_no_word_that_may_mean_off_publishes(rig, manager, word):
    await manager.say(f"/manage publish otton {word}")
    assert not rig.core.published


async def test_without_a_public_address_the_manager_is_told_and_nobody_gets_a_link(rig, manager, ann):
    answer = await manager.say("/manage publish")
    assert "this bot has none yet" in answer
    assert (await manager.press(answer, "Results as a file")).file.name == "otton-2024-results.html"
    rig.core.public_url = "http://127.0.0.1:8073"
    assert "only on the bot's own computer" in await manager.say("/manage publish")
    assert "127.0.0.1" not in await ann.say("/rules otton")


async def test_the_chat_links_to_a_published_award(manager, ann, site):
    await ann.log("SP9XYZ", CHOJNA)
    links = {"rules": "", "ranking": "/ranking", "status": "/hunter?call=SP9XYZ"}
    assert not any([URL in await ann.say(f"/{command} otton") for command in links])
    await manager.say("/manage publish otton")
    for command, page in links.items():
        assert (await ann.say(f"/{command} otton")).endswith(f"{URL}/a/otton-2024{page}")


async def test_a_full_page_of_a_ranking_with_its_link_stays_whole_in_a_club(manager, operator, ann, site):
    calls = [f"SP2A{letter}" for letter in "ABCDEFGHIJKL"]
    await operator.log("SP900CPZ", *(f"{call} 40m CW 2024-06-07 10:{minute:02}" for minute, call in enumerate(calls)))
    await ann.say("/call SP2AL")
    await manager.say("/manage publish otton")
    answer = await ann.say("/ranking otton", club="club")
    assert "12. SP2AL" in answer
    assert URL in answer


async def test_the_sites_link_opens_the_chat_at_its_award(ann):
    assert "900 Years" in await ann.say("/start a_otton-2024")
    await ann.say("SP9XYZ")
    assert "0 / 900" in await ann.say("/start a_otton-2024")
    assert "SP9XYZ" in await ann.say("/start a_gone")


async def test_a_call_is_hidden_by_question_and_a_slip_is_mended(rig, manager):
    await manager.say("/manage publish otton")
    assert "Which call" in await manager.say("/manage hide")
    assert "doesn't look like a callsign" in await manager.say("SPXYZ")
    await manager.say("sp9xyy, DL/SP5AAA")
    listed = await manager.say("/manage hide otton")
    assert "Hidden now: SP5AAA, SP9XYY" in listed
    await manager.press(listed, "Show SP9XYY")
    await manager.say("/manage hide SP9XYZ")
    assert rig.core.published == {"otton-2024": {"SP5AAA", "SP9XYZ"}}


async def test_the_chat_gives_no_link_to_a_hidden_calls_page(manager, ann, site):
    await ann.log("SP9XYZ", CHOJNA)
    await manager.say("/manage publish otton")
    await manager.say("/manage hide otton SP9XYZ")
    assert URL not in await ann.say("/status otton")
    await manager.say("/manage hide otton SP9XYZ off")
    assert URL in await ann.say("/status otton")
