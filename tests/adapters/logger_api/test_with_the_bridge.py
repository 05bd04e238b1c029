"""The real `awardbot bridge` against the real API, with the datagrams that not1mm sent."""

import asyncio
from pathlib import Path

from core.store.logbook import qsos
from tests.bridge.stand_in import free_port, send
from tests.making import at
from tests.platforms.process import AWARDBOT

CAPTURES = Path(__file__).parents[2] / "bridge" / "captures"


async def test_a_qso_is_logged_corrected_and_deleted(rig, api, ann, tmp_path):
    rig.clock.time = at("2026-12-20 04:40")
    logger = await api.logger_of(ann, "SP9XYZ")
    port = free_port()
    options = ("--url", api.url, "--key", logger.key, "--udp", str(port), "--queue", tmp_path / "queue")
    bridge = await asyncio.create_subprocess_exec(AWARDBOT, "bridge", *options, stdout=asyncio.subprocess.PIPE)
    logs = []
    try:
        async with asyncio.timeout(60):
            await bridge.stdout.readuntil(b"Connected")
            for capture in sorted(CAPTURES.glob("not1mm_[123]_*")):
                send(port, capture.read_bytes())
                await bridge.stdout.readuntil(b": sent")
                await rig.core.finish_background()
                logs.append([qso.call for qso in await qsos.own(rig.core.read, "SP9XYZ", qsos.ALWAYS)])
    finally:
        bridge.kill()
        await bridge.wait()
    assert logs == [["SP900CPX"], ["SP900CPZ"], []]
