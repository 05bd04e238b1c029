"""Format 2's guess at which records are mended, by their likeness. The bot goes by core/logs/sent_again.py."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from core.radio.callsigns import base_call, one_off
from core.radio.entry import Entry
from core.radio.modes import mode_class

_HOUR = 60  # in minutes, as all times here
_DAY = 24 * _HOUR
CLOCK_ERROR = 30
FURTHEST_ZONE = 14 * _HOUR
_MOST_RIVALS = 50  # of the records that one could be paired with; more than that says nothing


class Outline(NamedTuple):
    """What makes a QSO the one that it is. `number` is the caller's name for it."""

    number: int
    hunter: str
    station: str
    band: str
    mode: str
    minute: int
    second: int


class Mend(NamedTuple):
    old: Outline
    new: Outline

    @property
    def changes_call(self) -> bool:
        return (self.old.hunter, self.old.station) != (self.new.hunter, self.new.station)

    @property
    def is_to_the_second(self) -> bool:
        """Seconds that agree, and aren't just left out, are no chance."""
        return self.old.minute == self.new.minute and self.old.second == self.new.second != 0

    @property
    def minutes_apart(self) -> int:
        return abs(self.new.minute - self.old.minute)


class EarlierLog(NamedTuple):
    """One of the sender's earlier files, beside the new one."""

    size: int
    same: int  # how many of its QSOs the new one has as they were
    missing: list[Outline]
    last_minute: int
    is_latest: bool


class NewLog(NamedTuple):
    size: int
    unknown: list[Outline]  # its records that are no stored QSO as they stand
    first_minute: int
    last_minute: int

    def spans(self, outline: Outline) -> bool:
        return self.first_minute <= outline.minute <= self.last_minute


@dataclass
class Findings:
    mends: list[Mend] = field(default_factory=list)  # plain enough to act on
    likely: list[Mend] = field(default_factory=list)  # worth a question
    missing: list[Outline] = field(default_factory=list)  # from a log that came again; also worth a question


def outline_of(number: int, entry: Entry) -> Outline:
    qso = entry.qso
    minute, second = divmod(qso.time, 60)
    return Outline(number, entry.hunter, base_call(qso.call), qso.band, mode_class(qso.mode), minute, second)


def find_mends(new: NewLog, earlier_logs: Sequence[EarlierLog]) -> Findings:
    """A pair of records that look alike is a mend only if their two files are one log."""
    pairing = _Pairing(new.unknown)
    pairing.pair_the_alike(_all_missing(earlier_logs))
    plain: dict[int, Mend] = {}
    likely: dict[int, Mend] = {}
    missing: dict[int, Outline] = {}
    for earlier in earlier_logs:
        match = _Match(new, earlier, pairing.mends_among(earlier.missing))
        if match.has_unchanged_qsos:
            pairing.pair_the_rest(earlier, new)
            match = _Match(new, earlier, pairing.mends_among(earlier.missing))
        for mend in match.mends:
            if match.makes_plain(mend):
                plain[mend.old.number] = mend
            elif match.makes_likely(mend):
                likely[mend.old.number] = mend
        for outline in match.dropped():
            missing[outline.number] = outline
    return Findings(
        list(plain.values()),
        [mend for number, mend in likely.items() if number not in plain],
        [outline for number, outline in missing.items() if number not in plain and number not in likely],
    )


def _all_missing(earlier_logs: Iterable[EarlierLog]) -> list[Outline]:
    by_number = {}
    for earlier in earlier_logs:
        for outline in earlier.missing:
            by_number[outline.number] = outline
    return list(by_number.values())


class _Match:
    """How much the new file and one earlier file have in common."""

    def __init__(self, new: NewLog, earlier: EarlierLog, mends: list[Mend]) -> None:
        self.mends = mends
        self._new = new
        self._earlier = earlier
        # Nobody miskeys most of his calls, so similar calls alone are weak evidence.
        calls = sum(mend.changes_call for mend in mends)
        others = earlier.same + len(mends) - calls
        self._shared = others + min(calls, others + 2)
        self._is_most_of_earlier = 2 * self._shared > earlier.size
        self._is_most_of_new = 2 * self._shared > new.size
        self._is_half_of_earlier = 2 * self._shared >= earlier.size
        self.has_unchanged_qsos = earlier.same > 0 and (self._is_half_of_earlier or self._is_most_of_new)

    def makes_plain(self, mend: Mend) -> bool:
        if self.has_unchanged_qsos:
            return mend.minutes_apart <= FURTHEST_ZONE or _changes_date(mend, self._earlier, self._new)
        if mend.minutes_apart > FURTHEST_ZONE:
            return False  # a net that meets daily looks just so
        if mend.is_to_the_second:
            return self._is_most_of_earlier or self._is_most_of_new
        # A lone record is taken for a mend only of the file just before.
        return self._is_most_of_earlier and (len(self.mends) > 1 or self._earlier.is_latest)

    def makes_likely(self, mend: Mend) -> bool:
        if mend.minutes_apart > FURTHEST_ZONE:
            return self._is_most_of_earlier and len(self.mends) > 2
        return self._is_most_of_earlier or self._is_most_of_new

    def dropped(self) -> list[Outline]:
        """The earlier file's QSOs that the new one would have, if it were that file again."""
        if not self.has_unchanged_qsos and not any(map(self.makes_plain, self.mends)):
            return []
        if self._is_half_of_earlier:
            return self._earlier.missing
        # It is a part of the earlier file: of some days, which may lack a few, or of chosen QSOs, which lacks most.
        within = [outline for outline in self._earlier.missing if self._new.spans(outline)]
        if len(within) > self._shared:
            return []
        return within


