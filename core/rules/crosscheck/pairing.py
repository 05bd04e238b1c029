"""Which record of a hunter's is which of a station's."""

from collections.abc import Callable, Iterable, Iterator
from math import inf
from operator import attrgetter
from typing import NamedTuple

from core.radio.callsigns import base_call
from core.radio.qso import Qso
from core.rules.crosscheck.evidence import TOLERANCE, Contact

ClassOf = Callable[[str], str]  # from a mode to its class, which an award may define in its own way


class MatchKey(NamedTuple):
    """Only records that agree in these can be one QSO."""

    station: str
    band: str
    mode: str


def slot_of(qso: Qso, class_of: ClassOf) -> MatchKey:
    return MatchKey(base_call(qso.call), qso.band, class_of(qso.mode))


def by_slot(qsos: Iterable[Qso], class_of: ClassOf) -> dict[MatchKey, list[Qso]]:
    """Each slot's in order of time."""
    slots: dict[MatchKey, list[Qso]] = {}
    for qso in sorted(qsos, key=attrgetter("time")):
        slots.setdefault(slot_of(qso, class_of), []).append(qso)
    return slots


def pair_up(own: Iterable[Qso], logged: Iterable[Qso], class_of: ClassOf) -> list[Contact]:
    own_slots = by_slot(own, class_of)
    logged_slots = by_slot(logged, class_of)
    contacts: list[Contact] = []
    for slot in own_slots | logged_slots:
        contacts += _pair_in_slot(own_slots.get(slot, []), logged_slots.get(slot, []))
    return contacts


def _pair_in_slot(own: list[Qso], logged: list[Qso]) -> Iterator[Contact]:
    """As many pairs within the tolerance as there can be, each with its nearest where that costs no pair."""

    def apart(ours: int, theirs: int) -> float:
        if ours >= len(own) or theirs >= len(logged):
            return inf
        return abs(own[ours].time - logged[theirs].time)

    ours = 0
    theirs = 0
    while ours < len(own) and theirs < len(logged):
        gap = apart(ours, theirs)
        # If the next two make no pair, passing one over for a nearer partner loses nothing.
        may_choose = apart(ours + 1, theirs + 1) > TOLERANCE
        own_is_too_early = own[ours].time < logged[theirs].time - TOLERANCE
        if own_is_too_early or (may_choose and apart(ours + 1, theirs) < gap <= TOLERANCE):
            yield Contact(own=own[ours])
            ours += 1
        elif gap > TOLERANCE or (may_choose and apart(ours, theirs + 1) < gap):
            yield Contact(logged=logged[theirs])
            theirs += 1
        else:
            yield Contact(own[ours], logged[theirs])
            ours += 1
            theirs += 1
    for qso in own[ours:]:
        yield Contact(own=qso)
    for qso in logged[theirs:]:
        yield Contact(logged=qso)
