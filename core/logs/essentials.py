"""The call, time, band and mode that make a record a QSO, worked out a column at a time."""

import re
from collections.abc import Iterator
from itertools import compress, count, repeat
from operator import add, itemgetter, not_
from typing import NamedTuple

from core.logs import values
from core.logs.batch import OWN_CALLS, Batch, Memo
from core.logs.times import day_readings, midnight, parse_clock, parse_day
from core.radio.bands import band_of_frequency
from core.radio.callsigns import is_listener

# Stands for a day or a time that can't be read. Whatever is added to it, the sum stays below _EARLIEST.
_NEVER = -(10**12)
_EARLIEST = _NEVER // 2
_MINUTES = {f"{minute // 60:02}{minute % 60:02}": minute * 60 for minute in range(24 * 60)}
_SECONDS = {f"{second:02}": second for second in range(60)} | {"": 0}
_ODD_CALL = re.compile(r"\n(?![A-Z0-9][A-Z]?+[0-9][A-Z]{1,4}+\n)(.*+)(?=\n)")


class Essentials(NamedTuple):
    """Columns, in the order of a Qso's first fields."""

    calls: list[str]
    times: list[int]
    bands: list[str]
    modes: list[str]
    own_calls: list[str]

    def only(self, chosen: list[bool]) -> "Essentials":
        return Essentials._make(list(compress(column, chosen)) for column in self)


class Fault(NamedTuple):
    reason: str
    text: str


class Examiner:
    """Finds the essentials in the batches of one upload, remembering what each text meant."""

    def __init__(self) -> None:
        self._calls = Memo(values.worked_call)
        self._own_calls = Memo(values.own_call)
        self._days = Memo(_day_start)
        self._clocks = Memo(_clock)
        self._bands = Memo(values.band)
        self._frequencies = Memo[str, str](lambda text: band_of_frequency(text) or "")
        self._modes = Memo(values.any_mode)
        self._exact_modes = Memo(values.exact_mode)

    def essentials(self, batch: Batch) -> Essentials:
        own_calls = batch.first(OWN_CALLS, self._own_calls)
        if batch.origin.own_call:
            own_calls = [call or batch.origin.own_call for call in own_calls]
        return Essentials(self._call(batch), self._time(batch), self._band(batch), self._mode(batch), own_calls)

    def faults(self, batch: Batch, found: Essentials) -> dict[int, Fault]:
        """What is wrong with the rows that are no QSOs."""
        bad = set(_cards(batch, found))
        for column in (found.calls, found.bands, found.modes):
            if not all(column):
                bad.update(compress(count(), map(not_, column)))
        if min(found.times) < _EARLIEST:
            bad.update(_unreadable(found.times))
        return {row: self._fault(batch._replace(rows=[batch.rows[row]]), found, row) for row in sorted(bad)}

    def _fault(self, record: Batch, found: Essentials, row: int) -> Fault:
        if not found.calls[row]:
            call = _text(record, "CALL")
            return Fault("logs.listeners_card", call) if is_listener(values.any_call(call)) else _lacking("call", call)
        if found.times[row] < _EARLIEST:
            day = _text(record, "QSO_DATE", "QSO_DATE_OFF")
            if self._days[day] > _EARLIEST:
                return _lacking("time", _text(record, "TIME_ON", "TIME_OFF"))
            return Fault("logs.unclear_date", day) if day_readings(day) else _lacking("date", day)
        if not found.bands[row]:
            return _lacking("band", _text(record, "BAND", "FREQ"))
        if not found.modes[row]:
            return _lacking("mode", _text(record, "MODE", "SUBMODE"))
        return Fault("logs.listeners_card", found.calls[row])

    def _call(self, batch: Batch) -> list[str]:
        # Calls repeat too seldom for a memo to pay, and nearly all are fine as they stand.
        calls = batch.column("CALL")
        lines = "\n".join(["", *calls, ""])
        odd = _ODD_CALL.findall(lines) if lines.count("\n") == len(calls) + 1 else calls
        mended = {call: meant for call in odd if (meant := self._calls[call]) != call}
        return list(map(mended.get, calls, calls)) if mended else calls

    def _time(self, batch: Batch) -> list[int]:
        days = self._days.over(batch.column("QSO_DATE"))
        clocks = batch.column("TIME_ON")
        minutes = map(_MINUTES.get, map(itemgetter(slice(4)), clocks), repeat(_NEVER))
        seconds = map(_SECONDS.get, map(itemgetter(slice(4, None)), clocks), repeat(_NEVER))
        times: list[int] = list(map(add, days, map(add, minutes, seconds)))
        if min(times) > _EARLIEST:
            return times
        last_days, ends = batch.column("QSO_DATE_OFF"), batch.column("TIME_OFF")
        for row in _unreadable(times):
            last_day = self._days[last_days[row]]
            start = (days[row] if days[row] > _EARLIEST else last_day) + self._clocks[clocks[row]]
            end = (last_day if last_day > _EARLIEST else days[row]) + self._clocks[ends[row]]
            times[row] = start if start > _EARLIEST else end
        return times

    def _band(self, batch: Batch) -> list[str]:
        bands = self._bands.over(batch.column("BAND"))
        if all(bands):
            return bands
        return [band or self._frequencies[freq] for band, freq in zip(bands, batch.column("FREQ"), strict=True)]

    def _mode(self, batch: Batch) -> list[str]:
        if "SUBMODE" not in batch.places:
            return self._modes.over(batch.column("MODE"))
        return self._exact_modes.over(zip(batch.column("MODE"), batch.column("SUBMODE"), strict=True))


def _day_start(text: str) -> int:
    day = parse_day(text)
    return midnight(day) if day else _NEVER


def _clock(text: str) -> int:
    clock = parse_clock(text)
    return _NEVER if clock is None else clock


def _unreadable(times: list[int]) -> Iterator[int]:
    return compress(count(), map(_EARLIEST.__gt__, times))


def _cards(batch: Batch, found: Essentials) -> Iterator[int]:
    """SWL marks every record of a listener's own log. In anybody else's it marks a card from a listener."""
    if "SWL" in batch.places:
        for row, (mark, own) in enumerate(zip(batch.column("SWL"), found.own_calls, strict=True)):
            if mark.upper() in ("Y", "YES") and (not is_listener(own) if own else batch.origin.inbox):
                yield row


def _text(record: Batch, *fields: str) -> str:
    return record.first(fields)[0].strip()


def _lacking(essential: str, text: str) -> Fault:
    return Fault(f"logs.bad_{essential}" if text else f"logs.no_{essential}", text)
