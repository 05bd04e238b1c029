"""The QSOs that are still to be had in an award, without those that are just like another."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from datetime import timedelta
from itertools import islice, product
from typing import NamedTuple, TypeVar

from core.radio.bands import BANDS, COMMON
from core.radio.callsigns import base_call
from core.radio.modes import parse_mode
from core.radio.qso import Qso
from core.rules.award import Award, Extra, Place, Station
from core.rules.credit import Credit
from core.rules.examples import example_calls, example_code, with_stroke
from core.rules.judge import judge_of
from core.rules.need import COUNTABLE
from core.rules.schedule import overlaps
from core.rules.selector import Selector, mode_among
from core.rules.values import Span

_BUDGET, _EXAMPLES, _MOST_DAYS = 12_000, 40, 800
_USUAL_MODES = ("SSB", "CW", "FT8", "RTTY", "FM", "AM")
T = TypeVar("T")


class Gear(NamedTuple):
    """The bands and modes that a hunter has; none named means all."""

    bands: tuple[str, ...] = ()
    modes: tuple[str, ...] = ()

    def covers(self, credit: Credit) -> bool:
        return (not self.bands or credit.band in self.bands) and (not self.modes or mode_among(credit, self.modes))


class Openings(NamedTuple):
    credits: list[Credit]  # valid ones, the easiest first
    stand_ins: dict[str, Selector]  # made-up stations, and the rule that each stands for
    complete: bool  # nothing was left out that could score otherwise
    enough: bool  # what was left out is beyond the repeat rules' caps


def openings(award: Award, region: str, now: int, gear: Gear, worked: Sequence[Credit] = ()) -> Openings:
    told_apart = _aspects_that_matter(award)
    stand_ins: dict[str, Selector] = {}
    stations = list(dict.fromkeys(_stations(award, {credit.station for credit in worked}, stand_ins)))
    bands = _kinds(_bands(award, gear), lambda band: _band_kind(award, band), "band" in told_apart)
    modes = modes_for(award, gear)
    dated = _spans(award)
    moments = _kinds(
        _moments(award, now),
        lambda time: tuple(overlaps(spans, Span(time, time)) for spans in dated),
        bool({"day", "week"} & told_apart),
    )

    def size(days: int, per_kind: int) -> int:
        return len(stations) * len(modes) * len(_take(bands, per_kind)) * len(_take(moments, days))

    cuts = [(_MOST_DAYS, 99), (_MOST_DAYS, 13), (31, 13), (8, 13), (3, 13), (3, 6), (1, 3), (1, 1)]
    days, per_kind = next((cut for cut in cuts if size(*cut) <= _BUDGET), cuts[-1])
    copies = range(min(_EXAMPLES, _BUDGET // max(size(days, per_kind), 1)) or 1) if "contact" in told_apart else [0]
    qsos = (
        station._replace(time=moment + station.time + 60 * copy, band=band, mode=mode)
        for moment, band, mode, station, copy in product(
            _take(moments, days), _take(bands, per_kind), modes, stations, copies
        )
        if _as_planned(award, station, moment)
    )
    judged = (judge_of(award).credit(qso, region) for qso in islice(qsos, 2 * _BUDGET))
    credits = [credit for credit in judged if credit and credit.fault is None and gear.covers(credit)]
    credits.sort(key=_effort)
    closed = _is_closed(award) and "contact" not in told_apart and size(days, per_kind) <= 2 * _BUDGET
    uncut = size(days, per_kind) == size(_MOST_DAYS, 99) and award.end - max(now, award.start) < _MOST_DAYS * 86_400
    capped = not award.bonuses and all(rule.most and rule.most < min(days, per_kind) for rule in award.repeats)
    return Openings(credits, stand_ins, closed and uncut, closed and (uncut or capped))


def _effort(credit: Credit) -> tuple[bool, int, int, int]:
    band = COMMON.index(credit.band) if credit.band in COMMON else len(COMMON)
    mode = _USUAL_MODES.index(credit.qso.mode) if credit.qso.mode in _USUAL_MODES else 3
    return band >= len(COMMON) or mode > 3, credit.day, band, mode


def _is_closed(award: Award) -> bool:
    """Whether the file lists every station, and rewards nothing that only the other side could bring about."""
    chancy = (
        selector.suffix or selector.town or selector.code or selector.propagation or selector.contest
        for selector in award.selectors()
    )
    return not any(row.is_open for row in award.points) and not any(chancy)


def _aspects_that_matter(award: Award) -> set[str]:
    aspects = {aspect for rule in award.repeats for aspect in (*rule.per, *rule.differ)}
    aspects |= {aspect for bonus in award.bonuses for aspect in bonus.per}
    aspects |= {aspect for multiplier in award.multipliers for aspect in multiplier.per}
    aspects |= {COUNTABLE[what] for _, need in award.needs() for what in need.different}
    return aspects


def _stations(award: Award, worked: set[str], stand_ins: dict[str, Selector]) -> Iterator[Qso]:
    """Whom one could work and what they would send, as QSOs that lack a band, a mode and a day."""
    named = [stations for _, need in award.needs() for stations in (need.all_of, need.any_of) if stations]
    named += [selector.stations for selector in award.selectors() if selector.stations]
    known = list(dict.fromkeys(call for stations in named for call in stations.calls))
    for row in award.points:
        for option in row.either or [row]:
            calls = [call for station in known if _admits(row, option, call := with_stroke(station, row, option))]
            if row.is_open and option.is_open:
                fresh = (
                    call for call in example_calls(row, option) if base_call(call) not in {*worked, *known, *stand_ins}
                )
                for call in islice(fresh, _EXAMPLES if option is row else _EXAMPLES // 4):
                    stand_ins[base_call(call)] = row
                    calls.append(call)
            for number, call in enumerate(calls):
                yield from _sending(award, row, option, call, number)


def _admits(row: Selector, option: Selector, call: str) -> bool:
    """A known station isn't taken to be in a town, or to send a code, unless the rule names it."""
    guessed = (option.town or option.code or row.town or row.code) and option.stations is None and row.stations is None
    return not guessed and row.admits_call(call) and option.admits_call(call)


