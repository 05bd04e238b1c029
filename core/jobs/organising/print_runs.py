"""Issuing many diplomas for a manager to print, with the numbers and codes that their hunters get."""

from typing import Generic, NamedTuple, TypeVar

from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action
from core.jobs.base.rights import require_manager
from core.jobs.organising.diplomas import Describe, IssuedDiploma, goal_keys, issue_diploma, register
from core.jobs.standings.operators import operator_scores
from core.jobs.standings.scores import certified, official_standing, score_many
from core.radio.callsigns import base_call
from core.refusal import Refusal
from core.rules.engine.operators import OperatorGoal
from core.store.people import diploma_names
from core.store.people.users import User
from core.store.results import places, stale, standings
from core.store.results.diplomas import Issued
from core.store.sqlite.connections import Sql

T = TypeVar("T")


class PrintRun(NamedTuple):
    hunters: list[str]  # in the order of qualifying
    as_operator: dict[str, list[OperatorGoal]]  # by base call
    is_settled: bool  # false while scores are being worked out, so that someone may be missing


class ToPrint(NamedTuple, Generic[T]):
    issued: Issued
    name: str
    earned: T


class _Earned(NamedTuple, Generic[T]):
    hunter: str
    keys: list[str]
    name: str
    described: T


async def one(
    core: Core, user: User, action: Action, hunter: str, describe: Describe[T]
) -> tuple[IssuedDiploma[T], str]:
    """Anyone's diploma, and the name that he wants on it."""
    await require_manager(core, user, action)
    diploma = await issue_diploma(core, action, hunter, describe)
    return diploma, await _stored_name(core.read, hunter)


async def plan(core: Core, user: User, action: Action, *, paper_only: bool) -> PrintRun:
    await require_manager(core, user, action)
    if not action.managed:
        raise Refusal("printing.no_manager")
    if paper_only and not action.award.ranking.paper:
        raise Refusal("printing.no_paper")
    is_settled = not await stale.any_in(core.read, action.id)
    as_operator = {}
    if action.award.operator_diplomas:
        for score in await operator_scores(core, action):
            if score.earned():
                as_operator[score.operator] = score.earned()
    if paper_only:
        hunters = await core.workers.bulk.read(core.db.path, _with_paper, action)
    else:
        hunters = await core.workers.bulk.read(core.db.path, _with_any_goal, action)
        hunters += sorted(set(as_operator) - set(hunters))
    return PrintRun(hunters, as_operator, is_settled)


async def _with_paper(sql: Sql, action: Action) -> list[str]:
    first = await places.by_qualifying(sql, action.id, 0, action.award.ranking.paper or 0)
    return [place.hunter for place in first]


async def _with_any_goal(sql: Sql, action: Action) -> list[str]:
    """Those who have only a separate diploma come after those who have the award."""
    qualified = []
    others = []
    for standing in await standings.of_award(sql, action.id):
        stored = official_standing(action, standing)
        if stored.earned_at is not None:
            qualified.append((stored.earned_at, standing.hunter))
        elif stored.goals:
            others.append((standing.last_qso, standing.hunter))
    return [hunter for _, hunter in sorted(qualified) + sorted(others)]


async def issue_batch(
    core: Core, user: User, action: Action, batch: PrintRun, describe: Describe[T]
) -> list[ToPrint[T]]:
    """Each is scored afresh, and left out if he earns nothing."""
    await require_manager(core, user, action)
    found = await core.workers.bulk.read(core.db.path, _earned, action, batch, describe)
    entries = []
    async with core.transaction() as sql:
        for earned in found:
            issued = await register(sql, action, earned.hunter, earned.keys, core.now())
            entries.append(ToPrint(issued, earned.name, earned.described))
    await core.db.add_to_register([entry.issued for entry in entries])
    return entries


async def _earned(sql: Sql, action: Action, batch: PrintRun, describe: Describe[T]) -> list[_Earned[T]]:
    scores = dict(await score_many(sql, action, batch.hunters))
    found = []
    for hunter in batch.hunters:
        score = certified(action, scores[hunter])
        as_operator = batch.as_operator.get(base_call(hunter), [])
        if keys := goal_keys(score, as_operator):
            found.append(_Earned(hunter, keys, await _stored_name(sql, hunter), describe(score, as_operator)))
    return found


async def _stored_name(sql: Sql, hunter: str) -> str:
    return await diploma_names.of_holder(sql, base_call(hunter)) or ""
