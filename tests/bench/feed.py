"""Live QSOs into the real `awardbot run`, beside a bare aiohttp handler that inserts into SQLite.

Run it with: python -m tests.bench.feed [SHARE] [--db FILE] [--seconds N]
"""

import asyncio
import gc
import multiprocessing
import os
import socket
import sqlite3
import time
from contextlib import closing
from itertools import count, cycle
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

import aiohttp
from aiohttp import web

from core.jobs.base.workers import Workers
from core.radio.qso import Qso
from tests.bench import timed_bot
from tests.bench.action import BANDS, NOW, START, STATIONS, Crowd, machine, median_and_p99, timed
from tests.bench.filled import copy_or_make, read_options
from tests.bench.scale import HUNTERS, LOG_SIZE, LOGS
from tests.bench.serving import Arrivals, ask_until
from tests.bridge.stand_in import free_port
from tests.logging_program import key_in, record
from tests.making import at
from tests.platforms.fake_telegram import FakeTelegram
from tests.platforms.loopback import until
from tests.platforms.process import Bot
from tests.rig import Rig

KEYS, RATE, ASKERS = 100, 200, 300
_PROBE_EVERY = 20  # of the QSOs; each probe is with a hunter who is new to the ranking
_REGISTERED_EVERY = 49  # that many are with a hunter who is told of it
_COST_QSOS = 500


def serve_bare(path, port):
    database = sqlite3.connect(path)
    database.executescript("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; CREATE TABLE qsos (key, adif)")

    async def insert(request):
        body = await request.json()
        with database:
            database.execute("INSERT INTO qsos VALUES (?, ?)", (body["key"], body["string"]))
        return web.json_response({"status": "created"}, status=201)

    app = web.Application()
    app.router.add_post("/api/qso", insert)
    web.run_app(app, host="127.0.0.1", port=port, print=None, access_log=None)


def is_listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def cpu_seconds(*processes):
    ticks = 0
    for process in processes:
        stat = Path(f"/proc/{process}/stat").read_text().rpartition(")")[2].split()
        ticks += int(stat[11]) + int(stat[12])  # in user mode and in the kernel
    return ticks / os.sysconf("SC_CLK_TCK")


