"""The bot at the size of the World Wide Award and at a tenth of it, through the real commands.

Run it with: python -m tests.bench.scale [SHARE...]
"""

import asyncio
import gc
import multiprocessing
import sqlite3
import statistics
import sys
import time
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

from core.jobs.base.workers import Workers
from core.logs import read_log
from tests.bench.action import AWARD, NOW, STATIONS, Crowd, machine, median_and_p99, timed
from tests.bench.serving import measure_serving
from tests.rig import Rig

HUNTERS, LOGS, LOG_SIZE, ASKERS = 100_000, 28, 50_000, 300
COMMANDS = ("/status", "/ranking", "/active")


async def fill(rig, crowd, share):
    """Returns the operators, and the rate at which each log went in."""
    await rig.add_award(AWARD)
    await rig.appoint("999", "world")  # he hears of QSOs in doubt, so his id has to be one that Telegram takes
    operators, rates, size = [], [], int(LOG_SIZE * share)
    for station in STATIONS[:LOGS]:
        operators.append(operator := await rig.appoint(station, "world", station))
        seconds, answer = await timed(operator.send(crowd.station_log(station, size)))
        assert "hunters scored" in answer
        rates.append(size / seconds)
    return operators, rates


async def ask(askers, times, until):
    """Each asker in turn, with a short pause as between people."""
    while not until():
        for command in COMMANDS:
            asker = askers[len(times[command]) % len(askers)]
            seconds, answer = await timed(asker.say(command))
            assert "World" in answer
            times[command].append(seconds)
            await asyncio.sleep(0.005)


async def while_asking(askers, work):
    times, task = defaultdict(list), asyncio.ensure_future(timed(work))
    await ask(askers, times, task.done)
    return task.result()[0], max(median_and_p99(seconds)[1] for seconds in times.values())


async def confirm(rig, reading):
    await rig.owner.press(reading, "Confirm")
    await rig.core.finish_background()


def big_log(crowd, own_call):
    """20 MB, all inside the action's month, with one QSO in a hundred with an event station."""
    calls = [STATIONS[n % LOGS] if n % 100 == 0 else call for n, call in enumerate(crowd.pick(150_000))]
    log = crowd.log(own_call, calls)
    return log[: log.rindex(b"<EOR>", 0, 20_000_000) + 5]


def bare_inserts(path, log):
    """The peer: the same QSOs read and put into one indexed SQLite table, with no scoring."""
    began = time.perf_counter()
    qsos = read_log(log).qsos
    with closing(sqlite3.connect(path)) as peer, peer:
        peer.execute("CREATE TABLE qsos (call, time, band, mode)")
        peer.execute("CREATE INDEX by_call ON qsos (call, time)")
        peer.executemany("INSERT INTO qsos VALUES (?, ?, ?, ?)", (qso[:4] for qso in qsos))
    return len(qsos) / (time.perf_counter() - began)


async def measure(folder, share):
    crowd, workers, found = Crowd(int(HUNTERS * share)), Workers(), {}
    async with Rig(folder / "bot.db", workers, NOW).running() as rig:
        operators, rates = await fill(rig, crowd, share)
        count = rig.core.read.value
        found["Hunters"] = await count("SELECT count(*) FROM standings")
        found["QSOs"] = await count("SELECT count(*) FROM station_qsos")
        found["Station logs in, over the whole action (QSOs/s)"] = statistics.harmonic_mean(rates)
        found["Station logs in, the first five (QSOs/s)"] = statistics.harmonic_mean(rates[:5])
        found["Station logs in, the last five (QSOs/s)"] = statistics.harmonic_mean(rates[-5:])
        peer_log = crowd.station_log("X1WWA", LOG_SIZE)
        peer_rates = [bare_inserts(folder / f"peer{number}.db", peer_log) for number in range(5)]
        found["Peer: read and bare SQLite inserts (QSOs/s)"] = statistics.harmonic_mean(peer_rates)

        askers = [rig.person(call) for call in crowd.random.sample(crowd.calls, ASKERS)]
        for asker in askers:
            await asker.say(f"/call {asker.visitor.name}")
        for number, operator in enumerate(operators[:20]):
            await operator.say(f"/qrv {operator.visitor.name} {14_000 + 15 * number}")
        gc.collect()
        times = defaultdict(list)
        await ask(askers, times, lambda: len(times["/active"]) >= 2 * ASKERS)
        for command in COMMANDS:
            found[f"{command} median (ms)"], found[f"{command} p99 (ms)"] = median_and_p99(times[command])

        small = [await timed(one.send(crowd.log(one.visitor.name, crowd.pick(10)))) for one in operators]
        found["Ten new QSOs, median (ms)"] = 1000 * statistics.median(seconds for seconds, _ in small)

        operator, log = await rig.appoint("Late", "world", STATIONS[LOGS]), crowd.station_log(STATIONS[LOGS], LOG_SIZE)
        both = asyncio.gather(rig.person("Big").send(big_log(crowd, "SP9BIG")), operator.send(log))
        (
            found["A 20 MB upload and a 50,000-QSO station log at once (s)"],
            found["Worst p99 meanwhile (ms)"],
        ) = await while_asking(askers, both)

        found["Preview of a rule change (s)"], reading = await timed(
            rig.owner.send(AWARD.replace("value = 5", "value = 6").encode(), "world.toml")
        )
        found["Rescoring everyone (s)"], found["Worst p99 while rescoring (ms)"] = await while_asking(
            askers, confirm(rig, reading)
        )
    last = STATIONS[LOGS + 1]
    found |= await measure_serving(rig, last, crowd.station_log(last, LOG_SIZE), big_log(crowd, "SP8BIG"))
    found["Database (MB)"] = (folder / "bot.db").stat().st_size / 1e6
    return found


def at_share(share):
    with TemporaryDirectory() as folder:
        return asyncio.run(measure(Path(folder), share))


def main():
    shares, columns = [float(share) for share in sys.argv[1:]] or [0.1, 1], []
    for share in shares:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh_process:
            columns.append(fresh_process.submit(at_share, share).result())
    print(f"\nScale, on {machine()}\n")
    print(f"| | {' | '.join(f'{share:.0%} size' for share in shares)} |\n|---|{'--:|' * len(shares)}")
    for name in columns[0]:
        print(f"| {name} | {' | '.join(f'{one[name]:,.{int(one[name] < 100)}f}' for one in columns)} |")


if __name__ == "__main__":
    main()
