"""Which country and continent a call is in, by AD1C's country file."""

import re
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

from core.radio.callsigns import is_listener, split_call
from core.refusal import Refusal

CONTINENTS = ("AF", "AN", "AS", "EU", "NA", "OC", "SA")
BUNDLED = Path(__file__).with_name("countries.tsv")
# The file lists these apart for contests. They keep their own continent, but are no countries.
_PART_OF = {"*4U1V": "OE", "*GM/s": "GM", "*IG9": "I", "*IT9": "I", "*JW/b": "JW", "*TA1": "TA"}
_LISTENER_PREFIXES = {"NL": "PA", "BRS": "G", "RS": "G"}


class Country(NamedTuple):
    prefix: str  # the main prefix, which identifies it
    continent: str
    name: str


_newer_table: str | None = None


def use_country_file(path: Path | None) -> None:
    """Look calls up in a newer cty.dat from now on, or with None in the bundled table."""
    global _newer_table
    try:
        _newer_table = table_from_cty(path.read_text(encoding="latin-1")) if path else None
    except (OSError, ValueError, KeyError) as error:
        raise Refusal("setup.bad_country_file", path=str(path)) from error
    for cached in (_aliases, all_countries, country_of, applicant_of):
        cached.cache_clear()


def country_table() -> str:
    """The table in use, for telling when it has changed."""
    return _newer_table or BUNDLED.read_text(encoding="utf-8")


def table_from_cty(cty: str) -> str:
    """One line a country and continent: main prefix, continent, name, and its prefixes and =CALLS."""
    entities = [[field.strip() for field in entity.split(":")] for entity in cty.split(";") if entity.strip()]
    if not entities or any(len(entity) != 9 or entity[3] not in CONTINENTS for entity in entities):
        raise ValueError("not a cty.dat")
    names = {entity[7]: entity[0] for entity in entities}
    lines: dict[str, list[str]] = {}
    for _, _, _, continent, _, _, _, prefix, aliases in sorted(entities, key=lambda entity: entity[7] in _PART_OF):
        main = _PART_OF.get(prefix, prefix)
        for alias, override in re.findall(r"(=?[A-Z0-9/]+)[^,{]*(?:\{(\w\w)\})?[^,]*", aliases):
            lines.setdefault(f"{main}\t{override or continent}\t{names[main]}", []).append(alias)
    return "".join(f"{country}\t{' '.join(aliases)}\n" for country, aliases in lines.items())


def _rows() -> Iterator[tuple[Country, str]]:
    for line in country_table().splitlines():
        prefix, continent, name, aliases = line.split("\t")
        yield Country(prefix, continent, name), aliases


@cache
def _aliases() -> dict[str, Country]:
    aliases: dict[str, Country] = {}
    for country, listed in _rows():
        aliases.update(dict.fromkeys(listed.split(), country))
    return aliases


@cache
def all_countries() -> tuple[Country, ...]:
    return tuple(country for country, _ in _rows())


def find_country(text: str) -> Country | None:
    """A country by its English name, its main prefix, or any other of its prefixes."""
    wanted = text.strip().upper()
    named = (country for country in all_countries() if wanted in (country.name.upper(), country.prefix.upper()))
    return next(named, None) or _aliases().get(wanted)


def _by_prefix(text: str) -> Country | None:
    aliases = _aliases()
    return next((aliases[text[:size]] for size in range(len(text), 0, -1) if text[:size] in aliases), None)


@lru_cache(maxsize=1 << 14)
def country_of(call: str) -> Country | None:
    """Where a station or listener is. A guest is in the country that he works from."""
    aliases = _aliases()
    if exact := aliases.get(f"={call}"):
        return exact
    if is_listener(call):
        return _by_prefix(_LISTENER_PREFIXES.get(call.rstrip("-0123456789"), call))
    prefix, base, strokes = split_call(call) if "/" in call else ("", call, ())
    if prefix and (visited := _by_prefix(prefix)):
        return visited
    district = _district(strokes)
    # Only in Russia does another district mean another country; elsewhere it would turn KH6 into KH1.
    if district and re.match(r"R|U[A-I]", base):
        return _by_prefix(re.sub(r"[0-9]+[A-Z]*$", district, base))
    # KG4 with two letters is Guantanamo Bay; with one or three, the mainland.
    return aliases.get(f"={base}") or _by_prefix("K" if base.startswith("KG4") and len(base) != 5 else base)


def _district(strokes: tuple[str, ...]) -> str:
    return next((stroke for stroke in strokes if len(stroke) == 1 and stroke.isdigit()), "")


@lru_cache(maxsize=1 << 14)
def applicant_of(call: str) -> str:
    """Who applies with a call: SP9XYZ/P is SP9XYZ, but DL/SP9XYZ is an applicant of its own."""
    if "/" not in call:
        return call
    prefix, base, strokes = split_call(call)
    district = _district(strokes)
    away = f"{prefix}/{base}" if prefix else f"{base}/{district}" if district else base
    return base if country_of(away) == country_of(base) else away
