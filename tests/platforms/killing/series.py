"""Some kills on one database, while everybody is at work."""

import asyncio
import random
import signal
from collections import Counter
from contextlib import asynccontextmanager, suppress
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory

import aiohttp

from tests.logging_program import key_in
from tests.making import at
from tests.platforms import invariants
from tests.platforms.fake_discord import FakeDiscord
from tests.platforms.fake_telegram import FakeTelegram
from tests.platforms.killing.corrections import Corrector
from tests.platforms.killing.dialogs import AwardMaker, Guest, Typist
from tests.platforms.killing.feed import Logger
from tests.platforms.killing.stage import FEEDING_STATION, Stage
from tests.platforms.killing.uploads import Uploaders
from tests.platforms.loopback import PATIENCE, reserved_port, until
from tests.platforms.people import person
from tests.platforms.process import Bot, leaks

# What the database shows of work in hand. An event in the inbox holds its sender's name and its file's.
_UNANSWERED = "SELECT 1 FROM inbox WHERE event NOT NULL"
_HAS_RECEIPT = "platform || ':' || key IN (SELECT key FROM tickets WHERE kind = 'receipt')"
WORK = {
    "an upload": f"{_UNANSWERED} AND event GLOB '*log[0-9]*.adi*'",
    "storing": "SELECT 1 FROM uploads WHERE state = 'hidden'",
    "rescoring": "SELECT 1 FROM stale",
    "delivery": "SELECT 1 FROM outbox",
    "a correction": f"{_UNANSWERED} AND event LIKE '%corrector%'",
    "a correction, stored but not answered": f"{_UNANSWERED} AND event LIKE '%corrector%' AND {_HAS_RECEIPT}",
    "a step of a dialog": f"{_UNANSWERED} AND (event LIKE '%typist%' OR event LIKE '%maker%')",
    "a /join": f"{_UNANSWERED} AND event LIKE '%/join%'",
    "a feed, answered but not filed": "SELECT 1 FROM arrivals",
}
_WAITED_FOR = [work for work in WORK if work != "a /join"]  # the invitations run out
_FEED_PAUSE = 0.1  # seconds between a logger's QSOs


