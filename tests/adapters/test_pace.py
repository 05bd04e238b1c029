"""The rate limits, on a clock that jumps instead of waiting."""

import asyncio
import random
import selectors
import time

from bot.adapters.pace import Pace
from core.store.messages.outbox import Address
from tests.platforms.people import person, winning_log


class Jumping(selectors.DefaultSelector):
    now = 1000.0

    def select(self, timeout=None):
        self.now += timeout
        return super().select(0)


def sending_times(chats):
    """Seconds until each message may go, when all are ready at once. Groups have negative ids."""
    clock, pace = Jumping(), Pace()
    began = clock.now

    async def send(chat):
        await pace.wait(Address("telegram", str(chat), direct=chat > 0))
        return clock.now - began

    async def send_all():
        asyncio.get_running_loop().time = lambda: clock.now
        return await asyncio.gather(*map(send, chats))

    with asyncio.Runner(loop_factory=lambda: asyncio.SelectorEventLoop(clock)) as runner:
        return runner.run(send_all())


def most_within(seconds, times):
    return max(sum(start <= other <= start + seconds for other in times) for start in times)


def test_all_three_limits_are_reached_and_never_passed():
    chats = [-1, -2, 1, 2] * 50 + list(range(3, 400))
    random.Random(1).shuffle(chats)
    times = sending_times(chats)
    assert most_within(1, times) == 30
    for chat in (-1, -2, 1, 2):
        own = [moment for to, moment in zip(chats, times, strict=True) if to == chat]
        assert own == sorted(own)
        assert most_within(1, own) == 1
        assert most_within(60, own) == 20 if chat < 0 else most_within(60, own) > 20


def test_a_crowded_chat_keeps_no_other_waiting():
    assert sending_times([-1] * 100 + [1])[-1] == 0


async def test_a_group_is_forgotten_after_a_quiet_minute(monkeypatch):
    pace = Pace()
    await pace.wait(Address("telegram", "-1"))
    sent_at = asyncio.get_running_loop().time()
    for seconds, remembered in ((59, ["-1"]), (61, [])):
        monkeypatch.setattr("bot.adapters.pace._now", lambda seconds=seconds: sent_at + seconds)
        assert pace.crowded() == []
        assert list(pace._in_groups) == remembered


async def test_answers_and_letters_share_a_chats_limit(unhurried, serving, telegram):
    ann = person(telegram, "ann")
    async with serving(telegram):
        await person(telegram, "bob").upload("b.adi", winning_log("SP9BOB"))  # so that a worker is ready
        began = time.monotonic()
        await ann.send("upload", file=("a.adi", winning_log("SP9ANN")))
        await ann.ask("start", "Hello")
        await ann.hears("Congratulations")
        await ann.ask("help", "Hunting")
    assert time.monotonic() - began > 3  # for four messages; a slow machine only adds to it


def test_notifications_that_go_only_while_there_is_room_to_spare_hold_up_no_answer():
    clock, pace = Jumping(), Pace()
    waits, notified = [], []

    async def answer():
        for chat in range(150):
            began = clock.now
            await pace.wait(Address("telegram", f"asker {chat}", direct=True))
            waits.append(clock.now - began)
            await asyncio.sleep(1 / 15)

    async def notify():
        for chat in range(200):
            if pace.has_room_to_spare():
                await pace.wait(Address("telegram", f"winner {chat}", direct=True))
                notified.append(chat)
            await asyncio.sleep(1 / 20)

    async def both():
        asyncio.get_running_loop().time = lambda: clock.now
        await asyncio.gather(answer(), notify())

    with asyncio.Runner(loop_factory=lambda: asyncio.SelectorEventLoop(clock)) as runner:
        runner.run(both())
    assert max(waits) == 0
    assert len(notified) > 60
