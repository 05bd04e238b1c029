"""A hunter with a large log gets the same answers, and nobody waits for him."""

import asyncio
import time
from pathlib import Path

import pytest

from core.jobs.standings import fresh, scores
from tests.commands.qsos import ENOUGH

HUNTERS_COMMANDS = ["/status", "/status otton SP9XYZ", "/qsos", "/qsos 3", "/active", "/next", "/diploma"]
MANAGERS_COMMANDS = ["/manage qsos otton SP9XYZ", "/manage accept otton SP9XYZ", "/manage strike otton SP9XYZ #2"]


def repeats(count):
    return [f"SP900CPZ 20m CW 2024-06-{7 + n // 1200:02} {n // 60 % 20:02}:{n % 60:02}" for n in range(count)]


def wait_for_file(path):
    while not Path(path).exists():
        time.sleep(0.01)


@pytest.fixture
def no_scoring_here(monkeypatch):
    """The workers are other processes, which this doesn't reach."""

    def forbid():
        monkeypatch.setattr(scores, "score_evidence", lambda *_: pytest.fail("scored in the bot's own process"))

    return forbid


async def test_his_answers_come_from_a_worker_and_are_the_same(rig, ann, monkeypatch, no_scoring_here):
    manager = await rig.appoint("Manager", "otton")
    await ann.log("SP9XYZ", *ENOUGH, *repeats(1200))
    await manager.say("/manage accept otton SP9XYZ all cards seen")

    async def answers():
        his = [await ann.say(command) for command in HUNTERS_COMMANDS]
        return his + [await manager.say(command) for command in MANAGERS_COMMANDS]

    with monkeypatch.context() as patch:
        patch.setattr(fresh, "_QUICK_RECORDS", 10_000)
        expected = await answers()
    assert f"{1200 + len(ENOUGH)} QSOs" in expected[2]
    no_scoring_here()
    assert await answers() == expected


async def test_nor_is_he_scored_here_when_his_log_changes(rig, ann, no_scoring_here):
    manager = await rig.appoint("Manager", "otton")
    operator = await rig.appoint("Operator", "otton", "SP900CPZ")
    no_scoring_here()
    await operator.log("SP900CPZ", *(line.replace("SP900CPZ", "SP9XYZ") for line in repeats(1200)))
    assert "SP9XYZ" in await ann.log("SP9XYZ", *ENOUGH)
    assert "No points: a repeat" in await ann.say("/qso SP900CPZ 20m CW 2024-06-12 10:00")
    assert "Struck" in await manager.say("/manage strike otton SP9XYZ #1 a slip")
    assert "SP9XYZ" in await manager.say("/manage lift otton SP9XYZ #1")


async def test_people_are_answered_while_every_bulk_worker_is_busy(rig, ann, tmp_path):
    go_on = tmp_path / "go on"
    bulk = asyncio.gather(*(rig.workers.bulk.run(wait_for_file, go_on) for _ in range(8)))
    try:
        async with asyncio.timeout(60):
            assert "new QSOs" in await ann.log("SP9XYZ", *ENOUGH)
            assert (await ann.say("/grid")).file
            assert (await ann.say("/diploma")).file
    finally:
        go_on.touch()
        await bulk
