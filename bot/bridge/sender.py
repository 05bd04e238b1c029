"""Delivers the queue in its order, and says what became of each QSO."""

import asyncio
import time
from itertools import islice, takewhile

from bot.bridge.backlog import Backlog, QueuedChange
from bot.bridge.client import ApiClient, WrongKey, how_many_fit
from bot.bridge.console import Console
from core.refusal import Refusal

_IDLE_SECONDS = 0.1
_PATIENCE_SECONDS = 5.0
_FIRST_RETRY_SECONDS = 1.0
_LONGEST_RETRY_SECONDS = 30.0
_WRONG_KEY_SECONDS = 300.0  # the bot shuts out an address that keeps trying a wrong key


class BridgeSender:
    def __init__(self, client: ApiClient, backlog: Backlog, console: Console) -> None:
        self._client = client
        self._backlog = backlog
        self._console = console
        self._is_cut_off = False
        self._caught_up = 0  # changes that had to wait and have now gone, yet to be told

    async def run(self) -> None:
        await self._deliver_next()  # even nothing, which checks the address and the key
        while True:
            if self._next_batch():
                await self._deliver_next()
            else:
                await asyncio.sleep(_IDLE_SECONDS)

    def announce_waiting(self) -> None:
        """While the bot is away or slow, a QSO gets its line without waiting for it."""
        patience = _PATIENCE_SECONDS
        if self._is_cut_off:
            patience = 0
        unannounced = self._backlog.unannounced
        while unannounced:
            entry = next(iter(unannounced.values()))
            if time.monotonic() < entry.due + patience:
                return
            del unannounced[entry.number]
            self._console.tell("bridge.queued", qso=self._console.name_of(entry.change))

    def _next_batch(self) -> list[QueuedChange]:
        due = takewhile(lambda entry: entry.is_due, self._backlog)
        count = how_many_fit(entry.change for entry in due)
        return list(islice(self._backlog, count))

    async def _deliver_next(self) -> None:
        """Try until the bot takes a request."""
        pause = _FIRST_RETRY_SECONDS
        while True:
            batch = self._next_batch()
            try:
                problems = await self._client.send([entry.change for entry in batch])
            except WrongKey as trouble:
                await self._wait(trouble, _WRONG_KEY_SECONDS)
            except Refusal as trouble:
                await self._wait(trouble, pause)
                pause = min(2 * pause, _LONGEST_RETRY_SECONDS)
            else:
                self._is_cut_off = False
                self._console.tell_state("bot", "bridge.connected", url=self._client.address)
                self._finish(batch, problems)
                return

    async def _wait(self, trouble: Refusal, seconds: float) -> None:
        self._is_cut_off = True
        self._console.tell_trouble("bot", trouble)
        await asyncio.sleep(seconds)

    def _finish(self, batch: list[QueuedChange], problems: dict[int, str]) -> None:
        delivered = []
        for index, entry in enumerate(batch):
            # One that was replaced on its way stays, for its better version to be sent.
            if self._backlog.holds(entry):
                delivered.append(entry)
                self._announce(entry, problems.get(index))
        self._backlog.remove(delivered)
        if self._caught_up and len(self._backlog) == len(self._backlog.unannounced):
            self._console.tell("bridge.caught_up", count=self._caught_up)
            self._caught_up = 0

    def _announce(self, entry: QueuedChange, problem: str | None) -> None:
        qso = self._console.name_of(entry.change)
        if problem is not None:
            self._console.tell("bridge.unusable", qso=qso, reason=problem)
        elif entry.number in self._backlog.unannounced:
            self._console.tell("bridge.sent", qso=qso)
        else:
            self._caught_up += 1
