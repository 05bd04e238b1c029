"""Someone who talks to the bot one message at a time, through every kill, and knows what it should then hold."""

import asyncio
import random
from collections import Counter, deque

from core.store.logbook import qsos
from core.store.sqlite.snapshots import snapshot
from tests.platforms.people import OnDiscord, person

_UNASKED = ("Congratulations", "Working on it")
_MAY_REPEAT = 3  # after a kill, the answers to so many of his latest messages may come again


class Unanswered(Exception):
    """The answer is lost in a way that docs/running.md admits, so he can't tell whether his message took effect."""


class Wrong(Exception):
    pass


class Talker:
    """A subclass has `act`, which does one thing through `change`, and `stored`, which reads what `model` foretells."""

    def __init__(self, stage, fake, name, seed):
        self.stage = stage
        self.person = person(fake, name)
        self.name = name
        self.chance = random.Random(f"{name} {seed}")
        self.model = {}
        self.figures = Counter()
        self.answered = 0  # of his messages
        self.latest = None  # the bot's latest answer
        self._wrong = []
        self._read = 0  # messages
        self._expected = deque(maxlen=_MAY_REPEAT)

    def begin(self):
        self._read = len(self.person.heard())
        self.task = asyncio.create_task(self._keep_acting())

    async def _keep_acting(self):
        try:
            await self.act()
            while not self.stage.is_ending:
                await self.act()
        except Wrong as wrong:
            self._wrong.append(f"{self.name} {wrong}")

    async def check(self):
        if not self.task.done():
            return [f"{self.name} still waits for {self._expected[-1]!r}"]
        self.task.result()
        if self._wrong:
            return self._wrong
        stored = await self.stored()
        if stored != self.model:
            return [f"{self.name} {_difference(stored, self.model)}"]
        return []

    async def change(self, kind, steps, after):
        """Go through some steps, which should turn the model into `after`. False if they were cut short in vain."""
        allowed = [after]
        try:
            await steps
        except Unanswered:
            self.figures[f"{self.person.platform} answers lost, as the manual allows"] += 1
            await self._catch_up()
            allowed.append(self.model)
        stored = await self.stored()
        if stored not in allowed:
            raise Wrong(f"after {kind} {_difference(stored, after)}")
        if stored != after:
            return False
        self.model = after
        self.figures[f"done: {kind}"] += 1
        return True

    async def writes(self, text, expected):
        await self._step(lambda: self.person.write(text), expected)

    async def taps(self, label, expected):
        await self._step(lambda: self.person.push(self.latest, label), expected)

    async def sends(self, name, data, expected):
        await self._step(lambda: self.person.send("upload", file=(name, data)), f"{name}: {expected}")

    async def answers(self, text, expected):
        """Now and then he leaves the question open until the bot has been killed and started again."""
        asked_in = self.stage.starts
        if self.chance.random() < 0.15:
            await self.stage.wait_for_next_start()
        await self.writes(text, expected)
        if self.stage.starts != asked_in:
            self.figures["questions answered across a kill"] += 1

    async def _step(self, send, expected, *, strict=True):
        """Telegram keeps a message for a bot that is away, and the bot owes an answer to it. Discord keeps nothing."""
        on_discord = isinstance(self.person, OnDiscord)
        if on_discord:
            await self.stage.wait_until_up()
        if not strict:
            self._read = len(self.person.heard())
        sent_in = self.stage.starts
        self._expected.append(expected)
        await send()
        while not self._has_come(expected, strict):
            if on_discord and self.stage.starts != sent_in:
                raise Unanswered
            await asyncio.sleep(0.05)

    def _has_come(self, expected, strict):
        for sent in self.person.heard()[self._read :]:
            self._read += 1
            if expected in sent.text:
                self.latest = sent
                self.answered += 1
                return True
            if strict and "send it again" in sent.text:
                raise Unanswered
            if strict and not any(text in sent.text for text in (*self._expected, *_UNASKED)):
                raise Wrong(f"waited for {expected!r}, and was told {sent.text!r}")
        return False

    async def _catch_up(self):
        """His messages are taken in order, so once a new one is answered, the earlier ones can do no more."""
        while True:
            try:
                await self._step(lambda: self.person.write("/call"), "Your id here", strict=False)
                return
            except Unanswered:
                self._expected.pop()


async def own_log(database, call):
    """The band of each QSO, by its station and time. A QSO that stands twice has two bands, such as "40m 20m"."""
    log = {}
    async with snapshot(database) as sql:
        async for page in qsos.own_in_pages(sql, call):
            for one in page:
                key = (one.call, one.time)
                log[key] = f"{log.get(key, '')} {one.band}".strip()
    return log


def _difference(stored, model):
    surplus = [item for item in stored.items() if item not in model.items()]
    missing = [item for item in model.items() if item not in stored.items()]
    return f"has {surplus} in place of {missing}"
