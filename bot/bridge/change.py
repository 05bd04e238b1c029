"""What a logger did to its log."""

import hashlib
from typing import Literal, NamedTuple

from core.logs.batch import Record

_MAX_ID = 100  # characters, by the protocol

Action = Literal["logged", "corrected", "deleted"]


class Change(NamedTuple):
    action: Action
    record: Record  # of a deleted QSO, only enough to name it on the screen
    id: str | None = None  # the logger's own; a deletion always has one
    was: Record | None = None  # what the logger says of the QSO before this change, for a bot that never saw its id


def record_id(logger: str, own_id: str) -> str:
    """An id that no other kind of logger can give."""
    whole = f"{logger}:{own_id}"
    if len(whole) <= _MAX_ID and whole.isprintable():
        return whole
    return f"{logger}:{digest(own_id)}"


def digest(text: str) -> str:
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=10).hexdigest()
