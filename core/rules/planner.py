"""The fewest further QSOs that reach a goal."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import chain, combinations, islice, product
from math import comb, inf
from typing import Literal, NamedTuple

from core.rules.bounds import fewest, most_bonus
from core.rules.conditions import Condition, Either, Every, Only, Threshold, every, parts_of
from core.rules.credit import Credit
from core.rules.goals import Goal
from core.rules.openings import Gear, Openings, openings
from core.rules.scoring import Score
from core.rules.selector import Selector
from core.rules.tally import Tally
from core.rules.values import Number

_MOST_STEPS, _MOST_WAYS, _MOST_TRIES = 300, 12, 20_000
Outcome = Literal["shortest", "found", "out_of_reach", "not_found"]


class Plan(NamedTuple):
    outcome: Outcome  # "found" and "not_found" claim no more than they say
    steps: Sequence[Credit] = ()  # mandatory stations first
    stand_ins: dict[str, Selector] = {}  # noqa: RUF012 (never changed)


def plan(score: Score, goal: Goal, now: int, gear: Gear) -> Plan:
    tally, condition = score.tally, goal.condition
    if not score.award.admits(score.applicant):
        return Plan("out_of_reach")
    chances = openings(score.award, score.region, now, gear, score.credits)

    def meets(steps: Sequence[Credit]) -> bool:
        return condition.progress(tally.plus(steps)).met_at is not None

    if not meets(chances.credits):
        return Plan("out_of_reach" if chances.complete or not chances.credits else "not_found")
    tries = (_greedy(way, tally, chances.credits) for way in islice(_ways(condition), _MOST_WAYS))
    found = [_pruned(steps, meets) for steps in tries if meets(steps)]
    if not found:
        return Plan("not_found")
    steps, sure = _shortened(min(found, key=len), fewest(score.progress[goal], tally, chances), chances, meets)
    steps.sort(key=lambda step: (step.station not in score.missing, step.day, -step.value))
    return Plan("shortest" if sure else "found", steps, chances.stand_ins)


def _ways(condition: Condition) -> Iterator[Condition]:
    """The condition once for each choice that its "or"s leave."""
    match condition:
        case Either(parts):
            yield from chain.from_iterable(map(_ways, parts))
        case Every(parts):
            yield from (every(*way) for way in product(*(list(islice(_ways(part), _MOST_WAYS)) for part in parts)))
        case Only(selector, part):
            yield from (every(*(Only(selector, leaf) for leaf in parts_of(way))) for way in _ways(part))
        case _:
            yield condition


def _greedy(way: Condition, tally: Tally, chances: list[Credit]) -> list[Credit]:
    """First what the conditions need, at the best value; then points."""
    scoped = [_scope(part) for part in parts_of(way)]
    others = every(
        *(part for part, (leaf, _) in zip(parts_of(way), scoped, strict=True) if not isinstance(leaf, Threshold))
    )
    steps = _close_gaps(others, tally, chances)
    for leaf, narrow in scoped:
        if isinstance(leaf, Threshold):
            left = narrow(tally.of([chance for chance in chances if chance not in steps]))
            steps += _gain_points(leaf.points, narrow(tally.plus(steps)), list(left.credits))
    return steps


def _scope(part: Condition) -> tuple[Condition, Callable[[Tally], Tally]]:
    """A condition without its Only wrappers, and the narrowing that they do."""
    if not isinstance(part, Only):
        return part, lambda whole: whole
    leaf, narrow = _scope(part.part)
    return leaf, lambda whole: narrow(whole.only(part.selector))


def _close_gaps(condition: Condition, tally: Tally, chances: list[Credit]) -> list[Credit]:
    needs = [need for _, need in tally.award.needs()]
    by_day = any(
        "days" in need.different or "qsos" in need.different or (need.only and need.only.dates) for need in needs
    )
    alike: dict[Hashable, Credit] = {}
    for chance in sorted(chances, key=lambda chance: -chance.value):
        alike.setdefault((chance.station, chance.band, chance.qso.mode, chance.code, by_day and chance.time), chance)
    steps: list[Credit] = []
    gap, left = condition.progress(tally).gap, list(alike.values())
    # What didn't help may help once another step is taken, so go round while that is so.
    while gap and len(steps) < _MOST_STEPS:
        before = gap
        for chance in left:
            if gap and (after := condition.progress(tally.plus([*steps, chance])).gap) < gap and chance not in steps:
                steps.append(chance)
                gap = after
        if gap == before:
            break
    return steps


def _gain_points(points: Number, tally: Tally, chances: list[Credit]) -> list[Credit]:
    """Take the greatest gain each time. Gains seldom rise, so only the top of the heap is worked out again."""
    steps: list[Credit] = []
    reached, extra = tally, inf if tally.award.total_multipliers else most_bonus(tally)
    heap = [(-(chance.value + extra), order) for order, chance in enumerate(chances)]
    heapify(heap)
    while heap and reached.points < points and len(steps) < _MOST_STEPS:
        _, order = heappop(heap)
        after = reached.plus([chances[order]])
        gain = after.points - reached.points
        if gain and heap and (-gain, order) > heap[0]:
            heappush(heap, (-gain, order))
        elif gain:
            steps.append(chances[order])
            reached = after
    if reached.points < points:
        # Some QSOs only pay in pairs. The best set of all there is holds those.
        fresh = set(chances) - set(steps)
        steps += [credit for credit in tally.plus(chances).total.counted if credit in fresh][:_MOST_STEPS]
    return steps


def _pruned(steps: list[Credit], meets: Callable[[Sequence[Credit]], bool]) -> list[Credit]:
    for step in reversed(steps):
        if meets(without := [other for other in steps if other is not step]):
            steps = without
    return steps


def _shortened(
    steps: list[Credit], at_least: int, chances: Openings, meets: Callable[[Sequence[Credit]], bool]
) -> tuple[list[Credit], bool]:
    """Try every shorter plan, where there are few enough. Also tells whether the result is surely the shortest."""
    while len(steps) > at_least:
        if comb(len(chances.credits), len(steps) - 1) > _MOST_TRIES:
            return steps, False
        shorter = next(filter(meets, combinations(chances.credits, len(steps) - 1)), None)
        if shorter is None:
            return steps, chances.complete
        steps = list(shorter)
    return steps, True
