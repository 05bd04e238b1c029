"""The QSOs that a rule is about, in words."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import UTC, datetime

from bot.words import Words
from core.radio.bands import BANDS, HF, VHF_UP
from core.radio.countries import find_country
from core.rules.award import Award
from core.rules.selector import Selector
from core.rules.stations import Stations
from core.rules.values import OTHER, REPEATERS, Span

_MOST_CALLS, _LONG_GROUP = 40, 10


def long_groups(award: Award) -> dict[str, Stations]:
    """The rules list these once, and elsewhere call them by name."""
    return {name: group for name, group in award.groups.items() if len(group.calls) > _LONG_GROUP}


def stations_text(
    say: Words, stations: Stations, joiner: str = "", groups: Mapping[str, Stations] | None = None
) -> str:
    left, named = dict.fromkeys(stations.calls), []
    for name, group in sorted((groups or {}).items(), key=lambda item: -len(item[1].calls)):
        if all(call in left for call in group.calls):
            named.append(say("rules.group", name=name))
            left = {call: None for call in left if call not in group}
    names = [
        *calls_text(say, list(left)),
        *named,
        *(say("rules.like", pattern=pattern) for pattern in stations.patterns),
    ]
    return say.listed(names, joiner) if joiner else ", ".join(names)


def calls_text(say: Words, calls: Sequence[str]) -> list[str]:
    more = len(calls) - _MOST_CALLS
    return [*calls[:_MOST_CALLS], say("rules.more", count=more)] if more > 1 else list(calls)


def bands_text(say: Words, bands: Sequence[str]) -> str:
    names, left = [], set(bands)
    for key, group in (("rules.hf", HF), ("rules.vhf", VHF_UP)):
        if left.issuperset(group):
            names.append(say(key))
            left -= set(group)
    return ", ".join([*names, *(band for band in BANDS if band in left)])


def span_text(say: Words, award: Award, span: Span) -> str:
    """Whole days as dates; otherwise with the clock times."""
    first, last = (datetime.fromtimestamp(time, award.timezone) for time in span)
    if (f"{first:%H%M}", f"{last:%H%M}") == ("0000", "2359"):
        return " – ".join(dict.fromkeys((say.day(first.date()), say.day(last.date()))))
    return f"{say.day(first.date())} {first:%H:%M} – {say.day(last.date())} {last:%H:%M}"


def spans_text(say: Words, award: Award, spans: Sequence[Span]) -> str:
    return ", ".join(span_text(say, award, span) for span in spans)


def zone_text(award: Award) -> str:
    return "UTC" if award.timezone is UTC else str(award.timezone)


def region_text(say: Words, region: str) -> str:
    return say("rules.other_region") if region == OTHER else region


def country_text(say: Words, prefix: str) -> str:
    """The country file is in English; Babel knows most of its names in other languages."""
    from babel import Locale

    country = find_country(prefix)
    name = country.name if country else prefix
    code = next((code for code, english in Locale("en").territories.items() if english in name.split(" of ")), None)
    return str(Locale(say.language).territories[code]) if code else name


def selector_text(say: Words, award: Award, selector: Selector) -> str:
    return ", ".join(_phrases(say, award, selector)) or say("rules.any_qso")


def whom_text(say: Words, award: Award, selector: Selector) -> str:
    """For a row of the points, which is about stations even where it names none."""
    named = selector.stations is not None or (selector.either and not selector.is_open)
    return ", ".join([*([] if named else [say("rules.any_station")]), *_phrases(say, award, selector)])


def _phrases(say: Words, award: Award, selector: Selector) -> Iterator[str]:
    def either(items: Sequence[str]) -> str:
        return say.listed(items, "or")

    options = [option for option in selector.either if option.stations is None or option.stations]
    ways = [
        way for way in selector.propagation if way not in REPEATERS or not set(REPEATERS) <= set(selector.propagation)
    ]
    ways += [say("rules.repeater")] if len(ways) < len(selector.propagation) else []
    place_key = (
        "no_place" if selector.place == ("",) else "any_place" if len(selector.place) == len(award.places) else "place"
    )
    phrases = {
        "stations": selector.stations and stations_text(say, selector.stations, groups=long_groups(award)),
        "country": either([country_text(say, prefix) for prefix in selector.country]),
        "continent": either(selector.continent),
        "except": selector.but and stations_text(say, selector.but, groups=long_groups(award)),
        "suffix": either([f"/{suffix}" for suffix in selector.suffix]),
        "town": either(selector.town),
        "code": either(selector.code),
        place_key: selector.place and (either(selector.place) or " "),
        "bands": bands_text(say, selector.bands),
        "modes": either(selector.modes),
        "dates": spans_text(say, award, selector.dates),
        "propagation": either(ways),
        "contest" if selector.contest else "no_contest": selector.contest is not None,
        "applicants": either([region_text(say, region) for region in selector.applicants]),
        "any": either([f"({text})" if "," in (text := selector_text(say, award, one)) else text for one in options]),
    }
    return (say(f"rules.by_{key}", what=what) for key, what in phrases.items() if what)
