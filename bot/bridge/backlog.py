"""The queue: the changes that the bot has yet to take, in their order, and what was taken from followed files."""

import json
import time
from collections import OrderedDict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from bot.bridge.change import Change
from bot.bridge.console import Console
from bot.bridge.journal import Journal, Line

# How long a change waits for its other copies, and a deletion for the QSO that replaces it.
SETTLE_SECONDS = 1.0
_DISK_RETRY_SECONDS = 5.0


@dataclass(frozen=True, eq=False)
class QueuedChange:
    number: int
    change: Change
    due: float  # by the monotonic clock

    @property
    def is_due(self) -> bool:
        return self.due <= time.monotonic()


class Backlog:
    """Lives in memory, and notes every step in the journal. While the disk fails, it goes on without it."""

    def __init__(self, journal: Journal, console: Console) -> None:
        self._journal = journal
        self._console = console
        self._entries: OrderedDict[int, QueuedChange] = OrderedDict()
        self._followed: dict[str, str] = {}  # for each QSO of a followed file, a digest of its record
        self._disk_retry: float | None = None  # set while the journal lags behind
        self.unannounced: OrderedDict[int, QueuedChange] = OrderedDict()  # those that have had no line on the screen
        self._load()
        self._last_number = max(self._entries, default=0)
        journal.rewrite(self._as_lines())

    def __len__(self) -> int:
        return len(self._entries)

    def __iter__(self) -> Iterator[QueuedChange]:
        return iter(self._entries.values())

    def holds(self, entry: QueuedChange) -> bool:
        """False once it has been delivered or replaced."""
        return self._entries.get(entry.number) is entry

    def add(self, change: Change, instead_of: QueuedChange | None = None) -> QueuedChange:
        """At the end, or in the place of an entry that still waits."""
        if instead_of and self.holds(instead_of):
            number = instead_of.number
        else:
            self._last_number += 1
            number = self._last_number
        entry = QueuedChange(number, change, time.monotonic() + SETTLE_SECONDS)
        self._entries[number] = entry
        self.unannounced[number] = entry
        self._note(_line_for(entry))
        return entry

    def remove(self, entries: Iterable[QueuedChange]) -> None:
        numbers = [entry.number for entry in entries]
        for number in numbers:
            del self._entries[number]
            self.unannounced.pop(number, None)
        self._note({"delivered": numbers})

    def was_followed(self, qso: str, version: str) -> bool:
        return self._followed.get(qso) == version

    def note_followed(self, qso: str, version: str) -> None:
        self._followed[qso] = version
        self._note({"followed": {qso: version}})

    def save(self) -> None:
        """Make all that was noted safe from a power cut. To be called often."""
        try:
            if self._disk_retry is None:
                self._journal.sync()
                if self._journal.is_bloated:
                    self._journal.rewrite(self._as_lines())
            elif self._disk_retry <= time.monotonic():
                self._journal.rewrite(self._as_lines())
                self._disk_retry = None
                self._console.tell_state("disk", "bridge.disk_works")
        except OSError as error:
            self._disk_failed(error)

    def _note(self, line: Line) -> None:
        if self._disk_retry is not None:
            return
        try:
            self._journal.append(line)
        except OSError as error:
            self._disk_failed(error)

    def _disk_failed(self, error: OSError) -> None:
        self._disk_retry = time.monotonic() + _DISK_RETRY_SECONDS
        self._console.tell_state("disk", "bridge.disk_fails", path=self._journal.path, cause=error.strerror)

    def _as_lines(self) -> list[Line]:
        return [{"followed": self._followed}, *map(_line_for, self)]

    def _load(self) -> None:
        is_damaged = False
        for line in self._journal.read():
            try:
                self._replay(json.loads(line))
            except (ValueError, TypeError, KeyError):
                is_damaged = True
        if is_damaged:
            self._console.tell("bridge.queue_damaged", path=self._journal.keep_copy())

    def _replay(self, line: Line) -> None:
        if "followed" in line:
            self._followed.update(line["followed"])
        elif "delivered" in line:
            for number in line["delivered"]:
                self._entries.pop(number, None)
        else:
            number = int(line["number"])
            self._entries[number] = QueuedChange(number, Change(**line["change"]), due=time.monotonic())


def _line_for(entry: QueuedChange) -> Line:
    return {"number": entry.number, "change": entry.change._asdict()}
