"""Whether a file and this SQLite are fit for the store, and bringing an older file up to date."""

import logging
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from core.refusal import Refusal
from core.store.sqlite.database_file import back_up, read_only_uri

APPLICATION_ID = int.from_bytes(b"awrd")
OLDEST_SQLITE = (3, 35)  # for RETURNING, and ON CONFLICT DO UPDATE with no target
log = logging.getLogger(__name__)


def check_sqlite() -> str:
    """The version of Python's SQLite. Raises a Refusal if the store's SQL wouldn't run on it."""
    if sqlite3.sqlite_version_info < OLDEST_SQLITE:
        raise Refusal("setup.old_sqlite", found=sqlite3.sqlite_version, needed=".".join(map(str, OLDEST_SQLITE)))
    with closing(sqlite3.connect(":memory:")) as connection:
        try:
            connection.execute("SELECT * FROM json_each('[]')")  # before 3.38 a build may lack it
        except sqlite3.OperationalError:
            raise Refusal("setup.sqlite_without_json", found=sqlite3.sqlite_version) from None
    return sqlite3.sqlite_version


def migrate(path: Path, migrations: Sequence[Path]) -> None:
    """Each of the scripts makes the next format."""
    if path.exists():
        with closing(sqlite3.connect(read_only_uri(path), uri=True)) as look:
            check_format(look, path, len(migrations))
    with closing(sqlite3.connect(path, isolation_level=None)) as connection:
        (version,) = connection.execute("PRAGMA user_version").fetchone()
        connection.executescript("PRAGMA journal_mode = WAL; PRAGMA secure_delete = ON; PRAGMA cache_size = -100000")
        is_upgrade = 0 < version < len(migrations)
        if is_upgrade:
            copy = path.with_name(f"{path.name}.format-{version}")
            log.warning("Upgrading the database to format %s. The old one is kept as %s", len(migrations), copy)
            back_up(path, copy)
        for number, script in enumerate(migrations[version:], version + 1):
            _apply(connection, number, script)
        if is_upgrade:
            log.warning("The database is upgraded")


def _apply(connection: sqlite3.Connection, number: int, script: Path) -> None:
    """In one transaction, which closing the connection or a kill rolls back."""
    parts = [script, *sorted(script.with_suffix("").glob("*.sql"))]  # a long one goes on in a folder of its name
    connection.executescript("\n".join(["BEGIN;", *(part.read_text(encoding="utf-8") for part in parts)]))
    if number == 2:
        from compat.format_2 import fill_new_tables  # large, and needed once in a database's life

        fill_new_tables(connection)
    connection.execute(f"PRAGMA user_version = {number}")
    connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
    connection.execute("COMMIT")


def check_format(connection: sqlite3.Connection, path: Path, newest: int) -> int:
    """The file's format. Raises a Refusal if it is another program's, or a newer awardbot's."""
    version, application, tables = connection.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_user_version, pragma_application_id"
    ).fetchone()
    if tables and application != APPLICATION_ID:
        raise Refusal("setup.foreign_database", path=str(path))
    if version > newest:
        raise Refusal("setup.newer_database", path=str(path), found=version, known=newest)
    return int(version)
