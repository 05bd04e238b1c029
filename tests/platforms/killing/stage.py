"""The bot of one series, from start to start: its award, its clock, its port and the weather on its platforms."""

import asyncio
import random
import signal
import time
from datetime import UTC, datetime

from core.jobs.base.hosted_award import Action
from tests.making import at
from tests.platforms.loopback import DROP, HANG, Fault

# Each kind of work has stations of its own, so that none can cover up another's loss.
UPLOADING_STATIONS = ("SP0AAA", "SP0BBB")
FEEDING_STATION = "SP0CCC"
OTHER_STATIONS = tuple(f"SN0{letter}" for letter in "ABCDEFGH")
AWARD = """
id = "trial"
title = "Trial"
start = 2023-03-01
end = 2023-03-31
[[points]]
stations = {stations}
value = {value}
[need]
points = 20
"""
FAULTS = [Fault(429), *(Fault(status, applied) for status in (500, 502, 503, HANG, DROP) for applied in (False, True))]


class Stage:
    def __init__(self, bot, seed):
        self.bot = bot
        self.port = int(bot.env["AWARDBOT_HTTP"])
        self.starts = 0
        self.is_up = False
        self.is_ending = False  # no more kills will come, and people only finish what they have begun
        self.faults = 0
        self._weather = random.Random(f"weather {seed}")
        self._began = time.time()
        self.change_rules(10)

    def change_rules(self, value):
        """The next start rescores everyone. With 10 to 19 points, any two QSOs earn the award and one never does."""
        stations = [*UPLOADING_STATIONS, FEEDING_STATION, *OTHER_STATIONS]
        self.action = Action("trial", AWARD.format(stations=stations, value=value))
        (self.bot.folder / "trial.toml").write_text(self.action.source)

    def launch(self):
        """Without waiting for it to serve."""
        self._prepare()
        self.bot.launch(self._now())

    async def start(self):
        self._prepare()
        await self.bot.start(at=self._now())
        self.starts += 1
        self.is_up = True

    async def stop(self, number=signal.SIGTERM):
        self.is_up = False
        await self.bot.stop(number)

    async def wait_until_up(self):
        while not self.is_up:
            await asyncio.sleep(0.05)

    async def wait_for_next_start(self):
        """Unless none will come."""
        starts = self.starts
        while self.starts == starts and not self.is_ending:
            await asyncio.sleep(0.05)

    def spoil_weather(self):
        """Until the next start."""
        for fake in self.bot.fakes:
            fake.weather = self._fault

    def _prepare(self):
        for fake in self.bot.fakes:
            fake.weather = lambda route: None

    def _fault(self, route):
        if self._weather.random() < 0.15:
            self.faults += 1
            return self._weather.choice(FAULTS)
        return None

    def _now(self):
        """The bot's clock runs on from one start to the next."""
        return datetime.fromtimestamp(at("2023-03-30 12:00") + time.time() - self._began, UTC).isoformat()
