"""Keeping the stored standings true."""

import asyncio
import logging
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from core.jobs.base.changes import note_change
from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action
from core.jobs.standings.additions import results_for
from core.jobs.standings.fresh import pool_for
from core.jobs.standings.scores import Result
from core.jobs.standings.telling import tell_hunters
from core.radio.callsigns import base_call
from core.refusal import Refusal
from core.store.results import places, stale, standings
from core.store.results.stale import StaleMark
from core.store.sqlite.connections import Sql

_BATCH = 2000
_LANES = 3
_A_TRANSACTION = 500  # hunters; every other write waits while they are stored
_FEW = 300  # hunters; scoring more is bulk work, however few QSOs they have
_NO_LIMIT = 1 << 62
log = logging.getLogger(__name__)


@asynccontextmanager
async def changing_scores(
    core: Core, patience: float | None = None, *, bulk: bool = False, brief: bool = False
) -> AsyncIterator[Sql]:
    """A transaction after which the standings that it marked stale are worked out again.

    After `patience` seconds that goes on in the background.
    """
    async with core.transaction(bulk=bulk, brief=brief) as sql:
        after = await stale.newest(sql)
        yield sql
        last = await stale.newest(sql)
    note_change()
    if last > after:
        await asyncio.wait([core.in_background(_settle(core, after, last))], timeout=patience)


async def settle_leftovers(core: Core) -> None:
    """Finish what a crash, a dead worker or a full disk interrupted."""
    if not core.settling and await stale.between(core.read, 0, _NO_LIMIT, 1):
        async with core.transaction() as sql:
            last = await stale.newest(sql)
        await _settle(core, 0, last)


async def _settle(core: Core, after: int, last: int) -> None:
    taking = asyncio.Lock()

    async def next_batch() -> list[StaleMark]:
        nonlocal after
        async with taking:
            marks = await stale.between(core.read, after, last, _BATCH)
            if marks:
                after = marks[-1].id
            return marks

    async def lane() -> None:
        while marks := await next_batch():
            for award in sorted({mark.award for mark in marks}):
                try:
                    await _rescore(core, award, [mark for mark in marks if mark.award == award])
                except Refusal as refusal:
                    log.error("Scoring %s has to wait: %s", award, refusal.key)

    core.settling += 1
    try:
        async with asyncio.TaskGroup() as lanes:
            lanes.create_task(lane())
            if last - after > _BATCH:
                for _ in range(_LANES - 1):
                    lanes.create_task(lane())
    finally:
        core.settling -= 1


async def _rescore(core: Core, award: str, marks: list[StaleMark]) -> None:
    action = core.actions.get(award)
    results = []
    if action:
        results = await _results_of_all_but_failures(core, action, marks)
    result_of = {result.hunter: result for result in results}
    for start in range(0, len(marks), _A_TRANSACTION):
        await _store_some(core, award, action, marks[start : start + _A_TRANSACTION], result_of)


async def _store_some(
    core: Core, award: str, action: Action | None, marks: list[StaleMark], result_of: dict[str, Result]
) -> None:
    async with core.transaction(bulk=True, brief=True) as sql:
        # A hunter marked again meanwhile has newer QSOs or rules, and is somebody else's to score.
        current = await stale.still_there(sql, (mark.id for mark in marks))
        await stale.clear(sql, current)
        hunters = {mark.hunter for mark in marks if mark.id in current}
        await stale.take_back_in(sql, award, hunters)
        if action:
            results = [result_of[hunter] for hunter in sorted(hunters) if hunter in result_of]
            await stale.set_aside(sql, award, hunters - result_of.keys(), core.now())
            await _store(sql, core, core.actions.get(award, action), results)


async def _results_of_all_but_failures(core: Core, action: Action, marks: list[StaleMark]) -> list[Result]:
    """A batch that fails is halved until the hunter at fault is alone."""
    hunters = [mark.hunter for mark in marks]
    try:
        pool = core.workers.bulk
        if len(hunters) < _FEW:
            pool = await pool_for(core, action, hunters)
        return await pool.read(core.db.path, results_for, action, marks)
    except Exception as error:
        if len(hunters) == 1:
            log.error("Can't score %s in %s, and will try again later: %r", hunters[0], action.id, error)
            return []
    half = len(marks) // 2
    results = await _results_of_all_but_failures(core, action, marks[:half])
    return results + await _results_of_all_but_failures(core, action, marks[half:])


async def _store(sql: Sql, core: Core, action: Action, results: list[Result]) -> None:
    await tell_hunters(sql, core, action, results)  # first, while the standings are still the old ones
    await standings.save(sql, (result.standing for result in results if result.standing))
    gone = [result.hunter for result in results if not result.standing]
    await standings.delete(sql, action.id, ((base_call(hunter), hunter) for hunter in gone))
    if action.final_at is None:
        await places.save(sql, (result.place for result in results if result.place))
        await places.delete(sql, action.id, (result.hunter for result in results if not result.place))
        await _store_side_places(sql, action, results)


async def _store_side_places(sql: Sql, action: Action, results: list[Result]) -> None:
    for key in await places.side_keys(sql, action.id):
        await places.delete(sql, key, (result.hunter for result in results))
    if side_places := [place for result in results for place in result.side_places]:
        await places.save(sql, side_places)
