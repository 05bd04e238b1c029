"""The whole bridge between real sockets, with its waits cut short."""

import asyncio
import socket
from contextlib import asynccontextmanager, suppress
from pathlib import Path

import pytest
from aiohttp import web

from bot.bridge import backlog, running, sender
from bot.bridge.client import checked_address
from bot.words import Words
from core.refusal import Refusal
from tests.bridge.making import CAPTURES, adif, capture, n1mm
from tests.bridge.stand_in import KEY, free_port, record_of, send, until


class Window:
    """Where the bridge is started, and what it prints."""

    def __init__(self, capsys):
        self.port = free_port()
        self._capsys = capsys
        self._text = ""

    @property
    def text(self):
        self._text += self._capsys.readouterr().out
        return self._text

    @property
    def qso_lines(self):
        return [line for line in self.text.splitlines() if line.startswith("2026")]

    async def shows(self, words):
        await until(lambda: words in self.text)

    @asynccontextmanager
    async def bridge(self, url, key=KEY, files=(), ports=None):
        starts = self.text.count("is running")
        if ports is None:
            ports = [self.port]
        task = asyncio.create_task(running.run_bridge(url, key, ports, files, Path("queue"), Words("en")))
        try:
            await until(lambda: task.done() or self.text.count("is running") > starts)
            yield
        finally:
            task.cancel()
            with suppress(asyncio.CancelledError):
                await task
        assert key not in self.text


@pytest.fixture
def window(capsys, monkeypatch):
    monkeypatch.setattr(backlog, "SETTLE_SECONDS", 0.1)
    monkeypatch.setattr(sender, "_PATIENCE_SECONDS", 60)
    monkeypatch.setattr(sender, "_FIRST_RETRY_SECONDS", 0.02)
    monkeypatch.setattr(sender, "_LONGEST_RETRY_SECONDS", 0.05)
    return Window(capsys)


@pytest.fixture
def taken_port():
    with socket.socket(type=socket.SOCK_DGRAM) as other_program:
        other_program.bind(("127.0.0.1", 0))
        yield other_program.getsockname()[1]


async def test_all_the_captures_give_one_line_a_change(bot, window, monkeypatch):
    monkeypatch.setattr(backlog, "SETTLE_SECONDS", 1.0)
    async with window.bridge(bot.url):
        send(window.port, *[path.read_bytes() for path in sorted(CAPTURES.glob("*.bin"))])
        await until(lambda: len(window.qso_lines) >= 7)
    assert window.qso_lines == [
        "2026-12-20 04:36 SP900CPZ 20m JS8: sent",
        "2026-12-20 04:35 SP900CPZ 20m FT8: sent",
        "2026-12-20 04:37 SP900CPX 20m CW: sent",
        "2026-12-20 04:37 SP900CPZ 20m CW (corrected): sent",
        "2026-12-20 04:37 SP900CPZ (deleted): sent",
        "2026-12-20 04:33 SP9XYZ 40m FT4: sent",
        "2026-12-20 04:33 SP900CPZ 20m FT8: sent",
    ]
    own_id = "n1mm:b82849af5ef04246bb8cc2242f65aa64"
    assert [change["id"] for change in bot.changes] == [None, None, own_id, own_id, own_id, None, None]
    was = {"CALL": "SP900CPZ", "QSO_DATE": "20261220", "TIME_ON": "043718"}
    assert bot.changes[4] == {"op": "delete", "id": own_id, "was": was}
    assert bot.batches[0] == []
    assert set(bot.paths) == {"/api/bridge"}
    assert window.text.endswith("Nothing is left to send.\n")


async def test_changes_wait_in_order_while_the_bot_is_away(bot, window):
    await bot.stop()
    async with window.bridge(bot.url):
        send(window.port, n1mm(call="SP1AAA"), adif("SP2BBB"), n1mm("contactdelete", call="SP1AAA"))
        await window.shows("(deleted): waits in the queue")
        await bot.start()
        await window.shows("Sent from the queue: 3.")
    assert [change["op"] for change in bot.changes] == ["put", "put", "delete"]
    assert bot.calls == ["SP1AAA", "SP2BBB"]
    assert len(window.qso_lines) == 3
    assert window.text.count("No answer from") == window.text.count("Connected") == 1


async def test_a_qso_gets_its_line_while_the_bot_is_slow_to_answer(bot, window, monkeypatch):
    monkeypatch.setattr(sender, "_PATIENCE_SECONDS", 0.1)
    answer = asyncio.Event()
    bot.before_answer = answer.wait
    async with window.bridge(bot.url):
        send(window.port, adif())
        await window.shows("waits in the queue")
        answer.set()
        await window.shows("Sent from the queue: 1.")
    assert bot.calls == ["SP9XYZ"]


