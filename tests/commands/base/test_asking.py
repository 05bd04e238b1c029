"""Yes, no and cancel mean the same under every question."""

import pytest

from core.jobs.base import dialogs
from core.jobs.base.dialogs import OpenQuestion
from core.store.people import users
from tests.commands.qsos import CHOJNA, DEBNO, ENOUGH, SPRING, STARGARD

YES = ["yes", "OK", "tak", "Dobrze!"]
NO = ["no", "nie, jeszcze nie", "cancel", "anuluj"]


async def undoing(rig, manager):
    ann = rig.person("Ann")
    await ann.log("SP9XYZ", STARGARD)
    await ann.log("SP9XYZ", DEBNO)
    assert "Shall I take back" in await ann.say("undo")

    async def is_done():
        return "100 / 900" in await ann.say("/status")

    return ann, is_done


async def adding_typed_qsos(rig, manager):
    ann = rig.person("Ann")
    await ann.log("SP9XYZ", STARGARD)
    await ann.say(f"{DEBNO}\n{CHOJNA}")

    async def is_done():
        return "500 / 900" in await ann.say("/status")

    return ann, is_done


async def adding_an_award(rig, manager):
    await rig.owner.send(SPRING.encode(), "spring.toml")

    async def is_done():
        return "spring" in rig.core.actions

    return rig.owner, is_done


async def making_results_final(rig, manager):
    await manager.say("/manage final otton")

    async def is_done():
        return bool(rig.core.actions["otton-2024"].final_at)

    return manager, is_done


async def linking(rig, manager):
    ann, phone = rig.person("Ann"), rig.person("annie", "discord")
    await ann.log("SP9XYZ", STARGARD)
    await phone.say(f"/link {(await ann.say('/link')).code}")

    async def is_done():
        asked = (await ann.letters())[0]
        return "Linked with" in await ann.press(asked, "Yes, that's me")

    return phone, is_done


QUESTIONS = [undoing, adding_typed_qsos, adding_an_award, making_results_final, linking]


@pytest.mark.parametrize("question", QUESTIONS)
@pytest.mark.parametrize("word", YES + NO)
async def test_a_typed_yes_or_no_answers_every_such_question(rig, manager, question, word):
    person, is_done = await question(rig, manager)
    assert "only understand" not in await person.say(word)
    assert await is_done() == (word in YES)


@pytest.mark.parametrize("question", [undoing, adding_an_award, making_results_final, linking])
async def test_an_ok_to_a_later_remark_is_no_yes(rig, manager, question):
    person, is_done = await question(rig, manager)
    await person.say("hmm, let me think")
    await person.say("ok")
    assert not await is_done()


async def test_an_ok_in_the_clubs_chat_adds_no_award(rig):
    await rig.owner.send(SPRING.encode(), "spring.toml", club="club")
    assert not await dialogs.open_question(rig.core, await users.find(rig.core.read, "telegram", "owner"), "club")


async def test_nobody_is_forgotten_for_an_ok(ann):
    await ann.log("SP9XYZ", STARGARD)
    await ann.say("/forgetme")
    again = await ann.say("ok")
    assert "confirm it with the button" in again
    assert "100 / 900" in await ann.say("/status")
    await ann.press(again, "Yes, delete everything")
    assert "don't know your callsign" in await ann.say("/call")


async def test_a_typed_no_keeps_the_account(ann):
    await ann.log("SP9XYZ", STARGARD)
    kept = await ann.press(await ann.say("/forgetme"), "No")
    await ann.say("/forgetme")
    assert await ann.say("nie") == kept


# The lines are those that release 2 stored.
@pytest.mark.parametrize(
    ("line", "answer", "expected"),
    [
        ("start call", "SP9XYZ", "SP9XYZ"),
        ("qso HF1OTTON 40m", "SSB", "callsign"),
        ("manage final otton-2024 ?", "ok", "final"),
        ("manage operator otton-2024", "SP900CPZ", "/join "),
        ("station SP900CPZ book 80m SSB 2024-06-21", "18-20", "Booked"),
        ("qrv SP900CPZ 40m", "CW", "On the air"),
    ],
)
async def test_a_question_left_open_by_the_last_release_takes_its_answer(rig, manager, line, answer, expected):
    await manager.say(f"/join {(await manager.say('/manage operator otton SP900CPZ')).code}")
    user = await users.find(rig.core.read, "telegram", "Manager")
    await dialogs.move_on(rig.core, user, "before", None, OpenQuestion("Manager", line))
    assert expected in await manager.say(answer)


async def test_the_question_before_an_undo_voids_a_diploma_names_the_log(ann, operator):
    await ann.say("/call SP9XYZ")
    await operator.log("SP900CPZ", *(qso.replace("SP900CPZ", "SP9XYZ") for qso in ENOUGH))
    await ann.say("/diploma otton")
    question = await operator.say("/undo")
    assert "To be taken back: log.adi" in question
    assert "would void 1 diploma: SP9XYZ" in question
