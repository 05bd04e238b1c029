"""The grid as a picture for a phone. It reads as a check list: what is done is filled in, and what is not is empty."""

from io import BytesIO
from math import cos, pi, sin
from typing import TYPE_CHECKING

from bot.views.pictures.fonts import font_for_pictures
from bot.words import Words
from core.jobs.base.hosted_award import Action
from core.jobs.people.own_results import ScoredGrid
from core.rules.planning.worked_table import Cell, StationNote

if TYPE_CHECKING:
    from PIL.ImageDraw import ImageDraw

# Drawn at twice the size and scaled down, for smooth edges.
_CELL = 120  # a row's height, and the least width of a column
_WIDEST_COLUMN = 220
_GAP = 28  # between bands
_MARGIN = 50
_STAR = 80  # the widths of the columns before the bands
_CALLS = 420
_FIGURES = 200
_CELLS_LEFT = _MARGIN + _STAR + _CALLS + 2 * _FIGURES + _GAP
_TOP = 410  # of the first row
_SECTION = 100  # the height of a section's heading
_LEAST_WIDTH = 1700
_LEGEND_HEIGHT = 3 * _CELL + 2 * _MARGIN

_INK = "#1a1a1a"
_GREY = "#666666"
_BLUE = "#004c80"
_SKY = "#a6d8f5"
_ORANGE = "#d55e00"
_FAINT = "#b8b8b8"
_STRIPE = "#f3f3f3"

_LEGEND: tuple[Cell, ...] = ("confirmed", "worked", "useful", "nothing")


def draw_grid(language: str, action: Action, scored: ScoredGrid) -> bytes:
    """A PNG. For a worker."""
    from PIL import Image, ImageDraw

    say = Words(language)
    layout = _Layout(scored)
    image = Image.new("RGB", (layout.width, layout.bottom + _LEGEND_HEIGHT), "white")
    draw = ImageDraw.Draw(image)
    heading = f"{scored.hunter} · {say('common.points', count=scored.points)}"
    _text(draw, (_MARGIN, 85), heading, "Black", 92, layout.width - 2 * _MARGIN)
    _text(draw, (_MARGIN, 180), say.choose(action.award.title), "Regular", 64, layout.width - 2 * _MARGIN)
    _draw_column_heads(draw, say, scored, layout)
    _draw_sections(draw, say, scored, layout)
    _draw_legend(draw, say, scored, layout)
    saved = BytesIO()
    image.reduce(2).save(saved, "PNG")
    return saved.getvalue()


