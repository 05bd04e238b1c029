"""What an organiser needs at the end: everyone's results, and how the event stations did."""

from collections.abc import Callable
from typing import NamedTuple, TypeVar

from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action
from core.jobs.base.rights import require_manager, stations_of
from core.jobs.organising.lateness import late_hunters, late_station_logs
from core.radio.qso import Qso, merge
from core.refusal import Refusal
from core.rules.engine.duty import DutyDay, DutyReport, duty_report
from core.rules.engine.ranking import side_rankings
from core.store.logbook import station_logs, station_records
from core.store.people import roles
from core.store.people.users import User
from core.store.results import diplomas, places, standings
from core.store.results.places import RankingEntry
from core.store.results.standings import Standing
from core.store.sqlite.connections import Sql

T = TypeVar("T")


class HunterResult(NamedTuple):
    hunter: str
    standing: Standing | None  # none for a final place whose QSOs have since gone
    place: RankingEntry | None
    number: int | None
    qualifying_number: int | None
    serial: int | None
    late: bool


class SidePlace(NamedTuple):
    """A hunter's place in the ranking for one mode or band, within his category."""

    number: int
    points: str


class Results(list[HunterResult]):
    """Everyone's results, with the rankings for single modes and bands."""

    def __init__(self, hunters: list[HunterResult], sides: dict[str, dict[str, SidePlace]]) -> None:
        super().__init__(hunters)
        self.sides = sides  # by the ranking's name, then by hunter


class StationResult(NamedTuple):
    station: str
    qsos: int
    hunters: int
    last_qso: int
    late: bool
    days: list[DutyDay]
    days_kept: int
    worked: list[bool]  # for each of the duty's must_work


async def export(core: Core, user: User, action: Action, write: Callable[[Action, Results], T]) -> T:
    """What `write` makes of everyone's results, for a manager. The list is long, so `write` runs in the worker."""
    await require_manager(core, user, action)
    return await core.workers.bulk.read(core.db.path, _written, action, write)


async def _written(sql: Sql, action: Action, write: Callable[[Action, Results], T]) -> T:
    return write(action, await hunter_results(sql, action))


async def hunter_results(sql: Sql, action: Action) -> Results:
    """Everyone with a QSO in the action, by category and place, the unranked last. For a worker."""
    award = action.award
    stored = {standing.hunter: standing for standing in await standings.of_award(sql, action.id)}
    order = {place.hunter: number for number, place in enumerate(await places.by_qualifying(sql, action.id), 1)}
    serials = await diplomas.serials(sql, action.id)
    late = await late_hunters(sql, action)

    def entry(hunter: str, place: RankingEntry | None = None, number: int | None = None) -> HunterResult:
        return HunterResult(
            hunter, stored.get(hunter), place, number, order.get(hunter), serials.get(hunter), hunter in late
        )

    # Final places may be in a category that the award's file no longer has.
    categories = [places.EVERYONE, *award.regions, places.LISTENERS, *await places.sizes(sql, action.id)]
    ranked = {}
    for category in dict.fromkeys(categories):
        for number, place in enumerate(await places.page(sql, action.id, category, 0, -1), 1):
            ranked[place.hunter] = entry(place.hunter, place, number)
    took_part = [hunter for hunter in sorted(stored) if stored[hunter].last_qso >= award.start]
    unranked = [entry(hunter) for hunter in took_part if hunter not in ranked]
    sides = {side.name: await _side_places(sql, action, side.name) for side in side_rankings(award)}
    return Results([*ranked.values(), *unranked], sides)


async def _side_places(sql: Sql, action: Action, side: str) -> dict[str, SidePlace]:
    key = places.side_key(action.id, side)
    found = {}
    for category in await places.sizes(sql, key):
        for number, place in enumerate(await places.page(sql, key, category, 0, -1), 1):
            found[place.hunter] = SidePlace(number, place.points)
    return found


async def station_ranking(core: Core, action: Action) -> list[StationResult]:
    if not action.award.ranking.event_stations:
        raise Refusal("results.stations_not_ranked")
    return await core.workers.bulk.read(core.db.path, _station_results, action, None, core.now())


async def duty_reports(core: Core, user: User, action: Action, station: str | None) -> list[StationResult]:
    """Of one station or all for a manager; an operator sees his own."""
    held = await stations_of(core, user, action.id)
    manages = roles.MANAGER in held
    if not held or (station and station not in held and not manages):
        raise Refusal("manage.managers_only", award=action.id)
    if not action.award.duty:
        raise Refusal("results.no_duty")
    if station:
        only = {station}
    elif manages:
        only = None
    else:
        only = held
    return await core.workers.bulk.read(core.db.path, _station_results, action, only, core.now())


async def _station_results(sql: Sql, action: Action, only: set[str] | None, now: int) -> list[StationResult]:
    received = await station_logs.received(sql, action.id)
    late = {station for _, station in await late_station_logs(sql, action)}
    stations = only
    if not stations:
        stations = set(action.award.event_stations.calls) | {log.station for log in received}
    results = [await _station_result(sql, action, station, now, late=station in late) for station in stations]
    return sorted(results, key=lambda result: (-result.qsos, result.last_qso, result.station))


async def logged_by(sql: Sql, action: Action, station: str) -> list[Qso]:
    """A station's QSOs within the award's dates, as its hunters would have logged them. For a worker."""
    logged: list[Qso] = []
    for hunter, records in (await station_records.by_hunter(sql, action.id, station, action.award.window)).items():
        logged += [qso._replace(own_call=hunter) for qso in merge(records).values()]
    return logged


async def _station_result(sql: Sql, action: Action, station: str, now: int, *, late: bool) -> StationResult:
    award = action.award
    logged = await logged_by(sql, action, station)
    hunters = {qso.own_call for qso in logged}
    duty = DutyReport([], [])
    if award.duty:
        duty = duty_report(award, award.duty, logged, now)
    last_qso = max((qso.time for qso in logged), default=0)
    worked = [done for _, done in duty.worked]
    return StationResult(station, len(logged), len(hunters), last_qso, late, duty.days, duty.days_kept, worked)
