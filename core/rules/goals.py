"""All that can be earned in an award: the diploma itself, levels, stickers and single-mode diplomas."""

from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

from core.rules.award import Award, Extra
from core.rules.conditions import Condition, Only, condition_of, every
from core.rules.selector import Selector

Kind = Literal["award", "level", "sticker", "diploma"]
AWARD = "award"


@dataclass(frozen=True, eq=False)
class Goal:
    kind: Kind
    id: str
    title: dict[str, str]
    condition: Condition  # all that it takes
    own: Condition  # the part that its own table asks

    @property
    def key(self) -> str:
        """Its name in the database."""
        return AWARD if self.kind == "award" else f"{self.kind}:{self.id}"


@lru_cache(maxsize=512)
def goals_of(award: Award, region: str) -> tuple[Goal, ...]:
    """The award first. Where there are levels, the lowest one is the award."""
    shared = condition_of(award.need, region)
    main = every(shared, condition_of(award.levels[0].need, region)) if award.levels else shared

    def goal(kind: Kind, extra: Extra) -> Goal:
        own, base = condition_of(extra.need, region), main
        if kind == "level" and extra is award.levels[0]:
            base = shared
        elif kind == "diploma":
            own, base = own if extra.need else main, every()
        if extra.modes or extra.bands:
            own = Only(Selector.model_construct(modes=extra.modes, bands=extra.bands), own)
        return Goal(kind, extra.id, extra.title or {"": extra.id}, every(base, own), own)

    return (
        Goal("award", award.id, award.title, main, main),
        *(goal("level", level) for level in award.levels),
        *(goal("sticker", sticker) for sticker in award.stickers),
        *(goal("diploma", diploma) for diploma in award.diplomas),
    )


def goal_named(award: Award, applicant: str, key: str) -> Goal | None:
    """None if the award's file no longer has it."""
    return next((goal for goal in goals_of(award, award.region_of(applicant)) if goal.key == key), None)
