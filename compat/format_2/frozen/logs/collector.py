"""From batches of records to a Log, whatever the format."""

from bisect import bisect_right
from collections.abc import Reversible, Sequence
from itertools import compress, repeat

from compat.format_2.frozen.logs.batch import Batch, Value
from compat.format_2.frozen.logs.details import QsoMaker
from compat.format_2.frozen.logs.doubts import Doubts
from compat.format_2.frozen.logs.essentials import Essentials, Examiner
from compat.format_2.frozen.logs.limits import check_records
from compat.format_2.frozen.logs.log import Log, Skipped, shorten

Windows = Sequence[tuple[int, int]]  # ranges of time, each from its first second to its last


class Collector:
    def __init__(self, keep: Windows | None) -> None:
        self.log = Log()
        self._examiner = Examiner()
        self._maker = QsoMaker()
        self._doubts = Doubts(self.log.notes)
        self._edges: list[int] | None = None
        if keep is not None:
            self._edges = _edges(keep)

    def add(self, batch: Batch) -> None:
        if not batch.rows:
            return
        log = self.log
        numbers: Sequence[int] = range(log.records + 1, log.records + 1 + len(batch.rows))
        check_records(numbers[-1])
        found = self._examiner.essentials(batch)
        faults = self._examiner.faults(batch, found)
        for row, fault in faults.items():
            log.skipped.append(Skipped(numbers[row], fault.reason, shorten(fault.text)))
        times = _without(found.times, faults)
        if not times:
            return
        first = min(times)
        last = max(times)
        log.read += len(times)
        log.span = _widened(log.span, first, last)
        log.own_calls |= set(_without(found.own_calls, faults)) - {""}

        kept = self._kept(found.times, first, last)
        for row in faults:
            kept[row] = False
        if all(kept):
            self._keep(batch, found, numbers)
        elif any(kept):
            self._keep(batch.only(kept), found.only(kept), list(compress(numbers, kept)))

    def _keep(self, batch: Batch, found: Essentials, numbers: Sequence[int]) -> None:
        if batch.complete:
            batch = batch.complete(batch)
        qsos = list(self._maker.qsos(batch, found))
        self._doubts.look_for(batch, qsos, numbers)
        self.log.qsos += qsos
        self.log.numbers += numbers

    def _kept(self, times: list[int], first: int, last: int) -> list[bool]:
        if self._edges is None:
            return [True] * len(times)
        # Logs are mostly in order, so most batches lie between the same two edges.
        passed = bisect_right(self._edges, first)
        if passed == bisect_right(self._edges, last):
            return [passed % 2 == 1] * len(times)
        return [passed % 2 == 1 for passed in map(bisect_right, repeat(self._edges), times)]


def _widened(span: tuple[int, int] | None, first: int, last: int) -> tuple[int, int]:
    if span is None:
        return first, last
    earliest, latest = span
    return min(first, earliest), max(last, latest)


def _edges(windows: Windows) -> list[int]:
    """Where keeping starts and stops, by turns: a time is inside when an odd number of edges are behind it."""
    edges: list[int] = []
    for first, last in sorted(windows):
        if first > last:
            continue
        if edges and first <= edges[-1]:
            edges[-1] = max(edges[-1], last + 1)
        else:
            edges += (first, last + 1)
    return edges


def _without(column: list[Value], rows: Reversible[int]) -> list[Value]:
    if not rows:
        return column
    rest = column.copy()
    for row in reversed(rows):
        del rest[row]
    return rest
