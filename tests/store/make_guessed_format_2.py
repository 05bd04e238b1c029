"""Write a database with release 2.0's guesses in it. Copy this into that release's checkout, and run it there:

python -m tests.store.make_guessed_format_2 OUT.db.gz
"""

import asyncio
import gzip
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from core.store.database_file import back_up

from core.jobs.base.workers import Workers
from tests.making import at, qso
from tests.rig import Rig


async def guess(rig):
    await rig.appoint("Manager", "otton")
    operator = await rig.appoint("Operator", "otton", "SP900CPZ")
    # A file a band, of which the second was taken for the first one mended.
    await operator.log("SP900CPZ", "SP9XYZ 40m SSB 2024-06-15 10:00", "SQ9BOB 40m SSB 2024-06-15 10:05")
    await operator.log("SP900CPZ", "SP9XYZ 80m SSB 2024-06-15 10:00", "SQ9BOB 80m SSB 2024-06-15 10:05")
    # A true mend, between its neighbours.
    log = [f"{call} 20m CW 2024-06-10 09:0{minute}" for minute, call in enumerate(("DL1AA", "DL1BAD", "DL1CC"))]
    await operator.log("SP900CPZ", *log)
    await operator.log("SP900CPZ", *(one.replace("BAD", "BAT") for one in log))
    # A correction in the next day's file, which counted twice.
    busted = qso("K1BAD 20m CW")._replace(time=at("2024-06-15 08:40:37"))
    await operator.log("SP900CPZ", "K1AA 20m CW 2024-06-15 08:30", busted, "K1CC 20m CW 2024-06-15 08:50")
    next_day = [f"K2{letter * 2} 20m CW 2024-06-16 09:0{minute}" for minute, letter in enumerate("DEF")]
    await operator.log("SP900CPZ", busted._replace(call="K1BAT"), *next_day)
    await rig.core.finish_background()


async def main(folder):
    workers = Workers()
    async with Rig(folder / "bot.db", workers, "2024-06-20 12:00").running() as rig:
        await guess(rig)
        back_up(rig.path, folder / "copy.db")
    workers.stop(wait=True)
    Path(sys.argv[1]).write_bytes(gzip.compress((folder / "copy.db").read_bytes()))


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        asyncio.run(main(Path(scratch)))
