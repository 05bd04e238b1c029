"""SQLite before 3.51.3 can lose commits if a second connection checkpoints. So no second connection may write."""

import asyncio
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from core.refusal import Refusal
from core.store.database import open_database
from core.store.inspection import inspect_database
from core.store.sqlite.database_file import back_up
from core.store.sqlite.snapshots import quick_snapshot, snapshot
from tests.test_cli import awardbot

MEGABYTE = "INSERT INTO settings VALUES (hex(randomblob(8)), zeroblob(1000000))"


def can_write(connection):
    try:
        connection.execute("PRAGMA wal_checkpoint(PASSIVE)")
    except sqlite3.OperationalError:
        return False
    return True


async def test_only_the_writer_can_checkpoint(monkeypatch):
    path = Path("bot.db")
    opened = []
    connect = sqlite3.connect

    def noting(database, *arguments, **options):
        connection = connect(database, *arguments, **options)
        opened.append((str(database), options.get("uri", False), connection))
        return connection

    async with open_database(path):
        pass
    monkeypatch.setattr(sqlite3, "connect", noting)
    monkeypatch.setattr("core.store.database.migrate", lambda *_: None)  # it has closed before the writer opens
    async with open_database(path) as db:
        async with db.transaction() as sql:
            await sql.run(MEGABYTE)
        back_up(path, Path("copy.db"))
        inspect_database(path, 60)
        async with snapshot(path), quick_snapshot(path.absolute()):
            pass
        ways_in = [(name, is_uri) for name, is_uri, _ in opened if "bot.db" in name and not name.endswith(".lock")]
        able = []
        for name, is_uri in ways_in:
            with closing(connect(name, uri=is_uri)) as connection:
                able.append(can_write(connection))
            if able[-1]:
                async with db.transaction() as sql:  # so that the next one has something to move
                    await sql.run(MEGABYTE)
    assert able == [True] + [False] * 6


async def test_the_writer_keeps_its_log_short():
    async with open_database(Path("bot.db")) as db:
        for _ in range(40):
            async with db.transaction(bulk=True) as sql:
                await sql.run(MEGABYTE)
        assert Path("bot.db-wal").stat().st_size < 15_000_000 < Path("bot.db").stat().st_size


@pytest.mark.parametrize(("command", "code"), [(["backup", "copy.db"], 0), (["doctor"], 1), (["chat"], 2)])
async def test_a_command_beside_the_bot_moves_nothing_into_the_file(command, code):
    path = Path("bot.db").absolute()
    async with open_database(path) as db:
        async with db.transaction() as sql:
            await sql.run(MEGABYTE)
        before = path.stat().st_size
        assert (await asyncio.to_thread(awardbot, *command, db=path)).returncode == code
        assert path.stat().st_size == before < 1_000_000


async def test_a_table_whose_index_has_lost_a_commit_is_found_damaged():
    path = Path("bot.db")
    async with open_database(path) as db:
        page = await db.read.value("SELECT rootpage FROM sqlite_master WHERE name = 'users_by_account'")
    before = path.read_bytes()[(page - 1) * 4096 : page * 4096]
    async with open_database(path) as db, db.transaction() as sql:
        await sql.run("INSERT INTO users VALUES (1, 'telegram', '1', 1, 'Ann', 'en', NULL, 0)")
    assert inspect_database(path, 60).is_checked_whole
    with path.open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(before)
    with pytest.raises(Refusal, match="database_damaged"):
        inspect_database(path, 60)
