"""Delivering the outbox on one platform, within its rate limits, without one chat holding up another."""

import asyncio
import logging
import time
from collections import Counter
from contextlib import suppress

from bot.platform import Rejected, Sender, TryLater, Unreachable, pause
from bot.views.notices import notice
from core.jobs import mail
from core.jobs.context import Core
from core.store.database import StorageFailure
from core.store.outbox import Priority, Queued

# Telegram allows 30 a second and Discord 50, which leaves room for the answers to commands.
LETTERS_A_SECOND = 20
_REST_SECONDS = {True: 1.0, False: 3.1}  # between two letters to one person, or to one group (20 a minute)
_IN_FLIGHT, _ALERTS_IN_FLIGHT = 8, 5
log = logging.getLogger(__name__)


class Courier:
    def __init__(self, core: Core, sender: Sender, busy: Counter[str]) -> None:
        self._core, self._sender, self._busy = core, sender, busy
        self._wake = asyncio.Event()
        self._in_flight: dict[str, asyncio.Task[None]] = {}
        self._resting: dict[str, float] = {}
        core.couriers.append(self._wake)

    async def run(self) -> None:
        """Until cancelled; what is in flight is then given a moment to arrive."""
        try:
            while True:
                self._wake.clear()
                if await self._start_one():
                    await asyncio.sleep(1 / LETTERS_A_SECOND)
                else:
                    with suppress(TimeoutError):
                        async with asyncio.timeout(0.25 if self._resting else 1):
                            await self._wake.wait()
        finally:
            self._core.couriers.remove(self._wake)
            if self._in_flight:
                _, late = await asyncio.wait(self._in_flight.values(), timeout=3)
                for task in late:
                    task.cancel()

    async def deliver_now(self, chat: str) -> None:
        """All that is due in one chat, where no rate limit applies."""
        while queued := await mail.next_letter(self._core, self._sender.name, (), chat):
            await self._deliver(queued)

    async def _start_one(self) -> bool:
        self._resting = {chat: until for chat, until in self._resting.items() if until > time.monotonic()}
        queued = await mail.next_letter(self._core, self._sender.name, [*self._busy, *self._in_flight, *self._resting])
        if not queued or len(self._in_flight) >= (
            _ALERTS_IN_FLIGHT if queued.letter.priority is Priority.ALERT else _IN_FLIGHT
        ):
            return False
        if queued.letter.to.chat in self._busy:  # it became so while the outbox was read
            return True
        self._in_flight[queued.letter.to.chat] = asyncio.create_task(self._fly(queued))
        return True

    async def _fly(self, queued: Queued) -> None:
        to = queued.letter.to
        try:
            await self._deliver(queued)
        except StorageFailure:
            self._resting[to.chat] = time.monotonic() + 60
        else:
            self._resting[to.chat] = time.monotonic() + _REST_SECONDS[to.direct]
        finally:
            del self._in_flight[to.chat]
            self._wake.set()

    async def _deliver(self, queued: Queued) -> None:
        core, letter, name = self._core, queued.letter, self._sender.name
        try:
            if (letter.expires is None or letter.expires > core.now()) and (reply := notice(core, letter)):
                await self._sender.send(letter.to, reply, queued.nonce)
        except Unreachable as error:
            log.warning(
                "Can't write to %s chat %s (%s); %s",
                name,
                letter.to.chat,
                error,
                "waiting until they write" if letter.to.direct else "announcements there are off",
            )
            return await mail.unreachable(core, letter)
        except Rejected as error:
            log.error("%s rejected a %s message, which is dropped: %s", name, letter.kind, error)
        except Exception as error:
            later = error if isinstance(error, TryLater) else None
            log.warning("A message on %s has to wait: %s", name, error, exc_info=not later)
            return await mail.try_later(core, letter, pause(queued.attempts, later))
        # It has arrived, so on a full disk keep trying to note that rather than send it again.
        while not await self._note_delivered(queued):  # noqa: ASYNC110
            await asyncio.sleep(5)
        return None

    async def _note_delivered(self, queued: Queued) -> bool:
        with suppress(StorageFailure):
            await mail.done_with(self._core, queued)
            return True
        return False
