"""From bytes to text, when nothing says which encoding they are in."""

import codecs
import re
from collections import Counter
from functools import cached_property

_POLISH = "ąćęłńóśźż"
_RUSSIAN = "абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґў"
# A code page, and the letters of one language that is written in it. The earlier one wins a tie.
_LANGUAGES = (
    ("cp1250", _POLISH),
    ("iso8859-2", _POLISH),
    ("cp1252", "äöüß"),
    ("cp1250", "áčďéěíňóřšťúůýž"),
    ("cp1252", "àâçéèêëîïôùûœ"),
    ("cp1252", "áéíóúñüãõçêàèìòù"),
    ("cp1252", "åäöæøé"),
    ("cp1250", "áäčďéíĺľňóôšťúýžćđ"),
    ("cp1250", "áéíóöőúüű"),
    ("cp1250", "ăâîşţ"),
    ("cp852", _POLISH),
    ("cp1251", _RUSSIAN),
)
_SIGNS = "°–—„“”‘’…€\xa0"
_ASCII = bytes(range(128))
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 1 << 18
_STEP = 1 << 20


def decode(data: bytes) -> str:
    """A whole text file. Its lines need not all be in one encoding."""
    data = narrow(data)
    return Decoder(data).lines(data)


def narrow(data: bytes) -> bytes:
    """The same text with one byte to an ASCII character: UTF-16 and UTF-32 become UTF-8, and lose their mark."""
    encoding = _wide_encoding(data)
    if not encoding:
        return data.removeprefix(codecs.BOM_UTF8)
    steps = (data[at : at + _STEP] for at in range(0, len(data), _STEP))
    return b"".join(text.encode() for text in codecs.iterdecode(steps, encoding, "replace"))


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:2000:2], data[1:2000:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return encoding
    return None


class Decoder:
    """Decodes parts of one file, each by itself, because logs that grew in several programs mix encodings."""

    def __init__(self, data: bytes) -> None:
        self._data = data

    def lines(self, raw: bytes) -> str:
        try:
            return raw.decode()
        except UnicodeDecodeError:
            return "".join(map(self.part, raw.splitlines(keepends=True)))

    def part(self, raw: bytes) -> str:
        """A line or a field: UTF-8 if it can be, else in the code page that spells words of one language."""
        if _is_utf8(raw):
            return raw.decode()
        letters = raw.translate(None, _ASCII)
        fitting = (page for page, alphabet in self._languages if not letters.translate(None, alphabet))
        if page := next((page for page in fitting if _misfits(page, raw) == 0), None):
            return raw.decode(page, "replace")
        words = re.split(rb"([\0-\x2f:-@]+)", raw)
        if any(not word.isascii() and _is_utf8(word) for word in words):
            return "".join(word.decode("utf-8" if _is_utf8(word) else self._page, "replace") for word in words)
        return raw.decode(self._page, "replace")

    @property
    def _page(self) -> str:
        return self._languages[0][0]

    @cached_property
    def _languages(self) -> list[tuple[str, bytes]]:
        """Code pages with their alphabets, first those that explain most of the file."""
        first = re.search(rb"[\x80-\xff]", self._data)
        start = max(first.start() - 20, 0) if first else 0
        words = re.findall(rb"[A-Za-z\x80-\xff]+", self._data[start : start + _SAMPLE])
        sample = b" ".join(word for word in set(words) if not _is_utf8(word))
        counts = Counter(sample.translate(None, _ASCII))
        languages = [(page, (own + own.upper() + _SIGNS).encode(page, "ignore")) for page, own in _LANGUAGES]
        return sorted(languages, key=lambda one: _misfits(one[0], sample) - sum(counts[byte] for byte in set(one[1])))


def _is_utf8(raw: bytes) -> bool:
    try:
        text = raw.decode()
    except UnicodeDecodeError:
        return False
    # Polish capitals such as the ÓŁ of PÓŁNOC happen to be valid UTF-8, for letters that no Latin word has.
    return raw.isascii() or not re.search("[A-Za-z][\u0250-\u02af\u0460-\u07ff]|[\u0460-\u07ff][A-Za-z]", text)


def _misfits(page: str, raw: bytes) -> int:
    """Cyrillic fills whole words, whereas accents are scattered among plain letters."""
    if page == "cp1251":
        return 2 * len(re.findall(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]", raw))
    return 4 * len(re.findall(rb"[\xc0-\xff]{4}", raw))
