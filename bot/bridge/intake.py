"""Queues each change once, however many times and ways it comes."""

import time
from collections import deque

from bot.bridge.backlog import Backlog, QueuedChange
from bot.bridge.change import Change
from bot.bridge.records import RecordIdentity, identity_of, merged

# Copies come within seconds. What a logger sends again much later was sent on purpose, and goes to the bot again.
MEMORY_SECONDS = 600.0


class BridgeIntake:
    def __init__(self, backlog: Backlog) -> None:
        self._backlog = backlog
        self._recent: deque[QueuedChange] = deque()
        self._by_id: dict[str, QueuedChange] = {}  # the latest change of each
        self._by_identity: dict[RecordIdentity, QueuedChange] = {}  # of QSOs that stand
        for entry in backlog:
            self._remember(entry)

    def take(self, change: Change) -> None:
        self._forget_old()
        if change.id in self._by_id:
            self._take_next(change, self._by_id[change.id])
            return
        copy = self._earlier_copy(change)
        if copy:
            self._take_copy(change, copy)
        else:
            self._remember(self._backlog.add(change))

    def _earlier_copy(self, change: Change) -> QueuedChange | None:
        if change.action == "deleted":
            return None
        copy = self._by_identity.get(identity_of(change.record))
        # Two ids are two records, even if they look alike: one of them may be deleted.
        if copy and copy.change.id and change.id:
            return None
        return copy

    def _take_next(self, change: Change, latest: QueuedChange) -> None:
        """Another change of a record that its logger has named before."""
        was_deleted = latest.change.action == "deleted"
        if change.action == "deleted":
            is_repeat = was_deleted
        else:
            is_repeat = not was_deleted and change.record == latest.change.record
        if is_repeat:
            return
        if was_deleted:
            # N1MM tells of an edit by a deletion and a replacement. The QSO need never leave the bot.
            edit = change._replace(was=change.was or latest.change.was)
            self._remember(self._backlog.add(edit, instead_of=latest))
        else:
            self._remember(self._backlog.add(change))

    def _take_copy(self, change: Change, copy: QueuedChange) -> None:
        """The same QSO by another way, which may tell more or spell better."""
        known = copy.change
        whole = Change(
            known.action, merged(known.record, change.record), known.id or change.id, known.was or change.was
        )
        if whole == known:
            return
        if copy.number not in self._backlog.unannounced:
            whole = whole._replace(action="corrected")
        self._forget(copy)
        self._remember(self._backlog.add(whole, instead_of=copy))

    def _remember(self, entry: QueuedChange) -> None:
        change = entry.change
        self._recent.append(entry)
        if change.id:
            if change.id in self._by_id:
                self._forget(self._by_id[change.id])
            self._by_id[change.id] = entry
        if change.action != "deleted":
            self._by_identity[identity_of(change.record)] = entry

    def _forget(self, entry: QueuedChange) -> None:
        change = entry.change
        if change.id and self._by_id.get(change.id) is entry:
            del self._by_id[change.id]
        identity = identity_of(change.record)
        if self._by_identity.get(identity) is entry:
            del self._by_identity[identity]

    def _forget_old(self) -> None:
        long_ago = time.monotonic() - MEMORY_SECONDS
        while self._recent and self._recent[0].due < long_ago:
            self._forget(self._recent.popleft())
