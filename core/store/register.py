"""The register: a file beside the database with a line of JSON for each official diploma.

It is only added to, and restoring a backup doesn't touch it. So it knows the numbers and codes that the backup lacks.
"""

import json
import logging
import os
import sqlite3
import threading
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, NamedTuple

from core.store.formats import check_format
from core.store.sqlite.database_file import read_only_uri

_FIRST_FORMAT = 3  # earlier releases kept no register
_SPARE_NUMBERS = 1000
_SKIP = (
    "SELECT id, (SELECT coalesce(max(serial), 0) FROM serials WHERE award = awards.id)"
    " + (SELECT count(*) FROM standings WHERE award = awards.id) FROM awards"
)
_RESERVE = (
    "INSERT OR REPLACE INTO serials SELECT ?1, '', ?2"
    " WHERE ?2 > (SELECT coalesce(max(serial), 0) FROM serials WHERE award = ?1)"
)
log = logging.getLogger(__name__)


class _Line(NamedTuple):
    """A row of `diplomas`. One with no code only keeps a number, and with no hunter either, all numbers up to it."""

    code: str
    award: str
    hunter: str
    goals: str
    basis: str
    serial: int
    issued_at: int


_COLUMNS = ", ".join(_Line._fields)


class Register:
    """Every method waits for the disk, so it is for a thread."""

    def __init__(self, database: Path) -> None:
        self.path = database.with_name(f"{database.name}.diplomas")
        self._database = database
        self._codes: set[str] = set()
        self._turn = threading.Lock()

    def add(self, diplomas: Iterable[tuple[Any, ...]]) -> None:
        """Those that are official and new to it."""
        lines = [_Line(*diploma[: len(_Line._fields)]) for diploma in diplomas]
        with self._turn:
            if new := [line for line in lines if line.serial and line.code not in self._codes]:
                _append(self.path, new)
                self._codes.update(line.code for line in new)

    def skip_ahead_if_lost(self, newest_format: int) -> None:
        """For a backup that is restored without its register. It is known by not being in WAL mode yet.

        The first write to the database ends that, so the skip goes into a new register beforehand.
        """
        if self.path.exists() or not self._database.exists():
            return
        with closing(sqlite3.connect(read_only_uri(self._database), uri=True)) as look:
            found_format = check_format(look, self._database, newest_format)
            if found_format < _FIRST_FORMAT or look.execute("PRAGMA journal_mode").fetchone() == ("wal",):
                return
            lines = [_number(award, "", _safely_above(most)) for award, most in look.execute(_SKIP)]
        log.warning(
            "This database is a restored backup, and %s is missing. To give no diploma's number twice, they go on: %s",
            self.path,
            ", ".join(f"{line.award} from {line.serial + 1}" for line in lines),
        )
        partial = self.path.with_name(f"{self.path.name}.partial")
        partial.unlink(missing_ok=True)
        _append(partial, lines)
        partial.replace(self.path)
        _flush_folder(self.path.parent)

    def reconcile(self, connection: sqlite3.Connection) -> None:
        """Give the register and the database each what only the other has. The connection is the writer's."""
        lines = self._read()
        with connection:
            connection.execute("BEGIN")
            query = f"SELECT {_COLUMNS} FROM diplomas WHERE serial NOT NULL ORDER BY issued_at"
            stored = [_Line(*row) for row in connection.execute(query)]
            codes = {line.code for line in lines}
            new = [line for line in stored if line.code not in codes]
            numbers = {(line.award, line.hunter, line.serial) for line in lines + new}
            query = "SELECT award, hunter, serial FROM serials"
            new += [_number(*row) for row in connection.execute(query) if row not in numbers]
            _append(self.path, new)
            _flush_folder(self.path.parent)
            lines += new
            _put_back_numbers(connection, lines)
            _put_back_diplomas(connection, lines, {line.code for line in stored})
        self._codes = {line.code for line in lines}

    def _read(self) -> list[_Line]:
        lines = []
        with suppress(FileNotFoundError):
            for text in self.path.read_bytes().splitlines():
                with suppress(ValueError, TypeError):  # torn by a power cut, before its diploma could leave
                    lines.append(_Line(*json.loads(text)))
        return lines


def _number(award: str, hunter: str, serial: int) -> _Line:
    return _Line("", award, hunter, "", "", serial, 0)


def _safely_above(number: int) -> int:
    """A round number, with room for hunters who came after the backup."""
    return ((number + _SPARE_NUMBERS) // 100 + 1) * 100


def _put_back_numbers(connection: sqlite3.Connection, lines: list[_Line]) -> None:
    numbers = [(line.award, line.hunter, line.serial) for line in lines]
    connection.executemany("INSERT OR IGNORE INTO serials VALUES (?, ?, ?)", numbers)
    # A number is ignored above if its hunter has another by now. It still mustn't be given again.
    highest = dict(sorted((line.award, line.serial) for line in lines))
    connection.executemany(_RESERVE, highest.items())


def _put_back_diplomas(connection: sqlite3.Connection, lines: list[_Line], stored: set[str]) -> None:
    """A diploma gets a second code only when its first is revoked, so the latest one holds."""
    latest = {(line.award, line.hunter, line.goals, line.basis): line for line in lines if line.code}
    known = stored | {code for (code,) in connection.execute("SELECT code FROM revoked_codes")}
    if lost := [line for line in latest.values() if line.code not in known]:
        connection.executemany(f"INSERT OR REPLACE INTO diplomas ({_COLUMNS}) VALUES (?, ?, ?, ?, ?, ?, ?)", lost)
        log.warning("Diplomas that the database lacked are put back from the register: %s", len(lost))


def _append(path: Path, lines: list[_Line]) -> None:
    text = "".join(f"{json.dumps(line)}\n" for line in lines).encode()
    with path.open("a+b") as file:
        file.seek(max(file.tell() - 1, 0))
        if file.read(1) not in (b"", b"\n"):  # a torn line mustn't spoil the next
            text = b"\n" + text
        file.write(text)
        file.flush()
        os.fsync(file.fileno())


def _flush_folder(path: Path) -> None:
    """So that a new file's name outlasts a power cut. Windows can't open a folder."""
    with suppress(OSError):
        folder = os.open(path, os.O_RDONLY)
        try:
            os.fsync(folder)
        finally:
            os.close(folder)
