"""A station log that is added to stored standings gives what a fresh scoring gives."""

import random

import pytest

from core.jobs.standings import additions
from core.jobs.standings.scores import results_of
from core.store.results import places, standings
from tests.making import qso
from tests.rig import Rig

HUNTERS = [f"{prefix}{letter * 3}" for prefix in ("SP9", "DL1", "K1") for letter in "ABCD"] + ["DL/SP9AAA"]
STATIONS = ["SP1AAA", "SP1BBB", "SP1CCC"]
POINTS = """
title = "Sums"
start = 2024-06-01
end = 2024-06-03
bands = ["80m", "40m", "20m"]
points = [
  { stations = "SP1AAA", modes = "CW", value = 3 },
  { stations = "SP1CCC", modes = "DIGI", value = 0 },
  { stations = "SP1CCC", value = "1/3" },
  { stations = ["SP1AAA", "SP1BBB"], value = 2 },
]
multipliers = [{ dates = 2024-06-02, times = 2 }]
"""
SUMS = [
    'repeat = ["day", "band", "mode"]\nneed.points = 12\nconfirmation = true\nranking.by_region = true',
    'repeat = "band"\nneed.points = 6\nranking.by_mode = true\nranking.by_band = true',
    'repeat = { differ = ["band", "mode"], most = 2 }\nneed = { points = 5, all_of = ["SP1AAA", "SP1BBB"] }',
    'repeat = "always"\nlevels = [{ id = "bronze", need.points = 8 }, { id = "gold", need.points = 30 }]',
    'repeat = "day"\nneed.different.bands = 2\nstickers = [{ id = "cw", modes = "CW" }]',
]
NO_SUMS = [
    'need.points = 9\nbonuses = [{ per = "band", value = 1 }]',
    "need.points = 9\ncaps = [{ points = 10 }]",
    'need.points = 9\nranking.by = "stations"',
]


class SameProcess:
    """In place of the workers, so that the test sees which way each hunter went."""

    def __init__(self, rig, monkeypatch):
        self.added = 0
        self._rig = rig
        self._read = rig.core.workers.read
        self._with_log_added = additions.with_log_added
        monkeypatch.setattr(rig.core.workers, "read", self.read)
        monkeypatch.setattr(additions, "with_log_added", self.with_log_added)

    async def read(self, database, job, *arguments):
        if job is additions.results_for:
            return await job(self._rig.core.read, *arguments)
        return await self._read(database, job, *arguments)

    async def with_log_added(self, *arguments):
        results = await self._with_log_added(*arguments)
        self.added += len(results)
        return results


def some_qsos(chance, calls, count):
    """Some are before the award's dates, or on a band that it doesn't have."""
    days = ["05-31", "06-01", "06-01", "06-02", "06-02", "06-03"]
    made = []
    for _ in range(count):
        band, mode = chance.choice(["80m", "40m", "40m", "20m", "10m"]), chance.choice(["CW", "SSB", "FT8"])
        when = f"2024-{chance.choice(days)} {chance.randrange(24):02}:{chance.randrange(60):02}"
        made.append(qso(f"{chance.choice(calls)} {band} {mode} {when}"))
    return made


async def assert_as_if_fresh(rig):
    sql = rig.core.read
    fresh = await results_of(sql, rig.core.actions["sums"], HUNTERS)
    assert set(await standings.of_award(sql, "sums")) == {one.standing for one in fresh} - {None}
    expected = {place for one in fresh for place in (one.place, *one.side_places) if place}
    assert set(map(places.RankingEntry._make, await sql.rows("SELECT * FROM places"))) == expected


async def play(rig, chance):
    """Mostly new logs. Now and then one is mended or undone, a hunter sends his own, or the manager rules."""
    manager = await rig.appoint("Manager", "sums")
    operators = {station: await rig.appoint(station, "sums", station) for station in STATIONS}
    for step in range(14):
        station = chance.choice(STATIONS)
        log = some_qsos(chance, HUNTERS, 20)
        await operators[station].log(station, *log)
        await assert_as_if_fresh(rig)
        if step % 5 == 1:
            await operators[station].log(station, log[0]._replace(band="20m", mode="CW"), *log[1:])
        elif step == 3:
            await rig.person("Ann").log(HUNTERS[1], *some_qsos(chance, STATIONS, 4))
        elif step == 4:
            await manager.say(f"/manage strike sums {log[0].call} #1 a slip")
        elif step == 8:
            await operators[station].say("/undo")
        await assert_as_if_fresh(rig)


@pytest.mark.parametrize(("seed", "rules"), list(enumerate(SUMS + NO_SUMS)))
async def test_standings_and_places_equal_a_fresh_scoring(seed, rules, tmp_path, workers, monkeypatch):
    async with Rig(tmp_path / "bot.db", workers, "2024-06-20", {}).running() as rig:
        await rig.add_award(POINTS + rules, "sums.toml")
        scoring = SameProcess(rig, monkeypatch)
        await play(rig, random.Random(seed))
    if rules in SUMS:
        assert scoring.added > 10
    else:
        assert scoring.added == 0


async def test_a_hunter_who_was_stale_already_is_scored_afresh(tmp_path, workers):
    async with Rig(tmp_path / "bot.db", workers, "2024-06-20", {}).running() as rig:
        await rig.add_award(POINTS + "need.points = 100", "sums.toml")
        operator = await rig.appoint("Operator", "sums", "SP1BBB")
        await operator.log("SP1BBB", "SP9AAA 40m CW 2024-06-01 10:00", "SP9BBB 40m CW 2024-06-01 10:05")
        async with rig.core.transaction() as sql:
            await sql.run("UPDATE places SET points = '50', score = 50")
            await sql.run("INSERT INTO stale (award, hunter) VALUES ('sums', 'SP9AAA')")
            await sql.run("INSERT INTO unscored VALUES ('sums', 'SP9BBB', 0)")
        await operator.log("SP1BBB", "SP9AAA 80m SSB 2024-06-03 12:00", "SP9BBB 80m SSB 2024-06-03 12:05")
        assert await rig.core.read.column("SELECT points FROM places") == ["4", "4"]
