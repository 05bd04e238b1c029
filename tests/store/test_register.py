"""No diploma's number is given twice, whichever backup is restored."""

import os
import re
import shutil
import sqlite3
import threading
from contextlib import closing

import pytest

from core.jobs.organising import print_runs
from core.refusal import Refusal
from core.store import database
from core.store.database import open_database
from core.store.results import diplomas
from core.store.sqlite.database_file import back_up
from tests.commands.diplomas import pages, qr_on, worked_in_turn
from tests.commands.qsos import AAA, BBB, SPRING
from tests.rig import Rig


class Club:
    def __init__(self, folder, workers):
        self.rig = Rig(folder / "bot.db", workers, "2024-06-20 12:00", files={})
        self.backup, self.register = folder / "backup.db", folder / "bot.db.diplomas"
        self.running = self.rig.running

    def restore(self):
        """As the docs say."""
        for ending in ("-wal", "-shm"):
            self.rig.path.with_name(f"bot.db{ending}").unlink(missing_ok=True)
        shutil.copy(self.backup, self.rig.path)

    async def earn(self, call):
        """The number and the code on the diploma."""
        hunter = self.rig.person(call)
        await hunter.log(call, AAA, BBB)
        pdf = (await hunter.say("/diploma spring Name")).file.data
        return int(re.search(r"No\. (\d+)", pages(pdf)[0])[1]), qr_on(pdf)[0]

    async def verdict(self, code):
        return await self.rig.owner.say(code)


@pytest.fixture
def format_3(tmp_path, monkeypatch):
    if len(database.MIGRATIONS) < 3:
        (tmp_path / "0003_later.sql").write_text("SELECT 1;")
        monkeypatch.setattr(database, "MIGRATIONS", [*database.MIGRATIONS, tmp_path / "0003_later.sql"])


@pytest.fixture
async def club(tmp_path, workers, format_3):
    """Its backup has diploma No. 1."""
    club = Club(tmp_path, workers)
    async with club.running() as rig:
        await rig.add_award(SPRING)
        club.manager = await rig.appoint("Manager", "spring")
        assert (await club.earn("SP9AAA"))[0] == 1
        back_up(rig.path, club.backup)
    return club


async def test_a_diploma_from_after_the_backup_keeps_its_number_and_verifies_once_its_qsos_are_back(club):
    async with club.running():
        number, code = await club.earn("SP9BBB")
    club.restore()
    async with club.running():
        assert "genuine and valid" not in await club.verdict(code)
        assert (number, (await club.earn("SP9CCC"))[0]) == (2, 3)
        assert await club.earn("SP9BBB") == (2, code)
        assert "genuine and valid" in await club.verdict(code)
    assert len(club.register.read_text().splitlines()) == 3


async def log_of_three(club):
    for station, day in (("SP1AAA", 4), ("SP1BBB", 5)):
        operator = await club.rig.appoint(station, "spring", station)
        await operator.log(station, *worked_in_turn(["DL1AAA", "DL2AAA", "DL3AAA"], day))


async def test_a_print_run_is_registered_with_one_flush_beside_the_event_loop(club, monkeypatch):
    flushed_in, fsync = [], os.fsync
    async with club.running():
        await log_of_three(club)
        with monkeypatch.context() as patch:
            patch.setattr(os, "fsync", lambda file: (flushed_in.append(threading.current_thread()), fsync(file)))
            await club.manager.say("/manage diplomas spring")
    (thread,) = flushed_in
    assert thread is not threading.current_thread()
    club.restore()
    async with club.running():
        assert (await club.earn("SP9BBB"))[0] == 5


async def test_a_print_run_that_is_rolled_back_takes_no_numbers(club, monkeypatch):
    register = print_runs.register

    async def failing_at_the_last(sql, action, hunter, keys, now):
        if hunter == "DL3AAA":
            raise Refusal("errors.storage")
        return await register(sql, action, hunter, keys, now)

    monkeypatch.setattr(print_runs, "register", failing_at_the_last)
    async with club.running():
        await log_of_three(club)
        assert not (await club.manager.say("/manage diplomas spring")).file
    async with club.running():
        assert (await club.earn("SP9BBB"))[0] == 2


