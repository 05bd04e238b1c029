"""Whole requests as real loggers sent them, byte for byte but for the key."""

import asyncio
import json
import re
from pathlib import Path

import pytest

from core.store.logbook import qsos
from tests.making import at

CAPTURES = Path(__file__).with_name("captures")
# The own call, and then the call, time, band and mode that each request has.
QSOS = {
    "fdlogger_qso": ("SP9XYZ", "SP900CPZ", "04:36:00", "160m", "CW"),
    "gridtracker2_qso": ("SP9XYZ", "SP900CPZ", "04:33:09", "20m", "FT8"),
    "waveloggate2_qso_from_js8call": ("SP9XYZ", "SP900CPZ", "04:36:00", "20m", "JS8"),
    "waveloggate2_qso_from_jtdx": ("SP9XYZ", "SP900CPZ", "04:35:23", "20m", "FT8"),
    "waveloggate2_qso_from_not1mm": ("SP9XYZ", "SP900CPX", "04:37:18", "20m", "CW"),
    "waveloggate2_qso_from_wsjtx_ft4_event_polish": ("SP900CPZ", "SP9XYZ", "04:33:26", "40m", "FT4"),
    "waveloggate2_qso_from_wsjtx_ft8": ("SP9XYZ", "SP900CPZ", "04:33:09", "20m", "FT8"),
    "waveloggate2_qso_from_wsjtx_type12": ("SP9XYZ", "SP900CPZ", "04:33:09", "20m", "FT8"),
    "wsjtx3_qso_ft8": ("SP9XYZ", "SP900CPZ", "04:33:09", "20m", "FT8"),
    "wsjtx3_qso_quote_breaks_json": ("SP900CPZ", "SP9XYZ", "04:33:26", "40m", "FT4"),
}
AUTHS = ("fdlogger_auth", "gridtracker2_auth", "wsjtx3_auth")
STATION_INFOS = ("gridtracker2_station_info", "waveloggate2_station_info")
STORE_NOTHING = {"waveloggate2_radio": (200, "success"), "waveloggate2_test_dry_run": (201, "created")}


async def replay(api, name, key):
    """The status, the head and the body of the answer."""
    request = (CAPTURES / f"{name}.http").read_bytes().replace(b"testkey123", key.encode())
    head, _, body = request.partition(b"\r\n\r\n")
    head = re.sub(rb"Content-Length: \d+", b"Content-Length: %d" % len(body), head)
    reader, writer = await asyncio.open_connection("127.0.0.1", api.port)
    writer.write(head + b"\r\n\r\n" + body)
    head = (await reader.readuntil(b"\r\n\r\n")).decode()
    body = await reader.readexactly(int(re.search(r"Content-Length: (\d+)", head)[1]))
    writer.close()
    await api.rig.core.finish_background()
    return int(head.split()[1]), head, body.decode()


@pytest.fixture(autouse=True)
def _on_the_day_of_the_captures(rig):
    rig.clock.time = at("2026-12-20 04:40")


def test_every_capture_is_tried():
    assert {path.stem for path in CAPTURES.iterdir()} == {*QSOS, *AUTHS, *STATION_INFOS, *STORE_NOTHING}


@pytest.mark.parametrize("name", QSOS)
async def test_a_qso_is_stored_once_however_often_it_comes(api, rig, ann, name):
    own_call, call, clock, band, mode = QSOS[name]
    logger = await api.logger_of(ann, own_call)
    for _ in range(2):
        status, head, body = await replay(api, name, logger.key)
        assert (status, json.loads(body)["status"]) == (201, "created")
        assert "Content-Type: application/json" in head
    (stored,) = await qsos.own(rig.core.read, own_call, qsos.ALWAYS)
    assert stored[:4] == (call, at(f"2026-12-20 {clock}"), band, mode)
    assert await rig.core.read.value("SELECT count(*) FROM qsos") == 1
    if "quote" in name:
        assert stored.comment.endswith('"73"')


@pytest.mark.parametrize("name", AUTHS)
async def test_a_key_is_checked(api, ann, name):
    logger = await api.logger_of(ann, "SP9XYZ")
    status, head, body = await replay(api, name, logger.key)
    assert (status, body) == (200, "<auth><status>Valid</status><rights>rw</rights></auth>")
    assert "Content-Type: text/xml" in head
    status, _, body = await replay(api, name, "testkey123")
    assert status == 200
    assert re.fullmatch("<auth><message>[^<]+</message></auth>", body)


@pytest.mark.parametrize("name", STATION_INFOS)
async def test_his_calls_and_stations_are_listed(api, operator, name):
    logger = await api.logger_of(operator, "SQ9ABC")
    status, _, body = await replay(api, name, logger.key)
    stations = json.loads(body)
    assert (status, [one["station_callsign"] for one in stations]) == (200, ["SQ9ABC", "SP900CPZ"])
    assert all(re.fullmatch("[1-9][0-9]{0,5}", one["station_id"]) and one["station_active"] == "1" for one in stations)


@pytest.mark.parametrize("name", STORE_NOTHING)
async def test_a_test_call_stores_nothing(api, rig, ann, name):
    logger = await api.logger_of(ann, "TE1ST")
    status, _, body = await replay(api, name, logger.key)
    assert (status, json.loads(body)["status"]) == STORE_NOTHING[name]
    assert await rig.core.read.value("SELECT (SELECT count(*) FROM uploads) + (SELECT count(*) FROM outbox)") == 0
    assert "No QSO has come" in await ann.say("/live status")


@pytest.mark.parametrize("name", [*QSOS, *STATION_INFOS, *STORE_NOTHING][::3])
async def test_a_wrong_key_is_a_failure_to_every_logger(api, name):
    status, _, body = await replay(api, name, "testkey123")
    assert (status, json.loads(body)["status"]) == (401, "failed")
    assert "/live" in body
    assert "created" not in body