def _sending(award: Award, row: Selector, option: Selector, call: str, number: int) -> Iterator[Qso]:
    codes = option.code or row.code
    plain = Qso(
        call,
        0,
        "",
        "",
        qth="".join((option.town or row.town)[:1]),
        comment=example_code(codes[number % len(codes)], number) if codes else "",
        propagation="".join((option.propagation or row.propagation)[:1]),
        contest="CONTEST" if option.contest or row.contest else "",
    )
    yield plain
    if award.field_stations is None or award.field_stations.admits_call(call):
        for minute, (code, place) in enumerate(award.places.items(), 1):
            if place.stations is None or base_call(call) in place.stations:
                yield plain._replace(time=60 * minute, exchange_rcvd=code)


def _as_planned(award: Award, qso: Qso, moment: int) -> bool:
    """Advice keeps to the plan: a station or a place is only counted on when it is expected."""
    plans = (award.stations.get(base_call(qso.call)), award.places.get(qso.exchange_rcvd))
    return all(overlaps(plan.dates, Span(moment, moment)) for plan in plans if plan and plan.dates)


def _bands(award: Award, gear: Gear) -> list[str]:
    return [
        band
        for band in dict.fromkeys((*COMMON, *BANDS))
        if band in (award.bands or BANDS) and band in (gear.bands or BANDS)
    ]


def _choosers(award: Award) -> list[Selector | Extra]:
    return [*award.selectors(), *(extra for _, extra in award.extras())]


def _band_kind(award: Award, band: str) -> Hashable:
    return tuple(band in rule.bands for rule in _choosers(award))


def modes_for(award: Award, gear: Gear) -> list[str]:
    """One mode for each way in which the award treats modes."""
    lists = [award.modes, gear.modes, *(rule.modes for rule in _choosers(award))]
    named = [mode for modes in (*lists, *award.mode_classes.values()) for mode in modes if mode != "DIGI"]
    kinds: dict[Hashable, str] = {}
    for mode in (*_USUAL_MODES, *(name for name in named if parse_mode(name) == name), "OLIVIA"):
        probe = Credit(Qso("", 0, "", mode), 0, "", "", award.class_of(mode), 0)
        if all(mode_among(probe, modes) for modes in lists[:2] if modes):
            kinds.setdefault((probe.mode, *(mode_among(probe, modes) for modes in lists)), mode)
    return list(kinds.values())


def _spans(award: Award) -> list[tuple[Span, ...]]:
    dated: list[Selector | Place | Station] = [*award.selectors(), *award.places.values(), *award.stations.values()]
    return [rule.dates for rule in dated if rule.dates]


def _moments(award: Award, now: int) -> list[int]:
    """Now, each midnight that is left, and each time at which a dated rule starts or stops."""
    first = max(now, award.start)
    if first > award.end:
        return []
    days = min((award.end - first) // 86_400 + 2, _MOST_DAYS + 1)
    midnights = [award.span_of(award.date_of(first) + timedelta(days=day)).start for day in range(1, days)]
    edges = [edge for spans in _spans(award) for start, end in spans for edge in (start, end + 1)]
    return sorted({first, *(time for time in (*midnights, *edges) if first < time <= award.end)})[: 2 * _MOST_DAYS]


def _kinds(values: list[T], kind_of: Callable[[T], Hashable], each_matters: bool) -> list[list[T]]:
    """Values that every rule treats alike, together. Unless repeats tell them apart, one will do."""
    kinds: dict[Hashable, list[T]] = {}
    for value in values:
        kinds.setdefault(kind_of(value), []).append(value)
    return [alike if each_matters else alike[:1] for alike in kinds.values()]


def _take(kinds: list[list[T]], most: int) -> list[T]:
    return [value for alike in kinds for value in alike[:most]]