def _changes_date(mend: Mend, earlier: EarlierLog, new: NewLog) -> bool:
    """Not if the new file only begins later and goes on longer."""
    return mend.minutes_apart % _DAY == 0 and (new.spans(mend.old) or mend.new.minute <= earlier.last_minute)


def _all_but_time(one: Outline) -> Hashable:
    return one.hunter, one.station, one.band, one.mode


def _calls_and_time(one: Outline) -> Hashable:
    return one.hunter, one.station, one.minute


def _all_but_calls(one: Outline) -> Hashable:
    return one.band, one.mode, one.minute


def _have_similar_calls(old: Outline, new: Outline) -> bool:
    if old.hunter == new.hunter:
        return _is_similar(old.station, new.station)
    return old.station == new.station and _is_similar(base_call(old.hunter), base_call(new.hunter))


def _is_similar(first: str, second: str) -> bool:
    """One slip apart, or two wrong characters."""
    if len(first) != len(second):
        return one_off(first, second)
    return sum(ours != theirs for ours, theirs in zip(first, second, strict=True)) <= 2


def _grouped(outlines: Iterable[Outline], key: Callable[[Outline], Hashable]) -> dict[Hashable, list[Outline]]:
    groups: dict[Hashable, list[Outline]] = {}
    for outline in outlines:
        groups.setdefault(key(outline), []).append(outline)
    return groups


class _Pairing:
    """Gives missing QSOs each its new record, the surest pairs first."""

    def __init__(self, unknown: Iterable[Outline]) -> None:
        self._free = {outline.number: outline for outline in unknown}
        self._mends: dict[int, Mend] = {}
        self._tried_loosely: set[int] = set()

    def mends_among(self, missing: Iterable[Outline]) -> list[Mend]:
        return [self._mends[old.number] for old in missing if old.number in self._mends]

    def pair_the_alike(self, missing: list[Outline]) -> None:
        """Pairs that differ in one thing, besides a shift of the whole log."""
        shift, shifted = self._commonest_shift(missing)
        if shifted > 2:
            self._pair(missing, _all_but_time, lambda old, new: old.minute == new.minute, shift)
            self._pair(missing, _calls_and_time, lambda *_: True, shift)
            self._pair(missing, _all_but_calls, _have_similar_calls, shift)
        self._pair(missing, _calls_and_time, lambda *_: True)
        self._pair(missing, _all_but_calls, _have_similar_calls)
        self._pair(missing, _all_but_time, lambda old, new: abs(old.minute - new.minute) <= CLOCK_ERROR)
        if abs(shift) <= FURTHEST_ZONE:
            self._pair(missing, _all_but_time, lambda old, new: old.minute == new.minute, shift)

    def pair_the_rest(self, earlier: EarlierLog, new_log: NewLog) -> None:
        """In a log that has surely come again, a call or a time may have changed by more."""

        def is_another_time(old: Outline, new: Outline) -> bool:
            mend = Mend(old, new)
            return mend.minutes_apart <= FURTHEST_ZONE or _changes_date(mend, earlier, new_log)

        def is_another_call(old: Outline, new: Outline) -> bool:
            return old.hunter == new.hunter or old.station == new.station

        missing = [old for old in earlier.missing if old.number not in self._tried_loosely]
        self._tried_loosely.update(old.number for old in missing)
        self._pair(missing, _all_but_time, is_another_time)
        self._pair(missing, _all_but_calls, is_another_call)

    def _commonest_shift(self, missing: Iterable[Outline]) -> tuple[int, int]:
        """The whole hours, as minutes, by which most QSOs have moved; and how many have."""

        def all_but_the_hour(one: Outline) -> Hashable:
            return _all_but_time(one), one.minute % _HOUR

        free = _grouped(self._free.values(), all_but_the_hour)
        shifts: Counter[int] = Counter()
        for old in missing:
            shifts.update(new.minute - old.minute for new in free.get(all_but_the_hour(old), [])[:_MOST_RIVALS])
        if not shifts:
            return 0, 0
        shift = max(shifts, key=lambda minutes: (shifts[minutes], -abs(minutes)))
        return shift, shifts[shift]

    def _pair(
        self,
        missing: Iterable[Outline],
        same: Callable[[Outline], Hashable],
        fits: Callable[[Outline, Outline], bool],
        shift: int = 0,
    ) -> None:
        """Among records that are the `same` in something, give each old one the nearest new one that `fits`."""
        unpaired = [old for old in missing if old.number not in self._mends]
        if not unpaired:
            return
        free = _grouped(self._free.values(), same)
        for old in unpaired:
            moved = old._replace(minute=old.minute + shift)
            rivals = free.get(same(moved), [])
            fitting = [new for new in rivals[:_MOST_RIVALS] if fits(moved, new)]
            if fitting:
                nearest = _nearest(moved, fitting)
                rivals.remove(nearest)
                del self._free[nearest.number]
                self._mends[old.number] = Mend(old, nearest)


def _nearest(old: Outline, rivals: Iterable[Outline]) -> Outline:
    return min(rivals, key=lambda new: (abs(new.minute - old.minute), abs(new.second - old.second)))
