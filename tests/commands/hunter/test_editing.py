"""Finding one QSO, and correcting, deleting or restoring it."""

import pytest

from tests.commands.qsos import AAA, CHOJNA, CHOJNA_DOUBLE, DEBNO, ENOUGH, FIELD, HOME, SPRING, STARGARD
from tests.making import at, qso

GOOD = ("SP9XYZ 40m SSB 2024-06-06 10:00", "SP9XYZ 80m CW 2024-06-15 10:00")
BAD = "SP5BAD 40m SSB 2024-06-06 11:00"


async def test_a_qso_is_corrected_from_the_list_in_four_taps(ann):
    await ann.log("SP9XYZ", STARGARD, DEBNO, CHOJNA, "DL1ABC 20m CW 2024-06-07 10:00")
    listed = await ann.press(await ann.say("/qsos"), "Correct a QSO")
    assert [label.split()[0] for label in listed.buttons] == ["SP900CPZ", "SN1OTTON", "HF1OTTON"]
    card = await ann.press(listed, "SP900CPZ 2024-06-06 10:00 40m SSB")
    answer = await ann.press(await ann.press(card, "Band"), "80m")
    assert answer.startswith(
        "Corrected: SP900CPZ · 2024-06-06 10:00 · 80m SSB\nIt was: SP900CPZ · 2024-06-06 10:00 · 40m"
    )
    assert "3 QSOs, 500 points" in await ann.say("/qsos")
    assert "your correction" in await ann.press(answer, "Undo")
    assert "80m" not in await ann.say("/qsos")


@pytest.mark.parametrize(
    ("field", "typed", "shown"),
    [
        ("Call", "sp900cpz", "SP900CPZ · 2024-06-04 10:00 · 40m SSB"),
        ("Band", "14,2 MHz", "20m SSB"),
        ("Mode", "ft8", "40m FT8"),
        ("Date", "15.06", "2024-06-15 10:00"),
        ("Date", "wczoraj", "2024-06-19 10:00"),
        ("Time", "9:05", "2024-06-04 09:05"),
        ("Report", "59 tk", "SSB · 59 TK"),
    ],
)
async def test_the_next_message_is_the_answer_also_after_a_wrong_one(ann, field, typed, shown):
    await ann.log("SP9XYZ", STARGARD, DEBNO)
    await ann.press(await ann.say("/edit hf1otton"), field)
    assert "“?!”" in await ann.say("?!")
    assert shown in (await ann.say(typed)).splitlines()[0]
    assert "Corrected" not in await ann.say(typed)


async def test_a_question_gives_way_to_a_command_belongs_to_one_person_and_expires(rig, ann, bob):
    await ann.log("SP9XYZ", STARGARD)
    card = await ann.say("/edit")
    await ann.press(card, "Band")
    assert "Corrected" not in await bob.say("80m")
    await ann.say("/status")
    assert "Corrected" not in await ann.say("80m")
    await ann.press(card, "Band")
    await rig.go_to("2024-06-20 13:01")
    assert "Corrected" not in await ann.say("80m")


async def test_an_hour_earlier_may_be_the_day_before(ann):
    await ann.log("SP9XYZ", "SP900CPZ 40m SSB 2024-06-15 01:00")
    choices = await ann.press(await ann.say("/edit 15.06"), "Time")
    assert "300 / 900 points (−300)" in await ann.press(choices, "23:00")
    assert "stays as it is" in await ann.press(choices, "23:00")


async def test_a_deleted_qso_does_not_return_with_the_same_file(ann):
    await ann.log("SP9XYZ", STARGARD, DEBNO, CHOJNA)
    card = await ann.say("/edit SN1OTTON")
    assert "400 / 900 points (−100)" in await ann.press(card, "Delete")
    assert "is deleted" in await ann.press(card, "Delete")
    again = await ann.log("SP9XYZ", STARGARD, DEBNO, CHOJNA)
    assert "stays deleted:\n• SN1OTTON · 2024-06-05 10:00" in again
    assert "400 / 900" in again
    assert b"SN1OTTON" not in (await ann.say("/export")).file.data
    assert "500 / 900" in await ann.press(again, "Bring it back")
    await ann.say("/undo")
    assert "The QSO is in the log again" in await ann.say("/undo")
    assert "500 / 900" in await ann.say("/status")


async def test_a_deleted_qso_stays_deleted_in_a_shifted_log_and_can_be_restored_or_typed(ann):
    log = [qso(one) for one in (STARGARD, DEBNO, CHOJNA)]
    await ann.log("SP9XYZ", *log)
    await ann.press(await ann.say("/edit SN1OTTON"), "Delete")
    assert "400 / 900" in await ann.log("SP9XYZ", *(one._replace(time=one.time - 7200) for one in log))
    assert "500 / 900" in await ann.press(await ann.say("/edit SN1OTTON"), "Restore")
    await ann.say("/undo")
    assert "500 / 900" in await ann.say(f"/qso {DEBNO}")


