"""A pattern that matches a whole ADI record, made of the tags that a file is known to use."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from compat.format_2.frozen.logs.batch import ESSENTIAL_FIELDS, WORDS, field_named

_LONGEST_EXPECTED = 80
_EOR = "[Ee][Oo][Rr]>"
_WORD = r"([0-9A-Za-z./,-]*+)(?<![./,-])[ \t\r\n]*+"

# For each way that a tag's name is spelt, the lengths that came with it: {"QSO_DATE": {"8", "8:D"}}.
KnownTags = dict[str, set[str]]
_Wanted = dict[str, list[str]]  # the fields to be captured, each with the names that it goes by


class RecordPattern(NamedTuple):
    """It has a group for each wanted field, and a last one that takes all from the first odd record on."""

    pattern: re.Pattern[str]
    places: dict[str, int]  # where each field is among the groups


def record_pattern(vocabulary: KnownTags, order: Sequence[str] | None, *, essentials_only: bool) -> RecordPattern:
    """With `essentials_only`, the first group is the whole record, in which the other fields can be found later.

    Given the order in which the names come, the pattern takes only records in that order, and is quicker.
    """
    wanted: _Wanted = {}
    for name in order or sorted(vocabulary):
        field = field_named(name)
        if field and (field in ESSENTIAL_FIELDS or not essentials_only):
            wanted.setdefault(field, []).append(name)
    first_place = 0
    if essentials_only:
        first_place = 1
    places = {field: place for place, field in enumerate(wanted, first_place)}

    if order and all(len(names) == 1 for names in wanted.values()):
        fields = _in_order(vocabulary, order, wanted)
    else:
        fields = _in_any_order(vocabulary, wanted, places)
    if essentials_only:
        fields = f"({fields})"
    unmatched = "((?s:.+))"
    return RecordPattern(re.compile(f"[^<]*+{fields}{_EOR}|{unmatched}"), places)


def _in_order(vocabulary: KnownTags, order: Sequence[str], wanted: _Wanted) -> str:
    """Any field may be missing, but not all."""
    steps = []
    for name in order:
        field = field_named(name)
        lengths = _lengths_of([name], vocabulary)
        if field and field in wanted:
            steps.append(f"(?:{name}:{_captured(field, lengths)}<|)")
        else:
            steps.append(f"(?:{name}:(?:{_long_enough(lengths)})<|)")
    return f"<(?!{_EOR}){''.join(steps)}"


def _in_any_order(vocabulary: KnownTags, wanted: _Wanted, places: dict[str, int]) -> str:
    choices = []
    for field, names in wanted.items():
        value = _captured(field, _lengths_of(names, vocabulary))
        # The condition fails on a field that the record has had already.
        choices.append(f"(?:{'|'.join(names)}):(?({places[field] + 1})(?!)){value}")
    for name in sorted(vocabulary):
        if field_named(name) not in wanted:
            choices.append(f"{name}:(?:{_long_enough(_lengths_of([name], vocabulary))})")
    return f"<(?:(?:{'|'.join(choices)})<)++"


def _captured(field: str, lengths: list[str]) -> str:
    """A word is captured bare, and any other value with its length."""
    if field in WORDS:
        return f"(?:{'|'.join(lengths)})>{_WORD}"
    return f"({_long_enough(lengths)})"


def _lengths_of(names: list[str], vocabulary: KnownTags) -> list[str]:
    """Where lengths vary, those not seen yet are taken in as well: each would cost a miss, and then a new pattern."""
    lengths = set().union(*(vocabulary[name] for name in names))
    plain = [int(length) for length in lengths if length.isdigit()]
    if len(plain) > 2:
        longest = min(max(plain) * 5 // 4 + 1, _LONGEST_EXPECTED)
        lengths.update(map(str, range(max(min(plain) - 2, 1), longest + 1)))
    return sorted(lengths, key=lambda length: (len(length), length))


def _long_enough(lengths: list[str]) -> str:
    """A length and its value, provided that no "<" comes sooner than the length says: it could be a tag in the text."""
    choices = []
    for length in lengths:
        least = int(length.partition(":")[0])
        choices.append(f"{length}>[^<]{{{least},}}+")
    return "|".join(choices)
