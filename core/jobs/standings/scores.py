"""Scoring hunters from what is stored."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from core.jobs.base.hosted_award import Action, Basis
from core.radio.callsigns import base_call, is_listener
from core.rules.crosscheck.evidence import Evidence, Stay
from core.rules.crosscheck.match_logs import Scores, score_evidence
from core.rules.engine.ranking import SideRanking, measure, side_rankings
from core.rules.engine.scoring import Score
from core.store.air import checkins
from core.store.logbook import qsos
from core.store.results import places
from core.store.results.places import RankingEntry
from core.store.results.standings import Standing
from core.store.sqlite.connections import Sql


class Result(NamedTuple):
    hunter: str
    standing: Standing | None
    place: RankingEntry | None
    side_places: Sequence[RankingEntry] = ()  # in the rankings for one mode or band
    sure: Standing | None = None  # without his QSOs that are in doubt; None if he has none


class OfficialStanding(NamedTuple):
    points: str
    goals: list[str]
    earned_at: int | None


def official(action: Action, scores: Scores) -> Score:
    """The score that places go by."""
    if action.basis is Basis.CONFIRMED:
        return scores.confirmed
    return scores.claimed


def certified(action: Action, scores: Scores) -> Score:
    """The score that a new diploma goes by. An official one rests on no QSO that is in doubt."""
    if action.managed:
        return official(action, scores.sure)
    return scores.claimed


def official_standing(action: Action, standing: Standing) -> OfficialStanding:
    """The same, as it is stored."""
    if action.basis is Basis.CONFIRMED:
        return OfficialStanding(standing.confirmed_points, standing.confirmed_goals.split(), standing.confirmed_at)
    return OfficialStanding(standing.points, standing.goals.split(), standing.qualified_at)


async def load(sql: Sql, action: Action, hunters: Sequence[str]) -> tuple[dict[str, Evidence], list[Stay]]:
    stays = []
    if action.award.places:
        stays = await checkins.stays(sql, action.id)
    return await qsos.evidence(sql, action.award, hunters), stays


async def score_many(sql: Sql, action: Action, hunters: Sequence[str]) -> Iterator[tuple[str, Scores]]:
    """For a worker: it keeps the processor until it is done."""
    evidence, stays = await load(sql, action, hunters)
    award = action.award
    return ((hunter, score_evidence(award, hunter, found, stays)) for hunter, found in evidence.items())


async def score_one(sql: Sql, action: Action, hunter: str) -> Scores:
    evidence, stays = await load(sql, action, [hunter])
    return score_evidence(action.award, hunter, evidence[hunter], stays)


async def results_of(sql: Sql, action: Action, hunters: Sequence[str]) -> list[Result]:
    """What is to be stored for each hunter. For a worker."""
    sides = side_rankings(action.award)
    results = []
    for hunter, scores in await score_many(sql, action, hunters):
        score = official(action, scores)
        result = Result(hunter, _standing(scores), _place(score), _side_places(score, sides))
        if result.standing and scores.without_doubts:
            sure = result.standing._replace(
                goals=goals_text(scores.sure.claimed), confirmed_goals=goals_text(scores.sure.confirmed)
            )
            result = result._replace(sure=sure)
        results.append(result)
    return results


def goals_text(score: Score) -> str:
    return " ".join([goal.key for goal in score.earned()])


def _standing(scores: Scores) -> Standing | None:
    claimed = scores.claimed
    confirmed = scores.confirmed
    if not claimed.credits:
        return None
    goals = goals_text(claimed)
    confirmed_goals = goals
    if confirmed is not claimed:
        confirmed_goals = goals_text(confirmed)
    last_qso = 0  # with no QSO in the action he isn't in its results, but /status can tell him why
    if claimed.tally.credits or any(claimed.award.is_running(credit.time) for credit in claimed.credits):
        last_qso = claimed.credits[-1].time
    return Standing(
        holder=base_call(claimed.applicant),
        hunter=claimed.applicant,
        award=claimed.award.id,
        points=str(claimed.points),
        goals=goals,
        qualified_at=claimed.qualified_at,
        confirmed_points=str(confirmed.points),
        confirmed_goals=confirmed_goals,
        confirmed_at=confirmed.qualified_at,
        last_qso=last_qso,
    )


def _place(score: Score) -> RankingEntry | None:
    figure, reached_at = measure(score.tally)
    if not (figure or score.qualified) or base_call(score.applicant) in score.award.unranked:
        return None
    if not figure:
        reached_at = score.qualified_at or 0
    return RankingEntry(
        score.award.id, score.applicant, _category(score), float(figure), str(figure), reached_at, score.qualified_at
    )


def _side_places(score: Score, sides: Sequence[SideRanking]) -> Sequence[RankingEntry]:
    if not sides or base_call(score.applicant) in score.award.unranked:
        return ()
    entries = []
    for side in sides:
        figure, reached_at = measure(score.tally, side)
        if figure:
            key = places.side_key(score.award.id, side.name)
            entries.append(
                RankingEntry(key, score.applicant, _category(score), float(figure), str(figure), reached_at, None)
            )
    return entries


def _category(score: Score) -> str:
    if is_listener(score.applicant):
        return places.LISTENERS
    if score.award.ranking.by_region:
        return score.region
    return places.EVERYONE
