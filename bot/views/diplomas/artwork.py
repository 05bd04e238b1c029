"""A diploma on the club's artwork: the picture is the page, and each item is where the manager has put it."""

from statistics import mean
from typing import NamedTuple

from bot.views.diplomas.canvas import Box, Canvas
from bot.views.diplomas.text import Block, Colour, Style, fitted
from bot.views.diplomas.wording import DiplomaPage
from core.store.results.designs import WHOLE, Design, Placement, Survey

_A4_LONG = 297
_A4_SHORT = 210
_MARGIN = 3  # millimetres that an item keeps from the edge
_QR_SIDE = 24
_DARK = (16, 24, 48)
_WHITE = (255, 255, 255)
_DARK_READS_FROM = 125  # lightness


class _Type(NamedTuple):
    weight: str
    size: float  # in points, on A4
    most_lines: int = 1


_TYPES = {
    "title": _Type("Bold", 28, 3),
    "call": _Type("Black", 58),
    "name": _Type("Bold", 24),
    "honours": _Type("Bold", 16, 2),
    "serial": _Type("Bold", 17),
    "date": _Type("Bold", 14),
    "check": _Type("Bold", 8.5),
}


class Size(NamedTuple):
    width: float
    height: float


class Placed(NamedTuple):
    box: Box
    block: Block | None  # none for the QR


def page_size(survey: Survey) -> Size:
    """The picture's own shape, as large as A4 holds it."""
    scale = min(_A4_LONG / max(survey.width, survey.height), _A4_SHORT / min(survey.width, survey.height))
    return Size(survey.width * scale, survey.height * scale)


def draw_on_artwork(canvas: Canvas, page: DiplomaPage, qr: bytes, artwork: bytes, design: Design) -> None:
    assert design.survey
    size = page_size(design.survey)
    canvas.add_page(*size)
    canvas.picture(artwork, Box(0, 0, *size))
    for box, block in layout(page, design).values():
        if block is None:
            canvas.picture(qr, box)
        else:
            canvas.centred(block, box.x + box.width / 2, box.y)


def layout(page: DiplomaPage, design: Design) -> dict[str, Placed]:
    """The items that are shown. The QR is the last, so that nothing is printed over it."""
    assert design.survey
    texts = {
        "title": page.title,
        "call": page.call,
        "name": page.name,
        "honours": page.distinction,
        "serial": page.number,
        "date": page.day,
        "check": page.verify,
    }
    if design.spot_of("serial").bare:
        texts["serial"] = page.bare_number
    placed = {}
    for item, text in texts.items():
        spot = design.spot_of(item)
        if text and not spot.hidden:
            placed[item] = _placed_text(text, _TYPES[item], spot, design.survey)
    spot = design.spot_of("qr")
    if not spot.hidden:
        side = _QR_SIDE * _scale(spot, design.survey)
        placed["qr"] = Placed(_box_at(spot, Size(side, side), page_size(design.survey)), None)
    return placed


def _scale(spot: Placement, survey: Survey) -> float:
    return spot.size / 100 * min(page_size(survey)) / _A4_SHORT


def _placed_text(text: str, usual: _Type, spot: Placement, survey: Survey) -> Placed:
    page = page_size(survey)
    # A long text gets smaller, so that it stays centred on its spot and clear of a frame.
    to_edge = min(spot.x, WHOLE - spot.x) / WHOLE
    room = max(2 * to_edge - 0.2, 0.3) * page.width
    block = fitted(text, Style(usual.weight, usual.size * _scale(spot, survey), _DARK), room, usual.most_lines)
    box = _box_at(spot, Size(block.width, block.height), page)
    style = block.style._replace(colour=_colour(spot, box, survey))
    return Placed(box, Block(block.lines, style))


def _box_at(spot: Placement, size: Size, page: Size) -> Box:
    x = spot.x / WHOLE * page.width - size.width / 2
    y = spot.y / WHOLE * page.height - size.height / 2
    x = max(_MARGIN, min(x, page.width - size.width - _MARGIN))
    y = max(_MARGIN, min(y, page.height - size.height - _MARGIN))
    return Box(x, y, *size)


def _colour(spot: Placement, box: Box, survey: Survey) -> Colour:
    if spot.colour:
        red, green, blue = bytes.fromhex(spot.colour.removeprefix("#"))
        return red, green, blue
    if _lightness_under(box, survey) >= _DARK_READS_FROM:
        return _DARK
    return _WHITE


def _lightness_under(box: Box, survey: Survey) -> float:
    page = page_size(survey)
    cells = len(survey.shades)
    row = survey.shades[int((box.y + box.height / 2) / page.height * cells)]
    first = int(box.x / page.width * cells)
    last = int((box.x + box.width) / page.width * cells)
    return mean(row[first : last + 1])
