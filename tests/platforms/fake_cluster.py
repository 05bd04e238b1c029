"""A DX cluster node on 127.0.0.1."""

import asyncio
from contextlib import closing, suppress

from tests.platforms.loopback import until


class FakeCluster:
    """It sends each of `prompts` and reads a line after it, and then sends whatever it is told to."""

    def __init__(self, *prompts):
        self.prompts = prompts or (b"login: ",)
        self.answers, self.visits, self.logins = [], 0, 0
        self.turning_away = False
        self._writers = []

    async def __aenter__(self):
        self._server = await asyncio.start_server(self._talk, "127.0.0.1", 0)
        self.port = self._server.sockets[0].getsockname()[1]
        return self

    async def __aexit__(self, *_):
        self._server.close()
        self.hang_up()

    async def send(self, *pieces, login=1):
        """Once the client has logged in so many times, and with a gap so that each piece tends to arrive alone."""
        await until(lambda: self.logins >= login, lambda: f"no login; the client said {self.answers}")
        for piece in pieces:
            self._writers[-1].write(piece)
            await asyncio.sleep(0.01)

    def hang_up(self):
        for writer in self._writers:
            writer.close()

    async def _talk(self, reader, writer):
        self.visits += 1
        self._writers.append(writer)
        with closing(writer), suppress(ConnectionError):
            if self.turning_away:
                return
            for prompt in self.prompts:
                writer.write(prompt)
                self.answers.append(await reader.readline())
            self.logins += 1
            while line := await reader.readline():
                self.answers.append(line)
