"""What Windows and an old Raspberry Pi do differently, as far as it can be shown on any system."""

import asyncio
import codecs
import io
import os
import sqlite3
import subprocess
import sys
from pathlib import Path

import aiohttp
import pytest
from aiohttp import web

from bot.adapters import http_server
from bot.adapters.terminal import Terminal
from bot.reply import File, Reply
from bot.settings import ListenAddress, load_settings
from bot.words import Words
from core.refusal import Refusal
from core.store.database import open_database
from core.store.messages.outbox import Address
from core.store.sqlite.database_file import back_up
from core.store.sqlite.snapshots import snapshot
from tests.commands.qsos import SPRING
from tests.making import adi
from tests.platforms.loopback import until
from tests.platforms.process import Bot
from tests.test_cli import awardbot

# Python loads this at the start of the bot and of each worker.
NO_TIMES_BEFORE_1970 = """
import ctypes, datetime, gc, time

def refusing(real):
    def convert(seconds=None, *more, **named):
        if seconds is not None and seconds < 0:
            raise OSError(22, "Invalid argument")
        return real(seconds, *more, **named)
    return staticmethod(convert)

time.gmtime, time.localtime = refusing(time.gmtime), refusing(time.localtime)
for kind, name in [(datetime.datetime, "fromtimestamp"), (datetime.datetime, "utcfromtimestamp"),
                   (datetime.date, "fromtimestamp")]:
    gc.get_referents(kind.__dict__)[0][name] = refusing(getattr(kind, name))
    ctypes.pythonapi.PyType_Modified(ctypes.py_object(kind))
"""


def test_a_log_of_1968_works_where_the_system_refuses_such_times(tmp_path, monkeypatch):
    Path("site").mkdir()
    Path("site/sitecustomize.py").write_text(NO_TIMES_BEFORE_1970)
    monkeypatch.setenv("PYTHONPATH", str(tmp_path / "site"), prepend=os.pathsep)
    for call in ("datetime.datetime.fromtimestamp(-1, datetime.UTC)", "time.gmtime(-1)"):
        tried = subprocess.run([sys.executable, "-c", f"import datetime, time; {call}"], capture_output=True)
        assert b"Invalid argument" in tried.stderr
    Path("awards").mkdir()
    Path("awards/old.toml").write_text(SPRING.replace("2024", "1968"))
    Path("old.adi").write_bytes(adi("SP9XYZ", "SP1AAA 40m CW 1968-06-04 10:15 599"))
    done = awardbot("chat", stdin="/upload old.adi\n/qsos spring\n/export\n", awards=tmp_path / "awards")
    assert (done.returncode, done.stderr) == (0, "")
    assert "10 / 20" in done.stdout
    assert "10:15" in done.stdout
    assert "19680604" in Path("SP9XYZ.adi").read_text()


@pytest.mark.parametrize("name", [".env", ".env.txt"])
@pytest.mark.parametrize(
    ("mark", "encoding"),
    [(b"", "utf-8"), (codecs.BOM_UTF8, "utf-8"), (codecs.BOM_UTF16_LE, "utf-16-le"), (b"", "cp1250")],
)
def test_settings_are_read_however_notepad_saves_them(name, mark, encoding):
    Path(name).write_bytes(mark + "AWARDBOT_DB=Łączności.db\r\nAWARDBOT_OWNERS=telegram:1\r\n".encode(encoding))
    settings = load_settings()
    assert (settings.db, settings.owners) == (Path("Łączności.db"), {"telegram:1"})


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (r"C:\bot\new.db", r"C:\bot\new.db"),
        (r'"C:\bot files\new.db"', r"C:\bot files\new.db"),
        (r'"C:\\bot\\new.db"', r"C:\bot\new.db"),
        (r'"\\nas\radio\bot.db" # a share', r"\\nas\radio\bot.db"),
    ],
)
def test_a_windows_path_in_the_settings_keeps_its_backslashes(written, meant):
    Path(".env").write_text(f"AWARDBOT_DB={written}\n")
    assert str(load_settings().db) == meant


async def test_a_database_may_have_signs_in_its_path_that_mean_something_in_a_uri(tmp_path):
    path = tmp_path / "Łódź #1 100%25 &mode=rw" / "bot.db"
    async with open_database(path) as db, snapshot(path) as sql:
        assert await db.read.value("PRAGMA user_version") == await sql.value("PRAGMA user_version") > 0
        back_up(path, path.with_name("copy.db"))
    assert [one.name for one in tmp_path.iterdir()] == [path.parent.name]


async def test_an_old_sqlite_is_refused_before_any_file_is_made(tmp_path, monkeypatch):
    monkeypatch.setattr(sqlite3, "sqlite_version_info", (3, 34, 1))
    monkeypatch.setattr(sqlite3, "sqlite_version", "3.34.1")
    with pytest.raises(Refusal) as refused:
        async with open_database(tmp_path / "bot.db"):
            pass
    assert "SQLite 3.34.1, and awardbot needs 3.35" in Words("en").refusal(refused.value)
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize(("name", "saved"), [("aux.toml", "_aux.toml"), ('a:b/c\\d?".pdf', "a-b-c-d--.pdf")])
async def test_the_terminal_saves_under_a_name_that_windows_takes(name, saved, rig):
    terminal = Terminal(rig.core, "ann", "en", io.StringIO())
    await terminal.send(Address("terminal", "ann"), Reply(["Here"], file=File(name, b"data")))
    assert Path(saved).read_bytes() == b"data"


async def test_the_server_listens_again_after_its_socket_was_closed_under_it(monkeypatch):
    loop = asyncio.get_running_loop()
    create_server = loop.create_server
    servers = []

    async def noting_server(*arguments):
        servers.append(await create_server(*arguments))
        return servers[-1]

    async def hello(request):
        return web.Response(text="hello")

    monkeypatch.setattr(loop, "create_server", noting_server)
    async with http_server.serving(ListenAddress("127.0.0.1", 0), [web.get("/", hello)]) as port:
        if sys.platform == "win32":
            servers[0].sockets[0]._sock.close()  # as its event loop does
        else:
            servers[0].close()
        await until(lambda: len(servers) == 2)
        async with aiohttp.ClientSession() as session, session.get(f"http://127.0.0.1:{port}/") as response:
            assert await response.text() == "hello"


async def test_with_no_screen_the_log_and_the_reason_for_a_stop_go_to_a_file(telegram, tmp_path):
    telegram.fail("getMe", 502)
    with Bot(tmp_path, telegram, owners="ann") as bot:
        await bot.command("run", "--log", "bot.log", "--lang", "pl")
        del bot.env["AWARDBOT_OWNERS"]
        bot.program = (sys.executable, "-c", "import sys, bot.cli; sys.argv += ['--log', 'bot.log']; bot.cli.main()")
        await bot.start()
        assert await bot.stop() == 0
    logged = Path("bot.log").read_text(encoding="utf-8")
    assert "AWARDBOT_OWNERS ma złą postać" in logged
    assert "/bot[token]/getMe" in logged
    assert bot.log == ""
