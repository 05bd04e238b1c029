"""Reading an award file: text in, an Award or its mistakes out."""

import re
import tomllib
from decimal import Decimal
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from core.refusal import Refusal
from core.rules.award import Award, Names
from core.rules.conditions import Every, condition_of
from core.rules.exchange import fold
from core.rules.judge import judge_of
from core.rules.mistakes import BadAward, Mistake, Wrong
from core.rules.values import Vocabulary

MAX_SIZE = 100_000
_MAX_DEPTH, _MAX_NEEDS, _MAX_SELECTORS = 14, 150, 400
_EXPECTED = {
    "missing": "missing_key",
    "too_short": "empty",
    "bool": "expected_switch",
    "list": "expected_tables",
    "dict": "expected_table",
    "string_pattern": "expected_place_code",
    "string": "expected_text",
}
# What a word processor puts in place of the marks that TOML wants.
_TYPOGRAPHY = str.maketrans({"„": '"', "“": '"', "”": '"', "\u00a0": " "})


def read_award(text: str, name: str = "") -> Award:
    """`name` is the file's, and stands in for a missing id."""
    table = _table(text)
    if stem := re.sub(r"[^a-z0-9_]+", "-", fold(name).removesuffix(".toml"))[:28].strip("-_"):
        table.setdefault("id", stem)
    try:
        award = Award.model_validate(table, context=_vocabulary(table))
    except ValidationError as error:
        raise BadAward([_mistake(details) for details in error.errors()]) from None
    if mistakes := _contradictions(award):
        raise BadAward(mistakes)
    return award


def _table(text: str) -> dict[str, Any]:
    if len(text) > MAX_SIZE:
        raise _bad("too_long", most=MAX_SIZE)
    text = re.sub(r"\r\n?", "\n", text.removeprefix("\ufeff"))
    try:
        table = _toml(text)
    except (RecursionError, ArithmeticError):
        raise _bad("too_deep") from None
    except ValueError as error:
        line = int(found[1]) if (found := re.search(r"at line (\d+)", str(error))) else text.count("\n") + 1
        cause = "syntax_twice" if re.match("Cannot (overwrite|declare|redefine|mutate)", str(error)) else "syntax"
        raise _bad(cause, line=line, text=text.split("\n")[line - 1].strip()[:80]) from None
    if _depth(table, _MAX_DEPTH + 1) > _MAX_DEPTH:
        raise _bad("too_deep")
    return table


def _toml(text: str) -> dict[str, Any]:
    if re.search(r"^[ \t\[]*(?:[\w\"'-]+[ \t]*\.[ \t]*){20}", text, re.MULTILINE):
        raise RecursionError  # tomllib takes quadratic time over a long dotted key
    try:
        return tomllib.loads(text, parse_float=Decimal)
    except tomllib.TOMLDecodeError as error:
        try:
            return tomllib.loads(text.translate(_TYPOGRAPHY), parse_float=Decimal)
        except tomllib.TOMLDecodeError:
            raise error from None


def _depth(value: object, limit: int) -> int:
    within = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
    return 1 + max((_depth(item, limit - 1) for item in within), default=0) if limit else 0


def _bad(key: str, /, **facts: object) -> BadAward:
    return BadAward([Mistake("", Refusal(f"check.{key}", **facts))])


def _vocabulary(table: dict[str, Any]) -> Vocabulary:
    keys, places = Names.keys(), table.get("places")
    names = Names.model_validate(
        {key: table[key] for key in keys if key in table}, context=Vocabulary(top_keys=Award.keys())
    )
    codes = tuple(code.upper() for code in places) if isinstance(places, dict) else ()
    return Vocabulary(
        names.timezone, names.groups, tuple(names.regions), tuple(names.mode_classes), codes, Award.keys()
    )


def _mistake(details: ErrorDetails) -> Mistake:
    wrong = details.get("ctx", {}).get("error")
    if not isinstance(wrong, Wrong):
        if limit := details.get("ctx", {}).get("max_length"):
            wrong = Wrong("too_long" if details["type"].startswith("string") else "too_many", most=limit)
        else:
            wrong = Wrong(
                next((key for kind, key in _EXPECTED.items() if details["type"].startswith(kind)), "expected_text")
            )
    path = [part for part in (*details["loc"], wrong.at) if part not in ("", "[key]")]
    where = "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part[:40]}" for part in path)
    return Mistake(where.removeprefix("."), wrong.what)


def _contradictions(award: Award) -> list[Mistake]:
    """Mistakes that only show when the parts are put together."""
    needs = list(award.needs())
    if len(needs) > _MAX_NEEDS or sum(1 for _ in award.selectors()) > _MAX_SELECTORS:
        return [Mistake("", Refusal("check.too_deep"))]
    found: list[Mistake] = []
    for where, need in needs:
        for key, stations in (
            ("all_of", need.all_of),
            ("any_of", need.any_of),
            ("spell.jokers", need.spell and need.spell.jokers),
        ):
            if strangers := [call for call in (stations.calls if stations else ()) if not judge_of(award).knows(call)]:
                found.append(Mistake(f"{where}.{key}", Refusal("check.gives_no_points", stations=strangers[:10])))
    seen: set[tuple[str, str]] = set()
    for where, extra in award.extras():
        table = where.partition("[")[0]
        if (table, extra.id) in seen:
            found.append(Mistake(f"{where}.id", Refusal("check.id_twice", value=extra.id)))
        elif extra.need is None and not (extra.modes or extra.bands):
            found.append(Mistake(f"{where}.need", Refusal("check.missing_key")))
        seen.add((table, extra.id))
    if not award.levels and (free := [name for name in award.regions if condition_of(award.need, name) == Every(())]):
        found.append(Mistake("need", Refusal("check.asks_nothing", regions=free)))
    return found
