"""What one person does, or what goes wrong for him, costs nobody else anything; and what he is told is true."""

import asyncio
import gzip
import re

import pytest

from core.jobs.logbook import uploads
from core.jobs.standings import additions, fresh
from core.refusal import Refusal
from core.store.database import StorageFailure
from core.store.logbook import qsos
from tests.commands.qsos import CHOJNA, DEBNO, ENOUGH, STARGARD
from tests.making import adi, at, qso

GOOD = ("SP9XYZ 40m SSB 2024-06-06 10:00", "SP9XYZ 80m CW 2024-06-15 10:00")


def many(count, **fields):
    return [qso(CHOJNA, **fields)._replace(time=at("2024-06-03") + 60 * minute) for minute in range(count)]


@pytest.fixture
def too_heavy(rig, monkeypatch):
    """Hunters for whom a worker runs out of memory."""
    hunters = set()
    real = rig.core.workers.read

    async def read(database, job, *args):
        if job is additions.results_for and any(mark.hunter in hunters for mark in args[1]):
            raise Refusal("errors.too_heavy")
        if job is fresh._score_and_read and args[1] in hunters:
            raise Refusal("errors.too_heavy")
        return await real(database, job, *args)

    monkeypatch.setattr(rig.core.workers, "read", read)
    return hunters


async def test_one_hunters_failure_holds_up_nobody(rig, manager, operator, ann, bob, too_heavy, caplog):
    await ann.say("/call SP9XYZ")
    too_heavy.add("SQ9BOB")
    answer = await bob.log("SQ9BOB", *many(1600))
    assert "1600 new QSOs" in answer
    assert "The log is stored, but I couldn't score SQ9BOB" in answer
    assert "nothing was changed" not in answer
    await operator.log("SP900CPZ", *GOOD, "SQ9BOB 40m SSB 2024-06-06 11:00", "K1ABC 40m SSB 2024-06-06 12:00")
    assert "Congratulations" in (await ann.letters())[0]
    assert "Can't score SQ9BOB in otton-2024" in caplog.text
    final = await manager.say("/manage final otton yes")
    assert "are final" in final
    assert "couldn't score SQ9BOB" in final

    await manager.say("/manage reopen otton")
    too_heavy.clear()
    await rig.go_to("2024-06-20 12:11")
    assert "SQ9BOB 300" in await ann.say("/ranking")
    assert "couldn't score" not in await manager.say("/manage final otton yes")


async def test_the_quota_counts_what_is_stored(ann, monkeypatch):
    monkeypatch.setattr(uploads, "MOST_BYTES", 1_000_000)
    wordy = many(200, comment="x" * 2000, notes="y" * 2000)  # 800 KB, which pack to next to nothing
    assert "200 new QSOs" in await ann.send(gzip.compress(adi("SP9XYZ", *wordy)))
    more = [one._replace(call="HF1OTTON", time=one.time + 86_400) for one in wordy]
    assert "Your account is full" in await ann.send(gzip.compress(adi("SP9XYZ", *more)))
    await ann.say("/undo")
    assert "200 new QSOs" in await ann.send(gzip.compress(adi("SP9XYZ", *more)))


async def test_a_failure_after_a_change_does_not_say_that_nothing_was_changed(ann, monkeypatch):
    async def full_disk(*_):
        raise StorageFailure("errors.storage")

    await ann.log("SP9XYZ", STARGARD)
    monkeypatch.setattr(qsos, "purge_some", full_disk)
    assert "Taken back" in await ann.say("/undo")
    monkeypatch.setattr(uploads, "add_waiting", full_disk)
    assert "Your change is saved" in await ann.say("/call SQ9ANN")
    assert "SQ9ANN" in await ann.say("/call")


@pytest.mark.parametrize("moment", ["SELECT 1 FROM uploads WHERE state = 'hidden'", "SELECT 1 FROM stale"])
async def test_nothing_is_left_of_a_claimant_whose_call_is_moved_in_mid_upload(rig, ann, bob, moment):
    await ann.say("/start")
    await bob.say("/call SP9XYZ")
    upload = asyncio.create_task(bob.log("SP9XYZ", *many(15_000), *ENOUGH))
    while not await rig.core.read.value(moment):
        assert not upload.done()
    assert "now belongs to Ann" in await rig.owner.say("/manage move SP9XYZ telegram:Ann")
    await upload
    await rig.core.finish_background()
    assert await rig.core.read.value("SELECT count(*) FROM qsos") == 0
    assert "Nobody is here yet" in await ann.say("/ranking")
    assert not any("Congratulations" in letter for letter in await ann.letters() + await bob.letters())


