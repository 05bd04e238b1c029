"""A database in which release 2.0 has guessed."""

from pathlib import Path

import pytest

from tests.rig import Rig
from tests.store.test_format_2 import query, unpack

GUESSED = Path(__file__).with_name("upgrades") / "guessed-format-2.db.gz"
NOW = "2024-06-20 12:00"
POINTS = "SELECT hunter, confirmed_points FROM standings ORDER BY hunter"


@pytest.fixture
async def rig(tmp_path, workers):
    async with Rig(unpack(GUESSED, tmp_path), workers, NOW).running() as running:
        await running.core.finish_background()
        yield running


async def test_the_upgrade_changes_no_score(rig):
    assert query(rig.path, POINTS) == query(rig.path.with_name("old.db.format-2"), POINTS)
    assert {("SP9XYZ", "600"), ("K1BAD", "600"), ("DL1BAT", "300")} < set(query(rig.path, POINTS))


async def test_the_sender_is_asked_about_each_guess_but_not_about_a_true_mend(rig, ann):
    operator = rig.person("Operator")
    (letter,) = await operator.letters()
    assert "3 QSOs in two versions" in letter
    question = await operator.press(letter, "Show them")
    assert "1. K1BAD → K1BAT" in question
    assert "2. SP9XYZ · 2024-06-15 10:00 · 40m → 80m SSB (I once took these for one" in question
    assert "DL1BA" not in question
    question = await operator.press(question, "2: two QSOs")
    assert "1200 / 900" in await ann.say("/status SP9XYZ")
    question = await operator.press(question, "2: one QSO")
    assert "600 / 900" in await ann.say("/status SQ9BOB")
    assert "K1BAD → K1BAT" in question
    assert "SQ9BOB" not in question


async def test_the_manager_is_asked_too_and_only_once(rig, ann, workers):
    manager = rig.person("Manager")
    (letter,) = await manager.letters()
    listed = await manager.press(letter, "Show them")
    await manager.press(listed, "3: two QSOs")
    assert "1200 / 900" in await ann.say("/status SQ9BOB")
    assert "two QSOs: SP900CPZ, SQ9BOB" in await manager.say("/manage history otton")
    assert query(rig.path, "SELECT * FROM unreviewed") == []