async def test_a_correction_outlasts_the_file_that_it_corrects(ann):
    await ann.log("SP9XYZ", HOME, DEBNO.replace("SN1OTTON", "SN1OTON"))
    await ann.press(await ann.say("/edit SN80FL"), "Report")
    await ann.say("59TK")
    await ann.press(await ann.say("/edit OTON"), "Call")
    await ann.say("SN1OTTON")
    again = await ann.log("SP9XYZ", HOME, DEBNO.replace("SN1OTTON", "SN1OTON"))
    assert "2 QSOs were corrected by hand earlier" in again
    status = await ann.say("/status")
    assert "15 / 80" in status
    assert "100 / 900" in status
    assert "2 QSOs read, nothing new.\n\n" in await ann.log("SP9XYZ", FIELD, DEBNO)


async def test_a_correction_that_cannot_be_is_refused(ann, bob):
    await ann.log("SP9XYZ", CHOJNA, CHOJNA.replace("40m", "80m"))
    await bob.log("SQ9BOB", CHOJNA)
    card = await ann.press(await ann.say("/edit"), "SP900CPZ 2024-06-06 10:00 40m SSB")
    assert "already has that very QSO" in await ann.press(await ann.press(card, "Band"), "80m")
    assert "in the future" in await ann.say(f"/{card.buttons['Date']} 2024-06-30")
    assert "isn't in your logs" in await bob.press(card, "Delete")
    assert "no such QSO" in await ann.say("/edit K1ABC")
    assert "600 / 900" in await ann.say("/status")


async def test_undo_with_a_call_asks_about_that_qso(ann):
    await ann.say("/call SP9XYZ")
    await ann.say(f"/qso {STARGARD.replace('HF1OTTON', 'HF1OTON')}")
    await ann.say(f"/qso {CHOJNA}")
    card = await ann.say("/undo HF1OTON")
    assert card.startswith("HF1OTON · 2024-06-04 10:00")
    assert "2 QSOs, 300 points" in await ann.say("/qsos")
    await ann.press(card, "Delete")
    assert "1 QSO, 300 points" in await ann.say("/qsos")


async def test_a_long_list_is_paged_with_the_latest_first(ann):
    await ann.log("SP9XYZ", *(qso(CHOJNA)._replace(time=at("2024-06-06") + 3600 * hour) for hour in range(20)))
    first = await ann.say("/edit 6.06")
    assert next(iter(first.buttons)) == "SP900CPZ 2024-06-06 19:00 40m SSB"
    last = await ann.press(await ann.press(first, "More ▶"), "More ▶")
    assert [label[20:25] for label in last.buttons] == ["03:00", "02:00", "01:00", "00:00", ""]


async def test_an_operator_corrects_his_stations_log_but_not_another_operators(rig, manager, operator, ann):
    second = await rig.appoint("Second", "otton", "SP900CPZ")
    await operator.log("SP900CPZ", *GOOD, BAD)
    assert "no such QSO" in await second.say("/edit SP5BAD")
    card = await operator.say("/edit SP5BAD")
    assert "isn't in your logs" in await second.press(card, "Delete")
    await operator.press(card, "Call")
    await operator.say("SP5BAT")
    assert "2. SP5BAT 300" in await ann.say("/ranking")
    await operator.press(card, "Delete")  # the old card still means that QSO
    assert "SP5BA" not in await ann.say("/ranking")
    history = await manager.say("/manage history otton")
    assert "SP900CPZ, SP5BAD 2024-06-06 11:00 40m SSB → SP5BAT 2024-06-06 11:00 40m SSB" in history
    assert "deleted from the log: SP900CPZ, SP5BAT" in history
    assert (await manager.say("/manage logs otton")).count(" QSO") == 1


async def test_a_withdrawn_log_takes_the_corrections_to_it_along(manager, operator, ann):
    await operator.log("SP900CPZ", *GOOD, BAD)
    await operator.press(await operator.press(await operator.say("/edit SP5BAD"), "Band"), "20m")
    await manager.say("/manage withdraw otton 1")
    assert "Nobody is here yet" in await ann.say("/ranking")
    assert "no upload to take back" in await operator.say("/undo")


async def test_a_qso_is_corrected_in_every_award_and_in_the_own_log_at_once(rig, ann):
    await rig.add_award(SPRING)
    await rig.add_award(SPRING.replace('"spring"', '"other"').replace('"Spring"', '"Other"'))
    for award in ("spring", "other"):
        member = await rig.appoint("Member", award, "SP1AAA")
    await member.say("/call SP1AAA")
    await member.log("SP1AAA", AAA.replace("SP1AAA", "SP9XYX"))
    await member.press(await member.say("/edit"), "Call")
    await member.say("SP9XYZ")
    assert (await ann.say("/status SP9XYZ")).count("10 / 20") == 2
    assert b"SP9XYX" not in (await member.say("/export")).file.data


