"""The API's paths, limits and failures."""

import asyncio
import json
import logging
import sqlite3

import pytest
from yarl import URL

from bot.adapters import http_server
from bot.adapters.logger_api import routes
from bot.logging_setup import Redacting
from bot.settings import ListenAddress, load_settings
from core.jobs.base.log_locks import changing_station_log
from core.radio.qso import Qso
from core.refusal import Refusal
from core.store.logbook import arrivals, qsos
from tests.logging_program import api_on, delete, put, record
from tests.making import at

QSO = "SP900CPZ 40m SSB 2024-06-20 11:58 59"


@pytest.fixture
async def logger(api, ann):
    return await api.logger_of(ann, "SP9XYZ")


async def own_log(rig):
    await rig.core.finish_background()
    return await qsos.own(rig.core.read, "SP9XYZ", qsos.ALWAYS)


async def test_every_spelling_of_the_path_is_served(api, logger):
    body = {"key": logger.key, "string": record("SP9XYZ", QSO)}
    for path in ("/api/qso", "//api/qso", "/api/qso/", "//index.php//api//qso//", "/index.php/index.php/api/qso"):
        async with api.session.post(URL(api.url + path, encoded=True), json=body, allow_redirects=False) as response:
            assert response.status == 201, path
    for path in ("/api/qso", "/api/get_contacts_adif", "/manifest.json", "/"):
        async with api.session.get(api.url + path) as response:
            assert response.status == 404, path


@pytest.mark.parametrize("body", [b"", b"null", b"[]", b"{", b"[" * 100_000, b'{"key":"x","string":"<CALL'])
async def test_a_body_that_is_no_json_object_fails_in_words(api, body):
    for path in ("/api/qso", "/api/bridge"):
        async with api.session.post(api.url + path, data=body) as response:
            assert response.status == 400
            assert await response.json() == {"status": "failed", "reason": "The request is not a JSON object."}


async def test_the_bridge_learns_which_changes_could_not_be_used(rig, api, logger):
    assert await logger.bridge() == []
    problems = await logger.bridge(
        put("a", record("SP9XYZ", QSO)),
        put("b", record("SP9XYZ", QSO).replace("<BAND:3>40m", "")),
        delete("never sent"),
        {"op": "dance"},
        put("c", record("SP9XYZ", QSO) * 2),
        put("\ud800", record("SP9XYZ", QSO)),
    )
    assert [problem["change"] for problem in problems] == [1, 3, 4, 5]
    assert problems[0]["reason"] == "no band or frequency"
    assert len(await own_log(rig)) == 1
    assert (await api.post("/api/bridge", {"key": "ab_0", "changes": []}))[0] == 401
    assert (await api.post("/api/bridge", {"key": logger.key, "changes": [delete("a")] * 201}))[0] == 400


async def test_a_whole_log_in_one_request_is_taken(rig, logger):
    start = at("2024-05-01")
    answer = await logger.log("SP9XYZ", *(Qso("DL1ABC", start + 60 * n, "20m", "CW") for n in range(1234)))
    assert answer["adif_count"] == len(await own_log(rig)) == 1234


async def test_too_many_qsos_are_told_to_try_later(rig, ann, bob, monkeypatch):
    monkeypatch.setattr(routes, "_RECORDS_AT_ONCE", 3)
    monkeypatch.setattr(routes, "_RECORDS_A_SECOND", 0)
    async with api_on(rig) as api:
        logger = await api.logger_of(ann, "SP9XYZ")
        assert [(await logger.post(record("SP9XYZ", QSO)))[0] for _ in range(4)] == [201, 201, 201, 503]
        assert (await (await api.logger_of(ann)).post(record("SP9XYZ", QSO)))[0] == 503
        await (await api.logger_of(bob, "SP9BOB")).log("SP9BOB", QSO)


async def test_wrong_keys_are_slowed_down_but_shut_out_no_good_one(api, logger, monkeypatch):
    monkeypatch.setattr(routes, "_WRONG_KEY_PAUSE_SECONDS", 0)
    statuses = [(await api.post("/api/qso", {"key": f"ab_{n}"}))[0] for n in range(35)]
    assert statuses[:30] == [401] * 30
    assert 503 in statuses[30:]
    await logger.log("SP9XYZ", QSO)
    elsewhere = {"X-Forwarded-For": "192.0.2.7"}
    async with api.session.post(api.url + "/api/qso", json={"key": "ab_0"}, headers=elsewhere) as response:
        assert response.status == 401


async def test_a_qso_that_cannot_be_written_is_not_answered_201(rig, logger, monkeypatch):
    async def full_disk(*_):
        error = sqlite3.OperationalError("database or disk is full")
        error.sqlite_errorname = "SQLITE_FULL"
        raise error

    with monkeypatch.context() as patch:
        patch.setattr(arrivals, "add", full_disk)
        status, answer = await logger.post(record("SP9XYZ", QSO))
    assert (status, answer["status"], await own_log(rig)) == (503, "failed", [])
    await logger.log("SP9XYZ", QSO)
    assert len(await own_log(rig)) == 1


