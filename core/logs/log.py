"""What reading a file gives."""

from collections import Counter
from collections.abc import MutableSequence
from typing import NamedTuple

from core.radio.qso import Qso
from core.refusal import Refusal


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
        # Those of `qsos` that are from LoTW or eQSL, and whether each is another station's card rather than his own.
        self.confirmations: dict[Qso, bool] = {}
        self.notes: list[Refusal] = []  # worth telling, but they stopped nothing

    @property
    def records(self) -> int:
        return self.read + len(self.skipped)

    def why_no_qsos(self) -> Refusal | None:
        """If every record was skipped, a refusal that names the commonest cause."""
        if self.read or not self.skipped:
            return None
        ((reason, _),) = Counter(skip.reason for skip in self.skipped).most_common(1)
        example = next(skip for skip in self.skipped if skip.reason == reason)
        return Refusal("logs.all_skipped", record=example.record, reason=Refusal(reason, value=example.value))


def shorten(text: str, most: int = 30) -> str:
    """Text from a file, fit to be quoted on one line."""
    start = text.strip()[: 4 * most]
    printable = "".join(sign if sign.isprintable() else " " for sign in start)
    line = " ".join(printable.split())
    if len(line) <= most:
        return line
    return f"{line[: most - 1]}…"
