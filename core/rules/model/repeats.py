"""How often a station counts, and which QSOs make the best set under that rule."""

from collections.abc import Callable, Hashable, Sequence
from functools import cached_property
from itertools import chain, islice
from math import lcm
from operator import attrgetter
from typing import Annotated, Any, NamedTuple

from pydantic import PlainValidator, model_validator

from core.grouping import grouped
from core.rules.bipartite import growing_matchings
from core.rules.model import values
from core.rules.model.credit import Credit, aspects
from core.rules.model.errors import Wrong
from core.rules.model.values import Part

_BY = ("band", "mode", "day", "week", "month", "year", "place", "code", "call", "band_group", "country", "district")


def _aspects(value: Any) -> tuple[str, ...]:
    if value == "qso":
        return ("contact",)
    return tuple(dict.fromkeys(values.aspect_named(word, _BY) for word in values.words(value)))


Aspects = Annotated[tuple[str, ...], PlainValidator(_aspects)]


class _Step(NamedTuple):
    """Letting one more QSO count in a group of QSOs that are alike in `per`."""

    gain: int
    group: int
    chosen: list[Credit]  # all that count in the group after this step


class Repeat(Part):
    stations: values.StationList | None = None
    per: Aspects = ()  # one QSO counts for each combination of these
    differ: Aspects = ()  # within one such combination, further QSOs count if they differ in all of these
    most: values.Count | None = None

    @model_validator(mode="before")
    @classmethod
    def _short_forms(cls, value: Any) -> Any:
        word = value.strip().lower() if isinstance(value, str) else ""
        if word == "once":
            return {"per": []}
        if word == "always":
            return {"per": "qso"}
        if not isinstance(value, dict):
            return {"per": value}
        if "per" in value or "differ" in value:
            return value
        return value | {"per": ["band", "mode"]}

    @model_validator(mode="after")
    def _can_be_solved(self) -> "Repeat":
        # Three would be 3-dimensional matching, for which no quick way is known.
        if len(self.differ) > 2:
            raise Wrong("three_differ", "differ")
        if "contact" in self.differ:
            raise Wrong("expected_text", "differ")
        return self

    @cached_property
    def slot(self) -> Callable[[Credit], Hashable]:
        """A QSO's station, with all that the rule tells QSOs apart by. At most one QSO counts in each slot."""
        return aspects(("station", *self.per, *self.differ))

    @cached_property
    def rivals(self) -> Callable[[Credit], Hashable]:
        """Only QSOs that are alike in this can keep each other from counting."""
        if self.is_plain:
            return self.slot
        if self.most:
            return aspects(("station",))
        return aspects(("station", *self.per))

    @cached_property
    def is_plain(self) -> bool:
        """Whether every slot counts."""
        return self.most is None and len(self.differ) < 2

    def best(self, credits: Sequence[Credit]) -> list[Credit]:
        """The QSOs that count, from some in order of time. Of sets with equal points, the one completed first."""
        best_in_slot: dict[Hashable, Credit] = {}
        slot_of = self.slot
        for credit in credits:
            slot = slot_of(credit)
            if credit.value > best_in_slot.setdefault(slot, credit).value:
                best_in_slot[slot] = credit
        if self.is_plain:
            return list(best_in_slot.values())
        in_order = sorted(best_in_slot.values(), key=attrgetter("time"))
        counted = []
        for rivals in grouped(in_order, self.rivals).values():
            counted += self._best_of_rivals(rivals)
        return counted

    def _best_of_rivals(self, credits: list[Credit]) -> list[Credit]:
        if len(self.differ) < 2 or len(credits) == 1:
            return sorted(credits, key=lambda credit: -credit.value)[: self.most]
        # Each QSO pairs two things, such as a band and a mode, and no two QSOs that count may share either.
        weights = _weights(credits)
        pair_of = aspects(self.differ)
        steps = []
        for number, group in enumerate(grouped(credits, aspects(self.per)).values()):
            by_pair: dict[Any, Credit] = {pair_of(credit): credit for credit in group}
            matchings = growing_matchings({pair: weights[credit] for pair, credit in by_pair.items()})
            for gain, matched in islice(matchings, self.most):
                chosen = [by_pair[left, right] for right, left in matched.items()]
                steps.append(_Step(gain, number, chosen))
        # Within a group the gains never rise, so the best steps overall take each group's steps in their order.
        steps.sort(key=attrgetter("gain"), reverse=True)
        chosen_in_group = {step.group: step.chosen for step in steps[: self.most]}
        return list(chain.from_iterable(chosen_in_group.values()))


def _weights(credits: Sequence[Credit]) -> dict[Credit, int]:
    """Each QSO's value as a whole number, less a penalty for lateness that only breaks ties.

    A QSO's penalty is more than those of all earlier ones together, and all penalties are less than any gain in points.
    """
    scale = lcm(*(credit.value.denominator for credit in credits)) << (len(credits) + 1)
    return {credit: int(credit.value * scale) - (1 << order) for order, credit in enumerate(credits)}
