"""Wires the bridge together, and runs it until it is stopped."""

import asyncio
from collections.abc import Sequence
from contextlib import ExitStack, closing
from pathlib import Path

import aiohttp

from bot.bridge.backlog import Backlog
from bot.bridge.client import ApiClient, checked_address, checked_key
from bot.bridge.console import Console
from bot.bridge.follower import Follower
from bot.bridge.intake import BridgeIntake
from bot.bridge.journal import Journal
from bot.bridge.listener import USUAL_PORTS, listen
from bot.bridge.sender import BridgeSender
from bot.words import Words
from core.refusal import Refusal

_UPKEEP_SECONDS = 0.2


async def run_bridge(url: str, key: str, ports: Sequence[int], files: Sequence[Path], folder: Path, say: Words) -> None:
    """With neither ports nor files, it listens on the loggers' usual ports. The queue is kept in the folder."""
    key = checked_key(key)
    address = checked_address(url, key)
    console = Console(say, key)
    if not ports and not files:
        ports = list(USUAL_PORTS)

    with ExitStack() as stack:
        try:
            journal = stack.enter_context(closing(Journal(folder)))
            backlog = Backlog(journal, console)
        except OSError as error:
            raise Refusal("bridge.no_queue", path=folder, cause=error.strerror) from None
        stack.callback(backlog.save)
        intake = BridgeIntake(backlog)

        has_input = bool(files)
        for port in dict.fromkeys(ports):
            transport = await listen(port, intake, console)
            if transport:
                stack.callback(transport.close)
                has_input = True
        if not has_input:
            raise Refusal("bridge.no_port")

        console.tell("bridge.started", path=folder)
        if len(backlog):
            console.tell("bridge.left_waiting", count=len(backlog))
        stack.callback(_say_goodbye, backlog, console)
        # A connection kept between QSOs may have been dropped unnoticed, which would look like an outage.
        connector = aiohttp.TCPConnector(force_close=True)
        async with aiohttp.ClientSession(connector=connector) as session, asyncio.TaskGroup() as tasks:
            sender = BridgeSender(ApiClient(session, address, key), backlog, console)
            tasks.create_task(sender.run())
            tasks.create_task(_keep_up(backlog, sender))
            for path in files:
                tasks.create_task(Follower(path, backlog, intake, console).run())


async def _keep_up(backlog: Backlog, sender: BridgeSender) -> None:
    while True:
        await asyncio.sleep(_UPKEEP_SECONDS)
        backlog.save()
        sender.announce_waiting()


def _say_goodbye(backlog: Backlog, console: Console) -> None:
    if len(backlog):
        console.tell("bridge.stopped_with_queue", count=len(backlog))
    else:
        console.tell("bridge.stopped")
