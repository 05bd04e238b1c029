"""What the bot says, as structure. Adapters escape and split it, so a command can't get markup wrong."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

_BAR_CELLS = 10


class Heading(NamedTuple):
    text: str


class Copyable(NamedTuple):
    """Text to be copied as it stands, such as a command with a code."""

    text: str


class Bar(NamedTuple):
    share: Fraction
    text: str

    def __str__(self) -> str:
        filled = min(int(self.share * _BAR_CELLS), _BAR_CELLS) or int(self.share > 0)
        return f"{'▰' * filled}{'▱' * (_BAR_CELLS - filled)} {self.text}"


class Table(NamedTuple):
    rows: Sequence[Sequence[str]]
    align: str  # < or > for each column

    def lines(self) -> list[str]:
        widths = [max(map(len, column)) for column in zip(*self.rows, strict=True)]
        cells = (zip(row, self.align, widths, strict=True) for row in self.rows)
        return [" ".join(f"{cell:{side}{width}}" for cell, side, width in row).rstrip() for row in cells]


class Button(NamedTuple):
    """Pressing it runs a command as whoever pressed, so a forged press can do no more than typing could."""

    label: str
    command: str  # without the slash


class File(NamedTuple):
    name: str
    data: bytes


Line = str | Heading | Copyable | Bar | Table


@dataclass
class Reply:
    lines: list[Line]
    buttons: list[Button] = field(default_factory=list)
    file: File | None = None
    wants_file: bool = False  # the user should answer it with a file
    in_place: bool = False  # it replaces the message whose button was pressed

    def __add__(self, other: "Reply") -> "Reply":
        return Reply([*self.lines, "", *other.lines], other.buttons or self.buttons, other.file or self.file)


class Markup(NamedTuple):
    """How a platform writes plain, bold, copyable and tabular text. Each function escapes what it is given."""

    plain: Callable[[str], str]
    bold: Callable[[str], str]
    code: Callable[[str], str]
    block: Callable[[str], str]


def render(reply: Reply, markup: Markup, limit: int) -> list[str]:
    """Messages of at most `limit` UTF-16 units, split between lines. Escaping may double a line's length."""
    messages = [""]
    for piece in (piece for line in reply.lines for piece in _pieces(line, markup, limit // 2 - 8)):
        if len(f"{messages[-1]}{piece}".encode("utf-16-le", "replace")) // 2 > limit:
            messages.append("")
        messages[-1] += f"{piece}\n"
    return [message.strip("\n") for message in messages if message.strip()]


def _pieces(line: Line, markup: Markup, longest: int) -> Iterator[str]:
    if isinstance(line, Table):
        rows = line.lines()
        step = max(longest // (max(map(len, rows), default=0) + 1), 1)
        yield from (markup.block("\n".join(rows[start : start + step])) for start in range(0, len(rows), step))
        return
    write = markup.bold if isinstance(line, Heading) else markup.code if isinstance(line, Copyable) else markup.plain
    text = _text(line)
    while len(text) > longest:
        cut = text.rfind(" ", 0, longest) + 1 or longest
        yield write(text[:cut].rstrip())
        text = text[cut:]
    yield write(text)


def plain_text(reply: Reply) -> str:
    """For a terminal, whose control codes a user's text must not be able to send."""
    lines = [line for part in reply.lines for line in (part.lines() if isinstance(part, Table) else [_text(part)])]
    return re.sub(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]", " ", "\n".join(lines)).strip("\n")


def _text(line: str | Heading | Copyable | Bar) -> str:
    return line.text if isinstance(line, Heading | Copyable) else str(line)
