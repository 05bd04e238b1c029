"""Opening a direct channel, which Discord allows only now and then."""

import pytest

from core.jobs.people import accounts
from core.jobs.people.accounts import Visitor
from core.store.messages import outbox
from tests.platforms.fake_discord import CHANNEL
from tests.platforms.loopback import until
from tests.platforms.people import person

OPENING = "POST users/@me/channels"
SETTING = "bot.adapters.discord.direct_channels."


async def notify(core, *people):
    for one in people:
        user = await accounts.meet(core, Visitor("discord", one.id, "someone", "en"), club=CHANNEL)
        async with core.transaction() as sql:
            await outbox.post(sql, [outbox.to_user(user, "call_given", {"call": "SP9NEW"})])


async def test_a_channel_is_opened_once_through_a_restart(serving, discord, core):
    ann = person(discord, "ann")
    for _ in range(2):
        async with serving(discord):
            await notify(core, ann)
            await ann.hears("SP9NEW")
    assert discord.count(OPENING) == 1


async def test_a_channel_in_which_he_wrote_need_not_be_opened(serving, discord, core):
    ann = person(discord, "ann")
    bob = person(discord, "bob")
    async with serving(discord):
        await ann.writes("hello")
        await bob.ask("start", "Hello")
        await notify(core, ann, bob)
        await ann.hears("SP9NEW")
        await bob.hears("SP9NEW")
    assert discord.count(OPENING) == 0


async def test_openings_wait_their_turn_and_open_channels_do_not(serving, discord, core, monkeypatch):
    monkeypatch.setattr(SETTING + "_OPENING_SECONDS", 3600)
    first, second, known = (person(discord, name) for name in ("first", "second", "known"))
    async with serving(discord):
        await known.ask("start", "Hello")
        await notify(core, first)
        await first.hears("SP9NEW")
        await notify(core, second, known)
        await known.hears("SP9NEW")
    assert discord.count(OPENING) == 1


@pytest.mark.parametrize("status", [403, 400])
async def test_a_notification_outlasts_being_told_to_slow_down(serving, discord, core, caplog, monkeypatch, status):
    ann = person(discord, "ann")
    bob = person(discord, "bob")
    discord.opening_too_fast = status
    async with serving(discord):
        await notify(core, ann)
        await until(lambda: discord.count(OPENING))
        await until(lambda: "has to wait" in caplog.text)
        await notify(core, bob)
        await until(lambda: caplog.text.count("has to wait") >= 3)
        assert discord.count(OPENING) == 1
        discord.opening_too_fast = 0
        monkeypatch.setattr(SETTING + "_REST_SECONDS", 0)
        await ann.hears("SP9NEW")
        await bob.hears("SP9NEW")


async def test_a_kept_channel_that_discord_does_not_know_is_opened_anew(serving, discord, core):
    ann = person(discord, "ann")
    for _ in range(2):
        discord.new_direct_channel(ann.user)
        async with serving(discord):
            await notify(core, ann)
            await ann.hears("SP9NEW")
    assert discord.count(OPENING) == 2


async def test_forgetme_deletes_the_channel_and_is_still_answered(serving, discord, core):
    ann = person(discord, "ann")
    async with serving(discord):
        await ann.writes("hello")
        assert await core.read.value("SELECT count(*) FROM direct_channels") == 1
        question = await ann.writes("/forgetme", "Delete everything?")
        await discord.dm(ann.user, next(iter(question.buttons.values())))
        await ann.hears("deleted")
        assert await core.read.value("SELECT count(*) FROM users") == 0
        assert await core.read.value("SELECT count(*) FROM direct_channels") == 0
