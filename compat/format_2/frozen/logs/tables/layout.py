"""Where in a table the records are, and which column holds what."""

from collections.abc import Callable
from typing import NamedTuple

from compat.format_2.frozen.logs.tables.headings import Places
from compat.format_2.frozen.logs.times import Order

Row = list[str]


class Layout(NamedTuple):
    above: int  # rows before the first record
    headings: Row
    places: Places
    order: Order | None = None
    arrange: Callable[[Row], Row] | None = None  # puts a row's cells where `places` expects them


def rows_above_records(top: list[Row]) -> int:
    """In a table without headings. A record has figures in several cells, even one that can't be read."""
    for number, row in enumerate(top):
        with_figures = [cell for cell in row if any(map(str.isdigit, cell[:60]))]
        if len(with_figures) >= 3:
            return number
    return 0
