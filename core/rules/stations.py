"""A set of stations, given as calls and wildcard patterns."""

import re
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase, translate
from itertools import islice, product
from string import ascii_uppercase, digits

from core.radio.callsigns import base_call, is_call, normalise
from core.rules.mistakes import Wrong, unknown

MAX_CALLS, MAX_PATTERNS = 3000, 100
PATTERN = re.compile(r"(?:[A-Z0-9*?]|\[[A-Z0-9-]{1,40}\]){1,20}")
_SYMBOL = re.compile(r"\[[^\]]*\]|.")


class Stations:
    def __init__(self, calls: Iterable[str] = (), patterns: Iterable[str] = ()) -> None:
        self.calls = tuple(dict.fromkeys(calls))
        self.patterns = tuple(dict.fromkeys(patterns))
        self._calls = frozenset(self.calls)
        self._pattern = re.compile("|".join(map(translate, self.patterns))) if self.patterns else None

    def __contains__(self, station: str) -> bool:
        return station in self._calls or bool(self._pattern and self._pattern.match(station))

    def __bool__(self) -> bool:
        return bool(self.calls or self.patterns)

    @classmethod
    def union(cls, sets: Iterable["Stations"]) -> "Stations":
        sets = list(sets)
        return cls((call for one in sets for call in one.calls), (pattern for one in sets for pattern in one.patterns))


def read_stations(names: Iterable[str], groups: Mapping[str, Stations]) -> Stations:
    """Each name is a group, a call or a pattern."""
    calls: dict[str, None] = {}
    patterns: dict[str, None] = {}
    for name in dict.fromkeys(names):
        found = groups[name] if name in groups else _call_or_pattern(name, groups)
        calls |= dict.fromkeys(found.calls)
        patterns |= dict.fromkeys(found.patterns)
        if len(calls) > MAX_CALLS or len(patterns) > MAX_PATTERNS:
            raise Wrong("too_many", most=MAX_CALLS if len(calls) > MAX_CALLS else MAX_PATTERNS)
    return Stations(calls, patterns)


def _call_or_pattern(name: str, groups: Iterable[str]) -> Stations:
    text = normalise(name)
    if is_call(text):
        return Stations([base_call(text)])
    if not (PATTERN.fullmatch(text) and re.search(r"[*?\[]", text)):
        raise unknown("station", name, groups)
    if "*" in text or "?" in text:
        return Stations(patterns=[text])
    # Brackets alone stand for a known list, which can then be required or planned for.
    return Stations(map("".join, islice(product(*choices(text)), MAX_CALLS + 1)))


def choices(pattern: str) -> list[str]:
    """For each place in a pattern, the characters that fit; a star stays a star."""
    return [
        symbol if symbol in "*-" else "".join(char for char in ascii_uppercase + digits if fnmatchcase(char, symbol))
        for symbol in _SYMBOL.findall(pattern)
    ]
