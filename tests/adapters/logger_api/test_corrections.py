"""Datagrams go through the bridge's queue and client to the real API, and change what files and feeds have stored."""

import json
from pathlib import Path

import pytest
from yarl import URL

from bot.bridge.client import ApiClient
from core.jobs.logbook.feeds import receiving
from core.store.logbook import qsos, station_logs
from core.store.logbook.records import to_record
from tests.bridge.conftest import shack
from tests.bridge.making import n1mm
from tests.logging_program import delete, put, record
from tests.making import qso

__all__ = ["shack"]

ELEVEN = "2024-06-20 11:00:07"
FORTY = {"timestamp": ELEVEN, "band": "7", "txfreq": "714400", "rxfreq": "714400"}
WRONG = "SP9XYX 40m SSB 2024-06-20 11:00 59"


@pytest.fixture
async def hear(rig, api, operator, shack):
    """The operator of SP900CPZ, whose own call is SQ9ABC, runs a bridge."""
    client = ApiClient(api.session, URL(api.url), (await api.logger_of(operator, "SQ9ABC")).key)

    async def hear(*datagrams):
        shack.hear(*datagrams)
        shack.restart()
        problems = await client.send(shack.deliver())
        await rig.core.finish_background()
        return list(problems.values())

    return hear


def contact(root="contactinfo", **elements):
    return n1mm(root, **FORTY | elements)


def edit(old, **elements):
    """As N1MM tells of one."""
    gone = contact("contactdelete", call=old, ID=elements.get("ID", "a1"))
    return gone, contact("contactreplace", oldcall=old, oldtimestamp=ELEVEN, **elements)


async def station_log(rig):
    stored = await station_logs.qsos_of(rig.core.read, "otton-2024", "SP900CPZ", qsos.ALWAYS)
    return sorted(f"{hunter} {one.band}" for hunter, one in stored)


async def own_log(rig, hunter="SQ9ABC"):
    return sorted(f"{one.call} {one.band}" for one in await qsos.own(rig.core.read, hunter, qsos.ALWAYS))


@pytest.mark.parametrize("at_once", [True, False])
@pytest.mark.parametrize("ids", [("a1", "b2"), ("", "")])
async def test_qsos_that_came_by_file_are_corrected_and_deleted(rig, operator, hear, ids, at_once):
    await operator.log("SP900CPZ", WRONG, "DL1ABC 40m SSB 2024-06-20 11:00 59", "G1ABC 40m SSB 2024-06-20 11:00 59")
    datagrams = [*edit("SP9XYX", ID=ids[0]), contact("contactdelete", call="DL1ABC", ID=ids[1])]
    for batch in [datagrams] * 2 if at_once else [[one] for one in datagrams]:
        await hear(*batch)
    assert await station_log(rig) == ["G1ABC 40m", "SP9XYZ 40m"]
    assert sorted(await rig.core.read.column("SELECT hunter FROM standings")) == ["G1ABC", "SP9XYZ"]
    assert await operator.letters() == []
    await operator.press(await operator.say("/live erase"), "Erase: SP900CPZ (otton-2024)")
    assert await station_log(rig) == ["DL1ABC 40m", "G1ABC 40m", "SP9XYX 40m"]


async def test_a_files_qso_in_his_own_log_gets_another_band_and_time(rig, operator, hear):
    await operator.log("SQ9ABC", "SP9XYZ 80m SSB 2024-06-20 11:00 59", "DL1ABC 80m SSB 2024-06-20 11:00 59")
    await hear(edit("SP9XYZ", mycall="SQ9ABC", timestamp="2024-06-20 10:15:00")[1])
    assert await own_log(rig) == ["DL1ABC 80m", "SP9XYZ 40m"]
    await hear(b"<contactdelete><timestamp>2024-06-20 11:00:07</timestamp><call>DL1ABC</call></contactdelete>")
    assert await own_log(rig) == ["SP9XYZ 40m"]


async def test_of_two_that_fit_neither_is_changed_and_he_is_told(rig, operator, hear):
    await operator.log("SP900CPZ", WRONG, WRONG.replace("40m", "80m"))
    await hear(*edit("SP9XYX"), contact("contactdelete", call="DL1ABC", ID="b2"))
    assert await station_log(rig) == ["SP9XYX 40m", "SP9XYX 80m", "SP9XYZ 40m"]
    (letter,) = await operator.letters()
    assert all(text in letter for text in ("not found", "SP9XYX 2024-06-20 11:00", "DL1ABC 2024-06-20 11:00"))


