"""What a logger's changes do to one logbook."""

import hashlib
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from core.jobs.logbook.final_results import FinalResults
from core.jobs.logbook.look_alikes import Records, hold_against_logbook, stored_near, taken_as_mends
from core.jobs.logbook.revising import Revision, no_revision, revision_of, with_details_of
from core.radio.callsigns import base_call
from core.radio.entry import Entry
from core.rules.model.values import Span
from core.store.logbook import doubts, feeds, logbooks, sources
from core.store.logbook.doubts import DoubtRow
from core.store.logbook.feeds import Clue, FeedRecord, Growth
from core.store.logbook.logbooks import StoredQso, entry_of
from core.store.logbook.records import to_record
from core.store.logbook.versions import HunterMinute, Version, VersionKind
from core.store.sqlite.connections import Sql

_MOST_VERSIONS = 50  # of one QSO. Each change reads them all, so a logger that keeps changing it is not followed


class LogbookStep(NamedTuple):
    """One change, as one logbook sees it."""

    record_id: str | None
    entry: Entry | None  # None if the record is deleted, or has gone to another logbook
    at: int
    freq: str = ""  # MHz, which a station's log doesn't keep
    was: Entry | None = None  # the logger's old call and time, as they would be filed here
    in_log: bool = False  # it came with others and with no id, as when a logger sends its whole log each time


