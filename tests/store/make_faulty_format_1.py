"""Write a database with release 1.0's faults in it. Copy this into that release's checkout, and run it there:

python -m tests.store.make_faulty_format_1 OUT.db.gz
"""

import asyncio
import gzip
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from core.jobs.workers import Workers
from core.store.database_file import back_up

from tests.commands.qsos import CHOJNA, CHOJNA_DOUBLE, DEBNO, ENOUGH, STARGARD
from tests.making import adi
from tests.rig import Rig


async def go_wrong(rig):
    await rig.appoint("Manager", "otton")
    operator = await rig.appoint("Operator", "otton", "SP900CPZ")
    ann, bob, cyd = (rig.person(name) for name in ("Ann", "Bob", "Cyd"))

    # Uploads 1 and 2: a log, and the same one mended.
    same = ["SQ9BOB 40m SSB 2024-06-06 10:00", "SQ9BOB 80m CW 2024-06-15 10:01", "SP9WWF/WWFF 80m CW 2024-06-15 11:00"]
    same += ["EA1XYZ/8 40m SSB 2024-06-07 10:00", "G4XY/VP2V 40m SSB 2024-06-07 11:00"]
    await operator.log("SP900CPZ", *same, "SP5BAD 40m SSB 2024-06-06 11:00", "SP9XYZ 40m CW 2024-06-15 10:00")
    await operator.log("SP900CPZ", *same, "SP5BAT 40m SSB 2024-06-06 11:00", "SP9XYZ 80m CW 2024-06-15 10:00")

    # A log in local time and then in UTC, the second with fields that 1.0 dropped.
    await ann.log("SP9XYZ", STARGARD.replace("10:00", "12:00"), DEBNO.replace("10:00", "12:00"))
    await ann.send(adi("SP9XYZ", STARGARD, DEBNO).replace(b"<EOR>", b"<GRIDSQUARE:4>JO73 <EOR>"), "utc.adi")

    # A strike on a QSO that both sides have, and one on a duplicate.
    await bob.log("SQ9BOB", *ENOUGH)
    await bob.say(f"/qso {CHOJNA.replace('10:00', '10:05')}")
    await rig.owner.say("/manage strike otton SQ9BOB SP900CPZ 80m a pirate")
    await rig.owner.say("/manage strike otton SQ9BOB SP900CPZ 10:05 a duplicate")

    # Taken for an American, who needs only 500.
    await cyd.log("SP9WWF/WWFF", CHOJNA_DOUBLE.replace("10:00", "11:00"))
    await cyd.say("/diploma")
    await rig.person("Gus").log("G4XY/VP2V", STARGARD)

    for name in ("Ann", "Bob", "Cyd", "Gus", "owner"):
        await rig.person(name).letters()


async def main(folder, out):
    workers = Workers()
    async with Rig(folder / "bot.db", workers, "2024-06-20 12:00").running() as rig:
        await go_wrong(rig)
        back_up(rig.path, folder / "copy.db")
    workers.stop(wait=True)
    out.write_bytes(gzip.compress((folder / "copy.db").read_bytes()))


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        asyncio.run(main(Path(scratch), Path(sys.argv[1])))
