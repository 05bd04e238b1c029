"""Looking a database over without changing it, whether or not the bot is running on it."""

import sqlite3
import time
from contextlib import closing
from pathlib import Path
from typing import NamedTuple

from core.refusal import Refusal
from core.store.database import MIGRATIONS
from core.store.formats import check_format
from core.store.sqlite.database_file import read_only_uri

_STEPS_BETWEEN_LOOKS_AT_THE_CLOCK = 1000


class Inspection(NamedTuple):
    format: int
    is_checked_whole: bool  # False if the time ran out first
    has_owner: bool
    country_table: str | None  # one that the owner has sent in chat


def inspect_database(path: Path, most_seconds: float) -> Inspection:
    """Raises a Refusal if the file is damaged, or not one that this release can use."""
    uri = read_only_uri(path)
    if not Path(f"{path.resolve()}-wal").exists():
        uri += "&immutable=1"  # nobody has it open, and a reader would leave a -wal and a -shm file behind
    try:
        with closing(sqlite3.connect(uri, uri=True)) as connection:
            version = check_format(connection, path, len(MIGRATIONS))
            stored = {}
            if version >= 2:
                stored = dict(connection.execute("SELECT name, value FROM settings"))
            is_checked_whole = _check_pages(connection, path, most_seconds)
    except sqlite3.Error as error:
        if error.sqlite_errorname == "SQLITE_CORRUPT":
            raise Refusal("doctor.database_damaged", path=str(path)) from error
        raise Refusal("doctor.database_unreadable", path=str(path), cause=str(error)) from error
    return Inspection(version, is_checked_whole, "owner" in stored, stored.get("country_table"))


def _check_pages(connection: sqlite3.Connection, path: Path, most_seconds: float) -> bool:
    deadline = time.monotonic() + most_seconds
    connection.set_progress_handler(lambda: time.monotonic() > deadline, _STEPS_BETWEEN_LOOKS_AT_THE_CLOCK)
    try:
        # Not quick_check: a lost page may leave a sound table whose index disagrees with it.
        (verdict,) = connection.execute("PRAGMA integrity_check(1)").fetchone()
    except sqlite3.OperationalError as error:
        if error.sqlite_errorname == "SQLITE_INTERRUPT":
            return False
        raise
    if verdict != "ok":
        raise Refusal("doctor.database_damaged", path=str(path))
    return True
