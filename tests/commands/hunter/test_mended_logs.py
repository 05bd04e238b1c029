"""A log that is sent again: what it replaces, what it asks about, and what it leaves alone."""

import pytest

from core.jobs.standings.scores import score_one
from core.logs import read_log
from core.radio.adif_fields import fields_of, with_fields
from tests.commands.qsos import CHOJNA, CHOJNA_DOUBLE, DEBNO, ENOUGH, FIELD, STARGARD
from tests.making import at, qso

GOOD = ("SP9XYZ 40m SSB 2024-06-06 10:00", "SP9XYZ 80m CW 2024-06-15 10:00")  # 300 and 600
BAD = "SP5BAD 40m SSB 2024-06-06 11:00"
THEIRS = "SP9XYZ 40m SSB 2019-09-02 10:00"


async def exported(person):
    return read_log((await person.say("/export")).file.data).qsos


def pile_up(count, first="2024-06-10 08:00", slot="20m CW", prefix="DL"):
    """One QSO every seven minutes."""
    calls = (f"{prefix}{n % 10}A{chr(65 + n // 10 % 26)}{chr(65 + n % 7)}" for n in range(count))
    return [qso(f"{call} {slot}")._replace(time=at(first) + 420 * n) for n, call in enumerate(calls)]


async def test_a_mended_call_and_band_replace_the_old_ones(operator, ann):
    same = ("DL1AA 40m SSB 2024-06-06 11:05", "DL1BB 40m CW 2024-06-15 09:55")
    await operator.log("SP900CPZ", BAD, *same, "SP9XYZ 40m CW 2024-06-15 10:00")
    answer = await operator.log("SP900CPZ", BAD.replace("BAD", "BAT"), *same, "SP9XYZ 80m CW 2024-06-15 10:00")
    assert "2 corrected" in answer
    assert "• SP5BAD → SP5BAT · 2024-06-06 11:00 · 40m SSB" in answer
    assert "• SP9XYZ · 2024-06-15 10:00 · 40m → 80m CW" in answer
    assert "1. SP9XYZ 600 (600)\n2. SP5BAT 300 (300)\n" in await ann.say("/ranking otton sp")
    assert "no QSOs of SP5BAD" in await ann.say("/status SP5BAD")
    await ann.say("/call SP9XYZ")
    assert "hasn't earned" in await ann.say("/diploma")

    await operator.say("/undo")
    assert "40m CW" in await ann.say("/qsos")
    assert "1. SP9XYZ 600 (600) ◀\n2. SP5BAD 300 (300)\n" in await ann.say("/ranking")


async def test_both_versions_can_be_kept_and_are_not_asked_about_again(manager, operator, ann, bob):
    await operator.log("SP900CPZ", BAD, "SP9XYZ 40m CW 2024-06-15 10:00")
    answer = await operator.log("SP900CPZ", BAD, GOOD[1])
    assert "someone else's log" in await bob.press(answer, "Keep both")
    assert "Both versions now count" in await operator.press(answer, "Keep both")
    assert "1200 / 900" in await ann.say("/status SP9XYZ")
    assert "done already" in await operator.press(answer, "Keep both")
    assert "Remove" not in await operator.log("SP900CPZ", BAD, GOOD[1])
    assert "kept both versions" in await manager.say("/manage history otton")
    await operator.say("/undo")
    assert "1. SP9XYZ 600" in await ann.say("/ranking")


async def test_a_log_in_local_time_is_replaced_by_the_one_in_utc(ann):
    local = (
        "SP900CPZ 40m SSB 2024-06-15 01:00",
        "HF1OTTON 40m SSB 2024-06-04 12:00",
        "SN1OTTON 40m SSB 2024-06-05 12:00",
    )
    assert "800 / 900" in await ann.log("SP9XYZ", *local)
    answer = await ann.log("SP9XYZ", "SP900CPZ 40m SSB 2024-06-14 23:00", STARGARD, DEBNO)
    assert "3 QSOs moved by −2 h" in answer
    assert "500 / 900 points (−300)" in answer
    assert len(await exported(ann)) == 3


async def test_a_log_of_two_qsos_that_comes_again_hours_earlier_is_asked_about(ann):
    await ann.log("SP9XYZ", "SP900CPZ 40m SSB 2024-06-15 01:00", "HF1OTTON 40m SSB 2024-06-04 12:00")
    question = await ann.log("SP9XYZ", "SP900CPZ 40m SSB 2024-06-14 23:00", STARGARD)
    assert len(await exported(ann)) == 4
    assert "400 / 900" in await ann.press(await ann.press(question, "1: one QSO"), "One QSO")


