"""`awardbot doctor`, against real files and loopback servers."""

import gzip
import socket
import sqlite3
from contextlib import asynccontextmanager, closing
from pathlib import Path

import discord as discord_py
import pytest
from aiohttp import web

from bot.doctor import checkup
from bot.health import heartbeat_of
from bot.words import Words
from core import __version__
from core.store.database import open_database
from tests.making import at
from tests.platforms.loopback import HANG, Loopback
from tests.platforms.people import person
from tests.platforms.process import Bot, leaks

RELEASES = Path(__file__).with_name("store") / "releases"
TODAY = "2026-10-01T00:00"


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as server:
        return server.getsockname()[1]


def files_in(folder):
    return {path: path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def to_fix(output):
    return [line for line in output.splitlines() if line.startswith("FIX")]


@pytest.fixture
def doctor(telegram, monkeypatch):
    """In this process, with a good Telegram token unless the settings say otherwise."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    monkeypatch.setattr(checkup, "start_logging", lambda *_: None)  # it would take pytest's handlers away
    for owner, name in ((discord_py.http.Route, "BASE"), (discord_py.gateway.DiscordWebSocket, "DEFAULT_GATEWAY")):
        monkeypatch.setattr(owner, name, getattr(owner, name))  # to have it put back

    async def run(env=(), today="2026-10-01", **settings):
        named = {f"AWARDBOT_{name.upper()}": str(value) for name, value in settings.items()}
        for name, value in (telegram.env | dict(env) | named).items():
            monkeypatch.setenv(name, value)
        lines = []
        is_well = await checkup.check_up(Words("en"), at(today), lines.append)
        output = "\n".join(lines)
        assert is_well == (not to_fix(output))
        assert "could not be finished" not in output
        return output

    return run


@asynccontextmanager
async def other_server(status):
    async def answer(request):
        return web.Response(status=status, text="Welcome", headers={"Location": "/"})

    server = Loopback()
    await server.serve(web.get("/{path:.*}", answer))
    try:
        yield server.host
    finally:
        await server.__aexit__()


async def test_beside_a_running_bot_all_is_well_and_the_bot_notices_nothing(telegram, discord, tmp_path):
    port = free_port()
    with Bot(tmp_path, telegram, discord, http=port, url=f"http://127.0.0.1:{port}/") as bot:
        await bot.start()
        await person(telegram, "ann").ask("start", "Hello")
        before = (telegram.count("deleteWebhook|setMyCommands"), discord.logins, discord.count("PUT"))
        code, output = await bot.command("doctor", "--at", TODAY)
        assert (code, to_fix(output)) == (0, [])
        for found in ("is sound", "Telegram accepts", "Discord accepts", "leads to the bot", "Nothing needs changing"):
            assert found in output
        assert (telegram.count("deleteWebhook|setMyCommands"), discord.logins, discord.count("PUT")) == before
        await person(telegram, "bob").ask("start", "Hello")
    assert "can't be reached" not in bot.log
    assert leaks(output, bot.fakes) == []


@pytest.mark.parametrize(
    ("language", "label", "end"), [("en", "FIX", "7 things need changing."), ("pl", "POPRAW", "7 rzeczy.")]
)
async def test_every_problem_is_named_in_one_run(language, label, end, telegram, discord, tmp_path):
    (tmp_path / "bot.db").write_text("not a database" * 20)
    settings = {"telegram_token": "4242:wrong-secret", "discord_token": "wrong.secret", "owners": "ann", "http": "x"}
    bot = Bot(tmp_path, telegram, discord, **settings, cty="none.dat", ownres="telegram:1")
    code, output = await bot.command("doctor", "--lang", language)
    problems = [line for line in output.splitlines() if line.startswith(label)]
    named = ["OWNERS", "HTTP", "OWNRES", "DB", "CTY", "TELEGRAM_TOKEN", "DISCORD_TOKEN"]
    assert [f"AWARDBOT_{name}" in line for name, line in zip(named, problems, strict=True)] == [True] * 7
    assert code == 1
    assert output.strip().endswith(end)
    assert "secret" not in output


@pytest.mark.parametrize(
    ("release", "found"), [("format-1", "older release"), ("format-2", "older release"), ("format-3", "is sound")]
)
async def test_a_database_is_left_exactly_as_it_was(release, found, doctor, tmp_path):
    Path("awardbot.db").write_bytes(gzip.decompress((RELEASES / f"{release}.db.gz").read_bytes()))
    with closing(sqlite3.connect("awardbot.db")) as connection:
        connection.execute("PRAGMA journal_mode = WAL")
    before = files_in(tmp_path)
    assert found in await doctor()
    assert files_in(tmp_path) == before


async def test_with_no_database_none_is_made(doctor, tmp_path):
    assert to_fix(await doctor(db="data/bot.db")) == []
    assert list(tmp_path.iterdir()) == []


async def test_a_damaged_database_is_found_unless_the_time_runs_out(doctor, monkeypatch):
    async with open_database(Path("awardbot.db")) as db:
        page = await db.read.value("SELECT rootpage FROM sqlite_master WHERE name = 'users'")
    with monkeypatch.context() as hurried:
        hurried.setattr(checkup, "_DATABASE_SECONDS", -1)
        hurried.setattr("core.store.inspection._STEPS_BETWEEN_LOOKS_AT_THE_CLOCK", 1)
        assert "too large to check whole" in await doctor()
    with Path("awardbot.db").open("r+b") as file:
        file.seek((page - 1) * 4096)
        file.write(b"\xff" * 100)
    assert "is damaged" in to_fix(await doctor())[0]


async def test_an_old_country_table_is_a_problem_until_the_owner_sends_a_newer_one(doctor):
    assert "over a year ago" in to_fix(await doctor(today="2040-01-01"))[0]
    async with open_database(Path("awardbot.db")) as db, db.transaction() as sql:
        await sql.run("INSERT INTO settings VALUES ('country_table', '=VER20391201')")
    assert "OK      The country table is from 2039-12-01" in await doctor(today="2040-01-01")


async def test_platforms_that_never_answer_are_given_up_on(doctor, telegram, discord, monkeypatch):
    monkeypatch.setattr(checkup, "_NETWORK_SECONDS", 0.2)
    telegram.fail("getMe", HANG)
    discord.fail("users/@me", HANG)
    assert ["doesn't answer" in line for line in to_fix(await doctor(discord.env))] == [True, True]


async def test_an_error_that_quotes_the_token_is_shown_without_it(doctor, telegram):
    telegram.fail("getMe", 500)
    output = await doctor()
    assert "/bot[token]/getMe" in output
    assert leaks(output, [telegram]) == []


async def test_a_token_whose_server_is_badly_named_goes_nowhere(doctor, discord, monkeypatch):
    asked = []

    async def note_asking(token, *_):
        asked.append(token)

    monkeypatch.setattr(checkup, "telegram_finding", note_asking)
    monkeypatch.setattr(checkup, "discord_finding", note_asking)
    output = await doctor(discord.env, telegram_api="127.0.0.1:1", discord_gateway="")
    assert (asked, len(to_fix(output))) == ([], 2)


async def test_a_token_that_ran_into_its_settings_name_is_not_shown(doctor):
    Path(".env").write_text("AWARDBOT_DISCORD_TOKEN:abc.SECRET=x\n")
    output = await doctor()
    assert "Did you mean AWARDBOT_DISCORD_TOKEN" in output
    assert "SECRET" not in output


@pytest.mark.parametrize(
    ("status", "scheme", "found"),
    [
        (200, "http", "FIX     {url} is answered by something other than the bot (HTTP 200)"),
        (301, "http", "FIX     {url} is answered by something other than the bot (HTTP 301)"),
        (502, "http", "NOTE    {url} can't be checked until the bot runs"),
        (200, "https", "FIX     {url} has no valid HTTPS certificate"),
    ],
)
async def test_a_public_address_that_does_not_lead_to_the_bot(status, scheme, found, doctor):
    async with other_server(status) as host:
        url = f"{scheme}://{host}"
        assert found.format(url=url) in await doctor(http=free_port(), url=url)


async def test_a_silent_public_address_is_a_problem_while_the_bot_runs(doctor, telegram, tmp_path):
    port = free_port()
    with Bot(tmp_path, telegram, http=port) as bot:
        await bot.start()
        (problem,) = to_fix(await doctor(http=port, url=f"http://127.0.0.1:{free_port()}"))
    assert "doesn't answer from this computer" in problem


async def test_a_port_that_is_not_the_bots(doctor):
    async with other_server(200) as host:
        assert "Another program" in to_fix(await doctor(http=host))[0]
    heartbeat_of(Path("awardbot.db")).touch()
    assert "The bot is running, but not on" in to_fix(await doctor(http=free_port()))[0]


@pytest.mark.parametrize(
    ("settings", "found"),
    [
        ({"url": "http://127.0.0.1:1"}, "does nothing without AWARDBOT_HTTP"),
        ({"backups": "stick/copies"}, "AWARDBOT_BACKUPS"),
        ({"awards": "nowhere"}, "not a folder"),
        ({"telegram_token": ""}, "Set AWARDBOT_TELEGRAM_TOKEN"),
        ({"telegram_token": "4242: with a space"}, "copy it again"),
    ],
)
async def test_one_mistake_is_one_problem(settings, found, doctor):
    (problem,) = to_fix(await doctor(**settings))
    assert found in problem


async def test_the_first_line_tells_the_version(doctor):
    assert (await doctor()).splitlines()[0] == f"OK      This is awardbot {__version__}."
