"""The diploma of a club without artwork, and the unofficial sheet: A4 landscape, in millimetres."""

from typing import NamedTuple

from bot.views.diplomas.canvas import Box, Canvas
from bot.views.diplomas.text import Block, Colour, Style, fitted
from bot.views.diplomas.wording import DiplomaPage

_WIDTH = 297
_HEIGHT = 210
_MIDDLE = _WIDTH / 2
_NAVY = (24, 44, 84)
_GOLD = (158, 118, 38)
_PALE_GOLD = (214, 190, 132)
_GREY = (84, 88, 98)
_WHITE = (255, 255, 255)
_INNER_FRAME = 14
_BODY = Box(34, 21, _WIDTH - 68, 140)
_LOGO = Box(27, 25, 40, 36)
_BESIDE_LOGO = 154  # the width that is left for the heading
_QR = Box(243, 162, 27, 27)
_RULE_HEIGHT = 4


class _Row(NamedTuple):
    block: Block | None  # none for the rule under the heading
    gap: float  # above it, as a share of the spare room

    @property
    def height(self) -> float:
        if self.block is None:
            return _RULE_HEIGHT
        return self.block.height


def draw_standard(canvas: Canvas, page: DiplomaPage, qr: bytes, logo: bytes | None, background: bytes | None) -> None:
    """A background is one that an earlier release took, with no room for words, so it lies under a veil."""
    canvas.add_page(_WIDTH, _HEIGHT)
    if background:
        canvas.picture(background, Box(0, 0, _WIDTH, _HEIGHT))
        canvas.pdf.set_fill_color(*_WHITE)
        with canvas.pdf.local_context(fill_opacity=0.8):
            canvas.pdf.rect(*_inset(10), style="F")
    if page.official:
        _frame(canvas)
        rows = _official_rows(page, has_logo=logo is not None)
    else:
        _border(canvas, _INNER_FRAME, 0.2, _GREY)
        rows = _unofficial_rows(page)
    if logo:
        canvas.picture(logo, _LOGO, keep_shape=True)
    _body(canvas, rows)
    _foot(canvas, page)
    canvas.picture(qr, _QR)


def _inset(by: float) -> Box:
    return Box(by, by, _WIDTH - 2 * by, _HEIGHT - 2 * by)


def _border(canvas: Canvas, inset: float, line_width: float, colour: Colour) -> None:
    canvas.pdf.set_line_width(line_width)
    canvas.pdf.set_draw_color(*colour)
    canvas.pdf.rect(*_inset(inset))


def _frame(canvas: Canvas) -> None:
    """Radio waves spread from each corner."""
    pdf = canvas.pdf
    pdf.set_line_width(0.45)
    pdf.set_draw_color(*_PALE_GOLD)
    with pdf.rect_clip(*_inset(_INNER_FRAME)):
        for y in (_INNER_FRAME, _HEIGHT - _INNER_FRAME):
            for x in (_INNER_FRAME, _WIDTH - _INNER_FRAME):
                for radius in (4, 7.5, 11):
                    pdf.ellipse(x - radius, y - radius, 2 * radius, 2 * radius)
    _border(canvas, 10, 3.2, _NAVY)
    _border(canvas, _INNER_FRAME, 0.6, _GOLD)


def _official_rows(page: DiplomaPage, *, has_logo: bool) -> list[_Row]:
    heading = _BODY.width
    if has_logo:
        heading = _BESIDE_LOGO
    return [
        _Row(fitted(page.club, Style("Bold", 14, _NAVY, 0.04), heading, 2), 1),
        _Row(fitted(page.kicker, Style("Black", 46, _GOLD, 0.2), heading), 1),
        _Row(None, 0.3),
        _Row(fitted(page.title, Style("Bold", 24, _NAVY), heading, 2), 1),
        _Row(fitted(page.dates, Style("Regular", 13, _GREY, 0.04), heading), 0.3),
        _Row(fitted(page.intro, Style("Italic", 14, _GREY), _BODY.width), 2),
        _Row(fitted(page.call, Style("Black", 60, _NAVY, 0.03), _BODY.width), 0.2),
        _Row(fitted(page.name, Style("Regular", 23, _NAVY), _BODY.width), 0),
        _Row(fitted(page.honours, Style("Bold", 16, _GOLD), _BODY.width, 2), 0.8),
        _Row(fitted(page.purpose, Style("Italic", 14, _GREY), _BODY.width, 2), 1),
        _Row(fitted(page.facts, Style("Regular", 12, _GREY), _BODY.width), 0.4),
    ]


