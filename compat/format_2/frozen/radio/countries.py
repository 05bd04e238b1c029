"""Which country a call is in and which a name stands for, by AD1C's country file."""

import re
from collections.abc import Iterator
from functools import lru_cache

from compat.format_2.frozen.radio.callsigns import CallParts, is_listener, split_call
from compat.format_2.frozen.radio.prefixes import (
    Country,
    aliases,
    by_prefix,
    main_prefixes,
)

_LISTENER_PREFIXES = {"NL": "PA", "BRS": "G", "RS": "G"}
# A visitor who signs one of these is not where the calls that begin with it are.
_MEANT_BY_VISITORS = {"KC4": "CE9", "R2": "UA2"}
_AMERICAN = re.compile(r"[KNW]|A[A-L]")
_RUSSIAN = re.compile(r"R|U[A-I0-9]")
# Nine letters are a series alone; any other series has two characters, and Eswatini's three.
_SERIES_AND_DISTRICT = re.compile(r"(?P<series>[BFGIKMNRW](?![A-Z])|3DA|..)(?P<district>[0-9]?)")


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