async def test_a_whole_log_may_be_shifted_mended_and_extended_at_once(operator, ann):
    first = pile_up(40)
    second = [one._replace(time=one.time - 3600) for one in first]
    second[3] = second[3]._replace(band="40m")
    await operator.log("SP900CPZ", *first)
    answer = await operator.log("SP900CPZ", *second, *GOOD)
    assert "2 new QSOs, 40 corrected" in answer
    assert "39 QSOs moved by −1 h" in answer
    assert "08:21 → 07:21 · 20m → 40m CW" in answer
    assert "Remove" not in answer
    assert "1 QSO," in await operator.rig.owner.say(f"/manage qsos otton {first[3].call}")


@pytest.mark.parametrize(
    "mended",
    [
        "SP900CPZ 20m SSB 2024-06-06 10:00",
        "SP900CPZ 40m CW 2024-06-06 10:00",
        "SP900CPZ 20m CW 2024-06-06 10:00",
        "DL0OB 40m SSB 2024-06-06 10:00",
        "SP900CPZ 40m SSB 2024-06-06 10:07",
        "SP900CPZ 40m SSB 2024-06-03 10:00",
    ],
)
async def test_any_one_field_may_be_mended_and_mended_back(ann, mended):
    await ann.log("SP9XYZ", STARGARD, DEBNO, CHOJNA)
    assert "3 QSOs read, 1 corrected." in await ann.log("SP9XYZ", STARGARD, DEBNO, mended)
    assert {one.key for one in await exported(ann)} == {qso(one).key for one in (STARGARD, DEBNO, mended)}
    assert "3 QSOs read, 1 corrected." in await ann.log("SP9XYZ", STARGARD, DEBNO, CHOJNA)
    assert {one.key for one in await exported(ann)} == {qso(one).key for one in (STARGARD, DEBNO, CHOJNA)}


async def test_a_log_exported_under_another_own_call_is_asked_about(ann):
    await ann.log("SP9XYZ", *ENOUGH)
    question = await ann.log("DL/SP9XYZ", *ENOUGH)
    assert "SP9XYZ → DL/SP9XYZ" in question
    await ann.press(await ann.press(question, "1: one QSO"), "One QSO")
    assert (await ann.say("/status")).count("900 / 900") == 1


async def test_one_record_sent_alone_is_asked_about_if_its_seconds_agree_and_else_is_another_qso(operator, ann):
    log = [*pile_up(10), qso(GOOD[0]), qso(GOOD[1])._replace(time=at("2024-06-15 10:00:41"))]
    await operator.log("SP900CPZ", *log)
    question = await operator.log("SP900CPZ", log[-1]._replace(band="20m"))
    assert "80m → 20m" in question
    await operator.press(question, "One QSO")
    assert set((await operator.log("SP900CPZ", log[-2]._replace(band="15m"))).buttons) == {"Ranking", "Undo"}
    assert "1200 / 900" in await ann.say("/status SP9XYZ")


async def test_missing_qsos_stay_until_the_sender_says_so(operator, ann):
    first, *log = pile_up(11)
    await operator.log("SP900CPZ", first, *log)
    question = await operator.log("SP900CPZ", first, *log[1:7], log[9])
    assert "Remove these 3?" in question
    assert log[0].call in await ann.say("/ranking otton eu")
    assert "Removed 3 QSOs" in await operator.press(question, "Remove these 3")
    assert log[0].call not in await ann.say("/ranking otton eu")
    assert "done already" in await operator.press(question, "Remove these 3")
    assert "3 QSOs are in the log again" in await operator.say("/undo")
    assert log[0].call in await ann.say("/ranking otton eu")


async def test_the_question_is_put_again_until_it_is_answered(ann):
    await ann.log("SP9XYZ", STARGARD, DEBNO, CHOJNA)
    await ann.log("SP9XYZ", STARGARD, DEBNO)
    await ann.press(await ann.log("SP9XYZ", STARGARD, DEBNO), "Keep it")
    answer = await ann.log("SP9XYZ", STARGARD, DEBNO)
    assert "Remove" not in answer
    assert "500 / 900" in answer


async def test_an_old_button_removes_nothing_that_has_been_sent_since(ann):
    await ann.log("SP9XYZ", STARGARD, DEBNO, CHOJNA)
    question = await ann.log("SP9XYZ", STARGARD, DEBNO)
    await ann.log("SP9XYZ", STARGARD, DEBNO, CHOJNA)
    assert "have changed since" in await ann.press(question, "Remove it")
    assert "500 / 900" in await ann.say("/status")


