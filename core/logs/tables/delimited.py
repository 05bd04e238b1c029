"""CSV, TSV and the like."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from core.logs.batch import Batch
from core.logs.limits import MAX_COLUMNS, MAX_QSOS, check_records
from core.logs.tables.rows import TOP, Layout, Row, find_layout, has_qso, read_rows
from core.logs.text import filled_lines
from core.refusal import Refusal

_DELIMITERS = ";,\t|"
_MOST_LINES = 50  # of one row, when a cell has line breaks in it


def read_delimited(data: bytes) -> Iterator[Batch]:
    found = find_table(data)
    if not found:
        top = list(islice(filled_lines(data), TOP))
        logged = any(has_qso(row) for delimiter in f"{_DELIMITERS} " for row in _rows(top, delimiter) if len(row) > 3)
        raise Refusal("logs.no_headings" if logged else "logs.no_log")
    delimiter, layout = found
    _check_length(data)
    return read_rows(lambda: _rows(filled_lines(data), delimiter), layout)


def find_table(data: bytes) -> tuple[str, Layout] | None:
    """The delimiter is the one that makes sense of the headings."""
    top = list(islice(filled_lines(data), 2 * TOP))
    found = [(delimiter, layout) for delimiter in _DELIMITERS if (layout := find_layout(_rows(top, delimiter)))]
    return max(found, key=lambda table: len(table[1].places), default=None)


def _check_length(data: bytes) -> None:
    """Counting the lines that have something like a call in them is much quicker than reading up to the limit."""
    if data.count(b"\n") > MAX_QSOS:
        lines = re.finditer(rb"[0-9][A-Za-z][^\n]*+", data)
        check_records(sum(1 for _ in islice(lines, TOP, TOP + MAX_QSOS + 1)))


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    """Like csv.reader, but a stray quotation mark doesn't swallow the rows after it."""
    held: list[str] = []
    width = 4
    for line in lines:
        # Two lines that are each as wide as the table are two rows.
        if held and (len(held) == _MOST_LINES or min(held[0].count(delimiter), line.count(delimiter)) + 1 >= width):
            yield from (_unquoted(stray, delimiter) for stray in held)
            held = []
        if held and not line.count('"') % 2:
            held.append(line)
        elif not held and '"' not in line:
            row = line.split(delimiter, MAX_COLUMNS)
            width = max(width, len(row))
            yield row
        elif not held and line.count('"') % 2 and (line.lstrip().startswith('"') or f'{delimiter}"' in line):
            held = [line]
        else:
            row = _quoted([*held, line], delimiter)
            width, held = max(width, len(row)), []
            yield row
    yield from (_unquoted(stray, delimiter) for stray in held)


def _quoted(lines: list[str], delimiter: str) -> Row:
    text = "\n".join(lines)
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=delimiter != " "))[:MAX_COLUMNS]
    except csv.Error:
        return _unquoted(text, delimiter)


def _unquoted(line: str, delimiter: str) -> Row:
    return [cell.strip('"') for cell in line.split(delimiter, MAX_COLUMNS)]
