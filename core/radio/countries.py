"""Which country a call is in and which a name stands for, by AD1C's country file."""

import re
from collections.abc import Iterable, Iterator
from datetime import date
from functools import cache, lru_cache
from pathlib import Path

from core.radio import country_names
from core.radio.callsigns import CallParts, is_listener, split_call
from core.radio.country_names import Name, name_key
from core.radio.cty import date_of, table_from_file
from core.radio.prefixes import Country, aliases, all_countries, by_prefix, country_table, main_prefixes, replace_table
from core.refusal import Refusal

_LISTENER_PREFIXES = {"NL": "PA", "BRS": "G", "RS": "G"}
# A visitor who signs one of these is not where the calls that begin with it are.
_MEANT_BY_VISITORS = {"KC4": "CE9", "R2": "UA2"}
_AMERICAN = re.compile(r"[KNW]|A[A-L]")
_RUSSIAN = re.compile(r"R|U[A-I0-9]")
# Nine letters are a series alone; any other series has two characters, and Eswatini's three.
_SERIES_AND_DISTRICT = re.compile(r"(?P<series>[BFGIKMNRW](?![A-Z])|3DA|..)(?P<district>[0-9]?)")
_CALL_AREA = re.compile(r"(?:[A-Z]{1,2}|[0-9][A-Z]|[A-Z][0-9])([0-9])[A-Z]{0,2}")
_LONGEST_NAME = 60
_MOST_SUGGESTIONS = 3


def use_country_file(path: Path | None) -> None:
    """Look calls up in a newer cty.dat from now on, or with None in the bundled table."""
    if not path:
        use_country_table(None)
        return
    try:
        table = table_from_file(path.read_bytes())
    except (OSError, ValueError) as error:
        raise Refusal("setup.bad_country_file", path=str(path)) from error
    use_country_table(table)


def use_country_table(table: str | None) -> None:
    """Look calls up in a table made by `table_from_cty` from now on, or with None in the bundled one."""
    replace_table(table)
    for cached in (split_call, country_of, applicant_of, _beginnings, _main_prefixes_in_capitals, _table_names):
        cached.cache_clear()


def table_date() -> date | None:
    """When the table in use was released, if it says."""
    return date_of(country_table())


def find_country(text: str) -> Country | None:
    """A country by a name or a prefix. Of the several that "Russia" covers, the main one."""
    return next(iter(countries_named(text)), None)


def countries_named(text: str, *, home: bool = False) -> tuple[Country, ...]:
    """The countries that a prefix, or an English or Polish name, stands for: the main one first, and each once.

    As a `home` country a name also covers the state's outlying parts, as Italy does Sardinia. A prefix never does.
    """
    if country := _with_prefix(text.strip().upper()):
        return (country,)
    name = _table_names().get(name_key(text)) or country_names.look_up(text)
    if not name:
        return ()
    prefixes = list(name.prefixes)
    if home:
        prefixes += country_names.outlying_parts(prefixes[0])
    return tuple(main_prefixes()[prefix] for prefix in prefixes if prefix in main_prefixes())


def _with_prefix(prefix: str) -> Country | None:
    if country := _main_prefixes_in_capitals().get(prefix) or aliases().get(prefix):
        return country
    return main_prefixes().get(country_names.former_prefixes().get(prefix, ""))


@cache
def _main_prefixes_in_capitals() -> dict[str, Country]:
    return {prefix.upper(): country for prefix, country in main_prefixes().items()}


@cache
def _table_names() -> dict[str, Name]:
    return {name_key(country.name): Name(country.name, (country.prefix,)) for country in all_countries()}


def country_name(country: Country, language: str) -> str:
    """The everyday name in a language, or in English if there is none."""
    return country_names.everyday_name(country.prefix, language) or country.name


def closest_countries(text: str) -> list[str]:
    """The names of which the text may be a slip, the likeliest first, and one for each country. Often none."""
    return country_names.closest_names(text[:_LONGEST_NAME], _table_names())[:_MOST_SUGGESTIONS]


def part_of_country(text: str) -> Country | None:
    """The country of which the text is only a part, as UA0C, SP9 and Sicily are. None for a whole country."""
    wanted = text.strip().upper()
    if wanted in _main_prefixes_in_capitals():
        return None
    if not _CALL_AREA.fullmatch(wanted):
        return main_prefixes().get(country_names.country_holding(text) or "")
    country = find_country(wanted) or by_prefix(wanted)
    if country and _has_other_areas(country, wanted):
        return main_prefixes()[country.prefix]
    return None


