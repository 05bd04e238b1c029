"""The QSOs of a logbook, each worked out from its versions."""

from collections.abc import AsyncIterator, Iterable, Sequence
from operator import attrgetter

from core.grouping import grouped
from core.radio.entry import Entry
from core.rules.model.values import Span
from core.store.logbook import versions
from core.store.logbook.records import from_record
from core.store.logbook.versions import HunterMinute, Logbook, Version, VersionKind
from core.store.sqlite.connections import Sql

_MINUTES_A_PAGE = 2500
_BY_HAND = (VersionKind.BY_HAND, VersionKind.DELETED)
_REPLACING = (*_BY_HAND, VersionKind.REPLACED)


class StoredQso:
    """One QSO with its past."""

    __slots__ = ("entry", "id", "rows", "versions")

    def __init__(self, qso_id: int, rows: list[Version]) -> None:
        self.id = qso_id
        self.rows = rows
        self.versions = [row for row in rows if row.kind != VersionKind.MOVED]
        self.entry = _latest_form(self.versions)  # for a deleted one, as it stood then

    @property
    def is_deleted(self) -> bool:
        return self.versions[-1].kind == VersionKind.DELETED

    @property
    def is_set_by_hand(self) -> bool:
        """A confirmation that has come since makes no difference."""
        kinds = [version.kind for version in self.versions if version.kind != VersionKind.CONFIRMED]
        return bool(kinds) and kinds[-1] in _BY_HAND

    @property
    def is_only_confirmed(self) -> bool:
        """Known from LoTW or eQSL alone."""
        return all(version.kind == VersionKind.CONFIRMED for version in self.versions)

    @property
    def logged_entry(self) -> Entry:
        """As the logs last had it, whatever was then done by hand."""
        if not self.is_set_by_hand:
            return self.entry
        logged = [version for version in self.logged_versions if version.kind != VersionKind.CONFIRMED]
        return _latest_form(logged or self.versions[:1])

    @property
    def logged_versions(self) -> list[Version]:
        """Those that a file, a feed or a typed line says."""
        return [version for version in self.versions if version.kind not in _BY_HAND]

    @property
    def version_ids(self) -> list[int]:
        return [version.id for version in self.versions]


def entry_of(version: Version) -> Entry:
    return Entry(version.hunter, from_record(version.record))


def _latest_form(in_order: Sequence[Version]) -> Entry:
    """A version fills in and corrects the one before. An edit, or one with another key, replaces it."""
    entry = entry_of(in_order[0])
    for version in in_order[1:]:
        later = entry_of(version)
        if version.kind not in _REPLACING and later.key == entry.key:
            entry = Entry(entry.hunter, entry.qso.corrected_by(later.qso))
        else:
            entry = later
    return entry


def standing(rows: Iterable[Version]) -> dict[int, Entry]:
    """By id and in order of time, the QSOs that stand under the hunters and minutes whose rows these are."""
    here: dict[tuple[int, str, int], list[Version]] = {}
    for row in sorted(rows, key=attrgetter("minute", "id")):
        place = (row.minute, row.hunter, row.qso or row.id)
        if row.kind in (VersionKind.MOVED, VersionKind.DELETED):
            here.pop(place, None)
        else:
            here.setdefault(place, []).append(row)
    return {qso_id: _latest_form(in_order) for (_, _, qso_id), in_order in here.items()}


async def ever_in(sql: Sql, logbook: Logbook, minutes: Iterable[int]) -> list[StoredQso]:
    """The QSOs that are, or once were, in some minutes. Deleted ones too."""
    minutes = set(minutes)
    rows = await versions.in_minutes(sql, logbook, minutes)
    with_a_past = {row.qso for row in rows if row.qso}
    if with_a_past:
        other_minutes = set(await versions.minutes_of(sql, logbook, with_a_past)) - minutes
        elsewhere = await versions.in_minutes(sql, logbook, other_minutes)
        rows += [row for row in elsewhere if (row.qso or row.id) in with_a_past]
    return _stored_qsos(rows)


async def ever_at(sql: Sql, logbook: Logbook, places: set[HunterMinute]) -> list[StoredQso]:
    """As `ever_in`, but for one hunter in each minute."""
    if not places:
        return []
    rows = await versions.at_places(sql, logbook, places)
    with_a_past = {row.qso for row in rows if row.qso}
    if with_a_past:
        other_places = await versions.places_of(sql, logbook, with_a_past) - places
        elsewhere = await versions.at_places(sql, logbook, other_places)
        rows += [row for row in elsewhere if (row.qso or row.id) in with_a_past]
    return _stored_qsos(rows)


def _stored_qsos(rows: list[Version]) -> list[StoredQso]:
    found = []
    in_order = sorted(rows, key=attrgetter("id"))
    for qso_id, its_rows in grouped(in_order, lambda row: row.qso or row.id).items():
        if any(row.kind != VersionKind.MOVED for row in its_rows):
            found.append(StoredQso(qso_id, its_rows))
    return found


async def now_in(sql: Sql, logbook: Logbook, minutes: Sequence[int]) -> AsyncIterator[StoredQso]:
    """The QSOs whose latest version is in some minutes, read a page at a time. Deleted ones too."""
    for start in range(0, len(minutes), _MINUTES_A_PAGE):
        page = set(minutes[start : start + _MINUTES_A_PAGE])
        for stored in await ever_in(sql, logbook, page):
            if stored.versions[-1].minute in page:
                yield stored


async def during(sql: Sql, logbook: Logbook, span: Span) -> AsyncIterator[StoredQso]:
    async for stored in now_in(sql, logbook, await versions.minutes_in_use(sql, logbook, span)):
        yield stored
