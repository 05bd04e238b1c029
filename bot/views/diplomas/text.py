"""Fitting a diploma's text into its room. Lengths are in millimetres, and type sizes in points."""

from functools import lru_cache
from typing import NamedTuple

from bot.views.pictures.fonts import face_for, printable, sign_widths, wrapped

Colour = tuple[int, int, int]
POINT = 25.4 / 72
_LEADING = 1.22
_SHRINK = 0.95
_ONE_LINE_DOWN_TO = 0.8  # of its size, a text is rather made smaller than broken


class Style(NamedTuple):
    weight: str
    size: float
    colour: Colour
    spacing: float = 0  # between letters, as a share of the size


class Block(NamedTuple):
    """A text in lines, at the size at which it fits."""

    lines: tuple[str, ...]
    style: Style

    @property
    def leading(self) -> float:
        return self.style.size * POINT * _LEADING

    @property
    def height(self) -> float:
        return len(self.lines) * self.leading

    @property
    def width(self) -> float:
        return max((width_of(line, self.style) for line in self.lines), default=0)


def width_of(text: str, style: Style) -> float:
    widths = sign_widths(style.weight)
    spacing = style.spacing * (len(text) - 1)
    return (sum(widths[sign] for sign in text) + spacing) * style.size * POINT


@lru_cache(maxsize=256)  # most texts are the same on every page
def fitted(text: str, style: Style, width: float, most_lines: int = 1) -> Block:
    """Nothing is cut off: the type gets smaller until the text fits the height of `most_lines` lines."""
    style = style._replace(weight=face_for(text, style.weight))
    text = printable(text, style.weight)
    if not text:
        return Block((), style)
    share = min(width / max(width_of(text, style), 1), 1)
    if share >= _ONE_LINE_DOWN_TO or most_lines == 1:
        return Block((text,), style._replace(size=style.size * share))
    most_height = most_lines * Block((), style).leading
    while True:
        block = Block(_wrapped(text, style, width), style)
        if block.height <= most_height and block.width <= width:
            return _balanced(text, block)
        style = style._replace(size=style.size * _SHRINK)


def _wrapped(text: str, style: Style, width: float) -> tuple[str, ...]:
    lines = wrapped(text.split(" "), lambda line: width_of(line, style) <= width)
    return tuple(line.strip(" ·") for line in lines)


def _balanced(text: str, block: Block) -> Block:
    """The same number of lines, about equally long, so that no word is left alone on the last."""
    width = block.width
    while width > 1:
        width *= _SHRINK
        narrower = _wrapped(text, block.style, width)
        if len(narrower) > len(block.lines):
            break
        block = Block(narrower, block.style)
    return block
