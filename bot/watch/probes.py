"""A look at the parts that don't report by themselves: the platforms, the disk and the scoring."""

import asyncio
import shutil

from bot.adapters.adapter import Adapter
from core.jobs.base.context import Core
from core.refusal import Refusal
from core.store.database import LOW_DISK_BYTES
from core.store.results import stale

_NAMED_HUNTERS = 5


def probe_platform(core: Core, adapter: Adapter, listening: asyncio.Task[None]) -> None:
    ended_by = None
    if listening.done() and not listening.cancelled():
        ended_by = listening.exception()
    if isinstance(ended_by, Refusal):
        cause = Refusal("trouble.platform_refuses", platform=adapter.name.title(), problem=ended_by)
        core.troubles.failing(adapter.name, cause, is_final=True)
    elif adapter.is_serving:
        core.troubles.working(adapter.name)
    else:
        core.troubles.failing(adapter.name, Refusal("trouble.platform_down", platform=adapter.name.title()))


async def probe_disk(core: Core) -> None:
    failure = core.db.write_failure
    if failure:
        await core.db.try_writing()
    folder = core.db.path.absolute().parent
    try:
        free = shutil.disk_usage(folder).free
    except OSError as error:
        core.troubles.failing("disk", Refusal("trouble.disk_fails", path=str(folder), cause=error.strerror))
        return
    if free < LOW_DISK_BYTES:
        core.troubles.failing("disk", Refusal("trouble.disk_full", path=str(folder), megabytes=free >> 20))
    elif failure:
        core.troubles.failing("disk", Refusal("trouble.disk_fails", path=str(folder), cause=failure))
    else:
        core.troubles.working("disk")


async def probe_scoring(core: Core) -> None:
    hunters = []
    for award in list(core.actions):
        for hunter in await stale.unscored(core.read, award):
            hunters.append(f"{hunter} ({award})")
    if not hunters:
        core.troubles.working("scoring")
        return
    named = hunters[:_NAMED_HUNTERS]
    if len(hunters) > len(named):
        named.append(f"+{len(hunters) - len(named)}")
    core.troubles.failing("scoring", Refusal("trouble.scoring_fails", hunters=named))
