"""Where a value ends, given a length that counts bytes, or counts characters, or is wrong."""

import re

from compat.format_2.frozen.logs.limits import MAX_VALUE
from compat.format_2.frozen.logs.text import Decoder

FAR = 4 * MAX_VALUE  # bytes, beyond which nothing of a value is kept
TAG = re.compile(rb"<( ?[\w-]{1,80} ?(?::[^<>\n]{0,24})?|\w[^<>:\n]{1,80}:[0-9]{1,9}(?::\w)?)>")
_TAG_IS_NEXT = re.compile(rb"\s{0,99}(?:\Z|%b)" % TAG.pattern)
# What may stand between a value and the next tag, the surest first: a comment or a new line, signs, other words.
_AFTER_VALUE = (rb"[ \t]+//|[ \t]*[\r\n]", rb"[^\w\x80-\xff]*\Z", rb"\s")


def end_beyond_tag(data: bytes, start: int, tag: int, length: int) -> int | None:
    """The end of a value that holds the next tag as text. A length is believed that far only if it leads to a tag."""
    if length > 8 * FAR:
        return None
    before = data[start : min(tag, start + 4 * length)]
    if len(before.decode("utf-8", "surrogateescape")) >= length:
        return None
    ends = [start + length]
    if length <= MAX_VALUE:
        ends.insert(0, start + _bytes_in(data[start : start + 4 * length], length))
    for end in ends:
        if tag < end <= len(data) and _TAG_IS_NEXT.match(data, end):
            return end
    return None


def value_in(raw: bytes, length: int, decoder: Decoder) -> str:
    """The value in all that stands between two tags."""
    raw = raw[:FAR].rstrip()
    if len(raw) > length:
        raw = raw[: _end(raw, length)]
    if raw.isascii():
        return raw.decode().strip()
    return decoder.part(raw).strip()


def _end(raw: bytes, length: int) -> int:
    in_characters = _bytes_in(raw, length)
    if in_characters == len(raw):
        return in_characters
    for after in _AFTER_VALUE:
        for end in (length, in_characters):
            if re.match(after, raw[end:]):
                return end
    # The length stops in the middle of a word, so it is wrong.
    rest_of_line = re.split(rb"[\r\n]|\s//", raw[length:], maxsplit=1)[0]
    return length + len(rest_of_line)


def _bytes_in(raw: bytes, characters: int) -> int:
    return len(raw.decode("utf-8", "surrogateescape")[:characters].encode("utf-8", "surrogateescape"))
