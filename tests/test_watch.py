"""What the owners are told of failures, through the real adapters. Time passes as the watchman's looks."""

import shutil
import sys
from functools import partial

import pytest

from bot.watch.incidents import LASTING_LOOKS, STEADY_LOOKS
from bot.watch.watchman import Watchman
from core.jobs.lifecycle import do_chores
from core.refusal import Refusal
from core.store.people import users
from core.store.results import stale
from tests.platforms.fake_cluster import FakeCluster
from tests.platforms.loopback import until
from tests.platforms.people import person, short_log, winning_log
from tests.platforms.process import Bot, query

LOST = Refusal("trouble.cluster_lost", node="node:7300", cause="no answer")
# The real process, in which 15 minutes take 3 seconds.
HASTY = (
    sys.executable,
    "-c",
    "from bot.watch import incidents; incidents.LOOK_SECONDS = 0.05;"
    "from core.jobs import backups; backups._FIRST_WAIT_SECONDS = 0; backups._LOOK_SECONDS = 0.2;"
    "from bot.cli import main; main()",
)


async def owner_on(fake, core, **traits):
    owner = person(fake, "owner", **traits)
    await owner.ask("start")
    core.owners |= {owner.identity}
    return owner


def watching(core, *adapters):
    return Watchman(core, {adapter: adapter.listening for adapter in adapters})


async def look(watchman, times):
    for _ in range(times):
        await watchman.look()


def news(owner):
    return [sent.text for sent in owner.heard() if sent.text.startswith(("⚠", "✅"))]


def marks(owner):
    return "".join(text[0] for text in news(owner))


async def test_a_failure_is_told_once_after_it_has_lasted_and_again_when_it_is_mended(fake, core, serving):
    async with serving(fake) as adapter:
        owner = await owner_on(fake, core)
        watchman = watching(core, adapter)
        for rounds in (1, 2):
            core.troubles.failing("cluster", LOST)
            await look(watchman, LASTING_LOOKS - 1)
            assert marks(owner) == "⚠✅" * (rounds - 1)
            await look(watchman, LASTING_LOOKS)
            core.troubles.working("cluster")
            await look(watchman, 3 * STEADY_LOOKS)
            assert marks(owner) == "⚠✅" * rounds
            core.now.offset += 3600
    assert "node:7300 (no answer)" in news(owner)[0]
    assert "name another node" in news(owner)[0]
    assert "The DX cluster works again" in news(owner)[1]


