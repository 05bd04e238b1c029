"""Going through the tags of one record or header."""

from typing import Literal, NamedTuple

from core.logs.adi.lengths import FAR, TAG, end_beyond_tag, value_in
from core.logs.batch import WORDS, Memo, field_named
from core.logs.limits import MAX_TAGS
from core.logs.text import Decoder

HEADER_ENDS = ("EOH", "EH")

Fields = list[tuple[str, str]]
# What to go by when a length may reach over the next tag: the length in bytes, in characters, or the tag.
Trust = Literal["bytes", "characters", "tags"]


class Tag(NamedTuple):
    name: str
    field: str | None
    length: int | None

    @property
    def could_be_text(self) -> bool:
        return self.length is None and self.name not in ("EOR", *HEADER_ENDS)


class Scan(NamedTuple):
    fields: Fields  # those that are wanted, in the file's order
    closer: str | None  # the closing tag's name; empty at the end of the file, and None if it never came
    end: int
    doubtful: bool  # with another Trust it would come out differently
    counts_bytes: bool | None  # if any value could tell


class Scanner:
    def __init__(self, data: bytes, decoder: Decoder) -> None:
        self._data = data
        self._decoder = decoder
        self._tags = Memo(_parse_tag)

    def scan(self, at: int, trust: Trust) -> Scan:
        data, fields = self._data, Fields()
        empty, doubtful, counts_bytes = True, False, None
        found = TAG.search(data, at)
        for _ in range(MAX_TAGS):
            if not found:
                return Scan(fields, "", len(data), doubtful, counts_bytes)
            name, field, length = self._tags[found[1]]
            at = found.end()
            if name in HEADER_ENDS or (name == "EOR" and not empty):
                return Scan(fields, name, at, doubtful, counts_bytes)
            empty = empty and length is None and not field
            found = TAG.search(data, at)
            raw = data[at : min(found.start(), at + FAR) if found else at + FAR]
            if length and found and field not in WORDS and (len(raw) < length or not raw.isascii()):
                end = end_beyond_tag(data, at, found.start(), length) if trust != "tags" else None
                doubtful = doubtful or end is not None
                if end and (trust != "bytes" or not _fills(raw, length) or self._tags[found[1]].could_be_text):
                    raw, found = data[at:end], TAG.search(data, end)
                counts_bytes = counts_bytes if raw.isascii() else _fills(raw, length)
            # Half a call, where the file breaks off, would pass for another station.
            if field and (found or len(raw) >= (length or 0)):
                fields.append((field, value_in(raw, FAR if length is None else length, self._decoder)))
        return Scan(fields, None, at, False, None)


def _fills(raw: bytes, length: int) -> bool:
    return len(raw.rstrip()) <= length <= len(raw)


def _parse_tag(text: bytes) -> Tag:
    """From what stands between the angle brackets."""
    name, length, *_ = (part.strip() for part in (*text.decode("latin-1").upper().split(":"), ""))
    return Tag(name, field_named(name), int(length) if length.isascii() and length.isdigit() else None)