async def test_a_hunter_hears_of_a_lost_confirmation_and_of_its_return(operator, ann):
    await ann.log("SP9XYZ", *ENOUGH)
    await operator.log("SP900CPZ", *GOOD)
    await ann.letters()
    await operator.say("/undo")
    (lost,) = await ann.letters()
    assert lost.startswith("SP9XYZ, this is no longer confirmed:\n900 Years")
    await operator.log("SP900CPZ", *GOOD)
    (back,) = await ann.letters()
    assert back.startswith("✓ Confirmed again, SP9XYZ!")


async def test_a_hunter_hears_of_an_award_lost_to_a_mended_log(operator, ann):
    await ann.say("/call SP9XYZ")
    await operator.log("SP900CPZ", *GOOD)
    await ann.letters()
    await operator.log("SP900CPZ", GOOD[0], GOOD[1].replace("XYZ", "XYY"))
    (lost,) = await ann.letters()
    assert "your QSOs no longer earn" in lost
    await ann.log("SP9XYZ", *ENOUGH)
    (back,) = await ann.letters()
    assert back.startswith("✓ Earned again, SP9XYZ!")
    assert "confirmation is still to come" in back


async def test_lost_points_are_told_though_no_award_is_lost(operator, ann):
    await ann.say("/call SP9XYZ")
    neighbour = "DL1ABC 40m SSB 2024-06-06 10:02"
    await operator.log("SP900CPZ", GOOD[0], neighbour)
    await operator.log("SP900CPZ", GOOD[0].replace("XYZ", "XYY"), neighbour)
    assert "have gone from 300 to 0" in (await ann.letters())[0]
    await operator.say("/undo")
    assert "are back: 300" in (await ann.letters())[0]


async def test_a_held_congratulation_is_not_delivered_once_untrue(operator, ann):
    await ann.say("/call SP9XYZ")
    await ann.say("/announce on", club="club", admin=True)
    ann.platform.closed.add("Ann")
    await operator.log("SP900CPZ", *GOOD)
    await ann.letters()
    await operator.say("/undo")
    ann.platform.closed.clear()
    await ann.say("/start")
    assert not any("Congratulations" in letter for letter in await ann.letters())
    assert await ann.platform.letters("club") == []
    await operator.log("SP900CPZ", *GOOD)
    assert "Congratulations" in (await ann.letters())[0]


async def test_a_dispute_takes_one_button_and_the_strangers_diploma_is_revoked(rig, operator, ann, bob):
    await operator.log("SP900CPZ", *GOOD)
    await bob.say("/call SP9XYZ")
    code = re.search(r"\w{5}-\w{5}", await bob.say("/diploma"))[0]
    await rig.owner.letters()
    refused = await ann.say("/call SP9XYZ")
    assert "I have told the bot's owner" in await ann.press(refused, "SP9XYZ is mine")
    assert "already has your request" in await ann.press(refused, "SP9XYZ is mine")
    (dispute,) = await rig.owner.letters()
    assert "Ann (telegram:Ann) says that SP9XYZ is theirs. It is held by Bob" in dispute
    assert "would void 1 diploma: SP9XYZ" in dispute
    assert "Only the bot's owner" in await ann.press(dispute, "Give them SP9XYZ")
    await rig.owner.press(dispute, "Give them SP9XYZ")
    assert "revoked" in await ann.say(f"/verify {code}")
    new_code = re.search(r"\w{5}-\w{5}", await ann.say("/diploma"))[0]
    assert "No. 1," in await ann.say(f"/verify {new_code}")
    assert "revoked" in await ann.say(f"/verify {code}")


async def test_a_freed_call_cannot_be_claimed_again_by_the_same_person(rig, ann, bob):
    await bob.log("SP9XYZ", STARGARD)
    await rig.owner.say("/manage move SP9XYZ")
    assert "only the owner can give it back" in await bob.log("SP9XYZ", STARGARD)
    await bob.press(await bob.say("/call SP9XYZ"), "SP9XYZ is mine")
    await rig.owner.press((await rig.owner.letters())[0], "Give them SP9XYZ")
    assert "100 / 900" in await bob.log("SP9XYZ", STARGARD)


