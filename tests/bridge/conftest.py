"""Fixtures for the bridge's tests."""

from pathlib import Path

import pytest

from bot.bridge.backlog import Backlog
from bot.bridge.console import Console
from bot.bridge.follower import Follower
from bot.bridge.intake import BridgeIntake
from bot.bridge.journal import Journal
from bot.bridge.loggers import changes_in
from bot.words import Words
from tests.bridge.stand_in import KEY, StandIn


class Shack:
    """The bridge's parts without the network."""

    def __init__(self):
        self._open()

    def _open(self):
        self.journal = Journal(Path("queue"))
        console = Console(Words("en"), KEY)
        self.backlog = Backlog(self.journal, console)
        self.intake = BridgeIntake(self.backlog)
        self.follower = Follower(Path("log.adi"), self.backlog, self.intake, console)

    def restart(self):
        self.journal.close()
        self._open()

    def hear(self, *datagrams):
        for datagram in datagrams:
            for change in changes_in(datagram):
                self.intake.take(change)

    def deliver(self):
        """Empty the queue, and give what was in it."""
        entries = list(self.backlog)
        self.backlog.remove(entries)
        return [entry.change for entry in entries]

    def deliver_calls(self):
        return [change.record["CALL"] for change in self.deliver()]


@pytest.fixture
def shack():
    opened = Shack()
    yield opened
    opened.journal.close()


@pytest.fixture
async def bot():
    stand_in = StandIn()
    await stand_in.start()
    yield stand_in
    await stand_in.stop()
