"""From what the record pattern captured to a field's value: "Toruń" for "5:S>Toruń "."""

import re
from collections.abc import Iterable

from compat.format_2.frozen.logs.adi.lengths import FAR, value_in
from compat.format_2.frozen.logs.batch import Memo
from compat.format_2.frozen.logs.text import Decoder

# Among cells that each follow a "<", one that is empty or a single word. No length but 0 would cut a word short.
_EMPTY_OR_WORD = re.compile(r"<(?:[1-9][0-9]*+(?::\w)?>([0-9A-Za-z.-]{1,80}+)(?<![.-])[ \r\n]*+|)(?=<)")


class Unwrapper(Memo[str, str]):
    def __init__(self, view: str, decoder: Decoder) -> None:
        """`view` is the encoding in which the pattern saw the file."""

        def unwrap(cell: str) -> str:
            length, _, text = cell.partition(">")
            value = text.rstrip(" \r\n")
            if length == str(len(value)) and value.isascii():  # nearly always
                return value[:FAR].strip()
            raw = text.encode(view, "surrogateescape")
            return value_in(raw, int(length.partition(":")[0] or 0), decoder)

        super().__init__(unwrap)

    def over(self, column: Iterable[str]) -> list[str]:
        """A column of single words takes one search, which is much quicker where few of them repeat."""
        cells = list(column)
        words: list[str] = _EMPTY_OR_WORD.findall("<".join(["", *cells, ""]))
        if len(words) == len(cells):
            return words
        return super().over(cells)