def _has_other_areas(country: Country, area: str) -> bool:
    """Whether a call area leaves some of its country out, as VE2 does and KL7 doesn't."""
    if country_names.look_up(area):
        return False
    wider = by_prefix(area[:-1])
    if wider and wider.prefix == country.prefix:
        return True
    districts = set()
    for alias, owner in aliases().items():
        if owner.prefix == country.prefix and (found := _CALL_AREA.fullmatch(alias)):
            districts.add(found[1])
    return len(districts) > 2  # Hawaii has KH6 and KH7, and either stands for all of it


@lru_cache(maxsize=1 << 14)
def country_of(call: str) -> Country | None:
    """Where a station or listener is. A guest is in the country that he works from, and a ship in none."""
    if is_listener(call):
        return _listeners_country(call)
    if "/" not in call:
        return _home_country(call)
    parts = split_call(call)
    if parts.off_land():
        return None
    if exact := aliases().get(f"={call}"):
        return exact
    district = parts.district()
    if call.count("/") > 1 and (exact := _exact_without_last_word(call, parts)):
        return exact
    if parts.prefix and (visited := _visited_country(parts.prefix, parts.base)):
        return _moved(parts.prefix, district) or visited
    return _moved(parts.base, district) or _home_country(parts.base)


def calls_maybe_in(countries: frozenset[str], calls: Iterable[str]) -> list[str]:
    """Quickly leave out most of the calls that are in none of these countries, given by their main prefixes."""
    beginnings = _beginnings(countries)
    return [call for call in calls if call[:2] in beginnings or call[:1] in beginnings or "/" in call]


@lru_cache(maxsize=256)
def _beginnings(countries: frozenset[str]) -> set[str]:
    """The first two characters, or the only one, of all that could put a call without strokes in these countries."""
    listed = [alias.removeprefix("=") for alias, country in aliases().items() if country.prefix in countries]
    return {text[:2] for text in (*listed, *_LISTENER_PREFIXES, "SWL")}


def _listeners_country(number: str) -> Country | None:
    number = number.removeprefix("SWL").removeprefix("-")
    letters = re.split(r"[^A-Z]", number)[0]
    return by_prefix(_LISTENER_PREFIXES.get(letters, number))


def _home_country(base: str) -> Country | None:
    if exact := aliases().get(f"={base}"):
        return exact
    # KG4 with two letters is Guantanamo Bay; with one or three, the mainland.
    if base.startswith("KG4") and len(base) != 5:
        return by_prefix("K")
    return by_prefix(base)


def _exact_without_last_word(call: str, parts: CallParts) -> Country | None:
    """A call that the table lists with a stroke stays in its country when /QRP is added."""
    shorter, _, last = call.rpartition("/")
    if last in parts.strokes and last != parts.district():
        return aliases().get(f"={shorter}")
    return None


def _visited_country(prefix: str, base: str) -> Country | None:
    known = aliases()
    if country := known.get(f"={prefix}/{base}") or known.get(prefix):
        return country
    main_prefix = _MEANT_BY_VISITORS.get(prefix, prefix)
    return main_prefixes().get(main_prefix) or known.get(f"={prefix}") or by_prefix(prefix)


def _moved(call: str, district: str) -> Country | None:
    """Where a call or prefix is when it signs a district: EA1XYZ/8 is where EA8 is. None if that says nothing new."""
    if not district:
        return None
    if _AMERICAN.match(call):  # a digit alone is a district of the mainland, so KH6XYZ/6 is in California
        return by_prefix("K")
    if _RUSSIAN.match(call):  # RK2 may be in Moscow, but /2 is Kaliningrad
        return by_prefix(f"UA{district}")
    found = _SERIES_AND_DISTRICT.match(call)
    if not found or found["district"] == district:
        return None
    return by_prefix(found["series"] + district)


@lru_cache(maxsize=1 << 14)
def applicant_of(call: str) -> str:
    """Who applies with a call: SP9XYZ/P is SP9XYZ, but DL/SP9XYZ is an applicant of its own.

    It is the shortest form of the call that is still in the same country.
    """
    if "/" not in call:
        return call
    parts = split_call(call)
    country = country_of(call)
    if country == country_of(parts.base):
        return parts.base
    for form in _forms_away_from_home(call, parts):
        if country_of(form) == country:
            return form
    return call


def _forms_away_from_home(call: str, parts: CallParts) -> Iterator[str]:
    """The call with only what may tell its country, the shortest form first."""
    if off_land := parts.off_land():
        yield f"{parts.base}/{off_land[:2]}"
    located = parts.base
    if parts.prefix:
        located = f"{parts.prefix}/{parts.base}"
        yield located
    if district := parts.district():
        yield f"{located}/{district}"
    yield call.rpartition("/")[0]  # an exact call of the table, such as 3D2AG/P, with a word added
