"""A picture as wide as a phone, on which charts are drawn one below another."""

from collections.abc import Callable, Sequence
from io import BytesIO
from math import ceil
from typing import NamedTuple

from bot.views.pictures.fonts import font_for_pictures, wrapped

_WIDTH = 1080
_MOST_HEIGHT = 5000  # what isn't used is cut off
_MARGIN = 40
_INNER = _WIDTH - 2 * _MARGIN
_GUTTER = 48  # between two lists side by side
_HALF = (_INNER - _GUTTER) // 2
_SPACE = 44  # above a chart
_HEADING = 66  # the height of a chart's heading
_ROW = 50
_PLOT = 270  # the height of the tallest column
_LEAST_TYPE = 22  # a text that doesn't fit in this size is cut short
_MOST_TITLE_LINES = 3
_MOST_IN_ONE_LIST = 10
_MOST_WITH_FIGURES = 10  # columns; of more, only the tallest has its figure

_INK = "#1a1a1a"
_GREY = "#555555"
_BLUE = "#004c80"
_BAR = "#2b7bba"
_PALE = "#e8f2fa"
_FAINT = "#d0d0d0"


class Figure(NamedTuple):
    label: str
    value: int  # the length of its bar
    text: str  # the value as it is written


class Bars(NamedTuple):
    title: str
    figures: Sequence[Figure]


class _Type(NamedTuple):
    weight: str
    size: int
    ink: str = _INK


_LABEL = _Type("Regular", 36)
_VALUE = _Type("Bold", 36)
_OVER_A_COLUMN = _Type("Bold", 32)
_NOTE = _Type("Regular", 32, _GREY)