@pytest.mark.parametrize(
    "other",
    [
        pile_up(30, slot="40m SSB", prefix="OK"),
        pile_up(30, prefix="OK"),
        pile_up(30, first="2024-06-10 08:03", slot="40m CW"),
        [*pile_up(30, slot="40m SSB", prefix="OK"), pile_up(1, slot="80m CW")[0]],
        pile_up(30)[5:6] + pile_up(30)[20:21],
        pile_up(2, first="2024-06-11 08:00"),
    ],
    ids=["second radio", "second logger", "same hunters", "one hunter on two bands", "an extract", "the next day"],
)
async def test_another_log_of_the_same_hours_removes_nothing_and_asks_nothing(rig, operator, other):
    await operator.log("SP900CPZ", *pile_up(30))
    answer = await operator.log("SP900CPZ", *other)
    assert set(answer.buttons) <= {"Ranking", "Undo"}
    assert "corrected" not in answer


async def test_another_operators_file_mends_nothing_of_the_first(rig, operator, ann):
    second = await rig.appoint("Second", "otton", "SP900CPZ")
    await operator.log("SP900CPZ", *GOOD, BAD)
    answer = await second.log("SP900CPZ", GOOD[0], GOOD[1].replace("80m", "20m"))
    assert set(answer.buttons) == {"Ranking", "Undo"}
    assert "1500 / 900" in await ann.say("/status SP9XYZ")


async def test_a_qso_that_another_operator_has_sent_too_is_not_offered_for_removal(rig, operator):
    second = await rig.appoint("Second", "otton", "SP900CPZ")
    await operator.log("SP900CPZ", *GOOD, BAD)
    await second.log("SP900CPZ", BAD)
    assert "Remove" not in await operator.log("SP900CPZ", *GOOD)


@pytest.mark.parametrize("forgotten", [False, True])
async def test_the_second_log_stands_when_the_first_is_withdrawn(manager, operator, ann, forgotten):
    await operator.log("SP900CPZ", *GOOD, BAD)
    await operator.log("SP900CPZ", *GOOD)
    if forgotten:
        await operator.press(await operator.say("/forgetme"), "Yes, delete everything")
    await manager.say("/manage withdraw otton 1")
    ranking = await ann.say("/ranking")
    assert "1. SP9XYZ 900" in ranking
    assert "SP5BAD" not in ranking
    await manager.say("/manage withdraw otton 2")
    assert "Nobody is here yet" in await ann.say("/ranking")


async def test_undo_takes_back_a_log_together_with_its_mere_repeats(operator, ann):
    for _ in range(3):
        await operator.log("SP900CPZ", *GOOD)
    await operator.say("/undo")
    assert "Nobody is here yet" in await ann.say("/ranking")
    assert "no upload to take back" in await operator.say("/undo")


@pytest.mark.parametrize("withdrawn", [1, 2, 3])
async def test_withdrawing_any_one_of_three_versions_leaves_one_qso(manager, operator, ann, withdrawn):
    for call in ("SP5BAD", "SP5BAT", "SP5BAR"):
        await operator.log("SP900CPZ", GOOD[0], BAD.replace("SP5BAD", call))
    await manager.say(f"/manage withdraw otton {withdrawn}")
    ranking = await ann.say("/ranking")
    assert ranking.count("SP5BA") == 1
    assert ("SP5BAT" if withdrawn == 3 else "SP5BAR") in ranking


@pytest.mark.parametrize("later_report", ["59", ""])
async def test_a_withdrawn_log_takes_its_code_along(rig, ann, later_report):
    operator = await rig.appoint("Operator", "lotnictwo", "SN80FL")
    await operator.log("SN80FL", qso(THEIRS, rst_sent="59", exchange_sent="TK"))
    await operator.log("SN80FL", qso(THEIRS, rst_sent=later_report))
    assert "15 / 80" in await ann.say("/status lotnictwo SP9XYZ")
    await rig.owner.say("/manage withdraw lotnictwo 1")
    assert "10 / 80" in await ann.say("/status lotnictwo SP9XYZ")


async def test_the_latest_word_counts_whoever_says_it(rig, ann):
    first, second = [await rig.appoint(name, "lotnictwo", "SN80FL") for name in ("A", "B")]
    await first.log("SN80FL", qso(THEIRS, rst_sent="59TK"))
    await second.log("SN80FL", qso(THEIRS, rst_sent="59"))
    assert "10 / 80" in await ann.say("/status lotnictwo SP9XYZ")
    assert "1 corrected" in await first.log("SN80FL", qso(THEIRS, rst_sent="59TK"))
    assert "15 / 80" in await ann.say("/status lotnictwo SP9XYZ")


async def test_a_log_sent_again_each_day_stores_each_qso_once(rig, operator):
    log = pile_up(50)
    for day in range(1, 6):
        await operator.log("SP900CPZ", *log[: 10 * day])
    assert await rig.core.read.value("SELECT count(*) FROM station_qsos") == 50


