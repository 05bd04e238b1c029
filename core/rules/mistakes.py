"""What can be wrong with an award file, named by its key."""

from collections.abc import Iterable
from typing import NamedTuple

from core.refusal import Refusal


class Mistake(NamedTuple):
    where: str  # such as points[2].bands, counted from 1
    what: Refusal


class BadAward(Refusal):
    """An award file that can't be used, with everything found wrong in it."""

    def __init__(self, mistakes: list[Mistake]) -> None:
        super().__init__("check.bad_file")
        self.mistakes = mistakes


class Wrong(ValueError):
    """Raised while one value is read; pydantic adds where it stands. `at` names a key below that."""

    def __init__(self, key: str, /, at: str = "", **facts: object) -> None:
        super().__init__(key)
        self.at = at
        self.what = Refusal(f"check.{key}", **facts)


def unknown(kind: str, value: str, known: Iterable[str], at: str = "") -> Wrong:
    """A word that isn't one of the known ones, with the likeliest fix."""
    from difflib import get_close_matches

    by_lower = {name.lower(): name for name in known}
    inside = [name for name in by_lower if len(value) > 3 and value.lower() in name.split()]
    close = inside or get_close_matches(value.lower()[:40], by_lower, n=1, cutoff=0.65)
    if close:
        return Wrong(f"unknown_{kind}", at, value=value, hint=Refusal("check.did_you_mean", fix=by_lower[close[0]]))
    choices = list(by_lower.values())
    hint = Refusal("check.choose_from", choices=choices) if 0 < len(choices) <= 40 else Refusal("check.see_manual")
    return Wrong(f"unknown_{kind}", at, value=value, hint=hint)
