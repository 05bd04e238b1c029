"""Whose QSOs came after the award's deadline."""

from collections.abc import AsyncIterator, Hashable

from core.jobs.base.hosted_award import Action
from core.radio.callsigns import is_listener
from core.radio.qso import Qso, merge
from core.rules.engine.judge import judge_of
from core.store.logbook import qsos, station_logs
from core.store.sqlite.connections import Sql


def is_late(action: Action, hunter: str, sent_at: int) -> bool:
    deadline = _deadline_for(action, hunter)
    return deadline is not None and sent_at > deadline


def is_station_log_late(action: Action, sent_at: int) -> bool:
    return action.award.deadlines.stations is not None and sent_at > action.award.deadlines.stations


def _deadline_for(action: Action, hunter: str) -> int | None:
    deadlines = action.award.deadlines
    if is_listener(hunter) and deadlines.listeners:
        return deadlines.listeners
    return deadlines.hunters


async def late_hunters(sql: Sql, action: Action) -> set[str]:
    """Those with a valid QSO that their log didn't have at the deadline, or had with other points. For a worker."""
    window = action.award.window
    late = set()
    for hunter, sent_at in (await qsos.last_sent(sql, window)).items():
        deadline = _deadline_for(action, hunter)
        if deadline is not None and sent_at > deadline:
            now = await _valid_qsos(action, hunter, qsos.own_in_pages(sql, hunter, window))
            then = await _valid_qsos(action, hunter, qsos.own_as_sent_by(sql, hunter, window, deadline))
            if not now <= then:
                late.add(hunter)
    return late


async def _valid_qsos(action: Action, hunter: str, pages: AsyncIterator[list[Qso]]) -> set[Hashable]:
    judge = judge_of(action.award)
    found = []
    async for page in pages:
        found += judge.sift(page)
    credits = judge.credits(hunter, merge(found).values())
    return {(credit.qso.key, credit.value) for credit in credits if credit.fault is None}


async def late_station_logs(sql: Sql, action: Action) -> set[tuple[int, str]]:
    """The upload and station of each file or edit that changed a station's log after the deadline."""
    changed_at = await station_logs.changed_at(sql, action.id)
    return {log for log, sent_at in changed_at.items() if is_station_log_late(action, sent_at)}
