"""A feed among files, edits, withdrawals and changes of account."""

import asyncio

import pytest

from core.jobs.base.log_locks import changing_station_log
from core.jobs.logbook import uploads
from core.jobs.logbook.feeds.updating import FeedUpdate
from core.jobs.organising.lateness import late_hunters
from core.jobs.standings.operators import operator_scores
from core.radio.qso import Qso
from core.store.logbook import qsos, station_logs
from tests.logging_program import api_on, delete, put, record
from tests.making import at, qso
from tests.rig import Rig

FORTY = "SP900CPZ 40m SSB 2024-06-20 11:00 59"
EIGHTY = "SP900CPZ 80m SSB 2024-06-20 11:10 59"
TWENTY = "SP900CPZ 20m SSB 2024-06-20 11:20 59"
MISKEYED = FORTY.replace("CPZ", "CPX")
JUNE = """
id = "june"
title = "June"
start = 2024-06-01
end = 2024-06-30
repeat = ["band"]
points = { stations = "SP900CPZ", value = 1 }
need.points = 5
deadlines.hunters = 2024-07-10
"""


@pytest.fixture
async def logger(api, ann):
    return await api.logger_of(ann, "SP9XYZ")


@pytest.fixture
async def station(api, operator):
    return await api.logger_of(operator)


def own(record_id, text, **fields):
    return put(record_id, record("SP9XYZ", text, **fields))


async def log_of(rig, hunter="SP9XYZ"):
    return [f"{one.call} {one.band}" for one in await qsos.own(rig.core.read, hunter, qsos.ALWAYS)]


async def logged_by_station(rig):
    return [hunter for hunter, _ in await station_logs.qsos_of(rig.core.read, "otton-2024", "SP900CPZ", qsos.ALWAYS)]


async def points_of(rig, hunter="SP9XYZ"):
    await rig.core.finish_background()
    return await rig.core.read.value("SELECT points FROM standings WHERE hunter = ? AND award = 'otton-2024'", hunter)


async def edit(person, search, field, value):
    await person.press(await person.say(f"/edit {search}"), field)
    return await person.say(value)


async def test_the_same_qso_by_feed_and_file_is_one(rig, ann, logger):
    await logger.log("SP9XYZ", FORTY)
    await ann.log("SP9XYZ", qso(FORTY)._replace(time=qso(FORTY).time + 42), EIGHTY)
    await logger.log("SP9XYZ", qso(EIGHTY)._replace(time=qso(EIGHTY).time + 17))
    assert await log_of(rig) == ["SP900CPZ 40m", "SP900CPZ 80m"]
    assert await points_of(rig) == "600"


async def test_undo_passes_the_feed_by_and_leaves_what_it_says_too(rig, ann, logger):
    await ann.log("SP9XYZ", FORTY, EIGHTY)
    await logger.log("SP9XYZ", EIGHTY, TWENTY)
    undone = await ann.say("/undo")
    assert "log.adi" in undone
    assert "still your call" not in undone
    assert await log_of(rig) == ["SP900CPZ 80m", "SP900CPZ 20m"]
    assert "no upload to take back" in await ann.say("/undo")


async def test_a_later_file_mends_a_fed_qso_and_a_resend_does_not_mend_it_back(rig, ann, logger):
    changes = [own("1", MISKEYED), own("2", EIGHTY), own("3", TWENTY)]
    await logger.bridge(*changes)
    assert "SP900CPX → SP900CPZ" in await ann.log("SP9XYZ", FORTY, EIGHTY, TWENTY)
    await logger.bridge(*changes)
    await logger.log("SP9XYZ", MISKEYED)
    assert await points_of(rig) == "900"
    assert len(await log_of(rig)) == 3


async def test_a_file_asks_only_about_fed_qsos_that_it_should_have(ann, logger):
    first, last = "DL1ABC 40m SSB 2024-06-20 10:00 59", "OK1ABC 40m SSB 2024-06-20 11:30 59"
    other_logger, after_the_export = "G1ABC 20m FT8 2024-06-20 11:05", "F1ABC 40m SSB 2024-06-20 11:40 59"
    await logger.log("SP9XYZ", first, MISKEYED, other_logger, EIGHTY, TWENTY, last, after_the_export)
    answer = await ann.log("SP9XYZ", first, EIGHTY, TWENTY, last)
    assert [line.split()[1] for line in answer.splitlines() if " · 2024-06-20" in line] == ["SP900CPX"]