class FeedUpdate:
    """`load` reads just the QSOs that the steps name, and `apply` works in memory. The outcome is in `growth`."""

    def __init__(self, growth: Growth, steps: list[LogbookStep], final: FinalResults | None = None) -> None:
        self.growth = growth
        self.added: dict[int, LogbookStep] = {}  # the new QSOs, by id
        self.doubts: list[DoubtRow] = []
        self.held_back_for = ""  # an award whose final results a change would have touched
        self.final = final or FinalResults()
        self._mends: dict[Hashable, int] = {}  # by a record's key, the stored QSO that it mends
        self._may_mend: dict[Hashable, StoredQso] = {}
        self.steps = steps
        self.changed: list[Entry] = []  # every form that came or went
        self.fresh: list[LogbookStep] = []  # those that brought a QSO which wasn't there in that form
        self._new_ids: Iterator[int] = iter(())
        self._qsos: dict[int, StoredQso] = {}
        self._ever_as: dict[Hashable, set[int]] = {}  # by each key that they have had
        self._by_old_name: dict[Hashable, list[StoredQso]] = {}  # as loaded, by a step's old call and minute
        self._records: dict[str, FeedRecord] = {}
        self._said: set[int] = set()  # by this feed
        self._at = 0

    def apply(self, new_ids: Iterator[int]) -> None:
        self._new_ids = new_ids
        for step in self.steps:
            self._at = step.at
            if step.entry:
                self._put(step, step.entry)
            elif step.record_id:
                self._delete(step.record_id)

    def may_depend_on(self, other: "FeedUpdate") -> bool:
        """Whether what it has loaded may be out of date, once another update is applied."""
        theirs = other.growth
        if theirs.logbook != self.growth.logbook:
            return False
        if theirs.sender.account == self.growth.sender.account:
            return True
        if theirs.taken_back or any(row.qso for row in theirs.rows):  # a record's id may lead to any stored QSO
            return True
        return any(entry.hunter in theirs.hunters for step in self.steps for entry in _entries_of(step))

    def clues(self, number: int) -> list[Clue]:
        """If none of these leads anywhere, there is nothing to load."""
        clues = []
        for step in self.steps:
            clue = Clue(number, self.growth.upload, step.record_id, *self.growth.logbook)
            if step.entry:
                place = _place_of(step.entry)
                clue = clue._replace(hunter=place.hunter, minute=place.minute)
            clues.append(clue)
            if step.was:
                clues.append(clue._replace(**_place_of(step.was)._asdict()))
        return clues

    async def load(self, sql: Sql) -> None:
        steps = self.steps
        feed = self.growth.upload
        logbook = self.growth.logbook
        account = self.growth.sender.account
        record_ids = {step.record_id for step in steps if step.record_id}
        records = []
        if feed and record_ids:
            records = await feeds.records_named(sql, feed, record_ids)
        places = {_place_of(entry) for step in steps for entry in _entries_of(step)}
        places.update(HunterMinute(record.hunter, record.minute) for record in records)
        version_ids = []
        keys = {step.entry.key for step in steps if step.entry}
        named = {record.qso for record in records}
        old_names = {_call_and_minute(step.was) for step in steps if step.was}
        for stored in await logbooks.ever_at(sql, logbook, places):
            has_old_name = _call_and_minute(stored.entry) in old_names
            if has_old_name and await sources.said_by_account(sql, logbook, account, stored.version_ids):
                self._by_old_name.setdefault(_call_and_minute(stored.entry), []).append(stored)
            if stored.id in named or has_old_name or not keys.isdisjoint(_keys_of(stored)):
                self._remember(stored)
                version_ids += stored.version_ids
        if feed and version_ids:
            self._said = await sources.said_by_upload(sql, logbook, feed, version_ids)
            records += await feeds.records_of_qsos(sql, feed, self._qsos)
        self._records = {record.id: record for record in records if record.qso in self._qsos}

    async def weigh_log(self, sql: Sql) -> None:
        """After `load`. Records that came together are held against the logbook as a file's are."""
        entries = {step.entry.key: step.entry for step in self.steps if step.entry and step.in_log}
        if not entries:
            return
        times = [entry.qso.time for entry in entries.values()]
        records = Records(Span(min(times), max(times)), {}, {}, {})
        for number, entry in enumerate(entries.values()):
            if stored := self._standing_as(entry) or self._once_as(entry, None):
                records.known[number] = entry
                records.known_as.update(dict.fromkeys(stored.version_ids, (stored.id, number)))
            else:
                records.unknown[number] = entry
        if not records.unknown:
            return
        logbook = self.growth.logbook
        near = await logbooks.ever_in(sql, logbook, (time // 60 for time in times))
        near += await stored_near(sql, logbook, records.unknown.values())
        lacked = {stored.id: stored for stored in near if stored.versions[0].id not in records.known_as}
        file = await hold_against_logbook(sql, logbook, await sources.of_logbook(sql, logbook), records, lacked)
        mends, in_doubt = await taken_as_mends(sql, file, lacked)
        for number, stored in mends.items():
            self._mends[records.unknown[number].key] = self._remember(stored).id
        self._may_mend = {records.unknown[number].key: stored for number, stored in in_doubt.items()}
        if mends and self.growth.upload:
            version_ids = [version for stored in mends.values() for version in stored.version_ids]
            self._said |= await sources.said_by_upload(sql, logbook, self.growth.upload, version_ids)

    def knows(self, record_id: str) -> bool:
        return record_id in self._records

    def has(self, entry: Entry) -> bool:
        return self._standing_as(entry) is not None

    def unclaimed_at(self, was: Entry) -> list[StoredQso]:
        """The QSOs with that call and minute that he has sent himself, and that have no record's id yet."""
        return [
            stored for stored in self._by_old_name.get(_call_and_minute(was), []) if not self._records_of(stored.id)
        ]

    def claim(self, record_id: str, stored: StoredQso) -> None:
        """From now on the record is this QSO, as if the logger had sent it."""
        if not stored.is_deleted and self._said.isdisjoint(stored.version_ids):
            self.growth.qsos += 1
        self._note(FeedRecord(record_id, stored.id, *_place_of(stored.entry), "", False))

    def _put(self, step: LogbookStep, entry: Entry) -> None:
        record = self._records.get(step.record_id or "")
        digest = _digest_of(entry)
        if not record:
            stored = self._put_by_key(step, entry)
        elif record.digest == digest:  # only sent again, so what a file has mended since then stands
            stored = self._without_own_deletion(self._qsos[record.qso])
        elif self._becomes_another_qso(record, entry):
            self._delete(record.id)
            stored = self._put_by_key(step, entry)
        else:
            stored = self._without_own_deletion(self._qsos[record.qso])
            if not record.digest:  # it came by file, which may have had more fields than the logger sends
                entry = with_details_of(stored.entry, entry)
            stored = self._revise(stored, step, entry, VersionKind.REPLACED)
        if step.record_id:
            latest = stored.versions[-1]
            self._note(FeedRecord(step.record_id, stored.id, latest.hunter, latest.minute, digest, False))

    def _becomes_another_qso(self, record: FeedRecord, entry: Entry) -> bool:
        """It is corrected into a QSO that is there already, or away from one that the logger has twice."""
        if standing := self._standing_as(entry):
            return standing.id != record.qso
        return self._has_twin(record)

    def _revise(self, stored: StoredQso, step: LogbookStep, entry: Entry, kind: VersionKind) -> StoredQso:
        revision = revision_of(stored, entry, kind)
        award = self.final.forbids(self.growth.logbook, stored, revision)
        if award or len(stored.versions) >= _MOST_VERSIONS:
            self.held_back_for = award or self.held_back_for
            revision = no_revision(stored, entry)
        return self._take(stored, step, revision)

    def _take(self, stored: StoredQso, step: LogbookStep, revision: Revision) -> StoredQso:
        before = stored.entry.key
        for version in stored.versions:
            if version.id in revision.repeats:
                self._say(version)
        for its_entry, its_kind in revision.new_versions:
            stored = self._add_version(stored, its_entry, its_kind)
        if stored.entry.key != before:
            self.fresh.append(step)
        return stored

    def _put_by_key(self, step: LogbookStep, entry: Entry) -> StoredQso:
        """With no known id, a record is the QSO that has, or once had, its calls, band, mode and minute."""
        stored = self._standing_as(entry) or self._once_as(entry, step.record_id)
        kind = VersionKind.LOGGED
        if not stored and entry.key in self._mends:
            stored = self._qsos[self._mends[entry.key]]
            entry = with_details_of(stored.logged_entry, entry)
            kind = VersionKind.MENDED
        if not stored:
            return self._add_qso(step, entry)
        if step.record_id:  # deleted in the logger, and then logged anew
            stored = self._without_own_deletion(stored)
        if self._said.isdisjoint(stored.version_ids):
            self.growth.qsos += 1
        record = to_record(entry.qso)
        is_sent_again = any(one.record == record and one.id in self._said for one in stored.logged_versions)
        is_outdated = entry.key != stored.entry.key and not stored.is_set_by_hand
        if kind == VersionKind.LOGGED and is_sent_again:
            return stored
        if kind == VersionKind.LOGGED and is_outdated:  # a logger may send an old record again, unlike an operator
            return self._take(stored, step, no_revision(stored, entry))
        if step.record_id or entry.qso.time != stored.entry.qso.time:  # another record, as for a second park
            joined = stored.entry.qso.joined_with(entry.qso)
            if entry.key == stored.entry.key and joined != stored.entry.qso.corrected_by(entry.qso):
                entry = entry._replace(qso=joined)
        return self._revise(stored, step, entry, kind)

    def _delete(self, record_id: str) -> None:
        record = self._records.get(record_id)
        if not record or record.is_deleted:
            return
        self._note(record._replace(is_deleted=True))
        stored = self._qsos[record.qso]
        if stored.is_deleted or self._has_twin(record):
            return
        if award := self.final.resting_on(self.growth.logbook, stored.entry):
            self.held_back_for = award
        else:
            self._add_version(stored, stored.entry, VersionKind.DELETED)
            self.growth.qsos -= 1

    def _without_own_deletion(self, stored: StoredQso) -> StoredQso:
        """N1MM edits by deleting and sending again, so a feed's deletion is taken back without a trace."""
        deletion = stored.versions[-1]
        if not stored.is_deleted or deletion.id not in self._said:
            return stored
        for row in stored.rows:
            if row.id == deletion.id and row in self.growth.rows:
                self.growth.rows.remove(row)
            elif row.id == deletion.id:
                self.growth.taken_back.append(row)
        back = StoredQso(stored.id, [row for row in stored.rows if row.id != deletion.id])
        self.growth.qsos += 1
        self.growth.times.append(back.entry.qso.time)
        self.changed.append(back.entry)
        return self._remember(back)

    def _standing_as(self, entry: Entry) -> StoredQso | None:
        for stored in self._all_ever_as(entry):
            if not stored.is_deleted and stored.entry.key == entry.key:
                return stored
        return None

    def _once_as(self, entry: Entry, record_id: str | None) -> StoredQso | None:
        """Not a QSO that another record of the logger's has been corrected into."""
        for stored in self._all_ever_as(entry):
            is_anothers = record_id and stored.entry.key != entry.key and self._records_of(stored.id)
            if not is_anothers:
                return stored
        return None

    def _all_ever_as(self, entry: Entry) -> list[StoredQso]:
        return [self._qsos[qso_id] for qso_id in sorted(self._ever_as.get(entry.key, ()), reverse=True)]

    def _records_of(self, qso_id: int) -> list[FeedRecord]:
        return [record for record in self._records.values() if record.qso == qso_id]

    def _has_twin(self, record: FeedRecord) -> bool:
        """A QSO that was logged twice is one here, and stays when one of the two records goes."""
        return any(other.id != record.id and not other.is_deleted for other in self._records_of(record.qso))

    def _add_qso(self, step: LogbookStep, entry: Entry) -> StoredQso:
        version = Version(*_place_of(entry), next(self._new_ids), None, VersionKind.LOGGED, to_record(entry.qso))
        self.fresh.append(step)
        self.added[version.id] = step
        old = self._may_mend.get(entry.key)
        if old and not self.final.resting_on(self.growth.logbook, old.entry):
            self.doubts.append(doubts.row_for(self.growth.logbook, old.id, old.entry, version.id, entry))
        self.growth.qsos += 1
        self.growth.rows.append(version)
        self._say(version)
        self.changed.append(entry)
        return self._remember(StoredQso(version.id, [version]))

    def _add_version(self, stored: StoredQso, entry: Entry, kind: VersionKind) -> StoredQso:
        place = _place_of(entry)
        version = Version(*place, next(self._new_ids), stored.id, kind, to_record(entry.qso))
        left = {HunterMinute(row.hunter, row.minute) for row in stored.rows} - {place}
        rows = [version] + [Version(*old, version.id, stored.id, VersionKind.MOVED, "") for old in left]
        self.growth.rows += rows
        self.growth.hunters.update(old.hunter for old in left)
        self._say(version)
        self.changed += [stored.entry, entry]
        return self._remember(StoredQso(stored.id, stored.rows + rows))

    def _say(self, version: Version) -> None:
        if version.id not in self._said:
            self._said.add(version.id)
            self.growth.said[version.id] = self._at
            self.growth.hunters.add(version.hunter)
            self.growth.times.append(entry_of(version).qso.time)

    def _note(self, record: FeedRecord) -> None:
        if self._records.get(record.id) != record:
            self._records[record.id] = record
            self.growth.records[record.id] = record
            self.growth.times.append(self._qsos[record.qso].entry.qso.time)

    def _remember(self, stored: StoredQso) -> StoredQso:
        self._qsos[stored.id] = stored
        for key in _keys_of(stored):
            self._ever_as.setdefault(key, set()).add(stored.id)
        return stored


def _place_of(entry: Entry) -> HunterMinute:
    return HunterMinute(entry.hunter, entry.qso.time // 60)


def _entries_of(step: LogbookStep) -> list[Entry]:
    return [entry for entry in (step.entry, step.was) if entry]


def _call_and_minute(entry: Entry) -> Hashable:
    return _place_of(entry), base_call(entry.qso.call)


def _keys_of(stored: StoredQso) -> set[Hashable]:
    return {entry_of(version).key for version in stored.versions}


def _digest_of(entry: Entry) -> str:
    return hashlib.blake2b(f"{entry.hunter} {to_record(entry.qso)}".encode(), digest_size=8).hexdigest()
