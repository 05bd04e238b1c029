"""What the courier sends first, late or never."""

import asyncio
import time
from collections import Counter
from contextlib import asynccontextmanager

import pytest

from bot.courier import LETTERS_A_SECOND, Courier
from bot.platform import Rejected, TryLater
from bot.reply import plain_text
from core.jobs.base import message_queue
from core.store.messages import outbox
from core.store.messages.outbox import Address, Letter, Priority
from tests.platforms.loopback import until
from tests.platforms.people import person, winning_log
from tests.platforms.process import query


class Platform:
    name = "telegram"

    def __init__(self):
        self.tried, self.arrived, self.nonces = [], [], []
        self.errors, self.stuck, self.free = {}, set(), asyncio.Event()

    async def send(self, to, reply, nonce=""):
        self.tried.append(to.chat)
        self.nonces.append(nonce)
        if to.chat in self.stuck:
            await self.free.wait()
        if error := self.errors.pop(to.chat, None):
            raise error
        self.arrived.append((to.chat, plain_text(reply)))


@pytest.fixture
def platform():
    return Platform()


@asynccontextmanager
async def delivering(core, platform, busy=(), crowded=tuple, has_room=lambda: True):
    running = asyncio.create_task(Courier(core, platform, Counter(busy), crowded, has_room).run())
    try:
        yield
    finally:
        platform.free.set()
        running.cancel()
        await asyncio.wait([running])


async def post(core, chats, priority=Priority.PERSONAL, expires=None):
    letters = [
        Letter(
            Address("telegram", chat, direct=chat[0] != "-"),
            None,
            "en",
            "call_given",
            {"call": chat},
            priority,
            expires,
        )
        for chat in chats
    ]
    async with core.transaction() as sql:
        await outbox.post(sql, letters)


async def emptied(core):
    await until(lambda: not query(core.db.path, "SELECT 1 FROM outbox"), "letters are left")


class Looks:
    """Counts the courier's looks at the outbox, each of which begins by asking whether there is room."""

    count = 0

    def has_room(self):
        self.count += 1
        return True

    async def more(self, whole_looks):
        enough = self.count + whole_looks + 1
        await until(lambda: self.count >= enough)


async def test_notifications_go_before_announcements_and_those_before_alerts(core, platform):
    await post(core, ["alert"], Priority.ALERT)
    await post(core, ["-club"], Priority.CLUB)
    await post(core, ["ann"])
    async with delivering(core, platform):
        await emptied(core)
    assert platform.tried == ["ann", "-club", "alert"]


async def test_letters_are_spread_out(core, platform):
    await post(core, [str(number) for number in range(LETTERS_A_SECOND + 1)])
    began = time.monotonic()
    async with delivering(core, platform):
        await until(lambda: len(platform.arrived) > LETTERS_A_SECOND)
    assert time.monotonic() - began >= 1


async def test_an_alert_that_goes_stale_in_the_queue_is_dropped(core, platform):
    await post(core, ["stale"], Priority.ALERT, core.now() + 600)
    await post(core, ["fresh"], Priority.ALERT, core.now() + 1200)
    core.now.offset += 601
    async with delivering(core, platform):
        await emptied(core)
    assert platform.tried == ["fresh"]


async def test_alerts_that_hang_leave_room_for_a_notification(core, platform):
    platform.stuck = {f"alert {number}" for number in range(50)}
    await post(core, platform.stuck, Priority.ALERT)
    looks = Looks()
    async with delivering(core, platform, has_room=looks.has_room):
        await until(lambda: len(platform.tried) >= 5)
        await looks.more(3)  # enough for more alerts to take the rest of the room, if they could
        await post(core, ["ann"])
        await until(lambda: platform.arrived)
        assert [chat for chat, _ in platform.arrived] == ["ann"]


async def test_a_flood_of_alerts_holds_up_neither_an_answer_nor_its_notification(unhurried, serving, telegram, core):
    watchers = [person(telegram, "watcher") for _ in range(5000)]  # four minutes' worth
    ann = person(telegram, "ann")
    await post(core, [str(watcher.id) for watcher in watchers], Priority.ALERT)
    async with serving(telegram):
        await until(lambda: telegram.count("sendMessage") > 10)
        await ann.upload("a.adi", winning_log("SP9ANN"))
        await ann.hears("Congratulations")
        assert telegram.count("sendMessage") < len(watchers)


async def test_it_keeps_out_of_a_chat_that_awaits_an_answer_or_is_at_its_limit(core, platform):
    await post(core, ["asking", "crowded", "ann"])
    async with delivering(core, platform, ["asking"], lambda: ["crowded"]):
        await until(lambda: platform.arrived)
    assert platform.tried == ["ann"]


async def test_a_failure_delays_only_its_own_chat_and_the_nonce_stays(core, platform):
    platform.errors = {"ann": TryLater("flood control", 600), "bob": Rejected("bad"), "cy": KeyError("a bug")}
    await post(core, ["ann", "bob", "cy"])
    async with delivering(core, platform):
        await until(lambda: platform.arrived)
        assert platform.tried == ["ann", "bob", "cy", "cy"]
        core.now.offset += 601
        await emptied(core)
    assert [chat for chat, _ in platform.arrived] == ["cy", "ann"]
    assert platform.nonces[0] == platform.nonces[-1] != platform.nonces[1]


async def test_a_letter_in_flight_is_not_sent_again_when_its_group_changes_id(core, platform):
    platform.stuck = {"-old"}
    await post(core, ["-old"], Priority.CLUB)
    looks = Looks()
    async with delivering(core, platform, has_room=looks.has_room):
        await until(lambda: platform.tried)
        await message_queue.chat_moved(core, "telegram", "-old", "-new")
        await looks.more(1)
    assert platform.tried == ["-old"]


async def test_letters_wait_while_answers_need_the_room(core, platform):
    asked = []

    def has_room():
        asked.append(list(platform.tried))
        return len(asked) > 3

    await post(core, ["ann"])
    async with delivering(core, platform, has_room=has_room):
        await until(lambda: platform.arrived)
    assert asked[:4] == [[]] * 4
