"""From bytes to text, when nothing says which encoding they are in."""

import codecs
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache, cached_property
from io import BytesIO
from itertools import islice
from typing import NamedTuple

from compat.format_2.frozen.logs.limits import MAX_LINES, OverLimit, check_size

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
_LETTER = "[À-žЁ-џ]"
_SAMPLE = 1 << 18
_STEP = 1 << 20


class _Language(NamedTuple):
    page: str
    alphabet: bytes  # its letters and signs beyond ASCII, in that code page


def narrow(data: bytes) -> bytes:
    """The same text with one byte to an ASCII character: UTF-16 and UTF-32 become UTF-8, and lose their mark."""
    encoding = _wide_encoding(data)
    if not encoding:
        return data.removeprefix(codecs.BOM_UTF8)
    steps = (data[at : at + _STEP] for at in range(0, len(data), _STEP))
    narrowed = BytesIO()
    for text in codecs.iterdecode(steps, encoding, "replace"):
        narrowed.write(text.encode())
        check_size(narrowed.tell())
    return narrowed.getvalue()


def filled_lines(data: bytes) -> Iterator[str]:
    """The lines that have something in them, each cut to a length that no log's line comes near."""
    decoder = Decoder(data)
    lines = re.finditer(rb"([^\r\n]{1,32000})[^\r\n]*+", data)
    for line in islice(lines, MAX_LINES):
        # Files that were joined leave their marks at the start of a line.
        text = decoder.part(line[1].removeprefix(codecs.BOM_UTF8).strip(b"\0\x1a"))
        if text:
            yield text
    if next(lines, None):
        raise OverLimit("logs.too_tangled")


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows by its high bytes, which are zero for ASCII.
    even = data[0:2000:2]
    odd = data[1:2000:2]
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
        if raw.isascii() or _is_utf8(raw):
            return raw.decode()
        letters = raw.translate(None, _ASCII)
        for page, alphabet in self._languages:
            if not letters.translate(None, alphabet) and not _misfit(page).search(raw):
                return raw.decode(page)
        page = self._languages[0].page
        mixed = raw.decode("utf-8", "surrogateescape")
        if re.search(_LETTER, mixed):
            return mixed.translate(_stray_bytes(page))
        return raw.decode(page, "replace")

    @cached_property
    def _languages(self) -> list[_Language]:
        """Code pages with their alphabets, first those that explain most of the file."""
        sample = _words_in_code_page(self._data)
        counts = Counter(sample.translate(None, _ASCII))
        languages = [_Language(page, (own + own.upper() + _SIGNS).encode(page, "ignore")) for page, own in _LANGUAGES]
        usual_polish = languages[:2]

        def fit(language: _Language) -> int:
            explained = sum(counts[byte] for byte in set(language.alphabet))
            # A lone byte is ń as well as ñ, and Toruń is the likelier town.
            if language in usual_polish:
                explained *= 2
            misfits = b"".join(_misfit(language.page).findall(sample))
            return explained - 4 * len(misfits)

        return sorted(languages, key=fit, reverse=True)


def _words_in_code_page(data: bytes) -> bytes:
    """A sample of the words that are neither ASCII nor UTF-8, each once."""
    start = 0
    first = re.search(rb"[\x80-\xff]", data)
    if first:
        start = max(first.start() - 20, 0)
    words = re.findall(rb"[A-Za-z\x80-\xff]+", data[start : start + _SAMPLE])
    return b" ".join(word for word in set(words) if not word.isascii() and not _is_utf8(word))


def _is_utf8(raw: bytes) -> bool:
    try:
        text = raw.decode()
    except UnicodeDecodeError:
        return False
    # Polish capitals such as the ÓŁ of PÓŁNOC happen to be valid UTF-8, for a Cyrillic letter amid Latin ones.
    return not re.search("[A-Z][ӣӯӏӌӥӦӡӳӿ]", text)


@cache
def _misfit(page: str) -> re.Pattern[bytes]:
    """What is unlikely in a code page: Cyrillic fills whole words, whereas accents stand among plain letters."""
    if page == "cp1251":
        return re.compile(rb"[A-Za-z][\xc0-\xff]|[\xc0-\xff][A-Za-z]")
    return re.compile(rb"[\xc0-\xff]{4,}")


@cache
def _stray_bytes(page: str) -> dict[int, str]:
    """What a code page makes of the bytes that UTF-8 could only escape."""
    return {0xDC00 + byte: bytes([byte]).decode(page, "replace") for byte in range(128, 256)}