class Load:
    """Loggers that send on time, whether or not the last answer has come."""

    def __init__(self, session, port, crowd):
        self.session, self.port, self.crowd = session, port, crowd
        self.probes = {}  # when each was sent
        self._numbers = count()

    def unregistered(self, qsos):
        registered = set(self.crowd.calls[:ASKERS])
        return [call for call in self.crowd.pick(2 * qsos) if call not in registered][:qsos]

    async def post(self, key, adif):
        body = {"key": key, "station_profile_id": "1", "type": "adif", "string": adif}
        async with self.session.post(f"http://127.0.0.1:{self.port}/api/qso", json=body) as response:
            assert response.status == 201
            assert not (await response.json()).get("messages")

    async def run(self, loggers, qsos, rate=RATE, probe_every=_PROBE_EVERY):
        """Returns the seconds from when each QSO was due until its 201."""
        began = time.perf_counter()

        async def send(due, key, adif):
            await self.post(key, adif)
            return time.perf_counter() - due

        sent = []
        for index, (key, station), hunter in zip(count(), cycle(loggers), self.unregistered(qsos)):
            due = began + index / rate
            await asyncio.sleep(due - time.perf_counter())
            number = next(self._numbers)
            call = hunter
            if number % probe_every == 0:
                call = f"YO{number}NEW"
                self.probes[call] = due
            elif number % _REGISTERED_EVERY == 0:
                call = self.crowd.calls[number // _REGISTERED_EVERY % ASKERS]
            qso = Qso(call, at(NOW) + int(due - began), BANDS[number % len(BANDS)], "CW", rst_sent="599")
            sent.append(asyncio.create_task(send(due, key, record(station, qso))))
        return await asyncio.gather(*sent)

    async def watch_ranking(self, database, sending):
        """Returns the seconds until each probe had a place."""
        took = []
        with closing(sqlite3.connect(f"{database.as_uri()}?mode=ro", uri=True)) as connection:
            while self.probes or not sending.done():
                await asyncio.sleep(0.02)
                for call in list(self.probes):
                    if connection.execute(
                        "SELECT 1 FROM places WHERE (award, hunter) = ('world', ?)", [call]
                    ).fetchall():
                        took.append(time.perf_counter() - self.probes.pop(call))
                if sending.done():
                    sending.result()
        return took


async def enrol(rig, telegram, crowd):
    """Operators with their keys, one more for a station with no log yet, and hunters who hear of their QSOs."""
    rig.core.public_url = "http://127.0.0.1"
    loggers = []
    for station in [*(STATIONS[number % LOGS] for number in range(KEYS)), STATIONS[LOGS]]:
        operator = await rig.appoint(str(telegram.user("Operator")["id"]), "world", station)
        loggers.append((key_in(await operator.say("/live")), station))
    async with rig.core.transaction() as sql:
        await sql.run("DELETE FROM calls")  # those so far are of people whom the fake doesn't know
    askers = []
    for call in crowd.calls[:ASKERS]:
        askers.append(telegram.user(call))
        telegram.send(askers[-1], "/start")
        person = rig.person(str(askers[-1]["id"]))
        person.visitor = person.visitor._replace(name=call)  # or his first question would store a new name
        await person.say(f"/call {call}")
    await rig.core.finish_background()
    async with rig.core.transaction() as sql:
        await sql.run("DELETE FROM outbox")
    telegram.pending.clear()
    return loggers, askers


class People(NamedTuple):
    loggers: list  # each a key and its station
    askers: list
    operator: dict  # of STATIONS[LOGS + 1], which has no log yet


async def prepared(folder, telegram, crowd, options):
    """Put the large action's database in the folder: published, with twenty stations on the air, and with people."""
    await copy_or_make(folder / "bot.db", options)
    workers = Workers()
    async with Rig(folder / "bot.db", workers, NOW, {}).running() as rig:
        operator = telegram.user("Late")
        await rig.appoint(str(operator["id"]), "world", STATIONS[LOGS + 1])
        await rig.owner.say("/manage publish world")
        for number, station in enumerate(STATIONS[:20]):
            await rig.person(station).say(f"/qrv {station} {14_000 + 15 * number}")
        loggers, askers = await enrol(rig, telegram, crowd)
    workers.stop(wait=True)
    return People(loggers, askers, operator)


class Answers(Arrivals):
    """Only an answer to a command ends the wait for it, and no notification."""

    def append(self, sent):
        if "has you in the log" not in sent.text and "Congratulations" not in sent.text:
            super().append(sent)
        self.last_at[sent.chat] = time.perf_counter()


async def settled(bot):
    while bot.query("SELECT id FROM arrivals UNION ALL SELECT id FROM stale LIMIT 1"):
        await asyncio.sleep(0.1)


async def cost_of_a_qso(bot, load, logger):
    """The bot's own processor time, in milliseconds. The workers' scoring depends on the hunter, not on the feed."""
    await until(lambda: not bot.query("SELECT id FROM outbox WHERE due IS NOT NULL LIMIT 1"), patience=60)
    before = cpu_seconds(bot.process.pid)
    await load.run([logger], _COST_QSOS, probe_every=1)  # unregistered hunters, so that no message is counted
    await settled(bot)
    return 1000 * (cpu_seconds(bot.process.pid) - before) / _COST_QSOS


async def lengthen_feed(bot, load, logger, qsos):
    key, station = logger
    calls = load.unregistered(qsos)
    for first in range(0, qsos, 5000):
        made = [Qso(calls[n], START + 50 * n, "40m", "SSB") for n in range(first, min(first + 5000, qsos))]
        await load.post(key, "".join(record(station, qso) for qso in made))
    await settled(bot)


async def measure_bot(folder, crowd, options):
    found = {}
    async with FakeTelegram() as telegram, aiohttp.ClientSession() as session:
        (*loggers, newcomer), askers, _ = await prepared(folder, telegram, crowd, options)
        telegram.sent = Answers()
        load = Load(session, free_port(socket.SOCK_STREAM), crowd)
        with Bot(folder, telegram, program=timed_bot.PROGRAM, backups="off", http=load.port) as bot:
            await bot.start(at=NOW)
            await load.run(loggers, KEYS, rate=KEYS)  # begins each feed, and starts the workers
            await settled(bot)
            load.probes.clear()
            gc.freeze()  # or this process's own pauses would be measured

            before = cpu_seconds(bot.process.pid, *bot.workers())
            sending = asyncio.create_task(load.run(loggers, RATE * options.seconds))
            ranked, asked = await asyncio.gather(
                load.watch_ranking(bot.db, sending), ask_until(telegram, askers, lambda _: sending.done())
            )
            found["To the 201: median (ms)"], found["To the 201: p99 (ms)"] = median_and_p99(sending.result())
            found["To the ranking: median (ms)"], found["To the ranking: p99 (ms)"] = median_and_p99(ranked)
            found["Commands through Telegram: median (ms)"], found["Commands through Telegram: p99 (ms)"] = asked
            used = cpu_seconds(bot.process.pid, *bot.workers()) - before
            found["Processor a QSO, with scoring and commands (ms)"] = 1000 * used / len(sending.result())

            found["Processor a QSO, the bot alone: a new feed (ms)"] = await cost_of_a_qso(bot, load, newcomer)
            length = int(LOG_SIZE * options.share)
            seconds, _ = await timed(lengthen_feed(bot, load, newcomer, length))
            found[f"…the same feed after {length} QSOs (ms)"] = await cost_of_a_qso(bot, load, newcomer)
            found["Those in bulk, to the ranking (QSOs a second)"] = length / seconds
            await bot.stop()
            assert "Traceback" not in bot.log, bot.log
    commands = timed_bot.seconds_in(folder)
    found["Commands, request to reply: median (ms)"], found["…p99 (ms)"] = median_and_p99(commands)
    return found


async def measure_bare(folder, crowd, seconds):
    port = free_port(socket.SOCK_STREAM)
    server = multiprocessing.get_context("spawn").Process(target=serve_bare, args=(folder / "bare.db", port))
    server.start()
    try:
        await until(lambda: is_listening(port))
        async with aiohttp.ClientSession() as session:
            before = cpu_seconds(server.pid)
            took = await Load(session, port, crowd).run([("key", STATIONS[0])], RATE * seconds)
            cost = 1000 * (cpu_seconds(server.pid) - before) / len(took)
    finally:
        server.kill()
    median, p99 = median_and_p99(took)
    return {"Bare handler: median (ms)": median, "Bare handler: p99 (ms)": p99, "Bare handler: processor (ms)": cost}


async def main(options):
    crowd = Crowd(int(HUNTERS * options.share))
    with TemporaryDirectory() as name:
        found = await measure_bot(Path(name), crowd, options)
        found |= await measure_bare(Path(name), crowd, min(options.seconds, 10))
    print(f"{machine()}\n{RATE} QSOs a second from {KEYS} keys for {options.seconds} s\n")
    for name, figure in found.items():
        print(f"{name:52}{figure:12,.1f}")


if __name__ == "__main__":
    asyncio.run(main(read_options()))