async def test_a_busy_station_log_holds_up_neither_the_answer_nor_other_people(rig, api, operator, logger):
    station = await api.logger_of(operator)
    async with changing_station_log(rig.core, "SP900CPZ"):
        assert (await station.post(record("SP900CPZ", "SP9BOB 40m SSB 2024-06-20 11:58 59")))[0] == 201
        await logger.post(record("SP9XYZ", QSO))
        async with asyncio.timeout(60):
            while not await rig.core.read.value("SELECT count(*) FROM qsos"):
                await asyncio.sleep(0.01)
        assert await rig.core.read.value("SELECT count(*) FROM station_qsos") == 0
    await rig.core.finish_background()
    assert await rig.core.read.value("SELECT count(*) FROM station_qsos") == 1


async def is_dropped(reader):
    try:
        async with asyncio.timeout(30):
            await reader.read()
    except ConnectionError:
        return True
    return reader.at_eof()


@pytest.mark.parametrize(
    "start",
    [
        b"",
        b"POST /api/qso HTTP/1.1\r\nHost",
        b"POST /api/qso HTTP/1.1\r\nHost: x\r\nContent-Length: 99\r\n\r\n{",
        b"GET /api/auth/x HTTP/1.1\r\nHost: x\r\n\r\n",
    ],
)
async def test_a_slow_or_idle_connection_is_dropped(rig, monkeypatch, caplog, start):
    monkeypatch.setattr(http_server, "_WAIT_SECONDS", 0.2)
    async with api_on(rig) as api:
        reader, writer = await asyncio.open_connection("127.0.0.1", api.port)
        writer.write(start)
        assert await is_dropped(reader)
        writer.close()
    assert not caplog.records


async def test_idle_connections_make_room_for_a_logger(api, logger, monkeypatch):
    monkeypatch.setattr(http_server, "_MOST_CONNECTIONS", 5)
    idle = [await asyncio.open_connection("127.0.0.1", api.port) for _ in range(20)]
    await logger.log("SP9XYZ", QSO)
    assert await is_dropped(idle[0][0])
    for _, writer in idle:
        writer.close()


async def test_a_body_over_the_limit_is_refused_unread(api):
    reader, writer = await asyncio.open_connection("127.0.0.1", api.port)
    writer.write(b"POST /api/qso HTTP/1.1\r\nHost: x\r\nContent-Length: %d\r\n\r\n" % (http_server.MAX_BODY + 1))
    assert b" 413 " in await reader.readline()
    writer.close()


async def test_a_key_is_neither_stored_nor_logged(rig, api, logger, caplog):
    caplog.set_level(logging.INFO)
    await logger.log("SP9XYZ", QSO)
    for request in (f"GET /api/auth/{logger.key} HTTP/1.0\r\n\r\n", f"GET /api/auth/{logger.key} x HTTP/1.1\r\n\r\n"):
        reader, writer = await asyncio.open_connection("127.0.0.1", api.port)
        writer.write(request.encode())
        await reader.read()
        writer.close()
    assert logger.key not in caplog.text
    assert not any(logger.key.encode() in path.read_bytes() for path in rig.path.parent.iterdir())
    line = Redacting([]).format(logging.makeLogRecord({"msg": json.dumps({"key": logger.key})}))
    assert line.endswith('{"key": "[key]"}')


@pytest.mark.parametrize(
    ("http", "url", "address", "public"),
    [
        ("", "https://bot.example.org", None, ""),
        ("8073", "", ("127.0.0.1", 8073), "http://127.0.0.1:8073"),
        ("[::1]:8073", "", ("::1", 8073), "http://[::1]:8073"),
        ("bot:80", "https://example.org/bot/", ("bot", 80), "https://example.org/bot"),
    ],
)
def test_the_settings_say_where_it_listens(monkeypatch, http, url, address, public):
    monkeypatch.setenv("AWARDBOT_HTTP", http)
    monkeypatch.setenv("AWARDBOT_URL", url)
    assert (load_settings().http, load_settings().public_url) == (address, public)


@pytest.mark.parametrize("setting", ["HTTP=yes", "HTTP=0", "HTTP=70000", "HTTP=:80", "URL=bot.example.org"])
def test_a_bad_setting_is_named(monkeypatch, setting):
    name, value = f"AWARDBOT_{setting}".split("=")
    monkeypatch.setenv(name, value)
    with pytest.raises(Refusal, match=name):
        load_settings()


async def test_a_port_in_use_is_named(api):
    with pytest.raises(Refusal, match=f"cannot_listen.*{api.port}"):
        async with http_server.serving(ListenAddress("127.0.0.1", api.port), []):
            pass