@pytest.mark.parametrize(
    "unlike", [{"band": "14", "txfreq": "1420000"}, {"timestamp": "2024-06-20 11:00:41"}, {"mycall": "SQ9ABC"}]
)
async def test_a_deletion_leaves_a_look_alike(rig, operator, hear, unlike):
    await operator.log("SP900CPZ", qso(WRONG)._replace(time=qso(WRONG).time + 7))
    await hear(contact("contactdelete", call="SP9XYX", **unlike))
    assert await station_log(rig) == ["SP9XYX 40m"]
    assert "not found" in (await operator.letters())[0]


async def test_another_operators_qso_is_not_his_to_change(rig, operator, hear):
    other = await rig.appoint("Other", "otton", "SP900CPZ")
    await other.log("SP900CPZ", WRONG)
    await hear(contact("contactdelete", call="SP9XYX"))
    assert await station_log(rig) == ["SP9XYX 40m"]
    assert "not found" in (await operator.letters())[0]


async def test_a_known_record_or_a_changed_detail_leaves_the_look_alike(rig, operator, hear):
    await operator.log("SP900CPZ", WRONG.replace("40m", "80m"), "G1ABC 40m SSB 2024-06-20 11:00 59")
    await operator.log("SP900CPZ", "G1ABC 20m SSB 2024-06-20 11:00 59")
    await hear(contact(call="SP9XYX"), *edit("SP9XYX"))
    await hear(*edit("G1ABC", call="G1ABC", snt="57", ID="b2"))
    assert await station_log(rig) == ["G1ABC 20m", "G1ABC 40m", "SP9XYX 80m", "SP9XYZ 40m"]
    assert await operator.letters() == []


async def test_tr4w_sending_its_log_again_replaces_no_look_alike(rig, operator, hear):
    await operator.log("SP900CPZ", "SP9XYZ 80m SSB 2024-06-20 11:00 59")
    await hear(contact("contactreplace", app="TR4W", oldcall="SP9XYZ", oldtimestamp=ELEVEN))
    assert await station_log(rig) == ["SP9XYZ 40m", "SP9XYZ 80m"]
    assert await operator.letters() == []


async def test_an_edit_in_dxlog_leaves_one_qso(rig, hear):
    dxlog = {"app": "", "ID": "", "logger": "DXLog.net v2.6.37", "guid": "d048bc92"}
    await hear(contact(call="SP9XYX", newqso="True", **dxlog))
    await hear(contact(newqso="False", **dxlog))
    assert await station_log(rig) == ["SP9XYZ 40m"]


@pytest.mark.parametrize("by_file", [False, True])
@pytest.mark.parametrize(("own_call", "own"), [("SQ9ABC", ["SP9XYZ 40m"]), ("SP9ZZZ", [])])
async def test_a_corrected_own_call_takes_the_qso_out_of_the_stations_log(rig, operator, hear, by_file, own_call, own):
    if by_file:
        await operator.log("SP900CPZ", "SP9XYZ 40m SSB 2024-06-20 11:00 59")
    else:
        await hear(contact())
    problems = await hear(*edit("SP9XYZ", mycall=own_call))
    assert (await station_log(rig), await own_log(rig), await own_log(rig, "SP9ZZZ")) == ([], own, [])
    assert ["logged as SP9ZZZ" in problem for problem in problems] == [True] * (not own)
    await hear(*edit("SP9XYZ"))
    assert (await station_log(rig), await own_log(rig)) == (["SP9XYZ 40m"], [])


async def test_records_of_a_station_that_is_not_his_change_nothing(rig, operator, hear):
    await operator.log("SP900CPZ", "SP9XYZ 80m SSB 2024-06-20 11:00 59")
    await hear(*edit("SP9XYZ", mycall="SP9ZZZ"), contact("contactdelete", mycall="SP9ZZZ", ID="b2"))
    assert await station_log(rig) == ["SP9XYZ 80m"]
    assert ["logged as SP9ZZZ" in letter for letter in await operator.letters()] == [True]


