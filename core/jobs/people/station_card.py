"""What an operator sees of his own station: its log in figures, and where he usually works."""

from collections import Counter
from typing import NamedTuple

from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action
from core.jobs.base.rights import is_manager
from core.jobs.live.on_air import actions_operated
from core.jobs.organising.results import logged_by
from core.radio.modes import mode_class
from core.refusal import Refusal
from core.rules.engine.duty import DutyReport, duty_report
from core.rules.engine.judge import judge_of
from core.store.air import checkins
from core.store.air.checkins import CheckIn
from core.store.people import roles
from core.store.people.users import User
from core.store.sqlite.connections import Sql


class StationFigures(NamedTuple):
    """Of the QSOs within the award's dates."""

    qsos: int
    hunters: int
    today: int
    last_qso: int | None
    bands: Counter[str]
    modes: Counter[str]  # by mode class
    duty: DutyReport | None


async def own_stations(core: Core, user: User, only: Action | None = None) -> list[str]:
    """The event stations that the user was invited to operate, in one award or in all that are in force."""
    stations = []
    for role in await roles.of_account(core.read, user.account):
        action = core.actions.get(role.award)
        if not action or role.station == roles.MANAGER or (only and only.id != action.id):
            continue
        if judge_of(action.award).knows(role.station):  # the award's file may have changed since
            stations.append(role.station)
    return list(dict.fromkeys(stations))


async def stations_at_hand(core: Core, user: User) -> list[str]:
    """Which station he may mean: his own in an award that runs, else any of his own, else those that he manages."""
    running = {action.id for action in core.running()}
    own = await own_stations(core, user)
    in_running = {role.station for role in await roles.of_account(core.read, user.account) if role.award in running}
    if own_running := [station for station in own if station in in_running]:
        return own_running
    if own:
        return own
    managed: list[str] = []
    for action in core.actions.values():
        if action.award.end >= core.now() and await is_manager(core, user, action):
            managed += action.award.event_stations.calls
    return list(dict.fromkeys(managed))


async def recent_checkins(core: Core, user: User, station: str) -> list[CheckIn]:
    """The user's own, the latest first."""
    return await checkins.latest_of(core.read, user.account, station)


async def figures_of(core: Core, user: User, action: Action, station: str) -> StationFigures:
    """For the station's operators and managers."""
    if action.id not in [operated.id for operated in await actions_operated(core, user, station)]:
        raise Refusal("air.operators_only", station=station)
    return await core.workers.read(core.db.path, _figures, action, station, core.now())


async def _figures(sql: Sql, action: Action, station: str, now: int) -> StationFigures:
    award = action.award
    logged = await logged_by(sql, action, station)
    today = award.span_of(award.date_of(now))
    duty = None
    if award.duty:
        duty = duty_report(award, award.duty, logged, now)
    return StationFigures(
        qsos=len(logged),
        hunters=len({qso.own_call for qso in logged}),
        today=len([qso for qso in logged if today.start <= qso.time <= today.end]),
        last_qso=max((qso.time for qso in logged), default=None),
        bands=Counter(qso.band for qso in logged),
        modes=Counter(mode_class(qso.mode) for qso in logged),
        duty=duty,
    )
