"""Final results are closed to all but managers. An act that voids diplomas asks first, and can be undone."""

import re

import pytest

from tests.commands.hunter.test_look_alikes import MONDAY, keys, logged
from tests.commands.hunter.test_mended_logs import GOOD
from tests.commands.qsos import AAA, BBB, SPRING
from tests.logging_program import api as api
from tests.logging_program import delete, put, record

LOG = (GOOD[0], *MONDAY, GOOD[1])
MISCOPIED = (GOOD[0].replace("XYZ", "XYY"), *LOG[1:])


async def code_of(person):
    return re.search(r"\w{5}-\w{5}", await person.say("/diploma"))[0]


@pytest.fixture
async def is_valid(operator, ann):
    """Whether the diploma that SP9XYZ has from the station's log verifies."""
    await operator.log("SP900CPZ", *LOG)
    await ann.say("/call SP9XYZ")
    code = await code_of(ann)

    async def verify():
        return "genuine and valid" in await operator.say(f"/verify {code}")

    return verify


@pytest.fixture
async def final(rig, manager, is_valid):
    await rig.go_to("2024-07-20 12:00")
    await manager.say("/manage final otton")
    await rig.go_to("2025-04-20 12:00")


async def test_an_operator_changes_nothing_that_final_results_rest_on(rig, operator, final):
    assert "are final" in await operator.say("/undo")
    assert "are final" in await operator.press(await operator.say("/edit 15.06.2024"), "Delete")
    assert "1 correction wasn't made" in await operator.log("SP900CPZ", *MISCOPIED)
    assert "Remove" not in await operator.log("SP900CPZ", *LOG[:3], *LOG[4:])
    assert await logged(rig) == keys(*LOG)


async def test_a_logger_changes_nothing_that_final_results_rest_on(api, manager, operator):
    logger = await api.logger_of(operator)
    await logger.bridge(*(put(str(number), record("SP900CPZ", one)) for number, one in enumerate(GOOD)))
    await manager.say("/manage final otton yes")
    await logger.bridge(delete("0"), put("1", record("SP900CPZ", GOOD[1].replace("80m", "20m"))))
    assert "are final" in (await operator.letters())[-1]
    question = await operator.say("/live erase")
    assert "are final" in await operator.press(question, next(iter(question.buttons)))
    assert await logged(api.rig) == keys(*GOOD)


async def test_what_comes_after_the_final_results_can_be_added_and_undone(rig, operator, final):
    await operator.log("SP900CPZ", "DL1LATE 40m CW 2024-06-20 10:00")
    assert "Taken back" in await operator.say("/undo")
    assert await logged(rig) == keys(*LOG)


async def test_a_manager_reopens_the_results_for_a_correction(manager, operator, final, is_valid):
    await manager.say("/manage reopen otton")
    await operator.press(await operator.log("SP900CPZ", *MISCOPIED), "Yes, do it")
    assert not await is_valid()


async def test_a_hunter_keeps_his_own_log_where_final_results_rest_on_it(rig, ann):
    await rig.add_award(SPRING)
    manager = await rig.appoint("Manager", "spring")
    await ann.log("SP9XYZ", AAA, BBB, "DL1ABC 40m SSB 2024-06-06 10:00")
    await manager.say("/manage final spring yes")
    assert "are final" in await ann.say("/undo")
    assert "Deleted" in await ann.press(await ann.say("/edit DL1ABC"), "Delete")


async def test_undo_asks_first_and_the_log_can_be_brought_back(rig, manager, operator, ann, is_valid):
    question = await operator.say("/undo")
    assert "would void 1 diploma: SP9XYZ" in question
    assert "no longer open" in await ann.press(question, "Yes, do it")
    assert await is_valid()
    undone = await operator.press(question, "Yes, do it")
    assert not await is_valid()
    assert "Only the managers" in await ann.press(undone, "Bring it back")
    assert "is back" in await operator.press(undone, "Bring it back")
    assert await is_valid()
    assert "done already" in await operator.press(undone, "Bring it back")
    assert await logged(rig) == keys(*LOG)
    history = await manager.say("/manage history otton")
    assert "voided the diplomas of SP9XYZ" in history
    assert "brought back a log of SP900CPZ" in history


@pytest.mark.parametrize(("answer", "stays_valid"), [("no", True), ("tak", False), ("/status", True)])
async def test_a_file_that_would_void_a_diploma_waits_for_a_yes(operator, is_valid, answer, stays_valid):
    assert "would void 1 diploma" in await operator.log("SP900CPZ", *MISCOPIED)
    await operator.say(answer)
    assert await is_valid() == stays_valid