async def test_a_friends_log_is_asked_about(ann, bob):
    await ann.log("SP9XYZ", STARGARD)
    question = await ann.log("SQ9BOB", *ENOUGH)
    assert "Is it yours too, or shall I only score it?" in question
    assert "No file of yours" in await bob.press(question, "Only score it")
    assert "SQ9BOB · 900 Years of Christianity in Western Pomerania\n▰▰▰▰▰▰▰▰▰▰ 900 / 900" in await ann.press(
        question, "Only score it"
    )
    assert "SQ9BOB" not in await ann.say("/call") + await ann.say("/ranking")
    assert "100 / 900" in await bob.log("SQ9BOB", DEBNO)
    assert "300 / 900" in await ann.press(await ann.log("SQ9ANN", CHOJNA), "It's mine too")
    assert "SQ9ANN" in await ann.say("/call")


async def test_an_award_stays_on_confirmed_scores_when_its_only_manager_leaves(rig, manager, operator, ann, bob):
    await operator.log("SP900CPZ", GOOD[0])
    await bob.log("SQ9BOB", *ENOUGH)
    await rig.owner.letters()
    await manager.press(await manager.say("/forgetme"), "Yes, delete everything")
    ranking = await ann.say("/ranking")
    assert "1. SP9XYZ 300" in ranking
    assert "SQ9BOB" not in ranking
    (letter,) = await rig.owner.letters()
    assert "needs a new manager" in letter
    assert "/join" in await rig.owner.press(letter, "Invite a manager")


async def test_an_owner_who_removes_the_last_manager_is_told_what_follows(rig, manager):
    assert "results are self-declared" in await rig.owner.say("/manage remove otton 1")


async def test_a_button_ends_only_its_own_check_in(rig, manager, operator, ann):
    await operator.say("/qrv SP900CPZ 7144")
    await manager.press(await manager.say("/qrv SP900CPZ 14200"), "QRT")
    active = await ann.say("/active")
    assert ("7144" in active, "14200" in active) == (True, False)

    plans = [await operator.say(f"/qrv SP900CPZ {3700 + day} 2024-06-{day} 10:00") for day in (21, 22, 23)]
    await operator.press(plans[1], "Cancel")
    left = [str(3700 + day) in await ann.say(f"/active 2024-06-{day}") for day in (21, 22, 23)]
    assert left == [True, False, True]


async def test_the_button_under_a_prolonged_check_in_ends_it(rig, operator, ann):
    await operator.say("/qrv SP900CPZ 7144")
    await rig.go_to("2024-06-20 12:55")
    await operator.press(await operator.press((await operator.letters())[0], "Still on the air"), "QRT")
    assert "7144" not in await ann.say("/active")


async def test_the_form_of_a_call_last_used_is_meant(ann):
    await ann.log("DL/SP9XYZ", STARGARD)
    await ann.log("SP9XYZ", DEBNO)
    assert "\nSP9XYZ · 900 Years" in await ann.say(f"/qso {CHOJNA}")
    assert (await ann.say("/qsos")).startswith("SP9XYZ ·")
    await ann.log("DL/SP9XYZ", "DL0OB 20m CW 2024-06-18 10:00")
    assert (await ann.say("/qsos")).startswith("DL/SP9XYZ ·")
    await ann.say("/undo")
    assert (await ann.say("/qsos")).startswith("SP9XYZ ·")


async def test_a_role_that_comes_by_linking_is_shown_and_recorded(rig, manager):
    friend = rig.person("friend", "discord")
    await rig.link(manager, friend)
    assert "a manager · Manager\n   also friend (Discord)" in await rig.owner.say("/manage roles otton")
    await friend.say("/link off")
    assert "friend" not in await rig.owner.say("/manage roles otton")
    history = await rig.owner.say("/manage history otton")
    assert "Manager · otton-2024 · linked with friend, who is now a manager too" in history
    assert "Manager · otton-2024 · unlinked from friend, who is no longer a manager" in history


async def test_a_station_log_for_a_retired_award_is_refused_and_claims_nothing(rig, operator):
    await rig.owner.say("/manage retire otton")
    assert "that award is retired, so nothing is stored" in await operator.log("SP900CPZ", *GOOD)
    assert "don't know your callsign" in await operator.say("/call")


async def test_a_call_is_a_success_though_a_kept_file_can_no_longer_be_taken(rig, ann, bob):
    await ann.log("SQ9BOB", STARGARD, qso(DEBNO, own_call="SQ9TWO"))
    await ann.log("", CHOJNA, name="mine.adi")
    for call in ("SQ9BOB", "SQ9TWO"):
        await bob.say(f"/call {call}")
    answer = await ann.say("/call SP9XYZ")
    assert answer.startswith("Noted: you are SP9XYZ.")
    assert "log.adi, which I was keeping, can't be taken" in answer
    assert "mine.adi: 1 new QSO" in answer
    assert "can't be taken" not in await ann.say("/call SP9XYZ")
