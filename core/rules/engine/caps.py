"""The best set of QSOs where caps limit what some of them can give.

Caps and the repeat rule pull against each other: if Monday is full, it is better to count Tuesday's QSO with a station
than Monday's. So each group of rival QSOs offers a few choices, and the combination with the most points is looked for.
No quick way is known for every log. Where there are too many combinations, `placing` picks one, and then one choice is
changed at a time for as long as that gains.
"""

from collections import Counter, deque
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, cycle, product
from math import prod
from typing import NamedTuple

from core.rules.engine.allowances import Allowances, CapInForce
from core.rules.engine.placing import Choice, Placing
from core.rules.model.award import Award
from core.rules.model.credit import Credit, sorted_by
from core.rules.model.values import Number

_MOST_CHOICES = 64  # for one group of rivals
_MOST_WORK = 20_000  # combinations times their QSOs, for one tangle of groups

_Given = dict[Credit, Number]  # each QSO's points under the caps


class Capped(NamedTuple):
    counted: list[Credit]
    cut: _Given  # QSOs that a cap cuts short, each with the points left to it; with none left, it isn't counted


def within_caps(award: Award, region: str, credits: Sequence[Credit], best: list[Credit]) -> Capped:
    """`best` is the set of these QSOs that would count if there were no caps."""
    search = _Search(award, Allowances(award, region), credits)
    if not search.overflows(best):
        return Capped(best, {})
    given = search.best_given()
    counted = [credit for credit, points in given.items() if points]
    counted += [credit for credit in best if not credit.value]
    cut = {credit: points for credit, points in given.items() if points < credit.value}
    return Capped(counted, cut)


