"""The versions of QSOs: the rows of the two large tables.

A QSO is its versions, oldest first, each said by one or more sources. Nothing is ever changed in place: a correction
or a deletion is one more version, so taking a source away leaves just what the others say.

A version lies under its hunter and minute. Under every other hunter and minute that its QSO has had, it has a MOVED
row. So the rows of one hunter and minute are enough to tell which QSOs stand there.
"""

from enum import IntEnum
from typing import NamedTuple

from compat.format_2.frozen.store.uploads import OWN

COLUMNS = "hunter, minute, version, qso, kind, record"
IDS_AN_UPLOAD = 100_000_000  # a version's id is its upload's times this, plus its number in the upload


class Logbook(NamedTuple):
    """A holder's own log, or an event station's log in one award."""

    award: str  # OWN for an own log
    call: str  # a base call

    @property
    def is_own(self) -> bool:
        return self.award == OWN


class VersionKind(IntEnum):
    LOGGED = 0  # in a file or a feed, or typed
    MENDED = 1  # in a file that has the QSO with another call, band, mode or time than before
    BY_HAND = 2
    DELETED = 3
    MOVED = 4  # no version: the QSO is now under another hunter or minute
    REPLACED = 5  # a logger's own correction, which leaves nothing of the version before


class Version(NamedTuple):
    hunter: str
    minute: int
    id: int
    qso: int | None  # the QSO's id; None in its first version, whose own id that is
    kind: int
    record: str


def table_of(award: str) -> str:
    if award == OWN:
        return "qsos"
    return "station_qsos"
