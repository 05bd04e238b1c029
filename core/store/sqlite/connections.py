"""The ways to run a query: in a thread, at once, or at once where that is quick."""

import asyncio
import json
import sqlite3
import time
from collections.abc import Callable, Iterable
from itertools import starmap
from typing import Any, TypeVar

import aiosqlite

_T = TypeVar("_T")
_SHORT_VALUE = 8000  # characters
_SECONDS_A_TURN = 0.005
_STEPS_BETWEEN_CHECKS = 5000


def packed(rows: Iterable[Any]) -> str:
    """Many values as one JSON parameter. SQLite unpacks it without holding Python's lock, so the bot stays quick."""
    return json.dumps(list(rows), separators=(",", ":"), ensure_ascii=False)


def fields(count: int, first: int = 0) -> str:
    """The columns of a packed row, for a SELECT from json_each."""
    return ", ".join(f"json_extract(value, '$[{index}]')" for index in range(first, first + count))


class Sql:
    """A connection, as the modules of the store use it."""

    def __init__(self, connection: aiosqlite.Connection) -> None:
        self._connection = connection

    async def rows(self, query: str, /, *values: Any) -> list[Any]:
        return list(await self._connection.execute_fetchall(query, values))

    async def row(self, query: str, /, *values: Any) -> Any:
        return next(iter(await self.rows(query, *values)), None)

    async def one(self, make: Callable[..., _T], query: str, /, *values: Any) -> _T | None:
        """What `make` makes of the first row's columns, if there is a row."""
        return next(starmap(make, await self.rows(query, *values)), None)

    async def column(self, query: str, /, *values: Any) -> list[Any]:
        return [row[0] for row in await self.rows(query, *values)]

    async def value(self, query: str, /, *values: Any) -> Any:
        return next(iter(await self.column(query, *values)), None)

    async def run(self, statement: str, /, *values: Any) -> None:
        await self.rows(statement, *values)


class BlockingSql(Sql):
    """For a worker, which has nothing else to do meanwhile. A query then costs no hand-over to a thread."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._blocking = connection

    async def rows(self, query: str, /, *values: Any) -> list[Any]:
        return self._blocking.execute(query, values).fetchall()


class QuickWriter(Sql):
    """For statements whose work is in step with their values: those with few run at once, the others in the thread."""

    def __init__(self, connection: aiosqlite.Connection, direct: sqlite3.Connection) -> None:
        """`direct` is the thread's own connection."""
        super().__init__(connection)
        self._direct = direct

    async def rows(self, query: str, /, *values: Any) -> list[Any]:
        if any(isinstance(value, str) and len(value) > _SHORT_VALUE for value in values):
            return await super().rows(query, *values)
        return self._direct.execute(query, values).fetchall()


class QuickSql(Sql):
    """Reads at once for a few milliseconds of each turn of the event loop, and what doesn't fit in the thread.

    A command makes some twenty small queries. In the thread, each would wait for a turn of a busy loop.
    """

    def __init__(self, connection: aiosqlite.Connection, direct: sqlite3.Connection) -> None:
        super().__init__(connection)
        self._direct = direct
        self._deadline: float | None = None
        direct.set_progress_handler(self._is_out_of_time, _STEPS_BETWEEN_CHECKS)

    async def rows(self, query: str, /, *values: Any) -> list[Any]:
        if self._deadline is None:
            self._deadline = time.perf_counter() + _SECONDS_A_TURN
            asyncio.get_running_loop().call_soon(self._begin_turn)
        if not self._is_out_of_time():
            try:
                return self._direct.execute(query, values).fetchall()
            except sqlite3.OperationalError as error:
                if not error.sqlite_errorname.startswith(("SQLITE_INTERRUPT", "SQLITE_BUSY")):
                    raise
        return await super().rows(query, *values)

    def _is_out_of_time(self) -> bool:
        return self._deadline is not None and time.perf_counter() > self._deadline

    def _begin_turn(self) -> None:
        self._deadline = None