@pytest.mark.parametrize("was", [7, {}, {"CALL": "SP9XYX"}, {"CALL": [], "QSO_DATE": "20240620", "TIME_ON": "1100"}])
async def test_an_old_call_and_time_that_cannot_be_read_are_passed_over(rig, api, operator, was):
    await operator.log("SP900CPZ", WRONG)
    assert await (await api.logger_of(operator)).bridge(delete("1") | {"was": was}) == []
    assert await station_log(rig) == ["SP9XYX 40m"]


async def test_what_the_last_release_left_in_either_queue_is_filed(rig, operator, shack, hear):
    rows = [[name, to_record(qso(f"{name} 40m SSB 2024-06-20 11:00", own_call="SP900CPZ"))] for name in ("G1A", "G1B")]
    async with rig.core.transaction() as sql:
        query = "INSERT INTO arrivals SELECT NULL, user, 0, 3, ? FROM logger_keys"
        await sql.run(query, json.dumps([*rows, ["G1A", None]]))
    line = {"number": 1, "change": {"action": "deleted", "record": {}, "id": "G1B"}}
    await rig.go_to("2024-06-20 12:01")
    assert await station_log(rig) == ["G1B 40m"]
    Path("queue/queue.jsonl").write_text(json.dumps(line) + "\n")
    await hear()
    assert await station_log(rig) == []


async def test_qsos_wait_for_a_clock_that_is_behind(rig, api, operator):
    logger = await api.logger_of(operator)
    await logger.log("SP900CPZ", "DL1ABC 40m SSB 2024-06-20 15:00", "G1ABC 40m SSB 2024-06-20 11:00")
    await logger.bridge(put("1", record("SP900CPZ", "OK1ABC 40m SSB 2024-06-20 15:01")))
    await rig.go_to("2024-06-20 14:00")
    assert await station_log(rig) == ["G1ABC 40m"]
    (letter,) = await operator.letters()
    assert "waits until its time comes" in letter
    await rig.go_to("2024-06-20 15:02")
    assert await station_log(rig) == ["DL1ABC 40m", "G1ABC 40m", "OK1ABC 40m"]
    assert await rig.core.read.column("SELECT id FROM arrivals") == []


@pytest.mark.parametrize("at_once", [True, False])
async def test_a_mistyped_date_that_is_corrected_or_deleted_never_comes_back(rig, operator, hear, at_once):
    await operator.log("SP900CPZ", WRONG)
    tomorrow = "2024-06-21 11:00:07"
    datagrams = [
        edit("SP9XYX", timestamp=tomorrow)[1],
        contact(call="DL1ABC", ID="b2", timestamp=tomorrow),
        contact("contactreplace", oldcall="SP9XYZ", oldtimestamp=tomorrow),
        contact("contactdelete", call="DL1ABC", ID="b2", timestamp=tomorrow),
    ]
    for batch in [datagrams] if at_once else [[one] for one in datagrams]:
        await hear(*batch)
    assert ["in the future" in letter for letter in await operator.letters()] == [True]
    await rig.go_to("2024-06-22 12:00")
    stored = await station_logs.qsos_of(rig.core.read, "otton-2024", "SP900CPZ", qsos.ALWAYS)
    assert [(hunter, one.time) for hunter, one in stored] == [("SP9XYZ", qso(WRONG).time + 7)]


async def test_far_dates_neither_pile_up_nor_crowd_out_near_ones(rig, api, operator, monkeypatch):
    monkeypatch.setattr(receiving, "_MOST_EARLY", 3)
    logger = await api.logger_of(operator)
    await logger.log("SP900CPZ", *(f"DL{number}ABC 40m SSB 2042-06-20 11:00" for number in range(5)))
    await logger.log("SP900CPZ", "G1ABC 40m SSB 2024-06-20 13:00")
    assert await rig.core.read.value("SELECT count(*) FROM arrivals") == 3
    assert any("too many such QSOs" in letter for letter in await operator.letters())
    await rig.go_to("2024-06-20 13:00")
    assert await station_log(rig) == ["G1ABC 40m"]


@pytest.mark.parametrize(
    ("logger", "ports"),
    [("n1mm", ["--udp 12060"]), ("qlog", ["--udp 2333"]), ("bridge", ["--udp 2333 --udp 2242", "--udp 2237"])],
)
async def test_the_bridges_command_takes_port_2237_only_for_wsjtx(api, ann, logger, ports):
    await ann.say("/call SP9XYZ")
    lines = (await ann.say(f"/live {logger}")).splitlines()
    assert [line.partition("YOUR_KEY ")[2] for line in lines if "awardbot bridge" in line] == ports
