"""How far an action has come, for its managers."""

from typing import NamedTuple

from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action
from core.jobs.base.rights import require_manager
from core.store.logbook import station_logs
from core.store.people import roles
from core.store.people.users import User


class Overview(NamedTuple):
    """The event stations, and those of them that still lack something."""

    stations: list[str]
    without_operator: list[str]
    uninvited: list[str]  # with neither an operator nor an invitation that could still be used
    without_log: list[str]


async def overview_of(core: Core, user: User, action: Action) -> Overview:
    await require_manager(core, user, action)
    stations = list(action.award.event_stations.calls)
    staffed = {role.station for role in await roles.in_award(core.read, action.id)}
    invited = await roles.invited_stations(core.read, action.id, core.now())
    heard_from = {log.station for log in await station_logs.received(core.read, action.id)}
    without_operator = [call for call in stations if call not in staffed]
    return Overview(
        stations,
        without_operator,
        uninvited=[call for call in without_operator if call not in invited],
        without_log=[call for call in stations if call not in heard_from],
    )
