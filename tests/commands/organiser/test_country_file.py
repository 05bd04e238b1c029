"""The owner sends a newer country file."""

import pytest

from core.jobs.base.hosted_award import award_from
from core.jobs.base.workers import Workers
from core.radio.countries import use_country_table
from core.radio.prefixes import country_table
from core.rules.engine.judge import judge_of
from tests.commands.qsos import CHOJNA
from tests.rig import Rig


def cty_dat(version):
    """The bundled table as a file of another date, in which K1 has become Polish."""
    entries = []
    for line in country_table().splitlines():
        prefix, continent, name, aliases = line.split("\t")
        kept = [alias for alias in aliases.split() if not alias.startswith("=VER")]
        if prefix == "SP":
            kept += ["K1", f"=VER{version}"]
        entries.append(f"{name}: 1: 1: {continent}: 0: 0: 0: {prefix}:\r\n    {','.join(kept)};\r\n")
    return "".join(entries).encode()


def back_to_the_bundled_table():
    use_country_table(None)
    award_from.cache_clear()
    judge_of.cache_clear()


@pytest.fixture
def own_rig(tmp_path):
    """With workers of its own, since the table is theirs too."""
    workers = Workers()
    yield Rig(tmp_path / "bot.db", workers, "2024-06-20 12:00")
    workers.stop(wait=True)
    back_to_the_bundled_table()


async def test_a_newer_file_rescores_everyone_and_outlasts_a_restart(own_rig):
    ann, newer = own_rig.person("Ann"), cty_dat("20270102")
    async with own_rig.running() as rig:
        assert "300 / 500" in await ann.log("K1XYZ", CHOJNA)
        assert "The country table is from 2026-09-15" in await rig.owner.say("/manage countries")
        assert "Only the bot's owner" in await ann.send(newer, "cty.dat")
        assert "is from 2027-01-02" in await rig.owner.send(newer, "Dokument 1.txt")
        await rig.core.finish_background()
        assert "300 / 900" in await ann.say("/status")
        assert "1. K1XYZ" in await ann.say("/ranking otton sp")
    back_to_the_bundled_table()
    async with own_rig.running():
        assert "300 / 900" in await ann.say("/status")


async def test_an_older_or_damaged_file_changes_nothing(own_rig):
    async with own_rig.running() as rig:
        assert "so that stays" in await rig.owner.send(cty_dat("20230502"), "cty.dat")
        assert "damaged or cut off" in await rig.owner.send(cty_dat("20270102")[:20_000], "cty.dat")
        assert "300 / 500" in await rig.owner.log("K1XYZ", CHOJNA)
