"""Going through the tags of one record or header."""

from typing import Literal, NamedTuple

from compat.format_2.frozen.logs.adi.lengths import FAR, TAG, end_beyond_tag, value_in
from compat.format_2.frozen.logs.batch import WORDS, Memo, field_named
from compat.format_2.frozen.logs.limits import MAX_TAGS
from compat.format_2.frozen.logs.text import Decoder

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
        """The record or header that starts here. It is one long loop, because a call for each tag would slow it."""
        data = self._data
        fields: Fields = []
        empty = True
        doubtful = False
        counts_bytes = None
        next_tag = TAG.search(data, at)
        for _ in range(MAX_TAGS):
            if not next_tag:
                return Scan(fields, "", len(data), doubtful, counts_bytes)
            name, field, length = self._tags[next_tag[1]]
            at = next_tag.end()
            if name in HEADER_ENDS or (name == "EOR" and not empty):
                return Scan(fields, name, at, doubtful, counts_bytes)
            if length is not None or field:
                empty = False

            next_tag = TAG.search(data, at)
            stop = at + FAR
            if next_tag and next_tag.start() < stop:
                stop = next_tag.start()
            raw = data[at:stop]

            # The length of a free text may reach over the next tag, which is then a part of the text.
            if length and next_tag and field not in WORDS and (len(raw) < length or not raw.isascii()):
                if trust != "tags" and (end := end_beyond_tag(data, at, next_tag.start(), length)):
                    doubtful = True
                    if trust == "characters" or not _fills(raw, length) or self._tags[next_tag[1]].could_be_text:
                        raw = data[at:end]
                        next_tag = TAG.search(data, end)
                if not raw.isascii():
                    counts_bytes = _fills(raw, length)

            if not field:
                continue
            if length is None:
                fields.append((field, value_in(raw, FAR, self._decoder)))
            # Half a call, where the file breaks off, would pass for another station.
            elif next_tag or len(raw) >= length:
                fields.append((field, value_in(raw, length, self._decoder)))
        return Scan(fields, closer=None, end=at, doubtful=False, counts_bytes=None)


def _fills(raw: bytes, length: int) -> bool:
    """Whether the length, taken in bytes, covers the value and stops before the next tag."""
    return len(raw.rstrip()) <= length <= len(raw)


def _parse_tag(text: bytes) -> Tag:
    """From what stands between the angle brackets: NAME, NAME:LENGTH or NAME:LENGTH:TYPE."""
    name, _, rest = text.decode("latin-1").upper().partition(":")
    name = name.strip()
    digits = rest.partition(":")[0].strip()
    length = None
    if digits.isascii() and digits.isdigit():
        length = int(digits)
    return Tag(name, field_named(name), length)
