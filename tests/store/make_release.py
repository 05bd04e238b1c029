"""Write the database that later releases must open whole: python -m tests.store.make_release

Run it once for each new format, and never again for one that has been released.
"""

import asyncio
import gzip
import json
from pathlib import Path
from tempfile import TemporaryDirectory

from core.jobs.base.workers import Workers
from core.jobs.people import direct_channels
from core.store.database import MIGRATIONS
from core.store.sqlite.database_file import back_up
from tests.commands.qsos import AAA, BBB, DEBNO, ENOUGH, FIELD, SPRING, STARGARD
from tests.making import qso
from tests.rig import Rig

RELEASES = Path(__file__).with_name("releases")
NOW = "2024-06-20 12:00"


async def live_a_little(rig):
    """Leave something in every table. Returns the codes that were handed out."""
    ann, annie, bob = rig.person("Ann", language="pl"), rig.person("annie", "discord"), rig.person("Bob")
    await rig.add_award(SPRING)
    manager, operator = await rig.appoint("Manager", "otton"), await rig.appoint("Operator", "otton", "SP900CPZ")
    await ann.say("/announce on", club="club", admin=True)
    await ann.say("/lang en")
    await ann.log("SP9XYZ", *ENOUGH, FIELD, qso(STARGARD, comment="Żółć"), name="first.adi")
    await rig.link(ann, annie)
    await annie.log("SP9XYZ", AAA, BBB, DEBNO, name="second.adi")
    await direct_channels.keep(rig.core, "discord", "annie", "1234")
    await annie.say("/watch 40m CW 22-7 Warsaw")
    await bob.log("", STARGARD, name="waiting.adi")
    await operator.log(
        "SP900CPZ", "SP9XYZ 40m SSB 2024-06-06 10:00", "SP9XYZ 80m CW 2024-06-15 10:00", "K1XYZ 20m CW 2024-06-07 10:00"
    )
    await operator.say("/qrv SP900CPZ 7020")
    await manager.say("/manage accept otton SP9XYZ HF1OTTON card seen")
    await manager.say("/manage strike otton SP9XYZ SN1OTTON a pirate")
    await manager.say("/manage design otton signer Jan Nowak")
    await manager.say("/manage publish otton")
    await manager.say("/manage hide otton K1XYZ")
    await rig.owner.say("/manage final spring yes")
    await rig.owner.say("/manage retire pip")
    await rig.core.finish_background()
    diploma = (await ann.say("/diploma otton")).split("code is ")[1][:11]
    return {"diploma": diploma, "invitation": (await manager.say("/manage operator otton HF1OTTON")).code}


async def main(folder):
    workers, name = Workers(), f"format-{len(MIGRATIONS)}"
    async with Rig(folder / "bot.db", workers, NOW).running() as rig:
        codes = await live_a_little(rig)
        back_up(rig.path, folder / "copy.db")
    workers.stop(wait=True)
    RELEASES.mkdir(exist_ok=True)
    (RELEASES / f"{name}.db.gz").write_bytes(gzip.compress((folder / "copy.db").read_bytes()))
    (RELEASES / f"{name}.json").write_text(json.dumps(codes) + "\n")


if __name__ == "__main__":
    with TemporaryDirectory() as scratch:
        asyncio.run(main(Path(scratch)))
