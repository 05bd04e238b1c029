"""Whether a diploma still stands, and asking before an act that would void some."""

from collections.abc import AsyncIterator, Awaitable, Iterator, Sequence
from contextlib import asynccontextmanager, contextmanager
from contextvars import ContextVar
from typing import Literal, NamedTuple

from core.grouping import grouped
from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action, Basis
from core.jobs.standings.operators import operator_score_in
from core.jobs.standings.scores import goals_text, load
from core.radio.countries import applicant_of
from core.rules.crosscheck.evidence import Evidence, Stay
from core.rules.crosscheck.match_logs import Scores, score_evidence
from core.rules.engine.operators import OperatorGoal
from core.store.logbook.uploads import Upload
from core.store.people import roles
from core.store.people.users import User
from core.store.results import diplomas, stale
from core.store.results.diplomas import Issued
from core.store.sqlite.connections import Sql

_A_BATCH = 500
_MOST_NAMED = 10

# A program that calls a job has nobody to ask, so by default an act goes ahead.
_Manner = Literal["go ahead", "ask", "rehearse"]
_manner: ContextVar[_Manner] = ContextVar("voiding", default="go ahead")


class WouldVoid(Exception):
    """Nothing was done, because these hunters would lose their diplomas."""

    def __init__(self, hunters: list[str]) -> None:
        self.hunters = hunters
        self.kept_file: int | None = None  # the upload as which a file that would do it is kept meanwhile
        self.to_undo: Upload | None = None  # the upload whose undoing would do it


class _Case(NamedTuple):
    """All that it takes to judge some diplomas."""

    action: Action
    issued: Sequence[Issued]
    evidence: dict[str, Evidence]
    stays: list[Stay]
    as_operator: dict[str, list[OperatorGoal]]


def lost_goals(action: Action, issued: Issued, as_operator: list[OperatorGoal], scores: Scores) -> list[str]:
    """What a diploma names that is no longer earned, by the evidence that it names or that the award now asks for."""
    score = scores.claimed
    if issued.basis == Basis.CONFIRMED or (issued.serial and action.basis is Basis.CONFIRMED):
        score = scores.confirmed
    earned = goals_text(score).split() + [goal.key for goal in as_operator]
    return [goal for goal in issued.goals.split() if goal not in earned]


@contextmanager
def asking_before_voiding() -> Iterator[None]:
    token = _manner.set("ask")
    try:
        yield
    finally:
        _manner.reset(token)


def allow_voiding() -> None:
    """For the rest of this request, since he has been asked."""
    _manner.set("go ahead")


async def voided_by(act: Awaitable[object]) -> list[str]:
    """Whose diplomas an act would void. It is done and rolled back."""
    token = _manner.set("rehearse")
    try:
        await act
    except WouldVoid as outcome:
        return outcome.hunters
    finally:
        _manner.reset(token)
    raise AssertionError("The act doesn't spare diplomas, so it was really done")


@asynccontextmanager
async def sparing_diplomas(sql: Sql, core: Core, user: User | None) -> AsyncIterator[None]:
    """Goes inside an act's transaction. Raises WouldVoid if he has to be asked first; else notes the loss."""
    before = await stale.newest(sql)
    yield
    touched = grouped(await stale.between(sql, before, await stale.newest(sql), -1), lambda mark: mark.award)
    voided = {}
    for award in sorted(touched.keys() & core.actions.keys()):
        if hunters := await _voided(sql, core, core.actions[award], {mark.hunter for mark in touched[award]}):
            voided[award] = hunters
    if _manner.get() == "rehearse" or (voided and _manner.get() == "ask"):
        raise WouldVoid([hunter for hunters in voided.values() for hunter in hunters])
    for award, hunters in voided.items():
        await note_voided(sql, core, user, award, hunters)


async def note_voided(sql: Sql, core: Core, user: User | None, award: str, hunters: list[str]) -> None:
    named = ", ".join(hunters[:_MOST_NAMED])
    if len(hunters) > _MOST_NAMED:
        named += f" (+{len(hunters) - _MOST_NAMED})"
    await roles.record(sql, core.now(), user.id if user else None, award, "void", named)


async def _voided(sql: Sql, core: Core, action: Action, touched: set[str]) -> list[str]:
    """The transaction sees how things will be, and every other connection how they were."""
    issued = [
        one for one in await diplomas.official(core.read, action.id) if one.hunter in touched or _as_operator(one)
    ]
    if not issued:
        return []
    not_revoked = {one.code for one in await diplomas.official(sql, action.id)}
    voided: set[str] = set()
    for start in range(0, len(issued), _A_BATCH):
        valid = await core.workers.read(core.db.path, _valid_in, action, issued[start : start + _A_BATCH])
        still_valid = await core.workers.run(_valid, await _case_of(sql, action, valid))
        voided.update(one.hunter for one in valid if one not in still_valid or one.code not in not_revoked)
    return sorted(voided)


async def voided_by_rules(sql: Sql, old: Action, new: Action) -> list[str]:
    """Whose diplomas another file for the award would void. For a worker."""
    issued = await diplomas.official(sql, old.id)
    voided: set[str] = set()
    for start in range(0, len(issued), _A_BATCH):
        valid = await _valid_in(sql, old, issued[start : start + _A_BATCH])
        voided.update(one.hunter for one in set(valid).difference(await _valid_in(sql, new, valid)))
    return sorted(voided)


def _as_operator(issued: Issued) -> bool:
    return "operator:" in issued.goals


async def _valid_in(sql: Sql, action: Action, issued: Sequence[Issued]) -> list[Issued]:
    return _valid(await _case_of(sql, action, issued))


async def _case_of(sql: Sql, action: Action, issued: Sequence[Issued]) -> _Case:
    evidence, stays = await load(sql, action, [applicant_of(one.hunter) for one in issued])
    as_operator = {}
    for one in filter(_as_operator, issued):
        if score := await operator_score_in(sql, action, one.hunter):
            as_operator[one.hunter] = score.earned()
    return _Case(action, issued, evidence, stays, as_operator)


def _valid(case: _Case) -> list[Issued]:
    valid = []
    for one in case.issued:
        hunter = applicant_of(one.hunter)
        scores = score_evidence(case.action.award, hunter, case.evidence[hunter], case.stays)
        if not lost_goals(case.action, one, case.as_operator.get(one.hunter, []), scores):
            valid.append(one)
    return valid
