from contextlib import asynccontextmanager

import pytest

from core.jobs.base.hosted_award import Action
from core.jobs.organising.awards import load_awards
from core.store.database import StorageFailure
from tests.commands.qsos import AAA, BBB, SPRING, STARGARD
from tests.rig import Rig, bundled


async def test_a_new_award_is_read_back_confirmed_and_scored_from_logs_already_sent(rig, ann, bob):
    await ann.log("SP9XYZ", AAA, BBB)
    await bob.log("SQ9BOB", AAA, STARGARD)
    await rig.person("Cyd").log("SQ9CYD", STARGARD)
    reading = await rig.owner.send(SPRING.encode("utf-16"), "spring.toml")
    assert "10 points – SP1AAA, SP1BBB" in reading
    assert "Add the award spring?\nIt would change the results of 2 hunters." in reading
    assert "Spring" not in await ann.say("/awards")
    assert "Spring is live" in await rig.owner.press(reading, "Confirm")
    assert "20 / 20" in await ann.say("/status spring")
    assert (len(await ann.letters()), len(await bob.letters())) == (1, 0)

    change = await rig.owner.send(SPRING.replace("points = 20", "points = 10").encode(), "spring.toml")
    assert "Replace the rules of spring?\nIt would change the result of 1 hunter." in change
    await rig.owner.press(change, "Confirm")
    assert (len(await ann.letters()), len(await bob.letters())) == (0, 1)


async def test_a_bad_file_changes_nothing(rig):
    await rig.add_award(SPRING)
    answer = await rig.owner.send(SPRING.replace("value", "valeu").encode(), "spring.toml")
    assert "points[1].valeu" in answer
    assert "“value”?" in answer
    assert "no longer awaits" in await rig.owner.say("/manage confirm")
    assert (await rig.owner.say("/manage file spring")).file.data == SPRING.encode()


async def test_a_button_confirms_only_the_file_that_it_was_shown_under(rig):
    first = await rig.owner.send(SPRING.encode(), "spring.toml")
    second = await rig.owner.send(SPRING.replace("points = 20", "points = 5000").encode(), "spring.toml")
    assert "can't be reached" in second
    assert "no longer awaits" in await rig.owner.press(first, "Confirm")
    await rig.owner.press(second, "Cancel")
    assert "no longer awaits" in await rig.owner.press(second, "Confirm")


async def test_a_retired_award_comes_back_with_the_logs_sent_meanwhile(rig, ann):
    await rig.add_award(SPRING)
    await ann.log("SP9XYZ", AAA)
    assert "Name the award" in await rig.owner.say("/manage retire")
    retired = await rig.owner.say("/manage retire spring")
    assert "Spring" not in await ann.say("/awards")
    assert "None of its QSOs" in await ann.log("SP9XYZ", BBB)
    await rig.owner.press(retired, "Bring it back")
    assert "1. SP9XYZ 20" in await ann.say("/ranking spring")
    assert len(await ann.letters()) == 1


async def test_awards_outlast_a_restart_and_a_changed_folder_is_rescored(tmp_path, workers):
    rig = Rig(tmp_path / "bot.db", workers, "2024-06-20")
    async with rig.running():
        await rig.add_award(SPRING)
        await rig.owner.say("/manage retire pip")
        await rig.owner.log("SP9XYZ", AAA, STARGARD)
    cheaper = bundled()["otton-2024"].source.replace("value = 100", "value = 70")
    rig.files = bundled() | {"otton-2024": Action("otton-2024", cheaper)}
    async with rig.running():
        await rig.core.finish_background()
        assert "pip-2019" not in await rig.owner.say("/awards")
        assert "1. SP9XYZ 10" in await rig.owner.say("/ranking spring")
        assert "1. SP9XYZ 70" in await rig.owner.say("/ranking otton")


async def test_a_change_that_cannot_begin_undoes_no_other(rig, monkeypatch):
    real = rig.core.db.transaction

    @asynccontextmanager
    async def after_another_change(**_):
        monkeypatch.setattr(rig.core.db, "transaction", real)
        await rig.add_award(SPRING)
        raise StorageFailure("errors.storage")
        yield

    await rig.owner.say("/start")
    monkeypatch.setattr(rig.core.db, "transaction", after_another_change)
    with pytest.raises(StorageFailure):
        await load_awards(rig.core)
    assert "Spring" in await rig.owner.say("/awards")


async def test_an_edited_file_under_another_name_is_not_added_unawares(rig):
    nameless = SPRING.replace('id = "spring"\n', "")
    await rig.owner.press(await rig.owner.send(nameless.encode(), "spring.toml"), "Confirm")
    edited = nameless.replace("points = 20", "points = 10")
    reading = await rig.owner.send(edited.encode(), "spring (1).toml")
    assert "Add the award spring-1?" in reading
    assert 'put the line id = "spring" at its top' in reading
    reading = await rig.owner.send(f'id = "spring"\n{edited}'.encode(), "spring (1).toml")
    assert "same title" not in reading
    assert "Add the award" not in reading
