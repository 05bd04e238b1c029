"""Adding a new station log to stored standings, without reading each hunter's other QSOs again.

In most awards a hunter's points are the sum of what he has from each station, so a log adds just what its own station
now gives more. A further QSO never undoes a goal, so only the QSOs before he qualified can make that time earlier.
A hunter for whom this isn't sure to equal a fresh score is left out, and is then scored afresh.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from core.jobs.base.hosted_award import Action
from core.jobs.standings.scores import Result, results_of
from core.radio.callsigns import base_call
from core.radio.qso import Qso
from core.rules.crosscheck.evidence import Evidence
from core.rules.crosscheck.match_logs import score_evidence
from core.rules.engine.conditions import required_points
from core.rules.engine.ranking import SideRanking, measure, side_rankings
from core.rules.engine.scoring import Score
from core.rules.model.award import Award
from core.rules.model.values import Number
from core.store.logbook import additions
from core.store.logbook.additions import Addition
from core.store.results import places, standings
from core.store.results.places import RankingEntry
from core.store.results.stale import StaleMark
from core.store.results.standings import Standing
from core.store.sqlite.connections import Sql


class _NotSure(Exception):
    """He has to be scored afresh."""


class _Change(NamedTuple):
    """A hunter's score with the log's stations alone, without and with that log."""

    before: Score | None
    after: Score


class _SidePlaces(NamedTuple):
    side: SideRanking
    by_hunter: dict[str, RankingEntry]


async def results_for(sql: Sql, action: Action, marks: Sequence[StaleMark]) -> list[Result]:
    """What is to be stored for each stale hunter. For a worker."""
    by_upload = defaultdict(list)
    if _is_a_sum_over_stations(action):
        for mark in marks:
            if mark.added_by:
                by_upload[mark.added_by].append(mark.hunter)
    results = []
    for upload, hunters in by_upload.items():
        results += await with_log_added(sql, action, upload, hunters)
    done = {result.hunter for result in results}
    return results + await results_of(sql, action, [mark.hunter for mark in marks if mark.hunter not in done])


def _is_a_sum_over_stations(action: Action) -> bool:
    """Final results keep no places to add to."""
    return action.final_at is None and not action.award.special_keys


async def with_log_added(sql: Sql, action: Action, upload: int, hunters: Sequence[str]) -> list[Result]:
    """For hunters whose stored standings lack only this upload."""
    award = action.award
    ranked = {place.hunter: place for place in await places.find(sql, action.id, hunters)}
    if not ranked:
        return []
    stored = {one.hunter: one for one in await standings.of_holders(sql, map(base_call, ranked), action.id)}
    side_places = []
    for side in side_rankings(award):
        entries = await places.find(sql, places.side_key(action.id, side.name), ranked)
        side_places.append(_SidePlaces(side, {entry.hunter: entry for entry in entries}))

    results = {}
    qualified_sooner = {}
    for hunter, addition in (await additions.of_upload(sql, award, upload, list(ranked))).items():
        try:
            change = _change(award, hunter, addition)
            results[hunter] = _raised(stored[hunter], ranked[hunter], side_places, change)
        except _NotSure:
            continue
        qualified_at = stored[hunter].qualified_at
        if qualified_at is not None and any(qso.time < qualified_at for qso in addition.added):
            qualified_sooner[hunter] = qualified_at

    early_qsos = await additions.logged_until(sql, award, qualified_sooner)
    for hunter in qualified_sooner:
        result = results.pop(hunter)
        if hunter in early_qsos:
            results[hunter] = _qualified_at(result, _score(award, hunter, early_qsos[hunter]).qualified_at)
    return list(results.values())


def _score(award: Award, hunter: str, logged: list[Qso]) -> Score:
    return score_evidence(award, hunter, Evidence(logged=logged)).claimed


def _change(award: Award, hunter: str, addition: Addition) -> _Change:
    after = _score(award, hunter, addition.earlier + addition.added)
    if len(after.credits) != len(addition.earlier) + len(addition.added):
        raise _NotSure  # a record was merged with another, or doesn't concern the award
    if not addition.earlier:
        return _Change(None, after)
    return _Change(_score(award, hunter, addition.earlier), after)


def _raised(standing: Standing, place: RankingEntry, side_places: list[_SidePlaces], change: _Change) -> Result:
    hunter = standing.hunter
    if not place.score:
        raise _NotSure  # his place goes by when he qualified
    place = _raised_place(place, change, None)
    points = _number(place.points)
    earned = standing.goals.split()
    for goal in change.after.progress:
        if goal.key not in earned and required_points(goal.condition) <= points:
            raise _NotSure  # he may have earned it now
    sides = []
    for side, entries in side_places:
        key = places.side_key(standing.award, side.name)
        unplaced = RankingEntry(key, hunter, place.category, 0, "0", 0, None)
        side_place = _raised_place(entries.get(hunter, unplaced), change, side)
        if side_place.score:
            sides.append(side_place)
    last_qso = max(standing.last_qso, change.after.credits[-1].time)
    standing = standing._replace(points=place.points, confirmed_points=place.points, last_qso=last_qso)
    return Result(hunter, standing, place, sides)


def _raised_place(place: RankingEntry, change: _Change, side: SideRanking | None) -> RankingEntry:
    gain, reached_at = measure(change.after.tally, side)
    if not gain:
        return place
    if change.before:
        before = measure(change.before.tally, side)
        if reached_at < before.reached_at:
            raise _NotSure  # the QSO that gave his last point may have become a repeat
        gain -= before.figure
    points = _number(place.points) + gain
    return place._replace(score=float(points), points=str(points), reached_at=max(place.reached_at, reached_at))


def _qualified_at(result: Result, time: int | None) -> Result:
    assert result.standing
    assert result.place
    standing = result.standing._replace(qualified_at=time, confirmed_at=time)
    return result._replace(standing=standing, place=result.place._replace(qualified_at=time))


def _number(text: str) -> Number:
    """A Fraction is slow, and most points are whole."""
    if text.isdecimal():
        return int(text)
    return Fraction(text)
