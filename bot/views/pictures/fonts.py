"""The typefaces of the diplomas and pictures: Lato, and Noto Sans for the rare letters that Lato lacks.

Both are under the SIL Open Font Licence, from the packages fontpkg-lato and fontpkg-noto-sans.
"""

import unicodedata
from collections.abc import Callable, Iterable
from functools import cache
from importlib.resources import files
from typing import TYPE_CHECKING, Any, NamedTuple

if TYPE_CHECKING:
    from PIL.ImageFont import FreeTypeFont

_FALLBACK = "Noto"


class Ink(NamedTuple):
    """Where a sign is drawn at size 1, from its start on the baseline."""

    middle: float
    bottom: float
    top: float


def font_path(weight: str) -> str:
    if weight == _FALLBACK:
        return str(files("fontpkg_noto_sans") / "files" / "NotoSans[wdth,wght].ttf")
    return str(files("fontpkg_lato") / "files" / f"Lato-{weight}.ttf")


@cache
def _font(face: str) -> Any:
    from fontTools.ttLib import TTFont

    return TTFont(font_path(face))


@cache
def sign_widths(face: str) -> dict[str, float]:
    """Every sign that a face has, with its width at size 1."""
    font = _font(face)
    metrics = font["hmtx"].metrics
    units = font["head"].unitsPerEm
    return {chr(code): metrics[glyph][0] / units for code, glyph in font.getBestCmap().items()}


def ink_of(sign: str, face: str) -> Ink:
    font = _font(face)
    glyph = font["glyf"][font.getBestCmap()[ord(sign)]]
    if not glyph.numberOfContours:  # a space
        return Ink(0, 0, 0)
    units = font["head"].unitsPerEm
    return Ink((glyph.xMin + glyph.xMax) / 2 / units, glyph.yMin / units, glyph.yMax / units)


def face_for(text: str, weight: str) -> str:
    """Lato in that weight, unless the fallback has more of the text. One text is never set in two faces."""
    missing = _missing(text, weight)
    if missing and len(_missing(text, _FALLBACK)) < len(missing):
        return _FALLBACK
    return weight


def printable(text: str, face: str) -> str:
    known = sign_widths(face)
    return "".join(sign for sign in _composed(text) if sign in known).strip()


def unprintable(text: str) -> list[str]:
    """The signs that a diploma would leave out, such as emoji or Chinese."""
    return _missing(text, face_for(text, "Regular"))


def _missing(text: str, face: str) -> list[str]:
    known = sign_widths(face)
    return [sign for sign in dict.fromkeys(_composed(text)) if sign not in known]


def _composed(text: str) -> str:
    """With each accent joined to its letter where Unicode has such a letter, and without invisible signs."""
    visible = []
    for sign in unicodedata.normalize("NFC", text):
        if sign.isspace():
            visible.append(" ")
        elif sign.isprintable() and not "\ufe00" <= sign <= "\ufe0f":  # these only choose an emoji's style
            visible.append(sign)
    return "".join(visible)


def wrapped(words: Iterable[str], fits: Callable[[str], bool]) -> list[str]:
    lines: list[str] = []
    for word in words:
        if lines and fits(f"{lines[-1]} {word}"):
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


@cache
def font_for_pictures(weight: str, size: int) -> "FreeTypeFont":
    from PIL import ImageFont

    return ImageFont.truetype(font_path(weight), size)