class ChartSheet:
    """Each public method draws below what is already there."""

    def __init__(self) -> None:
        from PIL import Image, ImageDraw

        self._image = Image.new("RGB", (_WIDTH, _MOST_HEIGHT), "white")
        self._draw = ImageDraw.Draw(self._image)
        self._top = _MARGIN

    def png(self) -> bytes:
        saved = BytesIO()
        self._image.crop((0, 0, _WIDTH, self._top + _MARGIN)).save(saved, "PNG")
        return saved.getvalue()

    def title(self, text: str) -> None:
        style = _Type("Black", 54)
        if len(_wrapped(text, style)) > 2:
            style = _Type("Black", 42)
        lines = _wrapped(text, style)
        if len(lines) > _MOST_TITLE_LINES:
            lines = lines[:_MOST_TITLE_LINES]
            lines[-1] += "…"
        for line in lines:
            self._text(_MARGIN, self._top + style.size / 2, line, style, _INNER)
            self._top += style.size + 12

    def note(self, text: str) -> None:
        self._text(_MARGIN, self._top + 26, text, _NOTE, _INNER)
        self._top += 46

    def tiles(self, figures: Sequence[Figure]) -> None:
        """Large numbers in a row, all in the size at which the longest fits."""
        gap = 16
        top = self._top + 24
        width = (_INNER + gap) // len(figures) - gap
        room = width - 24
        size = min(_size_to_fit(figure.text, _Type("Black", 72), room) for figure in figures)
        for number, figure in enumerate(figures):
            left = _MARGIN + number * (width + gap)
            self._draw.rounded_rectangle((left, top, left + width, top + 156), 14, _PALE)
            self._text(left + width / 2, top + 58, figure.text, _Type("Black", size, _BLUE), room, "mm")
            self._text(left + width / 2, top + 120, figure.label, _LABEL, room, "mm")
        self._top = top + 156

    def columns(self, bars: Bars, write: Callable[[int], str]) -> None:
        """Upright bars in order of time. A few have their figures; many have a scale, whose numbers `write` writes."""
        figures = bars.figures
        self._heading(bars.title, _MARGIN, _INNER)
        base = self._top + _SPACE + _HEADING + 44 + _PLOT
        tallest = max(figures, key=lambda figure: figure.value)
        all_have_figures = len(figures) <= _MOST_WITH_FIGURES
        left: float = _MARGIN
        if not all_have_figures:
            left = self._scale(tallest.value, base, write)
        step = (_WIDTH - _MARGIN - left) / len(figures)
        half_width = min(step * 0.4, 70)
        for number, figure in enumerate(figures):
            middle = left + (number + 0.5) * step
            height = _length(figure.value, tallest.value, _PLOT)
            ink = _BLUE if figure is tallest else _BAR
            if height:
                self._draw.rectangle((middle - half_width, base - height, middle + half_width, base), ink)
            if all_have_figures:
                self._text(middle, base - height - 24, figure.text, _OVER_A_COLUMN, step - 8, "mm")
            elif figure is tallest:
                self._centred(middle, base - height - 24, f"{figure.text} ({figure.label})", _OVER_A_COLUMN)
        self._axis([figure.label for figure in figures], left, base)
        self._top = base + 56

    def _scale(self, most: int, base: int, write: Callable[[int], str]) -> float:
        """Level lines at round numbers. Returns where the columns may begin."""
        step = _round_step(most)
        values = range(0, most + 1, step)
        room = max(_width(write(value), _NOTE) for value in values)
        left = _MARGIN + room + 14
        for value in values:
            level = base - _length(value, most, _PLOT)
            self._text(_MARGIN + room, level, write(value), _NOTE, room, "rm")
            self._draw.line((left, level, _WIDTH - _MARGIN, level), _FAINT, 2)
        return left

    def _axis(self, labels: list[str], left: float, base: int) -> None:
        """As many labels as stay clear of each other, evenly spaced."""
        self._draw.line((left, base, _WIDTH - _MARGIN, base), _GREY, 2)
        step = (_WIDTH - _MARGIN - left) / len(labels)
        widest = max(_width(label, _NOTE) for label in labels)
        every = ceil((widest + 24) / step)
        if step < widest:  # a label at the edge is then pushed in, towards its neighbour
            every = ceil((1.5 * widest + 12) / step)
        for number in range(0, len(labels), every):
            middle = left + (number + 0.5) * step
            self._draw.line((middle, base, middle, base + 10), _GREY, 2)
            self._centred(middle, base + 36, labels[number], _NOTE)

    def ranking(self, bars: Bars) -> None:
        """A list with a bar for each item. A long one goes on in the right half, to the same scale."""
        figures = bars.figures
        self._heading(bars.title, _MARGIN, _INNER)
        rows = len(figures)
        if rows <= _MOST_IN_ONE_LIST:
            self._rows(figures, figures, _MARGIN, _INNER)
        else:
            rows = ceil(rows / 2)
            self._rows(figures[:rows], figures, _MARGIN, _HALF)
            self._rows(figures[rows:], figures, _MARGIN + _HALF + _GUTTER, _HALF)
        self._top += _SPACE + _HEADING + rows * _ROW

    def side_by_side(self, first: Bars, second: Bars) -> None:
        for bars, left in ((first, _MARGIN), (second, _MARGIN + _HALF + _GUTTER)):
            self._heading(bars.title, left, _HALF)
            self._rows(bars.figures, bars.figures, left, _HALF)
        self._top += _SPACE + _HEADING + max(len(first.figures), len(second.figures)) * _ROW

    def _heading(self, text: str, left: int, width: int) -> None:
        top = self._top + _SPACE
        self._text(left, top + 22, text, _Type("Black", 42, _BLUE), width)
        self._draw.line((left, top + 54, left + width, top + 54), _FAINT, 2)

    def _rows(self, figures: Sequence[Figure], whole_list: Sequence[Figure], left: int, width: int) -> None:
        """Each is a label, a value and a bar."""
        gap = 13
        label_room = min(max(_width(figure.label, _LABEL) for figure in whole_list), width * 0.45)
        value_room = max(_width(figure.text, _VALUE) for figure in whole_list)
        bar_left = left + label_room + 2 * gap + value_room + gap
        most = max(figure.value for figure in whole_list)
        for number, figure in enumerate(figures):
            middle = self._top + _SPACE + _HEADING + number * _ROW + _ROW // 2
            self._text(left, middle, figure.label, _LABEL, label_room)
            self._text(bar_left - gap, middle, figure.text, _VALUE, value_room, "rm")
            if length := _length(figure.value, most, left + width - bar_left):
                self._draw.rectangle((bar_left, middle - 16, bar_left + length, middle + 16), _BAR)

    def _centred(self, x: float, y: float, text: str, style: _Type) -> None:
        """Moved in where it would run off the sheet."""
        reach = _width(text, style) / 2 + _MARGIN / 2
        self._text(min(max(x, reach), _WIDTH - reach), y, text, style, _INNER, "mm")

    def _text(self, x: float, y: float, text: str, style: _Type, room: float, anchor: str = "lm") -> None:
        font = font_for_pictures(style.weight, _size_to_fit(text, style, room))
        while len(text) > 1 and font.getlength(text) > room:
            text = text[:-2] + "…"
        self._draw.text((x, y), text, style.ink, font, anchor)


def _wrapped(text: str, style: _Type) -> list[str]:
    return wrapped(text.split(), lambda line: _width(line, style) <= _INNER)


def _round_step(most: int) -> int:
    """The least of 1, 2, 5, 10, 20 and so on that goes into `most` no more than four times."""
    power = 1
    while True:
        for step in (power, 2 * power, 5 * power):
            if most // step <= 4:
                return step
        power *= 10


def _length(value: int, most: int, room: float) -> float:
    """Of a bar. Anything above nothing shows."""
    if not value:
        return 0
    return max(room * value / most, 3)


def _width(text: str, style: _Type) -> float:
    return font_for_pictures(style.weight, style.size).getlength(text)


def _size_to_fit(text: str, style: _Type, room: float) -> int:
    size = style.size
    while size > _LEAST_TYPE and font_for_pictures(style.weight, size).getlength(text) > room:
        size -= 1
    return size
