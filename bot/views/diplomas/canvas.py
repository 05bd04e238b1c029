"""A PDF that diplomas are drawn on. Lengths are in millimetres."""

import unicodedata
from io import BytesIO
from typing import NamedTuple

from bot.views.diplomas.text import POINT, Block, Style, width_of
from bot.views.pictures.fonts import font_path, ink_of

_CAPITALS = 0.72  # their height, as a share of the type size
_ACCENT_GAP = 0.05
_ABOVE = 230  # Unicode's class of the marks that stand over a letter


class Box(NamedTuple):
    x: float
    y: float
    width: float
    height: float


class Canvas:
    def __init__(self, title: str) -> None:
        from fpdf import FPDF

        self.pdf = FPDF()
        self.pdf.set_auto_page_break(False)
        self.pdf.set_title(title)
        self._faces: set[str] = set()
        self._picture_names: dict[bytes, str] = {}

    def add_page(self, width: float, height: float) -> None:
        self.pdf.add_page(format=(width, height))

    def picture(self, data: bytes, box: Box, *, keep_shape: bool = False) -> None:
        """However many pages show a picture, the file holds it once."""
        from fpdf.image_parsing import preload_image

        if data not in self._picture_names:  # or fpdf2 would hash it again for each page
            self._picture_names[data] = preload_image(self.pdf.image_cache, BytesIO(data))[0]
        self.pdf.image(self._picture_names[data], *box, keep_aspect_ratio=keep_shape)

    def centred(self, block: Block, middle: float, top: float) -> None:
        for number, line in enumerate(block.lines):
            self._line(line, block, middle - width_of(line, block.style) / 2, top + number * block.leading)

    def flush_left(self, block: Block, left: float, top: float) -> None:
        for number, line in enumerate(block.lines):
            self._line(line, block, left, top + number * block.leading)

    def _line(self, text: str, block: Block, left: float, top: float) -> None:
        self._use(block.style)
        size = block.style.size * POINT
        baseline = top + (block.leading + size * _CAPITALS) / 2
        if any(_is_accent(sign) for sign in text):
            self._sign_by_sign(text, block.style, left, baseline)
        else:
            self.pdf.text(left, baseline, text)

    def _sign_by_sign(self, text: str, style: Style, left: float, baseline: float) -> None:
        """For accents that Unicode doesn't join to their letter, as in Yoruba. Left alone, they run into a capital."""
        size = style.size * POINT
        middle = left  # of the latest letter
        top = 0.0  # of that letter and the accents that it has so far
        for sign in text:
            ink = ink_of(sign, style.weight)
            if _is_accent(sign):
                lift = top + _ACCENT_GAP - ink.bottom
                self.pdf.text(middle - ink.middle * size, baseline - lift * size, sign)
                top = ink.top + lift
                continue
            self.pdf.text(left, baseline, sign)
            if not unicodedata.combining(sign):
                middle = left + ink.middle * size
                top = ink.top
                left += width_of(sign, style) + style.spacing * size

    def _use(self, style: Style) -> None:
        if style.weight not in self._faces:  # loading a face takes longer than drawing a page
            self.pdf.add_font(style.weight, fname=font_path(style.weight))
            self._faces.add(style.weight)
        self.pdf.set_font(style.weight, size=style.size)
        self.pdf.set_text_color(*style.colour)
        if self.pdf.char_spacing != style.spacing * style.size:
            self.pdf.set_char_spacing(style.spacing * style.size)

    def finish(self) -> bytes:
        return bytes(self.pdf.output())


def _is_accent(sign: str) -> bool:
    return unicodedata.combining(sign) == _ABOVE
