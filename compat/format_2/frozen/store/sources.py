"""Which upload says which versions of a logbook's QSOs."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence
from typing import NamedTuple

BYTES_A_ROW = 40  # about what a row takes beside its record, with its index


class Run(NamedTuple):
    first: int
    last: int


class VersionIds:
    """A set of ids, kept as runs of consecutive ones."""

    def __init__(self, runs: Iterable[Sequence[int]] = ()) -> None:
        self.runs: list[Run] = []
        for first, last in sorted(runs, key=tuple):
            if self.runs and first <= self.runs[-1].last + 1:
                self.runs[-1] = Run(self.runs[-1].first, max(last, self.runs[-1].last))
            else:
                self.runs.append(Run(first, last))
        self._firsts = [run.first for run in self.runs]

    @classmethod
    def of(cls, ids: Iterable[int]) -> "VersionIds":
        return cls((one, one) for one in ids)

    def __contains__(self, version: int) -> bool:
        after = bisect_right(self._firsts, version)
        return after > 0 and version <= self.runs[after - 1].last