async def test_an_old_yes_undoes_no_later_upload(rig, operator, is_valid):
    question = await operator.say("/undo")
    await operator.log("SP900CPZ", "DL1LATE 40m CW 2024-06-20 10:00")
    assert "isn't your latest" in await operator.press(question, "Yes, do it")
    assert len(await logged(rig)) == len(LOG) + 1


async def test_an_act_that_voids_nothing_is_not_asked_about(operator, is_valid):
    assert "Deleted" in await operator.press(await operator.say(f"/edit {MONDAY[0].call}"), "Delete")


async def test_withdrawing_is_asked_about_once_and_only_a_manager_brings_it_back(rig, manager, operator, is_valid):
    question = await manager.say("/manage withdraw otton 1 ?")
    assert "would void 1 diploma" in question
    assert await is_valid()
    withdrawn = await manager.press(question, next(iter(question.buttons)))
    assert not await is_valid()
    assert "Only the managers" in await operator.press(withdrawn, "Bring it back")
    await operator.log("SP900CPZ", *MONDAY)
    await manager.press(await manager.say("/manage logs otton"), "Bring back SP900CPZ (14 QSO)")
    assert await is_valid()
    assert await logged(rig) == keys(*LOG)


async def test_a_strike_asks_first_and_can_be_lifted(manager, is_valid):
    question = await manager.say("/manage strike otton SP9XYZ SP900CPZ 80m " + "a long reason " * 10)
    assert await is_valid()
    await manager.press(question, "Yes, do it")
    assert not await is_valid()
    await manager.say("/manage lift otton SP9XYZ SP900CPZ")
    assert await is_valid()


@pytest.fixture
async def spring_code(rig, ann):
    await rig.add_award(SPRING)
    await rig.appoint("Manager", "spring")
    await ann.log("SP9XYZ", AAA, BBB)
    return re.search(r"\w{5}-\w{5}", await ann.say("/diploma spring"))[0]


async def test_next_years_file_is_offered_an_id_of_its_own(rig, ann, spring_code):
    preview = await rig.owner.send(SPRING.replace("2024", "2025").encode(), "spring.toml")
    assert "would void 1 diploma: SP9XYZ" in preview
    as_new = await rig.owner.press(preview, "Add it as a new award")
    assert "Add the award spring-2025?" in as_new
    await rig.owner.press(as_new, "Confirm")
    assert "genuine and valid" in await ann.say(f"/verify {spring_code}")


async def test_an_unconfirmed_diploma_falls_when_confirmation_is_asked_for_until_that_is_undone(rig, ann, spring_code):
    preview = await rig.owner.send(("confirmation = true" + SPRING).encode(), "spring.toml")
    assert "would void 1 diploma" in preview
    changed = await rig.owner.press(preview, "Confirm")
    assert "no longer earn" in await ann.say(f"/verify {spring_code}")
    assert "voided the diplomas of SP9XYZ" in await rig.owner.say("/manage history spring")
    await rig.owner.press(await rig.owner.press(changed, "Undo"), "Confirm")
    assert "genuine and valid" in await ann.say(f"/verify {spring_code}")


async def test_a_call_that_is_given_back_has_its_log_and_its_diploma_again(rig, ann, bob, spring_code):
    await bob.say("/start")
    question = await rig.owner.say("/manage move SP9XYZ telegram:Bob")
    assert "would void 1 diploma" in question
    await rig.owner.press(question, "Yes, do it")
    assert "revoked" in await bob.say(f"/verify {spring_code}")
    await rig.owner.say("/manage move SP9XYZ telegram:Ann")
    assert "genuine and valid" in await bob.say(f"/verify {spring_code}")


async def test_nothing_is_kept_of_a_moved_log_once_its_sender_is_forgotten(rig, ann, spring_code):
    await rig.owner.say("/manage move SP9XYZ yes")
    assert await rig.core.read.value("SELECT count(*) FROM set_aside") == 1
    await ann.press(await ann.say("/forgetme"), "Yes, delete everything")
    assert await rig.core.read.value("SELECT count(*) FROM set_aside") == 0


async def test_forgetme_says_which_diplomas_go_with_the_log(ann, spring_code):
    assert "would void 1 diploma" in await ann.say("/forgetme")
    assert "genuine and valid" in await ann.say(f"/verify {spring_code}")