async def test_short_failures_are_not_told_and_one_that_comes_and_goes_is_told_once(telegram, core, serving):
    async with serving(telegram) as adapter:
        owner = await owner_on(telegram, core)
        watchman = watching(core, adapter)
        for working_looks, told in ((STEADY_LOOKS, ""), (STEADY_LOOKS - 1, "⚠")):
            for _ in range(5):
                core.troubles.failing("cluster", LOST)
                await look(watchman, LASTING_LOOKS // 2)
                core.troubles.working("cluster")
                await look(watchman, working_looks)
            assert marks(owner) == told


async def test_a_restart_repeats_no_warning_and_still_brings_the_good_news(telegram, core, serving):
    async with serving(telegram) as adapter:
        owner = await owner_on(telegram, core, language="pl")
        for _ in range(2):
            core.troubles.failing("cluster", LOST)
            await look(watching(core, adapter), LASTING_LOOKS + 1)
        core.troubles.by_part.clear()
        await look(watching(core, adapter), STEADY_LOOKS)
        assert marks(owner) == "⚠"  # nothing is known of the cluster yet
        core.troubles.working("cluster")
        for _ in range(2):
            await look(watching(core, adapter), STEADY_LOOKS)
    assert marks(owner) == "⚠✅"
    assert "Klaster DX znów działa" in news(owner)[1]


@pytest.mark.parametrize("damage", [b"", b"[1]", b'{"disk": {"since": "x"}}', b"\xff"])
async def test_a_damaged_file_of_incidents_does_no_harm(damage, telegram, core, serving):
    core.db.path.with_name("bot.db.troubles").write_bytes(damage)
    async with serving(telegram) as adapter:
        owner = await owner_on(telegram, core)
        core.troubles.failing("cluster", LOST, is_final=True)
        await look(watching(core, adapter), 1)
    assert marks(owner) == "⚠"


async def test_a_platforms_outage_is_told_on_the_owners_linked_account(telegram, discord, core, serving):
    telegram.longest_poll = 0.1
    async with serving(telegram) as first, serving(discord) as second:
        owner = await owner_on(telegram, core)
        linked = person(discord, "owner")
        await linked.ask("start")
        kept, other = [await users.known_as(core.read, one.identity) for one in (owner, linked)]
        async with core.transaction() as sql:
            await users.join_accounts(sql, kept.account, other.account)
        watchman = watching(core, first, second)
        telegram.down = True
        await until(lambda: not first.is_serving)
        await look(watchman, LASTING_LOOKS + 5)
        telegram.down = False
        await until(lambda: first.is_serving)
        await look(watchman, STEADY_LOOKS + 5)
    assert (marks(linked), marks(owner)) == ("⚠", "✅")
    assert "I can't reach Telegram" in news(linked)[0]


async def test_an_owner_on_one_platform_hears_of_its_outage_afterwards(telegram, core, serving):
    telegram.longest_poll = 0.1
    async with serving(telegram) as adapter:
        owner = await owner_on(telegram, core)
        watchman = watching(core, adapter)
        telegram.down = True
        await until(lambda: not adapter.is_serving)
        await look(watchman, LASTING_LOOKS)
        telegram.down = False
        await until(lambda: adapter.is_serving)
        telegram.fail("sendMessage", 502)
        await look(watchman, STEADY_LOOKS + 5)
    (text,) = news(owner)
    assert "I can reach Telegram again.\nThe trouble began on 2024-06-20 12:0" in text


async def test_an_owner_who_has_blocked_the_bot_is_tried_once_and_the_other_is_told(telegram, core, serving):
    async with serving(telegram) as adapter:
        away, present = await owner_on(telegram, core), await owner_on(telegram, core)
        telegram.block(away.user)
        core.troubles.failing("cluster", LOST, is_final=True)
        await look(watching(core, adapter), 5)
    assert marks(present) == "⚠"
    assert len(telegram.rejected) == 1


async def test_a_hunter_who_cannot_be_scored_is_named(telegram, core, serving):
    async with serving(telegram) as adapter:
        owner = await owner_on(telegram, core)
        watchman = watching(core, adapter)
        async with core.transaction() as sql:
            await stale.set_aside(sql, "otton-2024", ["SP9ANN"], core.now())
        await look(watchman, LASTING_LOOKS)
        assert "SP9ANN (otton-2024)" in news(owner)[0]
        core.now.offset += 601
        await do_chores(core)
        await core.finish_background()
        await look(watchman, STEADY_LOOKS)
    assert marks(owner) == "⚠✅"


async def test_a_disk_that_is_nearly_full_is_told_before_anything_is_refused(telegram, core, serving, monkeypatch):
    usage = shutil.disk_usage(".")
    monkeypatch.setattr(shutil, "disk_usage", lambda path: usage._replace(free=40 << 20))
    async with serving(telegram) as adapter:
        owner = await owner_on(telegram, core)
        await look(watching(core, adapter), LASTING_LOOKS)
    assert "only 40 MB free" in news(owner)[0]


@pytest.mark.skipif(sys.platform != "linux", reason="it uses prlimit")
async def test_the_real_process_tells_of_a_disk_that_takes_no_write_at_all(fake, tmp_path):
    import resource

    owner = person(fake, "owner")
    with Bot(tmp_path, fake, program=HASTY, owners=owner.identity, backups="off") as bot:
        await bot.start()
        await owner.upload("a.adi", short_log("SP9ANN"))
        file_limit = partial(resource.prlimit, bot.process.pid, resource.RLIMIT_FSIZE)
        room = file_limit()
        file_limit((0, room[1]))
        await owner.upload("b.adi", winning_log("SP9ANN"))
        await owner.hears("I can't save anything in")
        file_limit(room)
        await owner.hears("I can save again")
        assert await bot.stop() == 0
    assert len(owner.heard("I can't save anything in")) == 1
    assert not (tmp_path / "bot.db.backups").exists()
    assert "Traceback" not in bot.log


async def test_the_real_process_tells_of_a_token_a_login_and_a_backup(telegram, discord, tmp_path):
    owner = person(telegram, "owner")
    await owner.send("start")
    folder = tmp_path / "stick" / "copies"
    async with FakeCluster() as node:
        settings = {"cluster": f"127.0.0.1:{node.port}", "cluster_call": "DL/SP9XYZ", "backups": folder}
        settings |= {"owners": owner.identity, "discord_token": "wrong.discord.secret"}
        with Bot(tmp_path, telegram, discord, program=HASTY, **settings) as bot:
            await bot.start(telegram)
            await owner.hears("Discord doesn't accept the token")
            await owner.hears("Sorry DL/SP9XYZ is an invalid callsign")
            await owner.hears(f"The daily backup in {folder} fails")
            folder.parent.mkdir()
            await owner.hears("The daily backup no longer fails")
            assert await bot.stop() == 0
    (copy,) = folder.iterdir()
    assert query(copy, "SELECT name FROM users") == [("owner",)]
    assert node.visits == 1
