"""A QSO as it is filed: seen from the hunter's side, under the applicant whom it scores for."""

from collections.abc import Hashable, Iterable
from typing import NamedTuple

from compat.format_2.frozen.radio.qso import Qso, QsoKey


class Entry(NamedTuple):
    hunter: str
    qso: Qso

    @property
    def key(self) -> tuple[str, QsoKey]:
        """Records with the same key are one QSO."""
        return self.hunter, self.qso.key


def merge_entries(entries: Iterable[Entry]) -> dict[Hashable, Entry]:
    """Fold records, oldest first, into one a QSO."""
    merged: dict[Hashable, Entry] = {}
    for entry in entries:
        key = entry.key
        if key in merged:
            merged[key] = Entry(entry.hunter, merged[key].qso.corrected_by(entry.qso))
        else:
            merged[key] = entry
    return merged
