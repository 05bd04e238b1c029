"""A hunter's score worked out afresh, in a place where nobody else waits for it."""

from collections.abc import Awaitable, Callable, Sequence
from functools import partial
from typing import TypeVar

from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action
from core.jobs.base.workers import Pool
from core.jobs.standings.scores import score_one
from core.rules.crosscheck.match_logs import Scores
from core.store.logbook import qsos
from core.store.sqlite.connections import Sql

_QUICK_RECORDS = 1000  # so many can be scored between two messages
_BULK_RECORDS = 20_000
T = TypeVar("T")


async def from_scores(core: Core, action: Action, hunter: str, use: Callable[[Scores], T]) -> T:
    """What `use` makes of his scores. With a large log it runs in a worker, so it should return little."""
    return await read_with_scores(core, action, hunter, partial(_without_reading, use))


async def read_with_scores(core: Core, action: Action, hunter: str, read: Callable[[Sql, Scores], Awaitable[T]]) -> T:
    """The same, for what needs more of the database."""
    if await is_quick(core.read, action, hunter):
        return await _score_and_read(core.read, action, hunter, read)
    pool = await pool_for(core, action, [hunter])
    return await pool.read(core.db.path, _score_and_read, action, hunter, read)


async def is_quick(sql: Sql, action: Action, hunter: str) -> bool:
    return await qsos.count_up_to(sql, action.award, [hunter], _QUICK_RECORDS) < _QUICK_RECORDS


async def pool_for(core: Core, action: Action, hunters: Sequence[str]) -> Pool:
    """The workers that should score these hunters."""
    if await qsos.count_up_to(core.read, action.award, hunters, _BULK_RECORDS) < _BULK_RECORDS:
        return core.workers
    return core.workers.bulk


async def _score_and_read(sql: Sql, action: Action, hunter: str, read: Callable[[Sql, Scores], Awaitable[T]]) -> T:
    return await read(sql, await score_one(sql, action, hunter))


async def _without_reading(use: Callable[[Scores], T], _: Sql, scores: Scores) -> T:
    return use(scores)
