"""A log of many years puts only the action's own hunters in its results."""

import re

import pytest

from core.jobs.organising import progress
from core.jobs.public.hunter import hunter_result
from core.jobs.public.publishing import PublicAward
from tests.commands.qsos import SPRING

CALLS = ["DL1EAR", "DL2LAT", "DL3BOT", "DL4INS", "DL5END", "DL6OWN", "DL7NIL"]
TOOK_PART = {"DL4INS", "DL5END", "DL7NIL"}


@pytest.fixture
async def manager(rig):
    await rig.add_award(SPRING.replace("[[points]]", 'bands = ["40m"]\n[[points]]'))
    manager = await rig.appoint("Manager", "spring")
    operator = await rig.appoint("Operator", "spring", "SP1AAA")
    await rig.go_to("2024-07-05 12:00")
    await operator.log(
        "SP1AAA",
        "DL1EAR 40m SSB 2024-05-31 23:59",
        "DL2LAT 40m SSB 2024-07-01 00:00",
        "DL3BOT 40m SSB 2024-05-30 10:00",
        "DL3BOT 40m SSB 2024-07-02 10:00",
        "DL4INS 40m SSB 2024-06-01 00:00",
        "DL5END 40m SSB 2024-06-30 23:59",
        "DL7NIL 20m SSB 2024-06-10 10:00",  # in the action, on a band that gives nothing
        "DL7NIL 40m SSB 2024-07-02 11:00",
    )
    await rig.person("Own").log("DL6OWN", "SP1BBB 40m SSB 2024-05-31 10:00")
    return manager


async def in_the_file(manager):
    return set(re.findall(r"DL\d[A-Z]{3}", (await manager.say("/manage results spring")).file.data.decode()))


async def test_only_those_with_a_qso_in_the_action_are_in_the_file_the_figures_and_the_site(rig, manager):
    assert await in_the_file(manager) == TOOK_PART
    action = rig.core.actions["spring"]
    figures = await progress._progress(rig.core.read, action, rig.core.now())
    assert (figures.scored, figures.activity.hunters) == (3, 3)
    public = PublicAward(action, frozenset())
    assert {call for call in CALLS if await hunter_result(rig.core.read, public, call, if_quick=False)} == TOOK_PART


async def test_a_later_log_with_a_qso_in_the_action_brings_him_in_and_undoing_it_takes_him_out(rig, manager):
    operator = await rig.appoint("Second", "spring", "SP1BBB")
    await operator.log("SP1BBB", "DL3BOT 20m SSB 2024-06-10 10:00")
    assert await in_the_file(manager) == TOOK_PART | {"DL3BOT"}
    await operator.say("/undo")
    assert await in_the_file(manager) == TOOK_PART


async def test_he_is_still_told_that_his_qso_was_too_early(rig, manager):
    early = rig.person("Early")
    await early.say("/call DL1EAR")
    for hunter in (early, rig.person("Own")):
        assert "Spring" in await hunter.say("/status")
        assert "before the action began" in await hunter.say("/qsos")
