"""What the real process lives through."""

import os
import resource
import signal
import sys
import time

import pytest

from bot.health import heartbeat_of
from tests.platforms.loopback import until
from tests.platforms.people import person, short_log, winning_log
from tests.platforms.process import Bot, leaks

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="they use /proc and prlimit")
WRONG = {"telegram_token": "4242:wrong-telegram-secret", "discord_token": "wrong.discord.secret"}


@pytest.fixture
def other(fake, telegram, discord):
    return discord if fake is telegram else telegram


async def test_one_platform_serves_while_the_other_is_down_and_that_one_comes_back(fake, other, tmp_path):
    other.down = True
    with Bot(tmp_path, fake, other) as bot:
        await bot.start(fake)
        await person(fake, "ann").ask("start", "Hello")
        await bot.logs("can't be reached")
        other.down = False
        await until(lambda: other.logins)
        await person(other, "bob").ask("start", "Hello")
        assert await bot.stop() == 0
    assert leaks(bot.log, bot.fakes) == []


async def test_one_platform_serves_while_the_other_has_a_bad_token(fake, other, telegram, tmp_path):
    setting = "telegram_token" if other is telegram else "discord_token"
    with Bot(tmp_path, fake, other, **{setting: WRONG[setting]}) as bot:
        await bot.start(fake)
        await bot.logs(f"doesn't accept the token in AWARDBOT_{setting.upper()}")
        await person(fake, "ann").ask("start", "Hello")
        assert await bot.stop() == 0
    assert "secret" not in bot.log


async def test_with_only_bad_tokens_it_ends_with_one_sentence_for_each(telegram, discord, tmp_path):
    code, output = await Bot(tmp_path, discord, discord_token=WRONG["discord_token"]).command("run")
    assert (code, output.count("\n"), output[:32]) == (2, 1, "Discord doesn't accept the token")
    code, output = await Bot(tmp_path, telegram, discord, **WRONG).command("run")
    assert (code, output.count("\n"), output.count("doesn't accept the token")) == (2, 2, 2)
    assert "secret" not in output


async def test_an_error_that_quotes_the_token_is_logged_without_it(telegram, tmp_path):
    telegram.fail("getMe", 502)
    telegram.fail("download", 500)
    with Bot(tmp_path, telegram) as bot:
        await bot.start()
        await person(telegram, "ann").upload("a.adi", short_log("SP9ANN"))
        await bot.stop()
    assert "/bot[token]/getMe" in bot.log
    assert "/file/bot[token]/documents" in bot.log
    assert leaks(bot.log, [telegram]) == []
    assert leaks(bot.log.replace("[token]", telegram.token.replace(":", "%3A")), [telegram])


async def test_a_full_disk_stops_only_the_writing_and_only_until_there_is_room(fake, tmp_path):
    ann = person(fake, "ann")
    with Bot(tmp_path, fake) as bot:
        await bot.start()
        await ann.upload("a.adi", short_log("SP9ANN"))
        await until(lambda: not bot.query("SELECT 1 FROM inbox WHERE event NOT NULL"))
        room = resource.prlimit(bot.process.pid, resource.RLIMIT_FSIZE)
        resource.prlimit(bot.process.pid, resource.RLIMIT_FSIZE, (0, room[1]))  # every write to a file now fails
        assert "can't save anything" in (await ann.upload("b.adi", winning_log("SP9ANN"))).text
        await ann.ask("status", "100 / 900")
        await person(fake, "newcomer").ask("awards", "otton-2024")
        await bot.logs("Is the disk full?")

        resource.prlimit(bot.process.pid, resource.RLIMIT_FSIZE, room)
        assert "3 new QSOs" in (await ann.upload("c.adi", winning_log("SP9ANN"))).text
        await ann.hears("Congratulations")
        assert await bot.stop() == 0
    assert bot.query("SELECT name FROM uploads") == [("a.adi",), ("c.adi",)]
    assert bot.query("PRAGMA integrity_check") == [("ok",)]
    assert "Traceback" not in bot.log


async def test_a_dead_worker_is_replaced_and_none_outlives_a_killed_bot(telegram, tmp_path):
    ann = person(telegram, "ann")
    with Bot(tmp_path, telegram) as bot:
        await bot.start()
        await ann.send("upload", file=("a.adi", short_log("SP9ANN")))
        os.kill((await until(bot.workers))[0], signal.SIGKILL)
        await ann.hears("100 / 900")
        await ann.upload("b.adi", winning_log("SP9ANN"))
        await bot.logs("A worker process died")

        frozen = bot.workers()[0]  # it can't notice that the bot has gone, which shows that an orphan would be seen
        os.kill(frozen, signal.SIGSTOP)
        bot.process.kill()
        await until(lambda: bot.process.poll() and bot.workers() == [frozen])
        os.kill(frozen, signal.SIGCONT)
        await bot.ended()
        assert bot.workers() == []


async def test_a_second_instance_is_refused_and_leaves_the_first_alone(telegram, tmp_path):
    with Bot(tmp_path, telegram) as bot:
        await bot.start()
        code, output = await bot.command("run")
        assert (code, output.count("\n")) == (2, 1)
        assert "already running" in output
        assert telegram.count("getMe") == 1
        await person(telegram, "ann").upload("a.adi", short_log("SP9ANN"))


@pytest.mark.parametrize("send_signal", [os.kill, os.killpg])
async def test_sigterm_finishes_the_work_in_hand(telegram, discord, tmp_path, send_signal):
    ann, bob = person(telegram, "ann"), person(discord, "bob")
    with Bot(tmp_path, telegram, discord) as bot:
        await bot.start()
        await ann.upload("first.adi", short_log("SP9ANN"))  # so that there is a worker to be signalled
        for hunter, call in ((ann, "SP9ANN"), (bob, "SP9BOB")):
            asked = hunter.fake.count("download")
            hunter.fake.downloads.clear()
            await hunter.send("upload", file=(f"{call}.adi", winning_log(call)))
            await until(lambda: hunter.fake.count("download") > asked)  # noqa: B023
        send_signal(bot.process.pid, signal.SIGTERM)
        await bot.logs("Stopping once the work in hand is done")
        assert ann.heard("SP9ANN.adi") == bob.heard() == []
        telegram.downloads.set()
        discord.downloads.set()
        assert await bot.ended() == 0
    assert len(ann.heard("3 new QSOs")) == len(bob.heard("3 new QSOs")) == 1
    assert bot.query("SELECT key FROM inbox WHERE event NOT NULL") == []
    assert "died" not in bot.log


async def test_health_fails_whenever_the_bot_is_not_serving(telegram, tmp_path):
    telegram.longest_poll = 0.2
    with Bot(tmp_path, telegram) as bot:
        heartbeat = heartbeat_of(bot.db)
        await bot.start()
        await until(heartbeat.exists)
        assert await bot.command("health") == (0, "The bot is serving.\n")

        telegram.down = True
        await until(lambda: not heartbeat.exists())
        assert await bot.command("health") == (1, "The bot is not serving any platform.\n")
        telegram.down = False
        await until(heartbeat.exists)

        await bot.stop(signal.SIGKILL)
        os.utime(heartbeat, (time.time() - 31,) * 2)  # rather than wait for it to grow old
        assert (await bot.command("health"))[0] == 1