def _unofficial_rows(page: DiplomaPage) -> list[_Row]:
    return [
        _Row(fitted(page.kicker, Style("Bold", 26, _GREY, 0.08), _BODY.width), 1),
        _Row(fitted(page.title, Style("Bold", 26, _GREY), _BODY.width, 2), 2),
        _Row(fitted(page.dates, Style("Regular", 13, _GREY), _BODY.width), 0.3),
        _Row(fitted(page.intro, Style("Regular", 15, _GREY), _BODY.width), 2),
        _Row(fitted(page.call, Style("Bold", 56, _GREY), _BODY.width), 0.2),
        _Row(fitted(page.name, Style("Regular", 22, _GREY), _BODY.width), 0),
        _Row(fitted(page.honours, Style("Bold", 16, _GREY), _BODY.width, 2), 0.5),
        _Row(fitted(page.facts, Style("Regular", 14, _GREY), _BODY.width), 0.5),
    ]


def _body(canvas: Canvas, rows: list[_Row]) -> None:
    """The rows share the spare room, and an empty one leaves no gap."""
    rows = [row for row in rows if row.height]
    least_room = 8
    share = (_BODY.height - least_room) / sum(row.height for row in rows)
    if share < 1:
        rows = [_smaller(row, share) for row in rows]
    spare = _BODY.height - sum(row.height for row in rows)
    gaps = sum(row.gap for row in rows) + 1  # one more is under the last row
    top = _BODY.y
    for row in rows:
        top += spare * row.gap / gaps
        if row.block is None:
            _rule(canvas, top + _RULE_HEIGHT / 2)
        else:
            canvas.centred(row.block, _MIDDLE, top)
        top += row.height


def _smaller(row: _Row, share: float) -> _Row:
    if row.block is None:
        return row
    style = row.block.style._replace(size=row.block.style.size * share)
    return _Row(Block(row.block.lines, style), row.gap)


def _rule(canvas: Canvas, y: float) -> None:
    pdf = canvas.pdf
    pdf.set_line_width(0.35)
    pdf.set_fill_color(*_GOLD)
    pdf.polygon([(_MIDDLE - 1.8, y), (_MIDDLE, y - 1.8), (_MIDDLE + 1.8, y), (_MIDDLE, y + 1.8)], style="F")
    pdf.line(_MIDDLE - 5, y, _MIDDLE - 48, y)
    pdf.line(_MIDDLE + 5, y, _MIDDLE + 48, y)


def _foot(canvas: Canvas, page: DiplomaPage) -> None:
    width = 208
    if page.signer:
        width = 128
        _signature(canvas, page.signer)
    ink = _GREY
    if page.official:
        ink = _NAVY
    small_print = Style("Regular", 9, _GREY)
    blocks = [
        fitted(page.serial, Style("Bold", 13, ink), width),
        fitted(page.issuer, small_print, width, 2),
        fitted(page.verify, small_print, width, 2),
    ]
    top = 187.5 - sum(block.height + 0.8 for block in blocks)
    for block in blocks:
        canvas.flush_left(block, 28, top)
        top += block.height + 0.8


def _signature(canvas: Canvas, signer: str) -> None:
    """A line to sign on. What follows the signer's first comma goes under his name."""
    middle = 199
    width = 68
    canvas.pdf.set_line_width(0.25)
    canvas.pdf.line(middle - width / 2, 176, middle + width / 2, 176)
    name, _, office = signer.partition(",")
    canvas.centred(fitted(name, Style("Bold", 11.5, _NAVY), width), middle, 177.3)
    canvas.centred(fitted(office, Style("Regular", 9.5, _GREY), width, 2), middle, 182.5)