class Series:
    def __init__(self, seed, bot, owner):
        self.bot = bot
        self.owner = owner
        self.stage = Stage(bot, seed)
        self.chance = random.Random(seed)
        self.kills = Counter()
        self.uploaders = Uploaders(bot, self.chance)
        self.loggers = []
        self._minutes = count(at("2023-03-08") // 60)
        # Most are on Telegram, since only there is a message taken again after a kill.
        telegram, discord = bot.fakes
        fakes = list(enumerate((telegram, telegram, discord, telegram, telegram, discord)))
        self.correctors = [Corrector(self.stage, fake, f"SQ{number}COR", seed) for number, fake in fakes]
        self.typists = [Typist(self.stage, fake, f"SQ{number}TYP", seed) for number, fake in fakes[:3]]
        self.makers = [AwardMaker(self.stage, fake, number, seed) for number, fake in fakes[:3]]
        self.guests = [
            Guest(self.stage, telegram, "guest on telegram", seed),
            Guest(self.stage, discord, "guest on discord", seed),
        ]
        self.talkers = [*self.correctors, *self.typists, *self.makers, *self.guests]

    async def set_up(self):
        await self.stage.start()
        await asyncio.gather(self._invite(), *(hunter.set_up() for hunter in (*self.correctors, *self.typists)))
        await self.stage.stop(signal.SIGKILL)  # a stop would wait for the letters to the owner
        self.owner.fake.acknowledge_within = 3
        for talker in self.talkers:
            talker.begin()

    async def _invite(self):
        await self.uploaders.set_up(self.owner)
        for invited in (*self.makers, *self.guests):
            await invited.set_up(self.owner)
        await self._add_loggers()

    async def _add_loggers(self):
        """A station's and a hunter's, on either route."""
        for number, route in enumerate(("qso", "bridge")):
            operator = person(self.owner.fake, f"feeding operator {number}")
            await self.owner.invite(operator, "trial", FEEDING_STATION)
            await self._add_logger(operator, FEEDING_STATION, f"DL{number}LOG", route)
            hunter = person(self.owner.fake, f"feeding hunter {number}")
            await hunter.writes(f"/call SQ{number}LOG", "LOG")
            await self._add_logger(hunter, f"SQ{number}LOG", FEEDING_STATION, route)

    async def _add_logger(self, user, own_call, worked, route):
        key = key_in((await user.writes("/live", "Key:")).text.replace("\\", ""))
        await user.writes("/live messages off", "I won't write")
        self.loggers.append(Logger(key, own_call, worked, self._minutes, route))

    async def kill_once(self):
        if self.chance.random() < 0.3:
            self.stage.change_rules(self.chance.randrange(10, 20))
        self.kills["kills"] += 1
        if self.chance.random() < 0.1:
            self.stage.launch()
            await asyncio.sleep(self.chance.uniform(0.3, 2))
            await self.stage.stop(signal.SIGKILL)
            self.kills["kills amid a start"] += 1
            return
        await self.stage.start()
        self.stage.spoil_weather()
        feeding = asyncio.gather(*(logger.keep_sending(self.stage.port, _FEED_PAUSE) for logger in self.loggers))
        # The logs come either well before the kill, or just before it.
        for step in self.chance.sample([self.uploaders.send_logs, self._let_people_talk], 2):
            await step()
        await self._wait_for(self.chance.choice(_WAITED_FOR))
        await self.stage.stop(signal.SIGKILL)
        await feeding
        self.kills.update(f"kills amid {work}" for work in WORK if self._is_in_hand(work))

    async def _let_people_talk(self):
        """Counted in answers, so that a slow machine also gets past what the last kill left."""

        def answered():
            return sum(talker.answered for talker in self.talkers)

        enough = answered() + self.chance.randrange(2 * len(self.talkers))
        with suppress(TimeoutError):
            await until(lambda: answered() >= enough, patience=6)

    async def _wait_for(self, work):
        delay = self.chance.choice((0, 0.05, 0.5, 1)) * self.chance.random()
        with suppress(TimeoutError):
            await until(lambda: self._is_in_hand(work), patience=3)
        await asyncio.sleep(delay)

    def _is_in_hand(self, *works):
        return bool(self.bot.query(" UNION ALL ".join(WORK[work] for work in works) + " LIMIT 1"))

    async def calm_down(self):
        """One last run in fair weather, until nothing is left to do."""
        self.stage.is_ending = True
        self.owner.fake.acknowledge_within = PATIENCE
        await self.stage.start()
        async with aiohttp.ClientSession() as session:
            for logger in self.loggers:
                await logger.send_one(session, self.stage.port)
        for operator in self.uploaders.operators.values():  # its answer shows that all sent before has been taken
            await operator.ask("help", "Hunting")
        await asyncio.wait([talker.task for talker in self.talkers], timeout=PATIENCE)
        with suppress(TimeoutError):  # the checks will say what was left
            await until(lambda: not self.bot.query(_UNANSWERED) and not self._is_in_hand(*WORK), patience=2 * PATIENCE)
        await self.stage.stop()

    async def check(self):
        database = self.bot.db
        action = self.stage.action
        results = await invariants.fresh_results(database, action)
        wrong = [*self.uploaders.lost_uploads(), *self.uploaders.missed_notifications(results)]
        for talker in self.talkers:
            wrong += await talker.check()
        for logger in self.loggers:
            wrong += logger.check(self.bot)
        wrong += invariants.wrong_standings(database, action, results)
        wrong += invariants.damage(database)
        wrong += [f"{token} is in the log" for token in leaks(self.bot.log, self.bot.fakes)]
        return wrong

    def figures(self):
        figures = self.kills + self.uploaders.figures()
        for talker in self.talkers:
            figures += talker.figures
        figures["done: a logger's QSO"] = sum(len(logger.answered) for logger in self.loggers)
        figures["faults injected"] = self.stage.faults
        figures["tracebacks in the log"] = self.bot.log.count("Traceback")
        return figures


@asynccontextmanager
async def played(seed, rounds):
    """A series after its kills and its calm run."""
    with TemporaryDirectory() as folder, reserved_port() as port:
        async with FakeTelegram() as telegram, FakeDiscord() as discord:
            owner = person(discord, "owner")
            with Bot(Path(folder), telegram, discord, owners=owner.identity, awards=folder, http=port) as bot:
                series = Series(seed, bot, owner)
                await series.set_up()
                try:
                    for _ in range(rounds):
                        await series.kill_once()
                    await series.calm_down()
                    yield series
                finally:
                    for talker in series.talkers:
                        talker.task.cancel()
