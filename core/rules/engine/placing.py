"""Choosing among very many repeats under caps, where not every combination can be tried.

The most valuable QSOs are placed first. One that finds its day full may push another station's QSO on to that
station's repeat on another day, which may push a third, until one finds room. For one cap on QSOs, and repeats that
are worth the same, this is known to give the most points.
"""

from collections import deque
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from core.rules.engine.allowances import Allowances, CapInForce
from core.rules.model.credit import Credit
from core.rules.model.values import Number

Choice = list[Credit]  # the QSOs that count, of one group of rivals


class _Move(NamedTuple):
    group: int
    choice: Choice
    makes_room_for: "_Move | None"


def _worth(choice: Choice) -> Number:
    return sum(credit.value for credit in choice)


class Placing:
    def __init__(
        self, allowances: Allowances, drawn_on: Mapping[Credit, Sequence[CapInForce]], choices: list[list[Choice]]
    ) -> None:
        """`choices` has those of each group."""
        self._allowances = allowances
        self._drawn_on = drawn_on
        self._choices = choices
        self._placed: dict[int, Choice] = {}
        self._groups_in: dict[CapInForce, dict[int, None]] = {}  # the inner one is a set that keeps its order
        self._loads: dict[CapInForce, Number] = {}
        self._hopeless: set[CapInForce] = set()  # no room was found by way of these, and none will come

    def combination(self) -> list[Choice]:
        """A choice for each group. Those that fit nowhere whole come last, and take what is left."""
        offers = {(_worth(choice), group) for group, of_group in enumerate(self._choices) for choice in of_group}
        for worth, group in sorted(offers, key=lambda offer: (-offer[0], offer[1])):
            if worth and group not in self._placed:
                self._make_room(group, worth)
        for group, of_group in enumerate(self._choices):
            if group not in self._placed:
                self._place(group, max(filter(None, of_group), key=self._room_left_for))
        return [self._placed[group] for group in range(len(self._choices))]

    def _make_room(self, group: int, worth: Number) -> None:
        """Place a group's choice of that worth by the shortest chain of moves, if there is any."""
        waiting = deque(self._moves(group, worth, None))
        moved = {group}
        entered: set[CapInForce] = set()
        while waiting:
            move = waiting.popleft()
            full = self._without_room_for(move.choice)
            if not full:
                self._carry_out(move)
                return
            if len(full) > 1 or full[0] in entered or full[0] in self._hopeless:
                continue
            entered.add(full[0])
            for other in self._groups_in.get(full[0], {}):
                if other not in moved:
                    moved.add(other)
                    waiting += self._moves(other, _worth(self._placed[other]), move)
        self._hopeless |= entered

    def _moves(self, group: int, worth: Number, makes_room_for: _Move | None) -> list[_Move]:
        now = self._placed.get(group)
        choices = [choice for choice in self._choices[group] if choice is not now and _worth(choice) == worth]
        return [_Move(group, choice, makes_room_for) for choice in choices]

    def _carry_out(self, last: _Move) -> None:
        move: _Move | None = last
        while move:
            if move.group in self._placed:
                for allowance, load in self._loads_of(self._placed[move.group]).items():
                    self._loads[allowance] -= load
                    del self._groups_in[allowance][move.group]
            self._place(move.group, move.choice)
            move = move.makes_room_for

    def _place(self, group: int, choice: Choice) -> None:
        self._placed[group] = choice
        for allowance, load in self._loads_of(choice).items():
            self._loads[allowance] = self._loads.get(allowance, 0) + load
            self._groups_in.setdefault(allowance, {})[group] = None

    def _loads_of(self, choice: Choice) -> dict[CapInForce, Number]:
        loads: dict[CapInForce, Number] = {}
        for credit in choice:
            for allowance in self._drawn_on[credit]:
                loads[allowance] = loads.get(allowance, 0) + self._allowances.load(allowance, [credit])
        return loads

    def _room(self, allowance: CapInForce) -> Number:
        return self._allowances.limit(allowance) - self._loads.get(allowance, 0)

    def _without_room_for(self, choice: Choice) -> list[CapInForce]:
        return [allowance for allowance, load in self._loads_of(choice).items() if load > self._room(allowance)]

    def _room_left_for(self, choice: Choice) -> Number:
        """The points that it can still give, roughly."""
        rooms = [max(self._room(allowance), 0) for allowance in self._loads_of(choice)]
        return min([_worth(choice), *rooms])
