"""Send a made-up true log in each way, and count what the bot has against the truth.

python -m tests.simulation.sending prints the table of docs/corrections.md; names from ways.py choose its rows.
"""

import asyncio
import random
import sys
from collections import Counter
from pathlib import Path
from tempfile import TemporaryDirectory

from core.jobs.base.workers import Workers
from core.store.logbook import doubts, logbooks
from core.store.logbook.qsos import ALWAYS
from core.store.logbook.versions import Logbook
from tests.logging_program import api_on
from tests.making import adi
from tests.rig import Rig, bundled
from tests.simulation.true_log import true_log, without_seconds, without_times
from tests.simulation.ways import NEED_TIMES, WAYS

FORMS = {"seconds": list, "minutes": without_seconds, "no times": without_times}
STATION = Logbook("otton-2024", "SP900CPZ")
LOTW = b"ARRL Logbook of the World Status Report\n<PROGRAMID:4>LoTW <eoh>\n"


def applies(way, form):
    return form != "no times" or way.send not in NEED_TIMES


async def _send(rig, sendings):
    operators = [await rig.appoint(name, "otton", STATION.call) for name in ("First", "Second")]
    async with api_on(rig) as api:
        logger = await api.logger_of(operators[0])
        for qsos, operator, by in sendings:
            if by == "api":
                await logger.log(STATION.call, *qsos)
            elif by == "lotw":
                await operators[operator].send(LOTW + adi(STATION.call, *qsos).partition(b"<EOH>")[2])
            else:
                await operators[operator].log(STATION.call, *qsos)


async def outcome_of(way, form, seed, size, path, workers):
    """A QSO is doubled if the bot has a version that is no true QSO. Each doubt or offer to remove is a question."""
    chance = random.Random(f"{seed} {form} {way.name}")
    # Without times, a hunter's two QSOs on one band in one day are the very same record.
    truth = {qso.key: qso for qso in FORMS[form](true_log(chance, size))}
    async with Rig(path, workers, "2024-06-20 12:00", {STATION.award: bundled()[STATION.award]}).running() as rig:
        await _send(rig, way.send(chance, list(truth.values())))
        sql = rig.core.read
        standing = {}
        async for stored in logbooks.during(sql, STATION, ALWAYS):
            standing[stored.id] = stored.entry.qso._replace(call=stored.entry.hunter).key
        asked = {doubt.stored.id for doubt in await doubts.in_logbook(sql, STATION)}
        asked.update(await sql.column("SELECT qso FROM offers WHERE kind = 'missing'"))
    extra = {qso for qso, key in standing.items() if key not in truth}
    return Counter(
        qsos=len(truth),
        lost=len(truth.keys() - standing.values()),
        doubled=len(extra - asked) + len(standing) - len(set(standing.values())),
        asked=len(asked),
    )


async def main(folder, chosen, seeds=range(3), size=1000):
    workers = Workers()
    print(f"| Sent as | {' | '.join(FORMS)} |\n|---|{'--:|' * len(FORMS)}")
    for number, way in enumerate(way for way in WAYS if not chosen or way.send.__name__ in chosen):
        cells = []
        for form in FORMS:
            total = Counter()
            for seed in seeds if applies(way, form) else ():
                total.update(await outcome_of(way, form, seed, size, folder / f"{number}{form}{seed}.db", workers))
            figures = (f"{1000 * total[name] / total['qsos']:.1f}" for name in ("lost", "doubled", "asked") if total)
            cells.append(" / ".join(figure.removesuffix(".0") for figure in figures))
        print(f"| {way.name} | {' | '.join(cells)} |", flush=True)
    workers.stop(wait=True)


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        asyncio.run(main(Path(scratch), sys.argv[1:]))
