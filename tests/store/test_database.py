import asyncio
import gzip
import json
import re
import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.logs import read_log
from core.radio.qso import Qso
from core.refusal import Refusal
from core.store import database
from core.store.database import MIGRATIONS, open_database
from core.store.logbook.records import from_record, to_record
from tests.commands.qsos import ENOUGH
from tests.rig import Rig
from tests.store.make_release import NOW, RELEASES, live_a_little
from tests.test_cli import awardbot


async def assert_whole(rig, codes):
    """All that `live_a_little` stored is there, as its users would see it."""
    ann, annie, bob = rig.person("Ann", language="pl"), rig.person("annie", "discord"), rig.person("Bob")
    await rig.core.finish_background()
    assert await rig.core.read.column("PRAGMA integrity_check") == ["ok"]
    letters = await annie.letters()
    assert sum("Congratulations" in letter for letter in letters) == 1
    assert len(await ann.platform.letters("club")) == 2
    status = await ann.say("/status")
    for shown in ("1000 / 900", "Confirmed: 1000 points", "20 / 20", "15 / 80"):
        assert shown in status
    assert "struck by the manager: a pirate" in await annie.say("/qsos otton")
    assert "Żółć" in str(read_log((await annie.say("/export")).file.data).qsos)
    assert "Your bands: 40m. Your modes: CW.\nQuiet hours: 22:00–07:00 (Europe/Warsaw)" in await annie.say("/watch")
    assert "1. K1XYZ 300" in await bob.say("/ranking otton dx")
    assert "Final results" in await bob.say("/ranking spring")
    assert "pip-2019" not in await bob.say("/awards")
    assert "7020 CW" in await bob.say("/active otton")
    assert "genuine and valid.\nSP9XYZ" in (verdict := await bob.say(f"/verify {codes['diploma']}"))
    assert "No. 1," in verdict
    assert "waiting.adi: 1 new QSO" in await bob.say("/call SQ9BOB")
    assert "You are now an operator" in await bob.say(f"/join {codes['invitation']}")
    assert "accepted SP9XYZ" in await rig.person("Manager").say("/manage history otton")
    assert "Taken back: second.adi" in await ann.say("/undo")


def test_the_current_format_has_its_database():
    assert (RELEASES / f"format-{len(MIGRATIONS)}.db.gz").exists()


@pytest.mark.parametrize("release", sorted(RELEASES.glob("*.db.gz")), ids=lambda path: path.name)
async def test_every_released_database_opens_whole(release, tmp_path, workers):
    (tmp_path / "old.db").write_bytes(gzip.decompress(release.read_bytes()))
    async with Rig(tmp_path / "old.db", workers, NOW).running() as rig:
        await assert_whole(rig, json.loads(release.with_name(release.name.replace("db.gz", "json")).read_text()))


async def test_a_backup_of_a_live_database_restores(tmp_path, workers):
    async with Rig(tmp_path / "live.db", workers, NOW).running() as rig:
        codes = await live_a_little(rig)
        async with rig.core.transaction() as sql:
            await sql.run("DELETE FROM qsos")  # a write in progress is not in the copy
            assert (await asyncio.to_thread(awardbot, "backup", "copy.db", db=rig.path)).returncode == 0
    async with Rig(tmp_path / "copy.db", workers, NOW).running() as restored:
        await assert_whole(restored, codes)


@pytest.mark.parametrize(
    ("stamp", "key"), [("user_version = 99", "setup.newer_database"), ("application_id = 7", "setup.foreign_database")]
)
async def test_a_newer_or_foreign_database_is_refused_untouched(stamp, key):
    path = Path("bot.db")
    async with open_database(path):
        pass
    with closing(sqlite3.connect(path)) as connection:
        connection.execute(f"PRAGMA {stamp}")
    before = path.read_bytes()
    with pytest.raises(Refusal, match=key):
        async with open_database(path):
            pass
    assert path.read_bytes() == before


async def test_a_migration_is_applied_once_and_whole_or_not_at_all(tmp_path, workers, monkeypatch):
    rig, step = Rig(tmp_path / "bot.db", workers, NOW), tmp_path / "next.sql"
    async with rig.running():
        await rig.owner.log("SP9XYZ", *ENOUGH)
        assert await rig.core.read.value("PRAGMA journal_mode") == "wal"
    monkeypatch.setattr(database, "MIGRATIONS", [*MIGRATIONS, step])
    step.write_text("CREATE TABLE extra (x); DELETE FROM qsos; nonsense;")
    with pytest.raises(Refusal, match="bad_database"):
        async with rig.running():
            pass
    step.write_text("CREATE TABLE extra (x);")
    for _ in range(2):
        async with rig.running():
            assert "900 / 900" in await rig.owner.say("/status")


@given(st.lists(st.text(st.characters(exclude_categories=["Cs"])), min_size=14, max_size=14))
def test_a_record_keeps_each_field_in_its_place(texts):
    stored = from_record(to_record(Qso("SP1ABC", 1_700_000_000, "40m", "CW", *texts)))
    assert stored[4:] == tuple(re.sub("[\0\x1e\x1f]", " ", text) for text in texts)


LONG_QUERY = "WITH RECURSIVE up(n) AS (SELECT 1 UNION ALL SELECT n + 1 FROM up WHERE n < ?) SELECT max(n) FROM up"


async def test_a_long_query_lets_others_go_first_and_still_gives_its_answer(tmp_path):
    async with open_database(tmp_path / "bot.db") as db:
        long = asyncio.create_task(db.read.value(LONG_QUERY, 3_000_000))
        await asyncio.sleep(0)
        await asyncio.sleep(0)
        assert await db.read.value(LONG_QUERY, 10) == 10
        assert not long.done()
        assert await long == 3_000_000


async def test_many_short_queries_in_a_row_let_others_run(tmp_path):
    async with open_database(tmp_path / "bot.db") as db:
        other = asyncio.create_task(asyncio.sleep(0))
        for _ in range(20_000):
            await db.read.value("SELECT 1")
        assert other.done()


async def test_a_brief_transaction_is_hidden_until_it_ends_and_rolls_back_like_any_other(tmp_path):
    async def write(db, award, *, then_fail):
        async with db.transaction(brief=True) as sql:
            await sql.run("INSERT INTO published VALUES (?)", award)
            assert award not in await db.read.column("SELECT award FROM published")
            if then_fail:
                raise ZeroDivisionError

    async with open_database(tmp_path / "bot.db") as db:
        await write(db, "kept", then_fail=False)
        with pytest.raises(ZeroDivisionError):
            await write(db, "dropped", then_fail=True)
        assert await db.read.column("SELECT award FROM published") == ["kept"]
