"""Reading the database from another process."""

import sqlite3
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, closing
from functools import lru_cache
from pathlib import Path

from core.store.sqlite.connections import BlockingSql, Sql
from core.store.sqlite.database_file import read_only_uri


@asynccontextmanager
async def snapshot(path: Path) -> AsyncIterator[Sql]:
    """A reading connection that sees one moment."""
    with closing(sqlite3.connect(read_only_uri(path), uri=True, isolation_level=None)) as connection:
        connection.executescript("PRAGMA mmap_size = 1000000000; BEGIN")
        yield BlockingSql(connection)


@asynccontextmanager
async def quick_snapshot(path: Path) -> AsyncIterator[Sql]:
    """The same for many small jobs, to which opening the file and compiling their queries would add a third."""
    connection = _kept_open(path)
    connection.execute("BEGIN")
    try:
        yield BlockingSql(connection)
    finally:
        connection.rollback()


@lru_cache(maxsize=1)
def _kept_open(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(read_only_uri(path), uri=True, isolation_level=None)
