"""Other processes for the heavy work, so that the bot keeps answering."""

import asyncio
import atexit
import logging
import threading
from collections.abc import Awaitable, Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, Concatenate, ParamSpec, TypeVar

from core.jobs.base.worker_process import MEMORY_CAP, Died, Setup, WorkerProcess
from core.refusal import Refusal
from core.store.sqlite.connections import Sql
from core.store.sqlite.snapshots import snapshot

__all__ = ["MEMORY_CAP", "Pool", "Workers"]

_IDLE_SECONDS = 60
_SITE_IDLE_SECONDS = 3600  # so that a quiet site's visitors seldom wait for a process to start
_TRIES = 3
_BULK_BYTES = 1_000_000  # a log of this size is read in a tenth of a second
P = ParamSpec("P")
T = TypeVar("T")
log = logging.getLogger(__name__)


class Pool:
    """Started when needed and stopped when idle. They only read, so a job can always be run again."""

    def __init__(self, size: int, setup: Setup, idle_seconds: float | None = None) -> None:
        self._size = size
        self._setup = setup
        self._idle_seconds = idle_seconds
        self._threads = ThreadPoolExecutor(size)  # each waits for one process
        self._all: list[WorkerProcess] = []
        self._idle: list[WorkerProcess] = []
        self._lock = threading.Lock()  # over both lists
        self._busy = 0
        self._idle_timer: asyncio.TimerHandle | None = None
        atexit.register(self._end_processes)  # multiprocessing's own clean-up sends SIGTERM, which they ignore

    async def run(self, job: Callable[P, T], /, *args: P.args, **kwargs: P.kwargs) -> T:
        loop = asyncio.get_running_loop()
        self._busy += 1
        if self._idle_timer:
            self._idle_timer.cancel()
        try:
            for _ in range(_TRIES):
                try:
                    return await loop.run_in_executor(self._threads, self._do, partial(job, *args, **kwargs))
                except Died:
                    log.warning("A worker process died; starting another")
                except MemoryError:
                    break
            raise Refusal("errors.too_heavy")
        finally:
            self._busy -= 1
            if not self._busy:
                self._idle_timer = loop.call_later(self._idle_seconds or _IDLE_SECONDS, self._end_processes)

    async def read(
        self, database: Path, job: Callable[Concatenate[Sql, P], Awaitable[T]], /, *args: P.args, **kwargs: P.kwargs
    ) -> T:
        """Run a job that is handed a snapshot of the database."""
        result: T = await self.run(_with_snapshot, database, job, args, kwargs)
        return result

    def use_country_table(self, table: str) -> None:
        """The jobs in hand start again, in new processes."""
        self._setup = self._setup._replace(country_table=table)
        self._kill(*self._all)

    def stop(self, *, wait: bool = False) -> None:
        """End the processes, also in mid-job. The next job starts new ones."""
        self._end_processes(wait=wait)

    def _end_processes(self, *, wait: bool = False) -> None:
        threads = self._threads
        self._threads = ThreadPoolExecutor(self._size)
        threads.shutdown(wait=False, cancel_futures=True)
        self._kill(*self._all)
        threads.shutdown(wait=wait)

    def _do(self, job: Callable[[], T]) -> T:
        worker = self._take()
        try:
            return worker.do(job)
        except (Died, MemoryError):
            # What has ended one may have ended the idle ones too, and each would cost the job a try.
            self._kill(worker)
            raise
        finally:
            with self._lock:
                if worker in self._all:  # it wasn't killed
                    self._idle.append(worker)

    def _take(self) -> WorkerProcess:
        with self._lock:
            if self._idle:
                return self._idle.pop()
            worker = WorkerProcess(self._setup)
            self._all.append(worker)
            return worker

    def _kill(self, *busy: WorkerProcess) -> None:
        """Kill the given workers, and all the idle ones."""
        with self._lock:
            doomed = {*busy, *self._idle}
            self._all = [worker for worker in self._all if worker not in doomed]
            self._idle = []
            for worker in doomed:
                worker.kill()


class Workers(Pool):
    """The pool for what a person waits for, with the pools that must not stand in his way."""

    def __init__(self, country_file: Path | None = None) -> None:
        super().__init__(4, Setup(niceness=10, country_file=country_file))
        self.bulk = Pool(3, Setup(niceness=19, country_file=country_file))  # long work
        self.site = Pool(1, Setup(niceness=5, country_file=country_file), _SITE_IDLE_SECONDS)  # the site's pages

    def for_file(self, data: bytes) -> Pool:
        if len(data) < _BULK_BYTES:
            return self
        return self.bulk

    def use_country_table(self, table: str) -> None:
        super().use_country_table(table)
        self.bulk.use_country_table(table)
        self.site.use_country_table(table)

    def stop(self, *, wait: bool = False) -> None:
        super().stop(wait=wait)
        self.bulk.stop(wait=wait)
        self.site.stop(wait=wait)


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