async def test_a_logger_corrects_deletes_and_brings_back(rig, logger):
    await logger.bridge(own("1", MISKEYED, comment="wrong"))
    await logger.bridge(delete("1"))
    assert await log_of(rig) == []
    await logger.bridge(own("1", FORTY, comment="wrong"))
    assert await points_of(rig) == "300"
    for _ in range(2):
        await logger.bridge(delete("1"), own("1", FORTY))
    (stored,) = await qsos.own(rig.core.read, "SP9XYZ", qsos.ALWAYS)
    assert (stored.call, stored.comment) == ("SP900CPZ", "")
    assert await rig.core.read.row("SELECT count(*), count(DISTINCT coalesce(qso, version)) FROM qsos") == (3, 1)
    await logger.bridge(delete("1"))
    assert await points_of(rig) is None
    await logger.log("SP9XYZ", FORTY)
    assert await log_of(rig) == []
    await logger.bridge(own("2", FORTY))
    assert await points_of(rig) == "300"


async def test_records_that_share_a_minute_keep_apart(rig, logger):
    await logger.bridge(own("1", FORTY), own("2", FORTY), own("3", FORTY))
    await logger.bridge(delete("2"), own("3", EIGHTY))
    assert await log_of(rig) == ["SP900CPZ 40m", "SP900CPZ 80m"]
    await logger.bridge(own("3", FORTY))
    assert await log_of(rig) == ["SP900CPZ 40m"]
    await logger.bridge(delete("3"), own("1", MISKEYED), own("4", FORTY))
    assert await log_of(rig) == ["SP900CPX 40m", "SP900CPZ 40m"]


async def test_a_log_with_all_its_qsos_in_one_minute_is_followed(rig, logger):
    made = [Qso(f"DL{n}ABC", at("2024-06-01"), "20m", "CW") for n in range(700)]
    for _ in range(2):
        await logger.log("SP9XYZ", *made)
    await logger.bridge(own("1", made[0]), own("2", made[1]))
    await logger.bridge(own("1", made[0]._replace(band="40m")), delete("2"))
    log = await log_of(rig)
    assert (len(log), log.count("DL0ABC 40m"), log.count("DL1ABC 20m")) == (699, 1, 0)


async def test_a_logger_that_keeps_changing_one_qso_is_followed_only_so_far(rig, logger):
    await logger.bridge(*(own("1", FORTY, comment=str(number)) for number in range(200)))
    assert await rig.core.read.value("SELECT count(*) FROM qsos") == 50
    await logger.bridge(delete("1"))
    assert await log_of(rig) == []


async def test_a_record_moves_from_his_own_log_to_the_stations(rig, api, operator):
    logger = await api.logger_of(operator, "SQ9ABC")
    await logger.bridge(put("1", record("SQ9ABC", "SP9XYZ 40m SSB 2024-06-20 11:00 59")))
    await logger.bridge(put("1", record("SP900CPZ", "SP9XYZ 40m SSB 2024-06-20 11:00 59")))
    assert (await log_of(rig, "SQ9ABC"), await points_of(rig)) == ([], "300")


async def test_what_was_done_by_hand_outlasts_every_kind_of_resend(rig, ann, logger):
    texts = [MISKEYED, "HF1OTTON 80m SSB 2024-06-20 11:10 59", "DL1ABC 20m SSB 2024-06-20 11:20 59"]
    changes = [own(str(number), text) for number, text in enumerate(texts)]
    await logger.bridge(*changes)
    await edit(ann, "SP900CPX", "Call", "SP900CPZ")
    await edit(ann, "HF1OTTON", "Report", "44")
    await ann.press(await ann.say("/edit DL1ABC"), "Delete")
    await logger.bridge(*changes)
    await logger.bridge(delete("0"), delete("1"), delete("2"))
    await logger.bridge(*(own(str(number), text, comment="tnx") for number, text in enumerate(texts)))
    with_seconds = [qso(text)._replace(time=qso(text).time + 5) for text in texts]
    await logger.log("SP9XYZ", *with_seconds)
    await ann.log("SP9XYZ", *with_seconds)
    stored = await qsos.own(rig.core.read, "SP9XYZ", qsos.ALWAYS)
    assert [(one.call, one.rst_rcvd) for one in stored] == [("SP900CPZ", "59"), ("HF1OTTON", "44")]


async def test_a_gap_in_a_feed_is_not_read_as_not_in_the_log(ann, operator, station):
    around = ["DL1ABC 40m SSB 2024-06-20 10:00 59", "OK1ABC 40m SSB 2024-06-20 11:50 59"]
    await ann.log("SP9XYZ", FORTY)
    waiting = await ann.say("/qsos otton")
    await station.log("SP900CPZ", *around)
    assert await ann.say("/qsos otton") == waiting
    await operator.log("SP900CPZ", *around)
    assert "not in" in await ann.say("/qsos otton")


