"""Other processes for the heavy work, so that the bot keeps answering."""

import asyncio
import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

from core.radio.countries import use_country_file
from core.refusal import Refusal
from core.store.database import Sql, snapshot

MEMORY_CAP = 1 << 30
_PROCESSES, _IDLE_SECONDS, _TRIES = 3, 60, 3
P = ParamSpec("P")
T = TypeVar("T")
log = logging.getLogger(__name__)


class Workers:
    """Started when needed and stopped when idle. They only read, so a job can always be run again."""

    def __init__(self, country_file: Path | None = None) -> None:
        self._country_file = country_file
        self._pool: ProcessPoolExecutor | None = None
        self._busy = 0
        self._idle_timer: asyncio.TimerHandle | None = None

    async def run(self, job: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        self._busy += 1
        if self._idle_timer:
            self._idle_timer.cancel()
        try:
            return await self._run(job, args, kwargs)
        except MemoryError:
            raise Refusal("errors.too_heavy") from None
        finally:
            self._busy -= 1
            if not self._busy:
                self._idle_timer = asyncio.get_running_loop().call_later(_IDLE_SECONDS, self.stop)

    async def read(
        self, database: Path, job: Callable[Concatenate[Sql, P], Awaitable[T]], /, *args: P.args, **kwargs: P.kwargs
    ) -> T:
        """Run a job that is handed a snapshot of the database."""
        result: T = await self.run(_with_snapshot, database, job, args, kwargs)
        return result

    def stop(self, *, wait: bool = False) -> None:
        pool, self._pool = self._pool, None
        if pool:
            pool.shutdown(wait=wait, cancel_futures=True)

    async def _run(self, job: Callable[..., T], args: tuple[Any, ...], kwargs: dict[str, Any]) -> T:
        for _ in range(_TRIES):
            context = multiprocessing.get_context("spawn")
            pool = self._pool = self._pool or ProcessPoolExecutor(_PROCESSES, context, _start, (self._country_file,))
            try:
                return await asyncio.wrap_future(pool.submit(job, *args, **kwargs))
            except BrokenProcessPool:
                if self._pool is pool:
                    log.warning("A worker process died; starting new ones")
                    self._pool = None
        raise Refusal("errors.too_heavy")


def _start(country_file: Path | None) -> None:
    # Ctrl-C reaches the whole process group; the bot stops its workers itself, once the work in hand is done.
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    use_country_file(country_file)
    threading.Thread(target=_die_with_parent, daemon=True).start()
    if sys.platform == "linux":
        import resource

        os.nice(10)
        _, ceiling = resource.getrlimit(resource.RLIMIT_DATA)
        if ceiling == resource.RLIM_INFINITY or ceiling > MEMORY_CAP:
            resource.setrlimit(resource.RLIMIT_DATA, (MEMORY_CAP, ceiling))


def _die_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _with_snapshot(
    database: Path, job: Callable[..., Awaitable[Any]], args: tuple[Any, ...], kwargs: dict[str, Any]
) -> Any:
    results = []

    async def work() -> None:
        async with snapshot(database) as sql:
            # Not returned: asyncio.run takes the repr of its task, result and all.
            results.append(await job(sql, *args, **kwargs))

    asyncio.run(work())
    return results[0]
