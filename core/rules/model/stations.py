"""A set of stations, given as calls and wildcard patterns."""

import re
from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase, translate
from functools import cached_property
from itertools import islice, product
from string import ascii_uppercase, digits

from core.grouping import grouped
from core.radio.callsigns import base_call, is_call, normalise
from core.rules.model.errors import UnknownWord

MAX_CALLS = 3000
MAX_PATTERNS = 100
_PATTERN = re.compile(r"(?:[A-Z0-9*?]|\[(?:[A-Z0-9](?:-[A-Z0-9])?){1,36}\]){1,20}")
_SYMBOL = re.compile(r"\[[^\]]*\]|.")


class Stations:
    """A call that is listed with a stroke, such as 3Z0MK/P, stands for that station only when it signs so."""

    def __init__(self, calls: Iterable[str] = (), patterns: Iterable[str] = ()) -> None:
        self.names = tuple(dict.fromkeys(calls))  # as listed, with their strokes
        self.calls = tuple(dict.fromkeys(map(base_call, self.names)))
        self.patterns = tuple(dict.fromkeys(patterns))
        self.has_strokes = self.names != self.calls
        self._calls = frozenset(self.calls)

    @cached_property
    def _names_by_station(self) -> dict[str, list[str]]:
        """Those with the most strokes first."""
        return grouped(sorted(self.names, key=lambda name: -name.count("/")), base_call)

    def names_of(self, station: str) -> list[str]:
        """The ways in which the list has one station."""
        return self._names_by_station.get(station, [])

    def name_for(self, call: str) -> str:
        """The most exact item that a call fits, or its station if only a pattern does. Empty if it isn't listed."""
        station = base_call(call)
        if not self.has_strokes:
            return station if station in self else ""
        parts = set(call.split("/"))
        for name in self.names_of(station):
            if parts.issuperset(name.split("/")):
                return name
        if self.patterns and self._pattern.match(station):
            return station
        return ""

    @cached_property
    def _pattern(self) -> re.Pattern[str]:
        return re.compile("|".join(map(translate, self.patterns)))

    def __contains__(self, station: str) -> bool:
        return station in self._calls or bool(self.patterns and self._pattern.match(station))

    def among(self, stations: Iterable[str]) -> set[str]:
        if self.patterns:
            return {station for station in stations if station in self}
        return set(self._calls.intersection(stations))

    def __bool__(self) -> bool:
        return bool(self.calls or self.patterns)

    @classmethod
    def union(cls, sets: Iterable["Stations"]) -> "Stations":
        calls: list[str] = []
        patterns: list[str] = []
        for stations in sets:
            calls += stations.names
            patterns += stations.patterns
        return cls(calls, patterns)


def stations_named(name: str, groups: Mapping[str, Stations]) -> Stations:
    """A group, a call or a pattern."""
    if name in groups:
        return groups[name]
    text = normalise(name)
    if is_call(text):
        return Stations([text])
    if is_pattern(text) and ("*" in text or "?" in text):
        return Stations(patterns=[text])
    for group_name, group in groups.items():
        if normalise(group_name) == text:
            return group
    if is_pattern(text):
        # Brackets alone stand for a known list, which can then be required or planned for.
        spellings = islice(product(*choices(text)), MAX_CALLS + 1)
        calls = ["".join(characters) for characters in spellings]
        if calls and is_call(calls[0]):
            return Stations(calls)
    raise UnknownWord("station", name, groups)


def is_pattern(text: str) -> bool:
    """Whether it is well formed, with no range that runs backwards."""
    return bool(_PATTERN.fullmatch(text)) and all(first <= last for first, last in re.findall(r"(.)-(.)", text))


def choices(pattern: str) -> list[str]:
    """For each place in a pattern, the characters that fit; a star stays a star."""
    return [_characters_fitting(symbol) for symbol in _SYMBOL.findall(pattern)]


def _characters_fitting(symbol: str) -> str:
    if symbol in "*-":
        return symbol
    return "".join(char for char in ascii_uppercase + digits if fnmatchcase(char, symbol))
