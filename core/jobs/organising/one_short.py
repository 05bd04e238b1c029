"""The hunters whom one more QSO would bring the award, by the official score.

The stored points rule out most of them. The rest are scored afresh, and the QSOs that the planner would consider are
tried on each score. So nobody is named unless a QSO has been found that earns the award.
"""

from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from time import thread_time
from typing import NamedTuple

from core.jobs.base.hosted_award import Action
from core.jobs.standings.scores import official, official_standing, score_many
from core.radio.callsigns import base_call
from core.radio.qso import DAY
from core.rules.engine.conditions import Progress, Threshold, required_points
from core.rules.engine.goals import goals_of
from core.rules.engine.scoring import Score
from core.rules.engine.tally import Tally
from core.rules.model.award import Award
from core.rules.model.credit import Credit
from core.rules.planning.added_points import AddedPoints
from core.rules.planning.added_progress import NO_PROGRESS, meter_for
from core.rules.planning.candidate_qsos import CandidateQsos, Gear, candidate_qsos
from core.rules.planning.lower_bound import fewest
from core.store.results import stale
from core.store.results.standings import Standing
from core.store.sqlite.connections import Sql

_PATIENCE = 5  # seconds of CPU time
_BATCH = 200
_STAND_INS = 40  # made-up stations for each rule that names none
_LOOKING_BACK = 365 * DAY
_ANY_QSOS = CandidateQsos([], {}, complete=False, enough=False)  # with these, a lower bound goes by the rules alone
_KEYS_WITH_QUICK_TESTS = {"places", "fill_in", "caps", "bonuses", "multipliers.per", "ranking.by"}
_KEYS_THAT_SHARE_A_LIST = {"places", "caps", "bonuses", "multipliers.per", "ranking.by"}


class OneShort(NamedTuple):
    hunters: list[str]  # the fewest points short first
    is_complete: bool  # false if time ran out, so there may be more


async def one_qso_short(
    sql: Sql, action: Action, standings: Sequence[Standing], heard: Sequence[str], now: int
) -> OneShort:
    """`heard` are the stations with a log. After the end, it is those who ended one QSO short. For a worker."""
    deadline = thread_time() + _PATIENCE
    unscored = set(await stale.unscored(sql, action.id))  # one of them would fail the scoring of all
    near = [hunter for hunter in _near_by_points(action, standings) if hunter not in unscored]
    chances = _Chances(action.award, heard, now)
    found: list[str] = []
    for start in range(0, len(near), _BATCH):
        for hunter, scores in await score_many(sql, action, near[start : start + _BATCH]):
            if thread_time() > deadline:
                return OneShort(found, is_complete=False)
            if _one_would_do(official(action, scores), chances):
                found.append(hunter)
    return OneShort(found, is_complete=True)


def _near_by_points(action: Action, standings: Sequence[Standing]) -> list[str]:
    """Those without the award whose points one QSO might bring to what it takes, the nearest first."""
    award = action.award
    points_short = cache(partial(_points_short, award))  # many hunters have the same points
    near = []
    for standing in standings:
        stored = official_standing(action, standing)
        if stored.earned_at is None and award.admits(standing.hunter):
            short = points_short(award.region_of(standing.hunter), stored.points)
            if short is not None:
                near.append((short, standing.hunter))
    return [hunter for _, hunter in sorted(near)]


def _points_short(award: Award, region: str, points: str) -> float | None:
    """None if it is more than any one QSO gives."""
    have = Fraction(points)
    required = required_points(goals_of(award, region)[0].condition)
    if have >= required or not award.special_keys <= _KEYS_WITH_QUICK_TESTS:
        return 0
    progress = Progress(Threshold(required), met_at=None, have=have)
    if fewest(progress, Tally(award, region, []), _ANY_QSOS) > 1:
        return None
    return float(required - have)


class _Chances:
    """The QSOs to try, the most points first. Listing them is slow, so a region's hunters share a list if they can."""

    def __init__(self, award: Award, heard: Sequence[str], now: int) -> None:
        self._award = award
        self._heard = heard
        self._since = now
        if now > award.end:
            self._since = max(award.start, award.end - _LOOKING_BACK)
        # Under such rules, what the planner expects of a station depends on the hunter's earlier QSOs.
        reads_earlier_qsos = award.fields_read or "country" in award.aspects_with_each
        self._depend_on_the_log = reads_earlier_qsos or not award.special_keys <= _KEYS_THAT_SHARE_A_LIST
        self._by_region: dict[str, list[Credit]] = {}

    def for_score(self, score: Score) -> list[Credit]:
        if self._depend_on_the_log:
            return self._listed(score.region, score.credits)
        if score.region not in self._by_region:
            self._by_region[score.region] = self._listed(score.region, [])
        return self._by_region[score.region]

    def _listed(self, region: str, worked: Sequence[Credit]) -> list[Credit]:
        found = candidate_qsos(
            self._award, region, self._since, Gear(), worked, stand_ins=_STAND_INS, heard=self._heard
        )
        return sorted(found.credits, key=lambda credit: -credit.value)


def _one_would_do(score: Score, chances: _Chances) -> bool:
    """The quick tests only save time. The award's own condition has the last word."""
    if score.qualified:
        return False
    if score.award.special_keys <= _KEYS_WITH_QUICK_TESTS:
        to_try: Iterable[Credit] = _passing_quick_tests(score, chances)
    else:
        to_try = chances.for_score(score)
    return any(score.main.condition.progress(score.tally.plus([credit])).met_at is not None for credit in to_try)


def _passing_quick_tests(score: Score, chances: _Chances) -> Iterator[Credit]:
    mandatory = {base_call(call) for call in score.missing}
    if len(mandatory) > 1 or fewest(score.main, score.tally, _ANY_QSOS) > 1:
        return
    points_short = score.required - score.points
    added_points = score.tally.once(AddedPoints)
    added_progress = meter_for(score.main, score.tally)
    for credit in chances.for_score(score):
        if mandatory and credit.station not in mandatory:
            continue
        if added_points.of(credit) >= points_short and added_progress(credit) != NO_PROGRESS:
            yield credit
