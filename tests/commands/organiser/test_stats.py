from io import BytesIO

import pytest
from PIL import Image

from bot.views.chat.stats import stats_lines
from bot.words import Words
from core.jobs.organising import one_short
from core.jobs.organising.progress import progress_of
from core.jobs.people import accounts
from core.radio.adif_fields import with_fields
from core.refusal import Refusal
from core.store.results import standings
from tests.commands.qsos import AAA, BBB, ENOUGH, SPRING
from tests.making import at, qso

BANDS = ("80m", "40m", "20m", "17m", "15m", "12m", "10m", "160m", "6m")


def worked(hunter, times, day="2024-06-19"):
    """One QSO on each of so many bands."""
    return [f"{hunter} {band} SSB {day} 1{hour}:00" for hour, band in enumerate(BANDS[:times])]


def picture(answer):
    assert answer.file.name.endswith(".png")
    return Image.open(BytesIO(answer.file.data))


@pytest.fixture
async def stargard(rig, manager):
    return await rig.appoint("Stargard", "otton", "HF1OTTON")


async def test_the_answer_has_the_figures_a_chart_and_buttons_that_work(manager, operator, ann):
    await operator.log(
        "SP900CPZ", *worked("SP9XYZ", 3), *worked("DL1ABC", 2), *worked("OK1ABC", 1), "K1XYZ 20m CW 2024-06-20 08:00"
    )
    await ann.log("SP3OWN", *ENOUGH)
    answer = await manager.say("/manage stats")
    assert answer.splitlines()[1:] == [
        "The stations' logs have 7 QSOs with 4 hunters in 4 countries.",
        "Today so far: 1 QSO.",
        "",
        "1 hunter has earned the award.",
        "1 has enough in his own log, and awaits confirmation.",
        "One QSO short: 2 (K1XYZ, DL1ABC).",  # 300 of 500 and 600 of 900
        "",
        "⚠ No log: 3Z1OTTON, HF1OTTON, SN1OTTON, SO1OTTON, SP1OTTON, SQ1OTTON, DL0OB.",
    ]
    assert picture(answer).width == 1080
    assert "1. SP9XYZ 900" in await manager.press(answer, "Ranking")
    assert "SP900CPZ" in await manager.press(answer, "Station logs")
    assert "Operator" in await manager.press(answer, "People")
    assert b"DL1ABC" in (await manager.press(answer, "Results (CSV)")).file.data
    await manager.say("/language pl")
    assert "W logach stacji: 7 łączności, 4 uczestników z 4 krajów." in await manager.say("/manage stats")


async def test_only_a_manager_is_answered(rig, operator, ann):
    assert "Only the" in await operator.say("/manage stats otton")
    assert "Only the" in await ann.say("/manage stats otton")
    with pytest.raises(Refusal, match="managers_only"):
        await progress_of(rig.core, await accounts.meet(rig.core, ann.visitor, None), rig.core.actions["otton-2024"])


async def test_the_answer_follows_a_mend_a_deletion_and_an_undo(manager, operator):
    log = [*worked("SP9XYZ", 2), "SP9XYS 20m SSB 2024-06-19 12:00", "OK1ABC 20m SSB 2024-06-19 13:00"]
    await operator.log("SP900CPZ", *log)
    assert "Nobody has earned the award.\nOne QSO short: 1 (SP9XYZ)." in await manager.say("/manage stats")
    await operator.log("SP900CPZ", *worked("SP9XYZ", 3), log[3])
    mended = await manager.say("/manage stats")
    assert "4 QSOs with 2 hunters" in mended
    assert "1 hunter has earned the award.\nOne QSO short: nobody." in mended
    await operator.press(await operator.say("/edit OK1ABC"), "Delete")
    assert "3 QSOs with 1 hunter in 1 country" in await manager.say("/manage stats")
    await operator.say("/undo")
    assert await manager.say("/manage stats") == mended


async def test_a_missing_mandatory_station_has_to_be_the_one_qso(manager, stargard):
    await stargard.log("HF1OTTON", *worked("SP9AAA", 9), *worked("SP9BBB", 6), *worked("SP9CCC", 5))
    answer = await manager.say("/manage stats")
    assert "Nobody has earned the award.\nOne QSO short: 2 (SP9AAA, SP9BBB)." in answer  # SP900CPZ gives 300 of 900


async def test_points_do_not_make_up_for_two_mandatory_stations(rig):
    await rig.add_award(SPRING.replace('"SP1BBB"', '"SP1BBB", "SP1CCC"') + 'all_of = ["SP1AAA", "SP1BBB", "SP1CCC"]')
    await rig.owner.say("/manage manager spring me")
    await (await rig.appoint("A", "spring", "SP1AAA")).log("SP1AAA", *worked("SP9ONE", 1), *worked("SP9TWO", 5))
    await (await rig.appoint("B", "spring", "SP1BBB")).log("SP1BBB", *worked("SP9ONE", 1, "2024-06-18"))
    assert "One QSO short: 1 (SP9ONE)." in await rig.owner.say("/manage stats spring")


async def test_a_qso_that_would_be_a_dupe_is_no_chance(rig, ann, bob):
    rows = 'repeat = "once"\npoints = [{stations = "SP1AAA", value = 10}, {stations = ["SP1BBB", "SP1CCC"], value = 5}]'
    await rig.add_award(SPRING.partition("[[points]]")[0] + rows + "\nneed.points = 20")
    await ann.log("SP9ANN", AAA)
    await bob.log("SP9BOB", BBB, BBB.replace("SP1BBB", "SP1CCC").replace("10:00", "12:00"))
    assert "One QSO short: 1 (SP9BOB)." in await rig.owner.say("/manage stats spring")


