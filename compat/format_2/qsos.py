"""Format 1's records as versions of QSOs.

Format 1 kept of a file only what was news, and fewer fields, so the files are read again for the rest. That adds
fields and sources, and files a QSO under the right applicant. It adds no QSO and removes none, which
is why today's readers may serve: a better reader can only fill those fields better.
"""

import logging
import zlib
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable
from functools import lru_cache
from itertools import groupby
from operator import itemgetter
from sqlite3 import Connection
from typing import NamedTuple

from compat.format_2.frozen.crosscheck.filing import station_entries
from compat.format_2.frozen.radio.callsigns import base_call
from compat.format_2.frozen.radio.countries import applicant_of
from compat.format_2.frozen.radio.entry import Entry, merge_entries
from compat.format_2.frozen.radio.qso import Qso
from compat.format_2.frozen.store.records import from_record, to_record
from compat.format_2.frozen.store.sources import BYTES_A_ROW, VersionIds
from compat.format_2.frozen.store.uploads import OWN
from compat.format_2.frozen.store.versions import IDS_AN_UPLOAD, Logbook, VersionKind, table_of
from core.logs import read_log
from core.refusal import Refusal

_READY = "upload IN (SELECT id FROM uploads WHERE state = 'ready')"
log = logging.getLogger(__name__)


class _Known(NamedTuple):
    id: int
    latest_version: int
    qso: Qso


class _Row(NamedTuple):
    hunter: str
    minute: int
    version: int
    qso: int | None
    record: str


