from itertools import pairwise

import pytest

from tests.commands.qsos import AAA, CHOJNA, DEBNO, ENOUGH, FIELD, SPRING, STARGARD
from tests.making import qso

CONFIRMING = ("SP9XYZ 40m SSB 2024-06-06 10:20", "SP9XYZ/P 80m CW 2024-06-15 09:45")  # ENOUGH, from the other side


async def test_a_station_log_scores_people_who_never_sent_anything(operator, ann, bob):
    answer = await operator.log("SP900CPZ", *CONFIRMING, "K1XYZ 20m CW 2024-06-07 10:00")
    assert "Station log of SP900CPZ for otton-2024: 3 new QSOs, 2 hunters scored." in answer
    assert "don't know your callsign" in await operator.say("/call")
    assert "300 / 500" in await bob.say("/status K1XYZ")
    assert await ann.letters() == []
    await ann.say("/call SP9XYZ")
    (letter,) = await ann.letters()
    assert "Congratulations" in letter
    assert "Confirmed by the stations' logs" in letter


async def test_earned_and_confirmed_are_each_told_once(operator, ann):
    await ann.log("SP9XYZ", *ENOUGH)
    (earned,) = await ann.letters()
    assert "confirmation is still to come" in earned
    assert "needs confirmed QSOs" in await ann.say("/diploma")
    await operator.log("SP900CPZ", *CONFIRMING)
    (confirmed,) = await ann.letters()
    assert confirmed.startswith("✓ Confirmed, SP9XYZ!")
    assert "2 QSOs, 900 points" in await ann.say("/qsos")
    assert "nothing new" in await operator.log("SP900CPZ", *CONFIRMING)
    assert await ann.letters() == []


async def test_one_operators_undo_leaves_the_others_log(rig, operator, ann):
    second = await rig.appoint("Second", "otton", "SP900CPZ", "discord")
    await operator.log("SP900CPZ", *CONFIRMING)
    await second.press(await second.log("", CONFIRMING[0]), "SP900CPZ")
    assert "900 / 900" in await ann.say("/status SP9XYZ")
    await operator.say("/undo")
    assert "300 / 900" in await ann.say("/status SP9XYZ")
    assert "1. SP9XYZ 300" in await ann.say("/ranking")


async def test_anyone_elses_log_confirms_nothing_and_is_told_whom_to_ask(operator, ann, bob):
    answer = await bob.log("SP900CPZ", *CONFIRMING, STARGARD)
    assert "ask the award's manager, Manager," in answer
    assert "100 / 900" in answer
    assert "no QSOs of SP9XYZ" in await ann.say("/status SP9XYZ")
    assert "2 new QSOs, 1 hunter" in await operator.log("SP900CPZ", *CONFIRMING)


async def test_a_member_gives_points_in_one_award_and_hunts_in_another(rig, ann):
    await rig.add_award(SPRING)
    await rig.add_award(SPRING.replace('"spring"', '"other"').replace('"Spring"', '"Other"'))
    member = await rig.appoint("Member", "spring", "SP1AAA")
    await member.say("/call SP1AAA")
    assert "100 / 900" in await member.log("SP1AAA", STARGARD, AAA.replace("SP1AAA", "SP9XYZ"))
    assert "10 / 20" in await ann.say("/status spring SP9XYZ")
    assert " 0 / 20" in await ann.say("/status other SP9XYZ")


async def test_each_qso_is_marked_with_the_likely_cause(operator, ann):
    own = [
        "40m SSB 2024-06-04 10:00",
        "80m SSB 2024-06-05 10:00",
        "20m SSB 2024-06-06 10:00",
        "17m SSB 2024-06-07 12:00",
        "15m SSB 2024-06-09 10:00",
        "10m SSB 2024-06-19 10:00",
    ]
    await ann.log("SP9XYZ", *(f"SP900CPZ {rest}" for rest in own))
    theirs = [
        "SP9XYZ 40m SSB 2024-06-04 10:30",
        "SP9XYS 80m SSB 2024-06-05 10:01",
        "SP9XYZ 30m SSB 2024-06-06 10:00",
        "SP9XYZ 17m SSB 2024-06-07 10:02",
        "K1ABC 6m CW 2024-06-10 10:00",
    ]
    await operator.log("SP900CPZ", *theirs)
    lines = (await ann.say("/qsos")).splitlines()

    def mark(start):
        return next(after for line, after in pairwise(lines) if start in line)

    assert "✓ confirmed" in mark("06-04 10:30")
    assert "which has SP9XYS at that time" in mark("80m")
    assert "which has you on 30m" in mark("20m")
    assert "-2 h away" in mark("06-07 12:00")
    assert mark("15m").endswith("not in the station's log")
    assert "waiting for the station's log" in mark("10m")


async def test_the_location_comes_from_the_report_that_the_station_sent(rig, ann, bob):
    operator = await rig.appoint("Operator", "lotnictwo", "SN80FL")
    await ann.log("SP9XYZ", FIELD)
    theirs = "40m SSB 2019-09-02 10:05"
    await operator.log(
        "SN80FL", qso(f"SP9XYZ {theirs}", rst_sent="59", rst_rcvd="59G"), qso(f"SQ9BOB {theirs}", rst_sent="59TK")
    )
    status = await ann.say("/status lotnictwo")
    assert "15 / 80" in status
    assert "Confirmed: 10 points" in status
    assert "without the code TK" in await ann.say("/qsos lotnictwo")
    assert "Confirmed: 15 points" in await bob.say("/status SQ9BOB")