async def test_a_day_of_double_points_counts_while_it_is_to_come_and_after_the_end(rig, manager, operator):
    await rig.go_to("2024-06-10 12:00")
    await operator.log("SP900CPZ", *worked("SP9XYZ", 1, "2024-06-09"))
    assert "One QSO short: 1 (SP9XYZ)." in await manager.say("/manage stats")
    await rig.go_to("2024-06-16 12:00")
    assert "One QSO short: nobody." in await manager.say("/manage stats")
    await rig.go_to("2024-07-10 12:00")
    assert "Ended one QSO short: 1 (SP9XYZ)." in await manager.say("/manage stats")


async def test_when_time_runs_out_the_answer_says_at_least(rig, manager, operator, monkeypatch):
    await operator.log("SP900CPZ", *worked("SP9AAA", 2), *worked("SP9BBB", 2, "2024-06-18"))
    action = rig.core.actions["otton-2024"]
    stored = await standings.of_award(rig.core.read, action.id)
    monkeypatch.setattr(one_short, "thread_time", iter([0, 1, 100]).__next__)
    short = await one_short.one_qso_short(rig.core.read, action, stored, [], rig.core.now())
    assert short == (["SP9AAA"], False)
    progress = await progress_of(rig.core, await accounts.meet(rig.core, manager.visitor, None), action)
    lines = stats_lines(Words("en"), action, progress._replace(short=short))
    assert "One QSO short: at least 1 (SP9AAA)." in lines


async def test_a_station_is_quiet_after_three_days_and_only_while_the_action_runs(rig, manager, operator, stargard):
    await operator.log("SP900CPZ", "SP9XYZ 40m SSB 2024-06-17 12:01")
    await stargard.log("HF1OTTON", "SP9XYZ 40m SSB 2024-06-17 11:59")
    answer = await manager.say("/manage stats")
    assert "Gone quiet, with no QSO logged for over 3 days: HF1OTTON (since 2024-06-17)." in answer
    await rig.go_to("2024-07-10 12:00")
    answer = await manager.say("/manage stats")
    assert "quiet" not in answer
    assert "No log: 3Z1OTTON, SN1OTTON," in answer


async def test_a_station_is_not_missed_outside_its_own_dates(rig):
    await rig.add_award(SPRING + "[stations]\nSP1AAA.dates = 2024-06-04\nSP1BBB.dates = 2024-06-25")
    await (await rig.appoint("A", "spring", "SP1AAA")).log("SP1AAA", *worked("SP9XYZ", 1, "2024-06-04"))
    assert "⚠" not in await rig.owner.say("/manage stats spring")
    await rig.go_to("2024-06-25 12:00")
    assert (await rig.owner.say("/manage stats spring")).endswith("\n\n⚠ No log: SP1BBB.")


async def test_before_the_start_there_is_nothing_to_count(rig, manager):
    await rig.go_to("2024-06-01 12:00")
    answer = await manager.say("/manage stats")
    assert "It begins on 2024-06-03" in answer
    assert answer.file is None
    assert "Invite operators" in answer.buttons


async def test_with_only_hunters_own_logs_there_are_scores_but_no_chart(rig, ann, bob):
    await rig.add_award(SPRING)
    await ann.log("SP9ANN", AAA, BBB)
    await bob.log("SP9BOB", AAA)
    answer = await rig.owner.say("/manage stats spring")
    assert (
        "Hunters scored by their own logs: 2.\n\n1 hunter has earned the award.\nOne QSO short: 1 (SP9BOB)." in answer
    )
    assert answer.file is None


async def test_a_one_day_action_goes_by_hours(rig):
    await rig.add_award(SPRING.replace("06-01", "06-20").replace("06-30", "06-20"))
    await (await rig.appoint("A", "spring", "SP1AAA")).log("SP1AAA", "SP9XYZ 40m SSB 2024-06-20 08:30")
    answer = await rig.owner.say("/manage stats spring")
    assert "over 3 hours: SP1AAA (since 08:30 UTC)" in answer
    assert picture(answer).height < 1500


async def test_years_of_many_stations_and_operators_fit_one_message_and_one_sheet(rig):
    await rig.add_award(
        f'id = "long"\ntitle = "{"Long " * 30}"\npoints = [{{stations = "*WWA", value = 1}}]\nneed.points = 45'
    )
    for number in range(44):
        station = f"SP{number}WWA"
        made = qso("SP9XYZ 40m SSB 2018-01-01 10:00")._replace(time=at("2018-01-01") + number * 40 * 86_400)
        member = await rig.appoint(station, "long", station)
        await member.log(station, with_fields(made, {"OPERATOR": f"SQ{number}OP"}))
    await rig.appoint("Idle", "long", "DL1WWA")
    answer = await rig.owner.say("/manage stats long")
    assert "One QSO short: 1 (SP9XYZ)." in answer
    assert "No log: DL1WWA." in answer
    assert "over 30 days: SP0WWA (since 2018-01-01), " in answer
    assert answer.endswith(" and 39 more.")
    assert len(answer) < 1024  # Telegram's limit for a caption
    assert picture(answer).height < 3000
