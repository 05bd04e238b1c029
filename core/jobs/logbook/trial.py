"""Scoring a kept file without storing it, for a log that is a friend's."""

from collections.abc import Callable
from typing import TypeVar

from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action
from core.logs import read_log
from core.logs.second_sources import confirmed
from core.radio.countries import applicant_of
from core.radio.qso import Qso, merge
from core.refusal import Refusal
from core.rules.engine.judge import judge_of
from core.rules.engine.scoring import Score, score
from core.store.logbook import uploads
from core.store.people.users import User

T = TypeVar("T")


async def only_score(core: Core, user: User, upload: int, describe: Callable[[Score], T]) -> list[T]:
    """The file is dropped. Scores are large, so `describe` runs in the worker."""
    if all(waiting.id != upload for waiting in await uploads.of_account(core.read, user.account, "waiting")):
        raise Refusal("upload.nothing_waiting")
    data = await uploads.data_of(core.read, upload)
    described = await core.workers.for_file(data).run(_described, data, list(core.actions.values()), describe)
    async with core.transaction() as sql:
        await uploads.delete(sql, upload)
    return described


def _described(data: bytes, actions: list[Action], describe: Callable[[Score], T]) -> list[T]:
    log = read_log(data)
    by_hunter: dict[str, list[Qso]] = {}
    for qso in log.qsos:
        if call := qso.own_call or min(log.own_calls, default=""):
            by_hunter.setdefault(applicant_of(call), []).append(qso)
    if log.confirmations:
        by_hunter = {hunter: confirmed(qsos, log.confirmations) for hunter, qsos in by_hunter.items()}
    described = []
    for action in actions:
        sift = judge_of(action.award).sift
        for hunter, qsos in by_hunter.items():
            found = score(action.award, hunter, merge(sift(qsos)).values())
            if found.credits:
                described.append(describe(found))
    return described
