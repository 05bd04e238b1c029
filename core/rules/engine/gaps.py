"""Filling in where a station was from the hunter's other QSOs with it, as few logs note that every time."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from operator import attrgetter

from core.grouping import grouped
from core.radio.adif_fields import field_of, with_fields
from core.radio.callsigns import split_call
from core.radio.qso import Qso
from core.rules.model.exchange import CodeReader
from core.rules.model.fields import comparable

# What one QSO says of the station's location: its value for each field that may be filled in, or an empty text.
_Location = tuple[str, ...]
_ON_THE_MOVE = frozenset({"P", "M", "MM", "AM"})
_MOST_LOCATIONS = 20  # of one station, to try for one QSO


def with_gaps_filled(qsos: Iterable[Qso], gaps: Sequence[str], codes: CodeReader | None) -> Iterator[tuple[Qso, Qso]]:
    """Each QSO as logged, and as filled in. `gaps` are fields, and "code" for one that `codes` finds."""
    by_call = grouped(sorted(qsos, key=attrgetter("time")), attrgetter("call"))
    for call, with_call in by_call.items():
        if len(with_call) > 1 and _ON_THE_MOVE.isdisjoint(split_call(call).strokes):
            yield from _filled(with_call, gaps, codes)
        else:
            yield from zip(with_call, with_call, strict=True)


def _filled(qsos: list[Qso], gaps: Sequence[str], codes: CodeReader | None) -> Iterator[tuple[Qso, Qso]]:
    """The latest earlier QSO tells best, and after the earlier ones the first that follows."""
    locations = [_location_in(qso, gaps, codes) for qso in qsos]
    first_seen = list(dict.fromkeys(filter(any, locations)))[:_MOST_LOCATIONS]
    latest_first: list[_Location] = []
    for qso, own in zip(qsos, locations, strict=True):
        known = own
        for other in chain(latest_first, first_seen):
            if _agree(gaps, known, other):
                known = tuple(mine or theirs for mine, theirs in zip(known, other, strict=True))
        news = {gap: value for gap, value, logged in zip(gaps, known, own, strict=True) if value != logged}
        yield qso, _with_location(qso, news)
        if any(own):
            earlier = [other for other in latest_first[:_MOST_LOCATIONS] if other != own]
            latest_first = [own, *earlier]


def _location_in(qso: Qso, gaps: Sequence[str], codes: CodeReader | None) -> _Location:
    values = []
    for gap in gaps:
        if gap != "code":
            values.append(field_of(qso, gap))
        elif codes:
            values.append(codes.in_qso(qso))
        else:
            values.append("")
    return tuple(values)


def _agree(gaps: Sequence[str], first: _Location, second: _Location) -> bool:
    """A QSO from another town says nothing of this one's county."""
    for gap, one, other in zip(gaps, first, second, strict=True):
        if not one or not other or one == other:
            continue
        if gap == "GRIDSQUARE" and (one.startswith(other) or other.startswith(one)):
            continue
        if comparable(gap, one) != comparable(gap, other):
            return False
    return True


def _with_location(qso: Qso, news: dict[str, str]) -> Qso:
    if not news:
        return qso
    if code := news.pop("code", ""):
        news["NOTES"] = f"{qso.notes} {code}"
    return with_fields(qso, news)
