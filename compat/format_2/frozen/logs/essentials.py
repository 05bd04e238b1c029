"""The call, time, band and mode that make a record a QSO, worked out a column at a time."""

from collections.abc import Iterator
from itertools import compress, count
from operator import not_
from typing import NamedTuple

from compat.format_2.frozen.logs import values
from compat.format_2.frozen.logs.batch import OWN_CALLS, Batch, Memo
from compat.format_2.frozen.logs.columns import Mender
from compat.format_2.frozen.logs.times import day_readings, is_end_of_day, midnight, parse_clock, parse_day
from compat.format_2.frozen.radio.bands import TWO_BANDS, band_of_frequency
from compat.format_2.frozen.radio.callsigns import is_listener
from compat.format_2.frozen.radio.qso import DAY

# Stands for a day or a time that can't be read. Whatever is added to it, the sum stays below _EARLIEST.
_NEVER = -(10**12)
_EARLIEST = _NEVER // 2
_MINUTES = {f"{minute // 60:02}{minute % 60:02}": minute * 60 for minute in range(24 * 60)}
_SECONDS = {f"{second:02}": second for second in range(60)} | {"": 0}
# The commonest shape of a call. Some listeners' numbers have it too.
_USUAL_CALL = r"(?!DE|HE)[A-Z0-9][A-Z]?+[0-9][A-Z]{1,4}+(?:/[PM])?+"


def _by_hexadecimal_pair(limit: int, seconds_each: int) -> list[int]:
    """For each byte, the seconds that its two hexadecimal digits stand for on a clock: 0x59 is 59 of the unit."""
    seconds = [_NEVER] * 256
    for number in range(limit):
        seconds[int(str(number), 16)] = number * seconds_each
    return seconds


_HOUR_IN = _by_hexadecimal_pair(24, 3600)
_MINUTE_IN = _by_hexadecimal_pair(60, 60)
_SECOND_IN = _by_hexadecimal_pair(60, 1)


class Essentials(NamedTuple):
    """Columns, in the order of a Qso's first fields."""

    calls: list[str]
    times: list[int]
    bands: list[str]
    modes: list[str]
    own_calls: list[str]

    def only(self, chosen: list[bool]) -> "Essentials":
        return Essentials._make(list(compress(column, chosen)) for column in self)


class SkipReason(NamedTuple):
    reason: str
    text: str


class Examiner:
    """Finds the essentials in the batches of one upload, remembering what each text meant."""

    def __init__(self) -> None:
        self._calls = Mender(_USUAL_CALL, values.worked_call)
        self._own_calls = Memo(values.own_call)
        self._days = Memo(_day_start)
        self._clocks = Memo(_clock)
        self._bands = Memo(values.band)
        self._frequencies = Memo[str, str](lambda text: band_of_frequency(text.strip("\0")) or "")
        self._modes = Memo(values.any_mode)
        self._exact_modes = Memo(values.exact_mode)

    def essentials(self, batch: Batch) -> Essentials:
        own_calls = batch.first(OWN_CALLS, self._own_calls)
        if batch.origin.own_call:
            own_calls = [call or batch.origin.own_call for call in own_calls]
        calls = self._calls.over(batch.column("CALL"))
        return Essentials(calls, self._time(batch), self._band(batch), self._mode(batch), own_calls)

    def faults(self, batch: Batch, found: Essentials) -> dict[int, SkipReason]:
        """What is wrong with the rows that are no QSOs."""
        uncompleted = _uncompleted(batch)
        bad = uncompleted.union(_cards(batch, found))
        for column in (found.calls, found.bands, found.modes):
            if not all(column):
                bad.update(compress(count(), map(not_, column)))
        if min(found.times) < _EARLIEST:
            bad.update(_unreadable(found.times))
        faults = {row: self._fault(batch, found, row) for row in sorted(bad)}
        for row in uncompleted:
            faults[row] = SkipReason("logs.not_completed", "")
        return faults

    def _fault(self, batch: Batch, found: Essentials, row: int) -> SkipReason:
        record = batch._replace(rows=[batch.rows[row]])
        if not found.calls[row]:
            call = _text(record, "CALL")
            if is_listener(values.any_call(call)):
                return SkipReason("logs.listeners_card", call)
            return _lacking("call", call)
        if found.times[row] < _EARLIEST:
            day = _text(record, "QSO_DATE", "QSO_DATE_OFF")
            if self._days[day] > _EARLIEST:
                return _lacking("time", _text(record, "TIME_ON", "TIME_OFF"))
            if day_readings(day):
                return SkipReason("logs.unclear_date", day)
            return _lacking("date", day)
        if not found.bands[row]:
            return _lacking("band", _text(record, "BAND", "FREQ"))
        if not found.modes[row]:
            return _lacking("mode", _text(record, "MODE", "SUBMODE"))
        return SkipReason("logs.listeners_card", found.calls[row])

    def _time(self, batch: Batch) -> list[int]:
        days = self._days.over(batch.column("QSO_DATE"))
        clocks = batch.column("TIME_ON")
        times = _plain_times(days, clocks)
        if min(times) > _EARLIEST:
            return times
        dates_off = batch.column("QSO_DATE_OFF")
        clocks_off = batch.column("TIME_OFF")
        for row in _unreadable(times):
            # Either date stands in for the other, and the end of the QSO for its start.
            day_on = days[row]
            day_off = self._days[dates_off[row]]
            if day_on < _EARLIEST:
                day_on = day_off
            elif day_off < _EARLIEST:
                day_off = day_on
            times[row] = day_on + self._clocks[clocks[row]]
            if times[row] < _EARLIEST:
                times[row] = day_off + self._clocks[clocks_off[row]]
        return times

    def _band(self, batch: Batch) -> list[str]:
        written = batch.column("BAND")
        bands = self._bands.over(written)
        if all(bands) and TWO_BANDS.keys().isdisjoint(written):
            return bands
        return list(map(self._band_of, written, bands, batch.column("FREQ")))

    def _band_of(self, written: str, band: str, frequency: str) -> str:
        """The frequency counts where the band is missing, or is a figure such as 10 that could mean two."""
        if not band or (written in TWO_BANDS and self._frequencies[frequency] in TWO_BANDS[written]):
            return self._frequencies[frequency]
        return band

    def _mode(self, batch: Batch) -> list[str]:
        if "SUBMODE" not in batch.places:
            return self._modes.over(batch.column("MODE"))
        return self._exact_modes.over(zip(batch.column("MODE"), batch.column("SUBMODE"), strict=True))