async def test_a_manager_accepts_and_strikes_with_a_reason(manager, operator, ann):
    await ann.log("SP9XYZ", STARGARD, DEBNO)
    await operator.log("SP900CPZ", *CONFIRMING)
    assert "Add a reason" in await manager.say("/manage accept otton SP9XYZ HF1OTTON")
    await manager.say("/manage accept otton SP9XYZ HF1OTTON QSL card seen")
    assert "That fits 2 QSOs" in await manager.say("/manage strike otton SP9XYZ SP900CPZ pirate")
    await manager.say("/manage strike otton SP9XYZ SP900CPZ 15.06.2024 09:45 a pirate")
    status = await ann.say("/status")
    assert "500 / 900" in status
    assert "Confirmed: 400 points" in status
    listed = await ann.say("/qsos")
    assert "accepted by the manager: QSL card seen" in listed
    assert "struck by the manager: a pirate" in listed
    assert "Accepted 1 QSO" in await manager.say("/manage accept otton SP9XYZ all the rest is fine")
    await manager.say("/manage accept otton SP9XYZ SP900CPZ 80m no pirate after all")
    assert "Confirmed: 1100 points" in await ann.say("/status")


async def test_an_accepted_qso_is_confirmed_as_it_stood_then(rig, ann):
    manager = await rig.appoint("Manager", "lotnictwo")
    await ann.log("SP9XYZ", FIELD.replace("59TK", "59"), qso("SP2XYA 80m SSB 2019-08-20 10:00", qth="Toruń"))
    await manager.say("/manage accept lotnictwo SP9XYZ all checked")
    answer = await ann.log("SP9XYZ", FIELD)
    assert "16 / 80" in answer
    assert "Confirmed: 11 points" in answer


async def test_a_manager_withdraws_a_station_log(manager, operator, ann):
    await operator.log("SP900CPZ", *CONFIRMING)
    assert "#1 · SP900CPZ · 2024-06-20 12:00 · 2 QSO" in await manager.say("/manage logs otton")
    await manager.say("/manage withdraw otton 1")
    assert "no QSOs of SP9XYZ" in await ann.say("/status SP9XYZ")


async def test_forgetme_leaves_station_logs_strikes_and_serials_standing(rig, manager, operator, ann):
    await operator.log("SP900CPZ", *CONFIRMING, "SP9XYZ 20m CW 2024-06-07 10:00", "SP5OLD 20m CW 2001-01-01 10:00")
    await ann.log("SP9XYZ", CHOJNA, STARGARD)
    await manager.say("/manage strike otton SP9XYZ SP900CPZ 20m a pirate")
    code = (await ann.say("/diploma")).split("code is ")[1][:11]
    for person in (ann, operator):
        answer = await person.press(await person.say("/forgetme"), "Yes, delete everything")
    assert "1 station log that you sent still counts" in answer
    assert await rig.core.read.rows("SELECT user, name, data FROM uploads") == [(None, "", None)]
    assert await rig.core.read.column("SELECT DISTINCT hunter FROM station_qsos") == ["SP9XYZ"]
    assert "900 / 900" in await manager.say("/status SP9XYZ")
    assert "genuine and valid" in await manager.say(f"/verify {code}")
    assert "(a deleted account)" in await manager.say("/manage history otton")


async def test_withdrawing_a_log_keeps_what_a_later_one_repeated(manager, operator, ann):
    await operator.log("SP900CPZ", *CONFIRMING, "SP5BAD 40m SSB 2024-06-06 11:00")
    await operator.log("SP900CPZ", *CONFIRMING, "SP5BAT 40m SSB 2024-06-06 11:00")
    await manager.say("/manage withdraw otton 1")
    assert "no QSOs of SP5BAD" in await ann.say("/status SP5BAD")
    assert "1. SP9XYZ 900" in await ann.say("/ranking")
    assert "· 3 QSO" in await manager.say("/manage logs otton")
    await operator.say("/undo")
    assert "Nobody is here yet" in await ann.say("/ranking")


@pytest.mark.parametrize("narrowing", ["CW", "15.06", "1000 15.06.2024", "80m"])
async def test_a_ruling_is_narrowed_as_people_would_write_it(manager, ann, narrowing):
    await ann.log("SP9XYZ", *ENOUGH)
    assert "Accepted 1 QSO" in await manager.say(f"/manage accept otton SP9XYZ SP900CPZ {narrowing} QSL card")
    assert "Confirmed: 600" in await ann.say("/status")
    assert "by the manager: QSL card" in await ann.say("/qsos")


async def test_accepting_a_station_lifts_no_strike(manager, ann):
    await ann.log("SP9XYZ", *ENOUGH)
    await manager.say("/manage strike otton SP9XYZ SP900CPZ CW fake")
    await manager.say("/manage accept otton SP9XYZ SP900CPZ cards seen")
    assert "Confirmed: 300" in await ann.say("/status")


async def test_the_stations_code_wins_over_an_earlier_acceptance(rig, ann):
    await ann.log("SP9XYZ", FIELD.replace("59TK", "59"))
    await rig.owner.say("/manage accept lotnictwo SP9XYZ all checked")
    operator = await rig.appoint("Operator", "lotnictwo", "SN80FL")
    await operator.log("SN80FL", qso("SP9XYZ 40m SSB 2019-09-02 10:05", rst_sent="59TK"))
    assert "Confirmed: 15 points" in await ann.say("/status lotnictwo")


async def test_an_operator_says_of_each_nameless_file_whose_it_is(operator, ann):
    await operator.say("/call SP1OP")
    own, stations = await operator.log("", STARGARD), await operator.log("", *CONFIRMING)
    await operator.press(stations, "SP900CPZ")
    assert "no QSOs of HF1OTTON" in await ann.say("/status HF1OTTON")
    assert "100 / 900" in await operator.press(own, "SP1OP")
    assert "confirms nothing for SP900CPZ" in await operator.log("SP1OP", *CONFIRMING)
