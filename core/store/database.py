"""The SQLite file: one connection that writes, in turns, and others that read beside it.

Before 3.51.3, SQLite can lose commits when one connection checkpoints while another writes. So only the writer may
checkpoint, which it does within its commits. Every other connection, in any process, has to be read-only: one that
can write also checkpoints when it closes.
"""

import asyncio
import logging
import sqlite3
from collections.abc import AsyncIterator
from contextlib import AsyncExitStack, asynccontextmanager, closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

import aiosqlite

from core.refusal import Refusal
from core.store.formats import APPLICATION_ID, check_sqlite, migrate
from core.store.register import Register
from core.store.sqlite.connections import QuickSql, QuickWriter, Sql
from core.store.sqlite.database_file import named_errors, only_instance, read_only_uri

MIGRATIONS = sorted(Path(__file__).with_name("migrations").glob("*.sql"))
LOW_DISK_BYTES = 100 << 20
log = logging.getLogger(__name__)


class StorageFailure(Refusal):
    """The disk is full or failing. Whatever was being written has been rolled back."""


class _Shortcuts(NamedTuple):
    """The connections that keep people from waiting."""

    writer: sqlite3.Connection  # the writing thread's, for use in the event loop's own thread
    reader: sqlite3.Connection  # for use there too


class Database:
    def __init__(
        self,
        path: Path,
        writer: aiosqlite.Connection,
        reader: aiosqlite.Connection,
        shortcuts: _Shortcuts | None = None,
        register: Register | None = None,
    ) -> None:
        self.path = path
        self.read = Sql(reader)
        self.write_failure = ""  # SQLite's words for the last one, until `try_writing` has succeeded
        self._writer = writer
        self._register = register or Register(path)
        self._turn = asyncio.Lock()
        self._ordinary_turn = asyncio.Lock()
        self._bulk_turn = asyncio.Lock()
        self._brief = Sql(writer)
        if shortcuts:
            self.read = QuickSql(reader, shortcuts.reader)
            self._brief = QuickWriter(writer, shortcuts.writer)

    @asynccontextmanager
    async def transaction(self, *, bulk: bool = False, brief: bool = False, urgent: bool = False) -> AsyncIterator[Sql]:
        """A bulk one is a piece of long work that the next start would redo.

        It doesn't wait for the disk, and only one at a time queues for a turn, so a user's write waits for no more.
        An urgent one goes before all that are waiting.
        A brief one touches only the rows that it names. It needn't hand each statement to a thread, so it ends sooner.
        """
        async with AsyncExitStack() as turns:
            waiting = "FULL"
            if bulk:
                waiting = "NORMAL"
                await turns.enter_async_context(self._bulk_turn)
            if not urgent:
                await turns.enter_async_context(self._ordinary_turn)
            await turns.enter_async_context(self._turn)
            try:
                await self._writer.executescript(f"PRAGMA synchronous = {waiting}; BEGIN IMMEDIATE")
                if brief:
                    yield self._brief
                else:
                    yield Sql(self._writer)
                await self._writer.commit()
            except BaseException as error:
                await self._writer.rollback()
                if isinstance(error, sqlite3.OperationalError) and error.sqlite_errorname != "SQLITE_ERROR":
                    log.error("Can't write to %s: %s. Is the disk full?", self.path, error)
                    self.write_failure = str(error)
                    raise StorageFailure("errors.storage") from error
                raise

    async def add_to_register(self, diplomas: list[Any]) -> None:
        """Call it once they are committed, and before they leave the bot."""
        try:
            await asyncio.to_thread(self._register.add, diplomas)
        except OSError as error:
            log.error("Can't write to %s: %s. Is the disk full?", self._register.path, error)
            raise StorageFailure("errors.storage") from error

    async def try_writing(self) -> None:
        """Write a page as it already is. A transaction that writes nothing would succeed on a full disk too."""
        with suppress(StorageFailure):
            async with self.transaction() as sql:
                await sql.run(f"PRAGMA application_id = {APPLICATION_ID}")
            self.write_failure = ""

    async def end_checkpoint(self) -> None:
        """Wait for the commit in hand, and so for its checkpoint."""
        async with self._turn:
            pass

    async def scrub(self) -> bool:
        """Empty the write-ahead log, which still holds what was just deleted. False if a reader is in the way."""
        async with self._turn:
            busy, *_ = await Sql(self._writer).row("PRAGMA wal_checkpoint(TRUNCATE)")
        return not busy


@asynccontextmanager
async def open_database(path: Path) -> AsyncIterator[Database]:
    """Create or migrate the file, and keep other instances away from it."""
    check_sqlite()
    async with AsyncExitStack() as stack:
        with named_errors(path):
            path.parent.mkdir(parents=True, exist_ok=True)
            stack.enter_context(only_instance(path))
            register = Register(path)
            await asyncio.to_thread(register.skip_ahead_if_lost, len(MIGRATIONS))
            await asyncio.to_thread(migrate, path, MIGRATIONS)
            writing = sqlite3.connect(path, isolation_level=None, timeout=2, check_same_thread=False)
            writer = await stack.enter_async_context(aiosqlite.Connection(lambda: writing, iter_chunk_size=64))
            await writer.executescript(
                "PRAGMA foreign_keys = ON; PRAGMA wal_autocheckpoint = 2000; PRAGMA secure_delete = ON;"
                "PRAGMA cache_size = -30000; PRAGMA journal_size_limit = 67108864; PRAGMA temp_store = MEMORY"
            )
            await asyncio.to_thread(register.reconcile, writing)
            uri = read_only_uri(path)
            reader = await stack.enter_async_context(aiosqlite.connect(uri, uri=True, isolation_level=None))
            reading = stack.enter_context(closing(sqlite3.connect(uri, uri=True, isolation_level=None, timeout=0)))
        yield Database(path, writer, reader, _Shortcuts(writing, reading), register)
