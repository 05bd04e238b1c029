from datetime import date

from core.jobs.organising.statistics import activity_of
from core.radio.adif_fields import with_fields
from core.store.logbook import station_pages
from tests.commands.qsos import ENOUGH, SPRING
from tests.making import at, qso

LOG = (
    "SP9XYZ 40m SSB 2024-06-06 10:00",
    "SP5BAD 40m SSB 2024-06-06 11:00",
    "K1XYZ 20m FT8 2024-06-08 12:00",
    "SP9XYZ/P 80m CW 2024-06-08 13:00",
)


async def activity(rig, award="otton-2024"):
    return await rig.core.workers.read(rig.path, activity_of, rig.core.actions[award])


def made_by(operator, text, **fields):
    return with_fields(qso(text), {"OPERATOR": operator, **fields})


async def test_the_stations_logs_are_counted_within_the_dates_and_own_logs_are_not(rig, operator, ann):
    stargard = await rig.appoint("Stargard", "otton", "HF1OTTON")
    await operator.log("SP900CPZ", "OK1ABC 40m SSB 2024-06-02 23:59", *LOG)
    await stargard.log("HF1OTTON", "SP9XYZ 20m RTTY 2024-06-06 10:00", "DL/SP9XYZ 40m SSB 2024-06-09 09:00")
    await ann.log("SP3OWN", *ENOUGH)
    found = await activity(rig)
    assert (found.qsos, found.hunters, found.countries) == (6, 4, 3)
    assert list(found.by_day.items()) == [(date(2024, 6, day), n) for day, n in ((6, 3), (7, 0), (8, 2), (9, 1))]
    assert list(found.by_station.items()) == [("SP900CPZ", 4), ("HF1OTTON", 2)]
    assert list(found.by_band.items()) == [("80m", 1), ("40m", 3), ("20m", 2)]
    assert list(found.by_mode.items()) == [("SSB", 3), ("DIGI", 2), ("CW", 1)]
    assert found.by_hour == (0,) * 9 + (1, 2, 1, 1, 1) + (0,) * 10
    assert found.by_operator == {}
    assert found.last_qso == {"SP900CPZ": at("2024-06-08 13:00"), "HF1OTTON": at("2024-06-09 09:00")}


async def test_an_operator_is_whom_the_log_names_and_never_who_sent_it(rig, operator):
    await operator.say("/call SP1SND")
    named = [made_by("SP1AB", LOG[0]), made_by("SP1CD", LOG[1], STX="5", MY_STATE="Z"), made_by("SP900CPZ", LOG[2])]
    await operator.log("SP900CPZ", *named, LOG[3])
    assert (await activity(rig)).by_operator == {"SP1AB": 1, "SP1CD": 1}
    await operator.log("SP900CPZ", *named, made_by("SP1CD/P", LOG[3]))
    found = await activity(rig)
    assert (found.qsos, list(found.by_operator.items())) == (4, [("SP1CD", 2), ("SP1AB", 1)])


async def test_each_qso_counts_once_through_resending_mending_deleting_and_undoing(rig, manager, operator):
    await operator.log("SP900CPZ", *LOG)
    first = await activity(rig)
    await operator.log("SP900CPZ", *LOG)
    assert await activity(rig) == first

    await operator.log("SP900CPZ", LOG[0].replace("40m", "20m"), LOG[1].replace("SP5BAD", "SP5BAT"), *LOG[2:])
    mended = await activity(rig)
    assert (mended.qsos, mended.hunters, mended.by_band) == (4, 3, {"80m": 1, "40m": 1, "20m": 2})

    await operator.press(await operator.say("/edit K1XYZ"), "Delete")
    found = await activity(rig)
    assert (found.qsos, found.hunters, found.countries, found.by_mode) == (3, 2, 1, {"SSB": 2, "CW": 1})

    await operator.say("/undo")
    assert await activity(rig) == mended
    await operator.say("/undo")
    assert await activity(rig) == first


async def test_a_withdrawn_log_and_a_hidden_one_count_for_nothing(rig, manager, operator):
    await operator.log("SP900CPZ", *LOG[:3])
    await operator.log("SP900CPZ", made_by("SP1AB", LOG[2]), LOG[3])
    async with rig.core.transaction() as sql:
        await sql.run("UPDATE uploads SET state = 'hidden' WHERE id = 2")
    found = await activity(rig)
    assert (found.qsos, found.by_operator) == (3, {})
    async with rig.core.transaction() as sql:
        await sql.run("UPDATE uploads SET state = 'ready' WHERE id = 2")
    await manager.say("/manage withdraw otton 1")
    assert (await activity(rig)).by_band == {"80m": 1, "20m": 1}
    await manager.say("/manage withdraw otton 2")
    assert await activity(rig) == (0, 0, 0, {}, {}, {}, {}, {}, {}, (0,) * 24)


async def test_days_are_those_of_the_awards_time_zone(rig):
    await rig.add_award('timezone = "Europe/Warsaw"' + SPRING)
    member = await rig.appoint("Member", "spring", "SP1AAA")
    times = ("05-31 21:59", "05-31 22:00", "06-01 21:59", "06-01 22:00")  # Warsaw is two hours ahead
    await member.log("SP1AAA", *(f"SP9XY{'ABCD'[n]} 40m SSB 2024-{time}" for n, time in enumerate(times)))
    assert (await activity(rig, "spring")).by_day == {date(2024, 6, 1): 2, date(2024, 6, 2): 1}


async def test_the_size_of_a_page_changes_nothing(rig, operator, monkeypatch):
    await operator.log("SP900CPZ", *LOG)
    await operator.log("SP900CPZ", LOG[0], LOG[1].replace("SP5BAD", "SP5BAT"), *LOG[2:])
    monkeypatch.setattr(station_pages, "_ROWS_A_PAGE", 1)
    found = await activity_of(rig.core.read, rig.core.actions["otton-2024"])
    assert (found.qsos, found.hunters) == (4, 3)
    assert found == await activity(rig)