class _Search:
    def __init__(self, award: Award, allowances: Allowances, credits: Sequence[Credit]) -> None:
        self._award = award
        self._allowances = allowances
        self._credits = [credit for credit in credits if credit.value]
        # An allowance that has room for all its QSOs, repeats too, can be forgotten.
        self._tight: dict[Credit, list[CapInForce]] = {credit: [] for credit in credits}
        drawing: dict[CapInForce, list[Credit]] = {}
        for credit in self._credits:
            for allowance in allowances.of(credit):
                drawing.setdefault(allowance, []).append(credit)
        for allowance, its_credits in drawing.items():
            if allowances.load(allowance, its_credits) > allowances.limit(allowance):
                for credit in its_credits:
                    self._tight[credit].append(allowance)

    def overflows(self, chosen: list[Credit]) -> bool:
        return any(points < credit.value for credit, points in self._given(chosen).items())

    def best_given(self) -> _Given:
        given: _Given = {}
        for groups in self._tangles():
            choices = [self._choices(group) for group in groups]
            given |= self._given(chain.from_iterable(self._best_combination(choices)))
        # A group that gives way altogether does so to a cap, and is no repeat.
        for group in self._groups():
            if not any(credit in given for credit in group):
                given |= dict.fromkeys(self._best_of(group), 0)
        return given

    def _given(self, chosen: Iterable[Credit]) -> _Given:
        """Caps on QSOs keep the best ones. Caps on points then fill up in the order of time."""
        used: Counter[CapInForce] = Counter()
        given: _Given = {}
        kept = []
        for credit in sorted(chosen, key=lambda credit: (-credit.value, credit.time)):
            on_qsos = list(filter(self._allowances.counts_qsos, self._tight[credit]))
            if all(used[allowance] < self._allowances.limit(allowance) for allowance in on_qsos):
                used.update(on_qsos)
                kept.append(credit)
            else:
                given[credit] = 0
        left: dict[CapInForce, Number] = {}
        # A QSO that draws on fewer allowances goes first, since it takes less from the others.
        for credit in sorted(kept, key=lambda credit: (len(self._on_points(credit)), credit.time)):
            on_points = self._on_points(credit)
            room = [left.setdefault(allowance, self._allowances.limit(allowance)) for allowance in on_points]
            given[credit] = min([credit.value, *room])
            for allowance in on_points:
                left[allowance] -= given[credit]
        return given

    def _on_points(self, credit: Credit) -> list[CapInForce]:
        return [allowance for allowance in self._tight[credit] if not self._allowances.counts_qsos(allowance)]

    def _points(self, combination: Sequence[Choice]) -> Number:
        return sum(self._given(chain.from_iterable(combination)).values())

    def _groups(self) -> list[list[Credit]]:
        """The QSOs, in groups of those that can keep each other from counting as repeats."""
        by_rivals = sorted_by(self._credits, lambda credit: [self._award.repeat_for(credit.station).rivals(credit)])
        return list(by_rivals.values())

    def _tangles(self) -> Iterator[list[list[Credit]]]:
        """Sets of groups that share no allowance with any other set, so that each can be settled by itself."""
        groups = self._groups()
        drawn_on = [{allowance for credit in group for allowance in self._tight[credit]} for group in groups]
        groups_at: dict[CapInForce, list[int]] = {}
        for number, allowances in enumerate(drawn_on):
            for allowance in allowances:
                groups_at.setdefault(allowance, []).append(number)
        seen: set[int] = set()
        for first in range(len(groups)):
            tangle = []
            waiting = [first]
            while waiting:
                number = waiting.pop()
                if number not in seen:
                    seen.add(number)
                    tangle.append(number)
                    for allowance in drawn_on[number]:
                        waiting += groups_at.pop(allowance, [])
            if tangle:
                yield [groups[number] for number in sorted(tangle)]

    def _best_of(self, group: list[Credit]) -> Choice:
        if not group:
            return []
        return self._award.repeat_for(group[0].station).best(group)

    def _choices(self, group: list[Credit]) -> list[Choice]:
        """The group's best set, then the best without each QSO of it that a cap may cut, and so on."""
        choices: dict[frozenset[Credit], Choice] = {}
        nothing: frozenset[Credit] = frozenset()
        tried = {nothing}
        waiting = deque([nothing])
        while waiting and len(choices) < _MOST_CHOICES and len(tried) < 8 * _MOST_CHOICES:
            left_out = waiting.popleft()
            choice = self._best_of([credit for credit in group if credit not in left_out])
            choices.setdefault(frozenset(choice), choice)
            for credit in choice:
                further = left_out | {credit}
                if self._tight[credit] and further not in tried:
                    tried.add(further)
                    waiting.append(further)
        return self._worth_trying(list(choices.values()), group)

    def _worth_trying(self, choices: list[Choice], group: list[Credit]) -> list[Choice]:
        """Choices that draw alike on the caps are one. To count nothing helps only where a QSO is under two caps."""
        by_effect: dict[Hashable, Choice] = {}
        for choice in choices:
            effect = Counter((credit.value, tuple(self._tight[credit])) for credit in choice)
            by_effect.setdefault(frozenset(effect.items()), choice)
        if all(len(self._tight[credit]) < 2 for credit in group):
            return list(filter(None, by_effect.values()))
        return list(by_effect.values())

    def _best_combination(self, choices: list[list[Choice]]) -> Sequence[Choice]:
        size = sum(len(of_group[0]) for of_group in choices)
        combinations = prod(map(len, choices))
        if combinations == 1 or combinations * size <= _MOST_WORK:
            return max(product(*choices), key=self._points)
        return self._improved(Placing(self._allowances, self._tight, choices).combination(), choices)

    def _improved(self, combination: list[Choice], choices: list[list[Choice]]) -> list[Choice]:
        """Change one group's choice at a time, until a whole round of changes gains nothing."""
        changes = [(number, choice) for number, of_group in enumerate(choices) for choice in of_group]
        given = self._given(chain.from_iterable(combination))
        tries_left = _MOST_WORK // 4 // len(given)
        since_a_gain = 0
        for number, choice in cycle(changes):
            if since_a_gain >= len(changes) or not tries_left:
                break
            since_a_gain += 1
            if choice is combination[number]:
                continue
            tries_left -= 1
            changed = combination.copy()
            changed[number] = choice
            changed_given = self._given(chain.from_iterable(changed))
            if sum(changed_given.values()) > sum(given.values()):
                combination = changed
                given = changed_given
                since_a_gain = 0
        return combination
