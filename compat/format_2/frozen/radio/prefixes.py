"""The country table in use: the country of each prefix, and of each call that is an exception to its prefix."""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

from core.radio.prefixes import country_table


class Country(NamedTuple):
    prefix: str  # the main prefix, which identifies it
    continent: str
    name: str


def _rows() -> Iterator[tuple[Country, str]]:
    for line in country_table().splitlines():
        prefix, continent, name, listed = line.split("\t")
        yield Country(prefix, continent, name), listed


@cache
def aliases() -> dict[str, Country]:
    """Every prefix, and every exact call with "=" before it."""
    countries: dict[str, Country] = {}
    for country, listed in _rows():
        countries.update(dict.fromkeys(listed.split(), country))
    return countries


@cache
def all_countries() -> tuple[Country, ...]:
    """A country on two continents is here twice, first with its main part."""
    return tuple(country for country, _ in _rows())


@cache
def main_prefixes() -> dict[str, Country]:
    countries: dict[str, Country] = {}
    for country in all_countries():
        countries.setdefault(country.prefix, country)
    return countries


def by_prefix(text: str) -> Country | None:
    """The country of the longest known prefix that the text starts with."""
    known = aliases()
    for size in range(len(text), 0, -1):
        if text[:size] in known:
            return known[text[:size]]
    return None