async def test_a_hunter_is_late_only_for_qsos_that_came_late(rig):
    manager = await rig.appoint("Manager", "otton")
    listener = rig.person("Listener")

    async def late():
        rows = (await manager.say("/manage results otton")).file.data.decode().splitlines()
        return rows[1].split(";")[rows[0].split(";").index("Late log")]

    await listener.log("SP9-1234", *ENOUGH)
    await rig.go_to("2024-08-01 12:00")
    assert "deadline" not in await listener.log("SP9-1234", *ENOUGH, "DL1ABC 20m CW 2024-06-20 10:00")
    assert await late() == ""
    assert "deadline" in await listener.log("SP9-1234", *ENOUGH, STARGARD)
    assert await late() == "yes"


async def test_one_station_of_a_file_is_withdrawn_alone(rig, manager, operator, ann):
    await rig.appoint("Operator", "otton", "HF1OTTON")
    await operator.log("SP900CPZ", GOOD[0], qso("SP9XYZ 40m SSB 2024-06-04 10:00", own_call="HF1OTTON"))
    question = await manager.say("/manage withdraw otton 1")
    assert "400 / 900" in await ann.say("/status SP9XYZ")
    assert "HF1OTTON no longer counts" in await manager.press(question, "HF1OTTON")
    assert "300 / 900" in await ann.say("/status SP9XYZ")
    await operator.say("/undo")
    assert "Nobody is here yet" in await ann.say("/ranking")


async def test_the_list_of_logs_is_paged(manager, operator):
    for one in pile_up(45, slot="40m SSB")[::2]:
        await operator.log("SP900CPZ", one)
    latest = await manager.say("/manage logs otton")
    earlier = await manager.press(latest, "More ▶")
    assert (latest.count(" QSO"), earlier.count(" QSO")) == (20, 3)
    assert "#23 ·" in latest
    assert "#1 ·" in earlier


async def test_a_mend_is_in_the_history_and_late_but_a_mere_repeat_is_not(rig):
    manager = await rig.appoint("Manager", "victory")
    operator = await rig.appoint("Operator", "victory", "SP60VD")
    log = ["SP9XYZ 40m SSB 2005-05-02 10:00", "SP9ABC 40m SSB 2005-05-02 10:05"]
    await rig.go_to("2005-05-16 12:00")
    await operator.log("SP60VD", *log)
    await rig.go_to("2005-06-01 12:00")
    assert "deadline" not in await operator.log("SP60VD", *log)
    assert "late" not in await manager.say("/manage logs victory")
    assert "deadline" in await operator.log("SP60VD", log[0], log[1].replace("40m", "80m"))
    assert (await manager.say("/manage logs victory")).count("· late") == 1
    assert "corrected the log by a new file: SP60VD, 1 QSO" in await manager.say("/manage history victory")


async def test_doubles_that_were_kept_are_listed_for_the_manager_to_strike(manager, operator, ann):
    await operator.log("SP900CPZ", BAD, "SP9XYZ 40m CW 2024-06-15 10:00")
    assert "No QSO looks doubled" in await manager.say("/manage doubles otton")
    await operator.press(await operator.log("SP900CPZ", BAD, GOOD[1]), "Keep both")
    listed = await manager.say("/manage doubles otton")
    assert "1. Log of SP900CPZ: SP9XYZ · 2024-06-15 10:00 · 40m → 80m CW" in listed
    assert "No QSO looks doubled" in await manager.press(listed, "Strike 1")
    assert "1. SP9XYZ 600" in await ann.say("/ranking")


async def test_a_typed_qso_on_another_band_in_the_same_minute_is_another_qso(ann):
    await ann.say("/call SP9XYZ")
    await ann.say(f"/qso {CHOJNA_DOUBLE}")
    answer = await ann.say(f"/qso {CHOJNA_DOUBLE.replace('80m', '40m')}")
    assert "1200 / 900" in answer
    assert "?" not in answer


async def test_a_stations_own_fields_reach_the_hunters_side(rig, ann):
    operator = await rig.appoint("Operator", "lotnictwo", "SN80FL")
    theirs = {"MY_GRIDSQUARE": "JO93HA", "OPERATOR": "SP2OP", "NAME": "Ann", "GRIDSQUARE": "JO90"}
    await operator.log("SN80FL", with_fields(qso(THEIRS), theirs))
    await ann.log("SP9XYZ", with_fields(qso(FIELD), {"GRIDSQUARE": "JO00", "QSL_RCVD": "Y"}))
    scores = await score_one(rig.core.read, rig.core.actions["lotnictwo-2019"], "SP9XYZ")
    confirmed = {"GRIDSQUARE": "JO93HA", "CONTACTED_OP": "SP2OP", "MY_GRIDSQUARE": "JO90"}
    assert fields_of(scores.confirmed.credits[0].qso) == confirmed
    assert fields_of(scores.claimed.credits[0].qso) == confirmed | {"QSL_RCVD": "Y"}
