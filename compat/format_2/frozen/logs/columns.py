"""Reading a whole column at once, for fields whose values repeat too seldom for a memo to pay."""

import re
from bisect import bisect_right
from collections.abc import Callable
from itertools import repeat

from compat.format_2.frozen.logs.batch import Memo
from compat.format_2.frozen.radio.bands import BANDS, megahertz

_PLAIN_MEGAHERTZ = re.compile(r"(?:[1-9][0-9]{0,2}+\.[0-9]{1,6}+<)*+")
# In kHz, by turns where a band starts and ends: inside one, an odd number of edges are below a frequency.
_BAND_EDGES = [float(edge) for edges in BANDS.values() for edge in edges]


class Mender:
    """For a field that is nearly always fine as it stands: one search finds the other values, and only they are read.

    `fine` is a pattern for values that `meaning` would leave as they are.
    """

    def __init__(self, fine: str, meaning: Callable[[str], str]) -> None:
        self._odd_line = re.compile(rf"\n(?!(?:{fine})\n)(.*+)(?=\n)")
        self._meanings = Memo(meaning)

    def over(self, column: list[str]) -> list[str]:
        lines = "\n".join(["", *column, ""])
        if lines.count("\n") == len(column) + 1:
            odd = self._odd_line.findall(lines)
        else:
            odd = column  # one of them has a line break in it
        mended = {}
        for text in odd:
            meant = self._meanings[text]
            if meant != text:
                mended[text] = meant
        if not mended:
            return column
        return list(map(mended.get, column, column))


class FrequencyReader:
    def __init__(self) -> None:
        self._meanings = Memo(megahertz)

    def over(self, column: list[str]) -> list[str]:
        """What `megahertz` makes of each."""
        distinct = set(column)
        if 2 * len(distinct) > len(column) and _are_plain_and_in_bands(distinct - {""}):
            return [text.rstrip("0").rstrip(".") for text in column]
        return self._meanings.over(column)


def _are_plain_and_in_bands(texts: set[str]) -> bool:
    joined = "<".join([*texts, ""])
    if joined.count("<") != len(texts) or not _PLAIN_MEGAHERTZ.fullmatch(joined):
        return False
    kilohertz = [float(text) * 1000 for text in texts]
    edges_below = set(map(bisect_right, repeat(_BAND_EDGES), kilohertz))
    return all(count % 2 == 1 for count in edges_below)