async def test_a_wrong_key_is_tried_once_and_the_queue_goes_with_the_right_one(bot, window):
    async with window.bridge(bot.url, key="ab_revoked_key"):
        await window.shows("Send it /live for a new one")
        send(window.port, adif())
        await window.shows("waits in the queue")
    assert len(bot.paths) == 1
    assert "for its next start: 1." in window.text
    async with window.bridge(bot.url):
        await window.shows("Sent from the queue: 1.")
    assert bot.calls == ["SP9XYZ"]


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        ({"status": 503}, "can't take QSOs just now (HTTP 503)"),
        ({"status": 404}, "is not awardbot (HTTP 404)"),
        ({"status": 401, "text": "a proxy's password"}, "is not awardbot (HTTP 401)"),
        ({"status": 200, "text": "<html>Hotel login</html>"}, "is not awardbot (HTTP 200)"),
        ({"status": 201, "text": "[]"}, "is not awardbot (HTTP 201)"),
        ({"status": 308, "headers": {"Location": "/new/api/bridge"}}, "redirects to /new."),
        ({"status": 400, "text": f'{{"status": "failed", "reason": "bad\\n\\u001b{KEY}"}}'}, "(bad ***)"),
    ],
)
async def test_any_other_answer_is_explained_once_and_loses_nothing(bot, window, answer, words):
    bot.answer_instead = lambda: web.Response(**answer)
    async with window.bridge(bot.url):
        send(window.port, adif())
        await window.shows("waits in the queue")
        await until(lambda: len(bot.paths) > 2)
        bot.answer_instead = None
        await window.shows("Sent from the queue: 1.")
    assert window.text.count(words) == 1
    assert bot.calls == ["SP9XYZ"]
    assert set(bot.paths) == {"/api/bridge"}


async def test_https_to_a_bot_that_has_none(bot, window):
    async with window.bridge(bot.url.replace("http:", "https:")):
        await until(lambda: "/live" in window.text)
    assert "doesn't answer in HTTPS" in window.text


async def test_an_unusable_record_is_told_and_not_sent_again(bot, window):
    async with window.bridge(bot.url):
        send(window.port, adif(""), adif())
        await window.shows("SP9XYZ 40m SSB: sent")
    assert window.qso_lines[0] == "2026-12-20 12:00 40m SSB: the bot can't use it: no callsign"
    assert bot.calls == [None, "SP9XYZ"]
    assert "Nothing is left" in window.text


async def test_a_better_copy_that_comes_during_the_request_is_not_lost(bot, window):
    async def hear_the_better_copy():
        if len(bot.changes) == 1:
            send(window.port, capture("wsjtx_type5_qso_ft4_event_polish"))
            await until(lambda: "Łęcki" in Path("queue/queue.jsonl").read_text(encoding="utf-8"))

    bot.before_answer = hear_the_better_copy
    async with window.bridge(bot.url):
        send(window.port, capture("wsjtx_type12_adif_ft4_event_polish"))
        await window.shows(": sent")
    assert [record_of(change)["NAME"] for change in bot.changes] == ["Józef ??cki", "Józef Łęcki"]
    assert len(window.qso_lines) == 1


@pytest.mark.parametrize("remark", ["", "ż" * 2000], ids=["many", "large"])
async def test_a_long_queue_goes_in_requests_that_the_bot_accepts(bot, window, remark):
    calls = [f"SP{number}A" for number in range(250)]
    Path("log.adi").write_bytes(b"".join(adif(call, NOTES=remark, COMMENT=remark) for call in calls))
    await bot.stop()
    async with window.bridge(bot.url, files=[Path("log.adi")], ports=[]):
        await until(lambda: len(window.qso_lines) == 250)
        await bot.start()
        await window.shows("Sent from the queue: 250.")
    assert bot.calls == calls
    assert "Listening" not in window.text


async def test_noise_on_a_port_is_told_once(bot, window):
    async with window.bridge(bot.url):
        send(window.port, b"hello", b"hello", adif())
        await window.shows(": sent")
    assert window.text.count("unknown format") == 1


async def test_by_default_it_takes_those_of_the_usual_ports_that_are_free(bot, window, taken_port, monkeypatch):
    monkeypatch.setattr(running, "USUAL_PORTS", {taken_port: "WSJT-X", window.port: "N1MM"})
    async with window.bridge(bot.url, ports=[]):
        send(window.port, n1mm())
        await window.shows(": sent")
    assert f"UDP port {taken_port} is taken by another program" in window.text


async def test_with_no_port_to_be_had_it_stops(bot, window, taken_port):
    with pytest.raises(Refusal, match="no_port"):
        async with window.bridge(bot.url, ports=[taken_port]):
            pass


@pytest.mark.parametrize("ending", ["", "/", "/api/", "/api/bridge", "/index.php/api/qso", " "])
@pytest.mark.parametrize("address", ["https://bot.example.org", "http://127.0.0.1:8080/awards"])
def test_an_address_as_people_paste_it(address, ending):
    assert str(checked_address(address + ending, KEY) / "api") == f"{address}/api"


@pytest.mark.parametrize(
    "text",
    [
        "",
        KEY,
        "bot.example.org",
        "ftp://a.example",
        "http://",
        "http://a..example",
        "http://a.example:port",
        f"https://a.example/api/auth/{KEY}",
        f"https://a.example/?key={KEY}",
        f"https://me:{KEY}@a.example",
        f"https://:{KEY}@a.example",
    ],
)
def test_what_is_no_address_is_refused_without_being_quoted(text):
    with pytest.raises(Refusal, match=r"not_an_address \{\}"):
        checked_address(text, KEY)