async def test_an_edit_after_the_deadline_marks_the_station_late(rig):
    manager = await rig.appoint("Manager", "victory")
    operator = await rig.appoint("Operator", "victory", "SP60VD")
    await rig.go_to("2005-05-16 12:00")
    await operator.log("SP60VD", "SP9XYZ 40m SSB 2005-05-02 10:00")
    await rig.go_to("2005-06-01 12:00")
    assert "deadline" in await operator.press(await operator.press(await operator.say("/edit"), "Mode"), "CW")
    assert "Corrected after the deadline: SP60VD" in await manager.say("/manage logs victory")
    assert "; late" in await manager.say("/manage duty victory SP60VD")


@pytest.mark.parametrize("station_log_comes", ["before", "after"])
async def test_a_strike_cannot_be_shaken_off(manager, operator, ann, station_log_comes):
    theirs = ("SP9XYZ 40m SSB 2024-06-06 10:00", "SP9XYZ 80m CW 2024-06-15 10:01")
    await ann.log("SP9XYZ", *ENOUGH)
    if station_log_comes == "before":
        await operator.log("SP900CPZ", *theirs)
    await manager.say("/manage strike otton SP9XYZ SP900CPZ 80m a pirate")
    await operator.log("SP900CPZ", *theirs)

    async def is_struck():
        status = await ann.say("/status")
        return "300 / 900" in status and "Confirmed: 300" in status and "hasn't earned" in await ann.say("/diploma")

    await ann.say("/qso SP900CPZ 80m CW 2024-06-15 10:01")
    assert await is_struck()
    await ann.say("/undo")
    await ann.press(await ann.press(await ann.say("/edit 15.06"), "Band"), "20m")
    assert await is_struck()
    await ann.press(await ann.say("/edit 15.06"), "Delete")
    assert await is_struck()
    await ann.press(await ann.say("/forgetme"), "Yes, delete everything")
    await ann.log("SP9XYZ", *ENOUGH)
    assert await is_struck()
    await manager.say("/manage accept otton SP9XYZ SP900CPZ 80m no pirate after all")
    assert "Confirmed: 900" in await ann.say("/status")


@pytest.mark.parametrize("station_log_comes", ["before", "after"])
async def test_a_strike_on_a_duplicate_lapses_with_it(manager, operator, ann, station_log_comes):
    await ann.log("SP9XYZ", *ENOUGH)
    await ann.say(f"/qso {CHOJNA_DOUBLE.replace('10:00', '10:05')}")
    if station_log_comes == "before":
        await operator.log("SP900CPZ", *GOOD)
    await manager.say("/manage strike otton SP9XYZ SP900CPZ 10:05 a duplicate")
    await operator.log("SP900CPZ", *GOOD)
    assert "Confirmed: 900" in await ann.say("/status")
    await ann.say("/undo")
    assert "Confirmed: 900" in await ann.say("/status")
    assert "struck" not in await ann.say("/qsos")


@pytest.mark.parametrize(("old", "new"), [("80m", "20m"), ("15 10:00", "15 10:20"), ("CW", "SSB")])
async def test_a_strike_stays_with_a_qso_that_the_station_mends(manager, operator, old, new):
    await operator.log("SP900CPZ", *GOOD)
    await manager.say("/manage strike otton SP9XYZ SP900CPZ 80m a pirate")
    mended = GOOD[1].replace(old, new)
    await operator.log("SP900CPZ", GOOD[0], mended)
    assert "struck by the manager: a pirate" in await manager.say(f"/manage qsos otton {mended.split()[0]}")
    assert "600" not in await manager.say("/ranking")


async def test_an_acceptance_stays_with_its_qso_but_confirms_it_as_it_was(manager, ann):
    await ann.log("SP9XYZ", CHOJNA)
    await manager.say("/manage accept otton SP9XYZ all card seen")
    await ann.say(f"/{(await ann.say('/edit')).buttons['Date']} 15.06")
    status = await ann.say("/status")
    assert "600 / 900" in status
    assert "Confirmed: 300" in status


async def test_a_time_just_before_midnight_is_yesterdays_and_an_old_date_needs_a_time(rig, ann):
    await ann.say("/call SP9XYZ")
    await rig.go_to("2024-06-16 00:03")
    assert "2024-06-15 23:58" in await ann.say("/qso SP900CPZ 40m SSB 23:58")
    assert "future" in await ann.say("/qso SP900CPZ 40m SSB 02:03")
    assert "At what time (UTC) did you work HF1OTTON on 2024-06-04?" in await ann.say("/qso HF1OTTON 40m SSB 4.06.2024")
    assert "Added: HF1OTTON · 2024-06-04 14:30" in await ann.say("14:30")
    assert "2 QSOs," in await ann.say("/qsos")
