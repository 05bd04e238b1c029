"""What reading a file gives."""

from collections.abc import MutableSequence
from typing import NamedTuple

from compat.format_2.frozen.radio.qso import Qso
from compat.format_2.frozen.refusal import Refusal


class Skipped(NamedTuple):
    """A record that gave no QSO."""

    record: int  # counted from 1
    reason: str  # a key into the locales
    value: str = ""  # the text at fault, cut short


class Log:
    """The QSOs of a file, and an account of every record: `read` and `skipped` add up to all of them."""

    def __init__(self) -> None:
        self.qsos: list[Qso] = []  # in the file's order, not merged
        self.numbers: MutableSequence[int] = []  # the record that each of `qsos` came from
        self.read = 0
        self.skipped: list[Skipped] = []
        self.own_calls: set[str] = set()
        self.span: tuple[int, int] | None = None  # the times of the first and the last QSO
        self.notes: list[Refusal] = []  # worth telling, but they stopped nothing

    @property
    def records(self) -> int:
        return self.read + len(self.skipped)


def shorten(text: str, most: int = 30) -> str:
    """Text from a file, fit to be quoted on one line."""
    start = text.strip()[: 4 * most]
    printable = "".join(sign if sign.isprintable() else " " for sign in start)
    line = " ".join(printable.split())
    if len(line) <= most:
        return line
    return f"{line[: most - 1]}…"