async def test_the_manager_sees_one_line_and_can_withdraw_it(rig, manager, operator, station):
    await operator.log("SP900CPZ", "DL1ABC 40m SSB 2024-06-19 10:00 59")
    for call in ("SP9XYZ", "OK1ABC", "G1ABC"):
        await station.bridge(put(call, record("SP900CPZ", f"{call} 40m SSB 2024-06-20 11:00 59")))
    await station.bridge(put("x", record("SP900CPZ", "DL1ABC 40m SSB 2024-06-19 10:00 59")), delete("G1ABC"))
    _, feed = [line for line in (await manager.say("/manage logs otton")).splitlines() if line.startswith("#")]
    assert feed.endswith("live from a logger")
    assert "SP900CPZ · 2024-06-20 12:00 · 3 QSO" in feed
    await manager.say(f"/manage withdraw otton {feed.split()[0]}")
    assert (await logged_by_station(rig), await points_of(rig)) == (["DL1ABC"], None)
    await station.bridge(delete("x"), put("y", record("SP900CPZ", "F1ABC 40m SSB 2024-06-20 11:30 59")))
    assert await logged_by_station(rig) == ["DL1ABC", "F1ABC"]


async def test_two_operators_who_send_the_same_qsos_at_once_make_each_one(rig, api, station):
    other = await api.logger_of(await rig.appoint("Other", "otton", "SP900CPZ"))
    texts = [f"{call} 40m SSB 2024-06-20 11:00 59" for call in ("DL1ABC", "OK1ABC")]
    async with changing_station_log(rig.core, "SP900CPZ"):
        await asyncio.gather(*(one.post(record("SP900CPZ", text)) for one in (station, other) for text in texts))
    await rig.core.finish_background()
    assert await rig.core.read.value("SELECT count(*) FROM station_qsos") == 2
    assert await rig.core.read.column("SELECT records FROM station_logs") == [2, 2]


async def test_a_fed_qso_counts_for_the_operator_whose_logger_sent_it(rig, api):
    await rig.add_award(JUNE + 'operator_diplomas = [{ id = "op", title = "Operator", qsos = 2 }]')
    for call, worked in (("SQ9AAA", ["DL1ABC", "OK1ABC"]), ("SQ9BBB", ["G1ABC"])):
        logger = await api.logger_of(await rig.appoint(call, "june", "SP900CPZ"), call)
        for hunter in worked:
            await logger.log("SP900CPZ", f"{hunter} 40m SSB 2024-06-20 11:00 59")
    scores = await operator_scores(rig.core, rig.core.actions["june"])
    assert [(score.operator, score.qsos) for score in scores] == [("SQ9AAA", 2), ("SQ9BBB", 1)]


async def test_a_removed_operator_can_change_nothing_more(rig, manager, operator, station):
    await station.bridge(put("1", record("SP900CPZ", "DL1ABC 40m SSB 2024-06-20 11:00 59")))
    role = await rig.core.read.value("SELECT id FROM roles WHERE station != ''")
    async with changing_station_log(rig.core, "SP900CPZ"):
        await station.post(record("SP900CPZ", "G1ABC 40m SSB 2024-06-20 11:01 59"))
        await manager.say(f"/manage remove otton {role}")
    assert await station.bridge(delete("1"), put("2", record("SP900CPZ", "OK1ABC 40m SSB 2024-06-20 11:02 59")))
    assert await logged_by_station(rig) == ["DL1ABC"]
    assert "no QSOs from your logger" in await operator.say("/live erase")


async def test_forgetme_ends_the_key_and_leaves_only_the_stations_log(rig, api, operator):
    logger = await api.logger_of(operator, "SP9XYZ")
    await logger.bridge(own("1", FORTY), put("2", record("SP900CPZ", "DL1ABC 40m SSB 2024-06-20 11:00 59")), {})
    await operator.say("/live messages off")
    await operator.press(await operator.say("/forgetme"), "Yes, delete everything")
    assert (await logger.post(record("SP9XYZ", FORTY)))[0] == 401
    assert await logged_by_station(rig) == ["DL1ABC"]
    for table in ("qsos", "logger_keys", "feed_records", "feed_times", "feed_problems", "live_muted"):
        assert await rig.core.read.rows(f"SELECT * FROM {table}") == []
    assert await rig.core.read.column("SELECT user FROM uploads") == [None]