async def test_no_diploma_leaves_until_the_register_takes_it(club):
    async with club.running() as rig:
        kept = club.register.rename(club.register.with_name("kept"))
        club.register.mkdir()
        await rig.person("SP9BBB").log("SP9BBB", AAA, BBB)
        refusal = await rig.person("SP9BBB").say("/diploma spring Name")
        assert not refusal.file
        assert "tell the bot's owner" in refusal
        club.register.rmdir()
        kept.rename(club.register)
        assert (await club.earn("SP9BBB"))[0] == 2
    club.restore()
    async with club.running():
        assert (await club.earn("SP9CCC"))[0] == 3


async def test_a_torn_last_line_spoils_no_other(club):
    with club.register.open("ab") as file:
        file.write(b'["ABCDEFGHJK", "spr\xc5\0\0')
    async with club.running():
        await club.earn("SP9BBB")
    club.restore()
    async with club.running():
        assert (await club.earn("SP9CCC"))[0] == 3


async def test_an_unofficial_sheet_is_not_registered(rig, ann):
    await rig.add_award(SPRING)
    await ann.log("SP9XYZ", AAA, BBB)
    assert (await ann.say("/diploma spring Ann")).file
    assert rig.path.with_name("bot.db.diplomas").read_text() == ""


async def test_a_revoked_code_stays_void_and_the_one_after_it_outlives_a_restore(club):
    async with club.running() as rig:
        _, first = await club.earn("SP9AAA")
        async with rig.core.transaction() as sql:
            await diplomas.revoke(sql, "SP9AAA")
    async with club.running():
        assert "genuine" not in await club.verdict(first)
        _, second = await club.earn("SP9AAA")
    club.restore()
    async with club.running():
        assert "genuine" not in await club.verdict(first)
        assert "genuine and valid" in await club.verdict(second)


async def test_a_register_that_is_deleted_beside_a_live_database_is_made_again_and_nothing_is_skipped(club):
    async with club.running() as rig:
        await club.earn("SP9BBB")
        await club.earn("SP9CCC")
        async with rig.core.transaction() as sql:
            await diplomas.revoke(sql, "SP9CCC")
    club.register.unlink()
    async with club.running():
        pass
    club.restore()
    async with club.running():
        assert (await club.earn("SP9DDD"))[0] == 4


async def test_after_a_dead_disk_the_numbers_skip_ahead_once(club, caplog):
    club.restore()
    club.register.unlink()
    async with club.running():
        assert "spring from 1101" in caplog.text  # the next hundred above No. 1, one hunter and 1000
        assert (await club.earn("SP9AAA"))[0] == 1
        assert (await club.earn("SP9BBB"))[0] == 1101
    club.restore()
    async with club.running():
        assert (await club.earn("SP9CCC"))[0] == 1102
        assert "SP9AAA" in (await club.manager.say("/manage results spring")).file.data.decode()
        back_up(club.rig.path, club.backup)
    club.restore()
    club.register.unlink()
    async with club.running():
        assert (await club.earn("SP9DDD"))[0] == 2201


@pytest.mark.parametrize(
    "step", ["pathlib.Path.replace", "core.store.database.migrate", "core.store.register._put_back_diplomas"]
)
async def test_the_skip_outlives_a_start_that_is_cut_short(club, monkeypatch, step):
    club.restore()
    club.register.unlink()
    with monkeypatch.context() as patch:
        patch.setattr(step, lambda *_: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            async with open_database(club.rig.path):
                pass
    async with club.running():
        assert (await club.earn("SP9BBB"))[0] == 1101


async def test_a_backup_from_before_registers_skips_nothing(tmp_path, format_3):
    database.migrate(tmp_path / "old.db", database.MIGRATIONS[:2])
    with closing(sqlite3.connect(tmp_path / "old.db")) as old:
        old.executescript("INSERT INTO awards (id) VALUES ('spring'); INSERT INTO serials VALUES ('spring', 'K1A', 7)")
    back_up(tmp_path / "old.db", tmp_path / "bot.db")
    for call, number in (("K1B", 8), ("K1C", 9)):
        async with open_database(tmp_path / "bot.db") as db, db.transaction() as sql:
            assert await diplomas.serial_for(sql, "spring", call) == number
