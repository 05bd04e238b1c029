"""Telling of QSOs that were read in one way although they could be meant in another."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from compat.format_2.frozen.logs import values
from compat.format_2.frozen.logs.batch import Batch, Memo
from compat.format_2.frozen.logs.log import shorten
from compat.format_2.frozen.logs.times import is_end_of_day, parse_clock
from compat.format_2.frozen.radio.bands import BANDS, TWO_BANDS, band_of_frequency
from compat.format_2.frozen.radio.modes import parse_mode
from compat.format_2.frozen.radio.qso import Qso
from compat.format_2.frozen.refusal import Refusal

_MOST_NUMBERS = 5  # of records, in one note
_PLAIN_CLOCKS = re.compile(r"(?:(?:[01][0-9]|2[0-3])[0-5][0-9](?:[0-5][0-9])? )*+")


class _Doubt(NamedTuple):
    row: int
    kind: str
    written: str  # what the log says
    taken: str = ""  # what was made of it


class Doubts:
    """One note for each kind of doubt, with its first example and the numbers of its records."""

    def __init__(self, notes: list[Refusal]) -> None:
        self._notes = notes
        self._note_of: dict[str, Refusal] = {}
        self._numbers: dict[str, list[str]] = {}
        self._counts: Counter[str] = Counter()
        self._mode_doubts = Memo(_mode_doubt)

    def look_for(self, batch: Batch, qsos: list[Qso], numbers: Sequence[int]) -> None:
        """The rows, their QSOs and their records' numbers come in the same order."""
        for doubts in (_bands(batch, qsos), self._modes(batch, qsos), _clocks(batch), _completions(batch, qsos)):
            for doubt in doubts:
                self._tell(doubt, numbers[doubt.row])

    def _tell(self, doubt: _Doubt, number: int) -> None:
        kind = doubt.kind
        if kind not in self._note_of:
            self._note_of[kind] = Refusal(f"logs.{kind}", written=shorten(doubt.written), taken=doubt.taken)
            self._notes.append(self._note_of[kind])
            self._numbers[kind] = []
        self._counts[kind] += 1
        more = self._counts[kind] - _MOST_NUMBERS
        if more > 0:
            records = f"{', '.join(self._numbers[kind])} (+{more})"
        else:
            self._numbers[kind].append(str(number))
            records = ", ".join(self._numbers[kind])
        self._note_of[kind].facts["records"] = records

    def _modes(self, batch: Batch, qsos: list[Qso]) -> Iterator[_Doubt]:
        written = batch.first(("MODE", "SUBMODE"))
        if not any(self._mode_doubts.over(set(written))):
            return
        for row, (text, qso) in enumerate(zip(written, qsos, strict=True)):
            kind = self._mode_doubts[text]
            # Otherwise a known submode has settled it.
            if kind and qso.mode == values.any_mode(text):
                yield _Doubt(row, kind, text, qso.mode)


def _mode_doubt(text: str) -> str:
    if values.known_mode(text):
        return ""
    if parse_mode(values.any_mode(text)):
        return "mode_guessed"
    return "mode_unknown"


def _bands(batch: Batch, qsos: list[Qso]) -> Iterator[_Doubt]:
    bands = batch.column("BAND")
    frequencies = batch.column("FREQ")
    if not any(frequencies) and TWO_BANDS.keys().isdisjoint(map(str.strip, set(bands))):
        return
    for row, (band, frequency, qso) in enumerate(zip(bands, frequencies, qsos, strict=True)):
        low, high = BANDS[qso.band]
        if qso.freq and low <= float(qso.freq) * 1000 <= high:
            continue
        # Loggers write a zero where they don't know the frequency.
        if re.search("[1-9]", frequency):
            if band_of_frequency(frequency) != qso.band and not _lies_in(frequency, qso.band):
                yield _Doubt(row, "band_disagrees", frequency, qso.band)
        elif band.strip() in TWO_BANDS:
            yield _Doubt(row, "band_unclear", band, qso.band)


def _lies_in(megahertz: str, band: str) -> bool:
    low, high = BANDS[band]
    try:
        return low <= float(megahertz) * 1000 <= high
    except ValueError:
        return False


def _clocks(batch: Batch) -> Iterator[_Doubt]:
    clocks = batch.first(("TIME_ON", "TIME_OFF"))
    if _PLAIN_CLOCKS.fullmatch(" ".join([*clocks, ""])):
        return
    odd = {clock for clock in set(clocks) if clock.strip() and parse_clock(clock) is None}
    for row, clock in enumerate(clocks):
        if clock not in odd:
            continue
        if is_end_of_day(clock):
            yield _Doubt(row, "end_of_day", clock)
        else:
            yield _Doubt(row, "end_for_start", clock)


def _completions(batch: Batch, qsos: list[Qso]) -> Iterator[_Doubt]:
    if "QSO_COMPLETE" not in batch.places:
        return
    for row, mark in enumerate(batch.column("QSO_COMPLETE")):
        if mark.strip() == "?":
            yield _Doubt(row, "maybe_not_completed", qsos[row].call)
