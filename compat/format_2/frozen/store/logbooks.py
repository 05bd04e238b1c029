"""The QSOs of a logbook, each worked out from its versions."""

from collections.abc import Iterable, Sequence
from operator import attrgetter

from compat.format_2.frozen.radio.entry import Entry
from compat.format_2.frozen.store.records import from_record
from compat.format_2.frozen.store.versions import Version, VersionKind

_BY_HAND = (VersionKind.BY_HAND, VersionKind.DELETED)
_REPLACING = (*_BY_HAND, VersionKind.REPLACED)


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