class _Layout:
    def __init__(self, scored: ScoredGrid) -> None:
        grid = scored.grid
        columns = max(len(grid.bands) * len(grid.modes), 1)
        room = _LEAST_WIDTH - _CELLS_LEFT - _MARGIN - len(grid.bands) * _GAP
        self.column = min(max(room // columns, _CELL), _WIDEST_COLUMN)
        self.band = len(grid.modes) * self.column
        self.width = max(self.band_left(len(grid.bands)) - _GAP + _MARGIN, _LEAST_WIDTH)
        sections = {
            "done": [station for station in grid.rows if station in scored.worked],
            "not_done": [station for station in grid.rows if station not in scored.worked],
        }
        self.sections = {name: stations for name, stations in sections.items() if stations}
        self.bottom = _TOP + len(self.sections) * _SECTION + len(grid.rows) * _CELL

    def band_left(self, number: int) -> int:
        return _CELLS_LEFT + number * (self.band + _GAP)


def _draw_column_heads(draw: "ImageDraw", say: Words, scored: ScoredGrid, layout: _Layout) -> None:
    left = _MARGIN + _STAR + _CALLS
    _text(draw, (left + _FIGURES, _TOP - 115), say("status.grid_points"), "Black", 64, 2 * _FIGURES, "mm")
    for number, label in enumerate((say("status.grid_per_qso"), say("status.grid_earned"))):
        _text(draw, (left + number * _FIGURES + _FIGURES // 2, _TOP - 40), label, "Bold", 50, _FIGURES - 16, "mm")
    for number, band in enumerate(scored.grid.bands):
        left = layout.band_left(number)
        _text(draw, (left + layout.band // 2, _TOP - 115), band, "Black", 68, layout.band + _GAP - 14, "mm")
        for column, mode in enumerate(scored.grid.modes):
            middle = left + column * layout.column + layout.column // 2
            _text(draw, (middle, _TOP - 40), mode, "Bold", 50, layout.column - 10, "mm")


def _draw_sections(draw: "ImageDraw", say: Words, scored: ScoredGrid, layout: _Layout) -> None:
    top = _TOP
    for name, stations in layout.sections.items():
        draw.line((_MARGIN // 2, top, layout.width - _MARGIN // 2, top), _INK, 4)
        _text(draw, (_MARGIN, top + _SECTION // 2), say(f"status.grid_{name}"), "Black", 60, layout.width, ink=_BLUE)
        top += _SECTION
        for number, station in enumerate(stations):
            if number % 2 == 0:
                draw.rectangle((_MARGIN // 2, top, layout.width - _MARGIN // 2, top + _CELL), _STRIPE)
            _draw_station(draw, say, station, scored.notes[station], top + _CELL // 2)
            _draw_cells(draw, scored, station, layout, top)
            top += _CELL


def _draw_station(draw: "ImageDraw", say: Words, station: str, note: StationNote, middle: int) -> None:
    if note.is_mandatory:
        _star(draw, _MARGIN + 26, middle)
    _text(draw, (_MARGIN + _STAR, middle), station, "Bold", 74, _CALLS - 20)
    centre = _MARGIN + _STAR + _CALLS + _FIGURES // 2
    if note.values:
        least_and_most = dict.fromkeys((note.values[0], note.values[-1]))
        values = "–".join(map(say.number, least_and_most))
        _text(draw, (centre, middle), values, "Regular", 66, _FIGURES - 16, "mm", ink=_GREY)
    if note.earned:
        _text(draw, (centre + _FIGURES, middle), say.number(note.earned), "Black", 70, _FIGURES - 16, "mm", ink=_BLUE)


def _draw_cells(draw: "ImageDraw", scored: ScoredGrid, station: str, layout: _Layout, top: int) -> None:
    for number, cell in enumerate(scored.grid.rows[station]):
        band, mode = divmod(number, len(scored.grid.modes))
        left = layout.band_left(band) + mode * layout.column
        if mode == 0:
            draw.line((left - _GAP // 2, top, left - _GAP // 2, top + _CELL), _FAINT, 4)
        _mark(draw, left + layout.column // 2, top + _CELL // 2, cell)


def _draw_legend(draw: "ImageDraw", say: Words, scored: ScoredGrid, layout: _Layout) -> None:
    half = layout.width // 2 - _MARGIN
    first_line = layout.bottom + _MARGIN + _CELL // 2
    draw.line((_MARGIN // 2, layout.bottom, layout.width - _MARGIN // 2, layout.bottom), _INK, 4)
    for number, cell in enumerate(_LEGEND):
        row, column = divmod(number, 2)
        left = _MARGIN + column * half
        middle = first_line + row * _CELL
        _mark(draw, left + _CELL // 2, middle, cell)
        _text(draw, (left + _CELL + 15, middle), say(f"status.grid_{cell}"), "Regular", 66, half - _CELL - 30)
    if any(note.is_mandatory for note in scored.notes.values()):
        middle = first_line + 2 * _CELL
        _star(draw, _MARGIN + _CELL // 2, middle)
        _text(draw, (_MARGIN + _CELL + 15, middle), say("status.grid_mandatory"), "Regular", 66, 2 * half)


def _text(
    draw: "ImageDraw",
    at: tuple[int, int],
    text: str,
    weight: str,
    size: int,
    room: int,
    anchor: str = "lm",
    *,
    ink: str = _INK,
) -> None:
    font = font_for_pictures(weight, size)
    length = font.getlength(text)
    if length > room:
        font = font.font_variant(size=max(size * room / length, 8))
    draw.text(at, text, ink, font, anchor)


def _mark(draw: "ImageDraw", x: int, y: int, cell: Cell) -> None:
    """Each state has its own shape and lightness, so colour is only a help."""
    box = (x - 50, y - 50, x + 50, y + 50)
    tick = [(x - 28, y + 2), (x - 8, y + 24), (x + 30, y - 24)]
    if cell == "confirmed":
        draw.rounded_rectangle(box, 16, _BLUE)
        draw.line(tick, "white", 15, "curve")
    elif cell == "worked":
        draw.rounded_rectangle(box, 16, _SKY, _BLUE, 5)
        draw.line(tick, _BLUE, 11, "curve")
    elif cell == "useful":
        draw.rounded_rectangle((x - 36, y - 36, x + 36, y + 36), 12, "white", "#909090", 5)
    else:
        draw.line((x - 14, y, x + 14, y), _FAINT, 6)


def _star(draw: "ImageDraw", x: int, y: int) -> None:
    corners = []
    for number in range(10):
        radius = 15 if number % 2 else 36
        angle = number * pi / 5
        corners.append((x + radius * sin(angle), y - radius * cos(angle)))
    draw.polygon(corners, _ORANGE)
