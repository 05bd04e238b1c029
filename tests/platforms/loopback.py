"""What the two fake platforms share: a server on 127.0.0.1, the messages that it was sent, and faults."""

import asyncio
import re
import socket
import time
from contextlib import contextmanager
from typing import NamedTuple

from aiohttp import web

PATIENCE = 90  # nothing is timed: this only ends a test that would never pass
HANG, DROP = 0, 1  # in place of a status: no answer at all, or a broken connection


async def until(condition, what="", patience=PATIENCE):
    """Wait for a condition, and return its value. `what` is text for the failure, or a function that gives it."""
    deadline = time.monotonic() + patience
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(what() if callable(what) else what)
        await asyncio.sleep(0.01)
    return value


@contextmanager
def reserved_port():
    """A port for a bot to listen on, start after start. While it is bound here, the system gives it to nobody else."""
    with socket.socket() as holder:
        holder.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)  # as the bot's own socket has
        holder.bind(("127.0.0.1", 0))
        yield holder.getsockname()[1]


class Fault(NamedTuple):
    status: int
    applied: bool = False  # the call takes effect before it fails
    retry_after: int = 1


class Loopback:
    def __init__(self):
        self.sent = []
        self.calls = []  # every route asked for
        self.rejected = []  # (route, why) of each call that broke a rule; injected faults aren't among them
        self.logins = 0
        self.down = False
        self.weather = lambda route: None  # gives a Fault for any call that should have one
        self.downloads = asyncio.Event()  # cleared to keep files from arriving
        self.downloads.set()
        self._faults = []
        self._read = set()

    async def serve(self, *routes):
        app = web.Application(client_max_size=100 << 20)
        app.add_routes(routes)
        self._runner = web.AppRunner(app, access_log=None, handler_cancellation=True, shutdown_timeout=0.1)
        await self._runner.setup()
        await web.TCPSite(self._runner, "127.0.0.1", 0).start()
        self.host = f"127.0.0.1:{self._runner.addresses[0][1]}"

    async def __aexit__(self, *_):
        await self._runner.cleanup()

    def fail(self, route, status, *, times=1, **manner):
        """Fail the next calls that match a pattern."""
        self._faults += [(route, Fault(status, **manner))] * times

    def recover(self):
        self._faults.clear()
        self.downloads.set()

    def fault_for(self, route):
        self.calls.append(route)
        if self.down:
            return Fault(503)
        for planned in self._faults:
            if re.search(planned[0], route):
                self._faults.remove(planned)
                return planned[1]
        return self.weather(route)

    async def break_off(self, request, fault):
        """Returns only if the fault has a status to answer with."""
        if fault.status == DROP:
            request.transport.abort()
        if fault.status in (HANG, DROP):
            await asyncio.Event().wait()

    def count(self, route):
        return sum(bool(re.search(route, call)) for call in self.calls)

    def seen_in(self, chat, text=""):
        return [sent for sent in self.sent if sent.chat == chat and text in sent.text]

    async def expect(self, chat, text=""):
        """The first message in a chat that holds the text, and that no earlier call has returned."""
        sent = await until(
            lambda: next((one for one in self.seen_in(chat, text) if id(one) not in self._read), None),
            lambda: f"no {text!r} among {[one.text for one in self.seen_in(chat)]}; rejected: {self.rejected}",
        )
        self._read.add(id(sent))
        return sent