async def test_a_moved_call_takes_the_feed_with_it(rig, bob, logger):
    await logger.bridge(own("1", FORTY))
    await bob.say("/start")
    await rig.owner.say("/manage move SP9XYZ telegram:Bob")
    await bob.log("SP9XYZ", FORTY)
    assert len(await logger.bridge(delete("1"), own("2", EIGHTY))) == 1
    assert await log_of(rig) == ["SP900CPZ 40m"]


async def test_after_unlinking_a_key_keeps_only_its_own_sides_calls(rig, api, ann, logger):
    other = rig.person("Other", "discord")
    await other.say("/call SP9BOB")
    await rig.link(ann, other)
    await logger.bridge(own("1", FORTY), put("2", record("SP9BOB", FORTY)))
    await ann.say("/link off")
    assert len(await logger.bridge(own("1", EIGHTY), delete("2"), put("3", record("SP9BOB", EIGHTY)))) == 1
    assert (await log_of(rig), await log_of(rig, "SP9BOB")) == (["SP900CPZ 80m"], ["SP900CPZ 40m"])


async def test_erasing_a_feed_leaves_what_files_say(rig, ann, bob, logger):
    await logger.bridge(own("1", FORTY), own("2", EIGHTY))
    await ann.log("SP9XYZ", EIGHTY)
    question = await ann.say("/live erase")
    assert "no QSOs from your logger" in await bob.press(question, "Erase: SP9XYZ")
    await ann.press(question, "Erase: SP9XYZ")
    assert (await log_of(rig), await points_of(rig)) == (["SP900CPZ 80m"], "300")


async def test_each_fed_qso_is_late_or_not_by_its_own_time(rig, api, bob, logger):
    await rig.add_award(JUNE)
    other = await api.logger_of(bob, "SP9BOB")
    await logger.log("SP9XYZ", FORTY)
    await other.log("SP9BOB", FORTY)
    await rig.go_to("2024-07-12 12:00")
    await logger.log("SP9XYZ", FORTY, "DL1ABC 40m SSB 2024-06-21 11:00 59")
    await other.log("SP9BOB", EIGHTY)
    assert await late_hunters(rig.core.read, rig.core.actions["june"]) == {"SP9BOB"}


async def test_a_full_account_takes_no_more_but_can_delete(rig, logger, monkeypatch):
    await logger.bridge(own("1", FORTY))
    monkeypatch.setattr(uploads, "MOST_RECORDS", 1)
    (problem,) = await logger.bridge(own("2", EIGHTY), delete("1"))
    assert "account is full" in problem["reason"]
    assert await log_of(rig) == []


async def test_what_could_not_be_filed_is_filed_at_the_next_start(tmp_path, workers, monkeypatch):
    rig = Rig(tmp_path / "own.db", workers, "2024-06-20 12:00")
    async with rig.running(), api_on(rig) as api:
        logger = await api.logger_of(rig.person("Ann"), "SP9XYZ")
        with monkeypatch.context() as patch:
            patch.setattr(FeedUpdate, "apply", None)
            await logger.log("SP9XYZ", FORTY)
        assert await log_of(rig) == []
    async with rig.running():
        assert await points_of(rig) == "300"


async def test_a_qso_takes_the_database_no_more_steps_in_a_long_feed(rig, station, monkeypatch):
    monkeypatch.setattr("core.store.sqlite.connections._SECONDS_A_TURN", -1)  # so that every read is counted

    async def steps_for(minute):
        steps = []
        connections = (rig.core.db._writer, rig.core.read._connection)
        for connection in connections:
            await connection.set_progress_handler(lambda: steps.append(1), 10)
        await station.bridge(put(f"n{minute}", record("SP900CPZ", f"SP9XYZ 40m SSB 2024-06-10 11:{minute} 59")))
        await station.bridge(put(f"n{minute}", record("SP900CPZ", f"SP9XYZ 80m SSB 2024-06-10 11:{minute} 59")))
        for connection in connections:
            await connection.set_progress_handler(None, 0)
        return len(steps)

    await steps_for(10)
    early = await steps_for(20)
    for batch in range(10):
        made = [Qso(f"DL{batch}A{n:03}A", at("2024-06-10 11:30"), "20m", "CW") for n in range(200)]
        assert await station.bridge(*(put(one.call, record("SP900CPZ", one)) for one in made)) == []
    assert len(await logged_by_station(rig)) == 2002
    assert await steps_for(30) < 1.2 * early
