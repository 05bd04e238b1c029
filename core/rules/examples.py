"""Stand-in stations for rules that name none, such as "any call ending in X" or "any station in a town"."""

from collections.abc import Iterator
from itertools import cycle, islice, product
from string import ascii_uppercase

from core.radio.callsigns import is_call
from core.radio.countries import all_countries
from core.rules.selector import Selector
from core.rules.stations import choices

_TRIES = 400


def example_calls(row: Selector, option: Selector) -> Iterator[str]:
    """Different made-up calls that fit a row by way of one of its options."""
    stations = option.stations if option.stations is not None else row.stations
    patterns = ("*",) if stations is None else stations.patterns
    countries, continents = option.country or row.country, option.continent or row.continent
    prefixes = countries or [
        country.prefix for country in all_countries() if country.continent in (continents or [country.continent])
    ]
    homes = [prefix if prefix[-1].isdigit() else f"{prefix}3" for prefix in prefixes if prefix.isalnum()] or ["X3"]
    suffixes = ("X" + "".join(letters) for letters in product(ascii_uppercase, repeat=2))
    seen = set()
    for number, (home, suffix) in enumerate(islice(zip(cycle(homes), suffixes), _TRIES)):
        for pattern in patterns[:10]:
            for filled in _fillings(pattern, number, (home + suffix, suffix, home, home[:-1], "")):
                call = with_stroke(filled, row, option)
                if call not in seen and is_call(call) and row.admits_call(call):
                    seen.add(call)
                    yield call
                    break


def with_stroke(call: str, row: Selector, option: Selector) -> str:
    return "/".join([call, *(option.suffix or row.suffix)[:1]])


def example_code(pattern: str, number: int) -> str:
    return next(_fillings(pattern, number, (f"{number % 100:02}",)), "")


def _fillings(pattern: str, number: int, for_a_star: tuple[str, ...]) -> Iterator[str]:
    options = []
    for place in choices(pattern):
        options.append(for_a_star if place == "*" else (place[number % len(place)],) if place else ())
        if len(place) > 1:
            number //= len(place)
    return map("".join, islice(product(*options), 30))