def _plain_times(days: list[int], clocks: list[str]) -> list[int]:
    """Each day's start and its HHMM or HHMMSS added up. Any other clock makes the sum fall below _EARLIEST."""
    digits = "".join(clocks)
    if set(map(len, clocks)) == {len("HHMMSS")} and digits.isascii() and digits.isdigit():
        # Read as hexadecimal, each pair of digits is one byte, so no text has to be cut up.
        pairs = bytes.fromhex(digits)
        parts = zip(days, pairs[0::3], pairs[1::3], pairs[2::3], strict=True)
        return [day + _HOUR_IN[hour] + _MINUTE_IN[minute] + _SECOND_IN[second] for day, hour, minute, second in parts]
    return [
        day + _MINUTES.get(clock[:4], _NEVER) + _SECONDS.get(clock[4:], _NEVER)
        for day, clock in zip(days, clocks, strict=True)
    ]


def _day_start(text: str) -> int:
    day = parse_day(text)
    if day is None:
        return _NEVER
    return midnight(day)


def _clock(text: str) -> int:
    if is_end_of_day(text):
        return DAY
    clock = parse_clock(text)
    if clock is None:
        return _NEVER
    return clock


def _unreadable(times: list[int]) -> Iterator[int]:
    """The rows whose time is below _EARLIEST. For speed, no Python code runs for a row."""
    return compress(count(), map(_EARLIEST.__gt__, times))


def _cards(batch: Batch, found: Essentials) -> Iterator[int]:
    """The rows that are cards from listeners: marked SWL, in a log that isn't a listener's own."""
    if "SWL" not in batch.places:
        return
    for row, (mark, own_call) in enumerate(zip(batch.column("SWL"), found.own_calls, strict=True)):
        if mark in ("", "N") or not values.is_yes(mark):
            continue
        if own_call:
            is_card = not is_listener(own_call)
        else:
            is_card = batch.origin.inbox
        if is_card:
            yield row


def _uncompleted(batch: Batch) -> set[int]:
    """The rows that the log itself marks as not completed, or as not claimed in a contest."""
    rows: set[int] = set()
    for field, is_void in (("QSO_COMPLETE", _is_no_or_nil), ("CLAIMEDQSO", values.is_no), ("XQSO", values.is_yes)):
        if field in batch.places:
            marks = batch.column(field)
            void = set(filter(is_void, set(marks)))
            rows.update(compress(count(), map(void.__contains__, marks)))
    return rows


def _is_no_or_nil(mark: str) -> bool:
    return values.is_no(mark) or mark.strip().upper() == "NIL"


def _text(record: Batch, *fields: str) -> str:
    return record.first(fields)[0].strip()


def _lacking(essential: str, text: str) -> SkipReason:
    if text:
        return SkipReason(f"logs.bad_{essential}", text)
    return SkipReason(f"logs.no_{essential}", "")
