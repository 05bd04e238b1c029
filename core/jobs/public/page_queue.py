"""Where strangers' requests wait for a worker. However many come, each queue keeps only one process busy."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from contextlib import asynccontextmanager, contextmanager
from functools import partial
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from core.jobs.base.context import Core
from core.store.sqlite.connections import Sql
from core.store.sqlite.snapshots import quick_snapshot

_MOST_QUICK = 150  # that may wait
_MOST_SLOW = 20
_BATCH = 8
F = TypeVar("F")
T = TypeVar("T")


class TooBusy(Exception):
    """Too many are waiting already."""


class Headcount:
    """Counts those who are waiting, and turns away the one too many."""

    def __init__(self) -> None:
        self._count = 0

    @contextmanager
    def one_more(self, most: int) -> Iterator[None]:
        if self._count >= most:
            raise TooBusy
        self._count += 1
        try:
            yield
        finally:
            self._count -= 1


class ShortQueue:
    """One at a time, and only so many may wait."""

    def __init__(self) -> None:
        self._lock = asyncio.Lock()
        self._waiting = Headcount()

    @asynccontextmanager
    async def turn(self) -> AsyncIterator[None]:
        with self._waiting.one_more(_MOST_SLOW):
            async with self._lock:
                yield


class Order(NamedTuple, Generic[F, T]):
    """What to read, and what to make of it. Both are done in the worker, so that only the product comes back."""

    fetch: Callable[[Sql], Awaitable[F]]
    write: Callable[[F], T]


class _Waiting(NamedTuple):
    order: Order[Any, Any]
    product: asyncio.Future[Any]


class PageQueue:
    def __init__(self, core: Core) -> None:
        self._core = core
        self._quick: list[_Waiting] = []
        self._serving: asyncio.Task[None] | None = None
        self._slow = ShortQueue()

    def close(self) -> None:
        """The site's worker keeps the database open."""
        self._core.workers.site.stop(wait=True)

    async def quick(self, order: Order[F, T]) -> T:
        """For what takes milliseconds. All that wait go to the site's worker together, which costs less."""
        if len(self._quick) >= _MOST_QUICK:
            raise TooBusy
        product: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        self._quick.append(_Waiting(order, product))
        if not self._serving or self._serving.done():
            self._serving = self._core.in_background(self._serve())
        return await product

    async def slow(self, order: Order[F, T]) -> T:
        return await self.read_slowly(partial(fill, order=order))

    async def read_slowly(self, fetch: Callable[[Sql], Awaitable[T]]) -> T:
        async with self._slow.turn():
            return await self._core.workers.bulk.read(self._core.db.path, fetch)

    async def _serve(self) -> None:
        while self._quick:
            batch = self._quick[:_BATCH]
            del self._quick[:_BATCH]
            orders = [waiting.order for waiting in batch]
            try:
                outcomes = await self._core.workers.site.run(_fill_each, self._core.db.path, orders)
            except Exception as error:
                outcomes = [error] * len(batch)
            for waiting, outcome in zip(batch, outcomes, strict=True):
                if waiting.product.cancelled():
                    continue
                if isinstance(outcome, Exception):
                    waiting.product.set_exception(outcome)
                else:
                    waiting.product.set_result(outcome)


async def fill(sql: Sql, order: Order[F, T]) -> T:
    return order.write(await order.fetch(sql))


def _fill_each(database: Path, orders: list[Order[Any, Any]]) -> list[Any]:
    """An order that fails gives its exception, and spoils no other."""
    outcomes: list[Any] = []  # not returned by the task, since asyncio.run takes the repr of its result

    async def work() -> None:
        async with quick_snapshot(database) as sql:
            for order in orders:
                try:
                    outcomes.append(await fill(sql, order))
                except Exception as error:
                    outcomes.append(error)

    asyncio.run(work())
    return outcomes
