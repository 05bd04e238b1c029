"""How an action is going, for its managers: the public figures, and what the scores and the roles add to them."""

from collections import Counter
from typing import NamedTuple

from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action
from core.jobs.base.rights import require_manager
from core.jobs.organising.one_short import OneShort, one_qso_short
from core.jobs.organising.quiet_stations import QuietStations, quiet_stations
from core.jobs.organising.statistics import QsoCounts, activity_of
from core.jobs.standings.scores import official_standing
from core.store.people import roles
from core.store.people.users import User
from core.store.results import standings
from core.store.results.standings import Standing
from core.store.sqlite.connections import Sql


class Earned(NamedTuple):
    """Numbers of hunters, by the official score."""

    hunters: int  # with the award; where there are only diplomas, with any of them
    by_goal: Counter[str]  # by the goal's key
    unconfirmed: int  # who would have the award if their own logs were confirmed


class ActionProgress(NamedTuple):
    now: int
    activity: QsoCounts
    scored: int  # hunters, by any log
    earned: Earned
    short: OneShort
    quiet: QuietStations


async def progress_of(core: Core, user: User, action: Action) -> ActionProgress:
    await require_manager(core, user, action)
    return await core.workers.bulk.read(core.db.path, _progress, action, core.now())


async def _progress(sql: Sql, action: Action, now: int) -> ActionProgress:
    award = action.award
    activity = await activity_of(sql, action)
    stored = await standings.of_award(sql, action.id)
    # A QSO from shortly before the start gives a standing too.
    scored = [standing for standing in stored if standing.last_qso >= award.start]
    return ActionProgress(
        now,
        activity,
        len(scored),
        _earned(action, stored),
        await one_qso_short(sql, action, scored, list(activity.by_station), now),
        quiet_stations(award, await _expected_stations(sql, action), activity.last_qso, now),
    )


def _earned(action: Action, stored: list[Standing]) -> Earned:
    hunters = 0
    by_goal: Counter[str] = Counter()
    unconfirmed = 0
    for standing in stored:
        official = official_standing(action, standing)
        by_goal.update(official.goals)
        if official.earned_at is not None:
            hunters += 1
        elif standing.qualified_at is not None:
            unconfirmed += 1
    return Earned(hunters, by_goal, unconfirmed)


async def _expected_stations(sql: Sql, action: Action) -> list[str]:
    """Those that the award names, and those with an operator that only fit one of its patterns."""
    event_stations = action.award.event_stations
    staffed = {role.station for role in await roles.in_award(sql, action.id)} - {roles.MANAGER}
    return list(dict.fromkeys([*event_stations.calls, *sorted(event_stations.among(staffed))]))