class QsoMover:
    def __init__(self, connection: Connection) -> None:
        self.new_names: defaultdict[str, set[str]] = defaultdict(set)  # where each applicant's QSOs have gone
        self._db = connection
        self._versions_of: Counter[int] = Counter()  # by upload
        self._records_of = lru_cache(maxsize=1)(self._read_file)
        self._moved = 0
        self._total = 0

    def move_all(self) -> None:
        db = self._db
        (self._total,) = db.execute("SELECT coalesce(sum(records), 0) FROM uploads WHERE state = 'ready'").fetchone()
        own = db.execute("SELECT DISTINCT holder, hunter FROM upload_hunters WHERE award = '' ORDER BY 1").fetchall()
        db.execute("DELETE FROM upload_hunters")
        db.execute(f"DELETE FROM station_logs WHERE NOT {_READY}")
        db.execute("DELETE FROM uploads WHERE state = 'hidden'")
        for holder, rows in groupby(own, itemgetter(0)):
            self._move_own(holder, [hunter for _, hunter in rows])
        for award, station in db.execute("SELECT DISTINCT award, station FROM station_logs").fetchall():
            self._move_station(Logbook(award, station))

    def _move_own(self, holder: str, hunters: list[str]) -> None:
        by_holder: dict[str, dict[int, list[Entry]]] = {}
        for hunter in hunters:
            query = f"SELECT upload, record FROM old_qsos WHERE hunter = ? AND {_READY} ORDER BY upload, minute, number"
            for upload, record in self._db.execute(query, (hunter,)).fetchall():
                qso = from_record(record)
                applicant = applicant_of(qso.own_call or hunter)
                if base_call(applicant) != holder and not self._claim_beside(holder, applicant):
                    applicant = hunter
                self.new_names[hunter].add(applicant)
                by_holder.setdefault(base_call(applicant), {}).setdefault(upload, []).append(Entry(applicant, qso))
        for new_holder, by_upload in by_holder.items():
            known: dict[Hashable, _Known] = {}
            for upload, stored in sorted(by_upload.items()):
                in_file = self._own_in_file(upload, new_holder, nameless=stored[0].hunter)
                self._add_source(Logbook(OWN, new_holder), upload, stored, in_file, known)

    def _claim_beside(self, old_holder: str, applicant: str) -> bool:
        """Format 1 took the wrong part of some calls for the base call. False if the right one is another's."""
        holder = base_call(applicant)
        claim = "INSERT OR IGNORE INTO calls SELECT ?, user, ?, turn FROM calls WHERE holder = ?"
        self._db.execute(claim, (holder, applicant, old_holder))
        accounts = "SELECT count(DISTINCT account) FROM calls JOIN users ON id = user WHERE holder IN (?, ?)"
        return bool(self._db.execute(accounts, (holder, old_holder)).fetchone() == (1,))

    def _own_in_file(self, upload: int, holder: str, nameless: str) -> list[Entry]:
        entries = []
        for qso in self._records_of(upload):
            hunter = applicant_of(qso.own_call or nameless)
            if base_call(hunter) == holder:
                entries.append(Entry(hunter, qso))
        return entries

    def _move_station(self, logbook: Logbook) -> None:
        by_upload: dict[int, list[Entry]] = {}
        for (upload,) in self._db.execute("SELECT upload FROM station_logs WHERE award = ? AND station = ?", logbook):
            by_upload[upload] = []
        query = (
            "SELECT upload, hunter, record FROM old_station_qsos INDEXED BY station_qsos_by_station"
            f" WHERE award = ? AND station = ? AND {_READY} ORDER BY upload, minute, number"
        )
        for upload, hunter, record in self._db.execute(query, logbook):
            by_upload.setdefault(upload, []).append(Entry(hunter, from_record(record)))
        known: dict[Hashable, _Known] = {}
        for upload, stored in sorted(by_upload.items()):
            by_call: dict[str, list[Qso]] = {}
            for qso in self._records_of(upload):
                by_call.setdefault(qso.own_call or logbook.call, []).append(qso)
            in_file = station_entries(logbook.call, by_call)
            self._add_source(logbook, upload, self._refiled(stored, in_file), in_file, known)

    def _refiled(self, stored: list[Entry], in_file: list[Entry]) -> list[Entry]:
        """A station's record doesn't hold the hunter's call as it was logged, but the file does."""
        logged_then: dict[Hashable, list[str]] = {}
        for hunter, qso in in_file:
            logged_then.setdefault(qso.key, []).append(hunter)
        refiled = []
        for hunter, qso in stored:
            applicant = _same_station(hunter, logged_then.get(qso.key, []))
            self.new_names[hunter].add(applicant)
            refiled.append(Entry(applicant, qso))
        return refiled

    def _read_file(self, upload: int) -> list[Qso]:
        """Empty if the file went with its sender, or can't be read today."""
        (data,) = self._db.execute("SELECT data FROM uploads WHERE id = ?", (upload,)).fetchone()
        if not data:
            return []
        try:
            read = read_log(zlib.decompress(data)).qsos
        except Refusal as refusal:
            log.warning("Upload #%s keeps its QSOs, but its file can't be read again: %s", upload, refusal.key)
            return []
        return [Qso._make(getattr(qso, field) for field in Qso._fields) for qso in read]

    def _add_source(
        self, logbook: Logbook, upload: int, stored: list[Entry], in_file: list[Entry], known: dict[Hashable, _Known]
    ) -> None:
        unstored = merge_entries(in_file)
        rows = []
        said: dict[Hashable, Entry] = {}
        for entry in stored:
            key: Hashable = entry.key
            if key in unstored:
                entry = _with_new_fields(entry, unstored.pop(key))
            rows.append(self._new_version(upload, key, entry, known))
            said[key] = entry
        repeats = []
        for key, entry in unstored.items():
            if key not in known:
                continue  # format 1 skipped it
            said[key] = entry
            richer = _with_new_fields(Entry(entry.hunter, known[key].qso), entry)
            if richer.qso == known[key].qso:
                repeats.append(known[key].latest_version)
            else:
                rows.append(self._new_version(upload, key, richer, known))
        self._write(logbook, upload, rows, repeats, list(said.values()), news=len(stored))
        self._show_progress(len(stored))

    def _new_version(self, upload: int, key: Hashable, entry: Entry, known: dict[Hashable, _Known]) -> _Row:
        version = upload * IDS_AN_UPLOAD + self._versions_of[upload]
        self._versions_of[upload] += 1
        earlier = known.get(key)
        row = _Row(entry.hunter, entry.qso.time // 60, version, None, to_record(entry.qso))
        if not earlier:
            known[key] = _Known(version, version, entry.qso)
            return row
        known[key] = _Known(earlier.id, version, earlier.qso.corrected_by(entry.qso))
        return row._replace(qso=earlier.id)

    def _write(
        self, logbook: Logbook, upload: int, rows: list[_Row], repeats: list[int], said: list[Entry], news: int
    ) -> None:
        db = self._db
        station = logbook.call
        hunters = {row.hunter for row in rows}
        if logbook.is_own:
            station = ""
            hunters.update(entry.hunter for entry in said)
        db.executemany(
            f"INSERT INTO {table_of(logbook.award)}"
            " (award, station, upload, kind, hunter, minute, version, qso, record) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
            [(logbook.award, station, upload, VersionKind.LOGGED.value, *row) for row in sorted(rows)],
        )
        db.executemany(
            "INSERT OR IGNORE INTO upload_hunters VALUES (?, ?, ?, ?)",
            [(upload, logbook.award, hunter, base_call(hunter)) for hunter in sorted(hunters)],
        )
        runs = VersionIds.of([*repeats, *(row.version for row in rows)]).runs
        db.executemany("INSERT INTO source_versions VALUES (?, ?, ?, ?, ?)", [(upload, *logbook, *run) for run in runs])
        times = [entry.qso.time for entry in said] or [0]
        size = sum(len(row.record) for row in rows) + BYTES_A_ROW * (len(rows) + len(hunters) + len(runs))
        db.execute(
            "INSERT OR IGNORE INTO sources VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
            (*logbook, upload, min(times), max(times), len(said), news, size),
        )
        db.execute(
            "UPDATE station_logs SET records = ? WHERE (award, station, upload) = (?, ?, ?)",
            (len(said), *logbook, upload),
        )

    def _show_progress(self, more: int) -> None:
        total = max(self._total, 1)
        tenths_before = 10 * self._moved // total
        self._moved = min(self._moved + more, total)
        if 10 * self._moved // total > tenths_before:
            log.warning("Upgrading the database: %s of %s QSOs", self._moved, total)


def _with_new_fields(stored: Entry, in_file: Entry) -> Entry:
    """What format 1 didn't keep comes from the file. All else stays as it was scored."""
    read = in_file.qso
    if not read.extras and not read.qth and not read.county:
        return stored
    qso = stored.qso
    more = Qso(qso.call, qso.time, qso.band, qso.mode, qth=qso.qth or read.qth, county=qso.county or read.county)
    return Entry(stored.hunter, qso.corrected_by(more._replace(extras=read.extras)))


def _same_station(old_name: str, logged_then: Iterable[str]) -> str:
    """Of the applicants that a station logged in one minute and slot, the one that format 1 filed as `old_name`."""
    expected = applicant_of(old_name)
    if expected in logged_then:
        return expected
    alike = [hunter for hunter in logged_then if base_call(old_name) in hunter.split("/")]
    return next(iter(alike), expected)
