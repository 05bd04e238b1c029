"""CSV, TSV and the like."""

import csv
import re
from collections.abc import Iterable, Iterator
from itertools import islice

from compat.format_2.frozen.logs.batch import Batch
from compat.format_2.frozen.logs.kinds import refuse_other_texts
from compat.format_2.frozen.logs.limits import MAX_COLUMNS, MAX_QSOS, check_records
from compat.format_2.frozen.logs.tables.guessing import guess_layout, guess_note
from compat.format_2.frozen.logs.tables.layout import Layout, Row
from compat.format_2.frozen.logs.tables.rows import TOP, find_layout, has_qso, read_rows
from compat.format_2.frozen.logs.text import filled_lines
from compat.format_2.frozen.refusal import Refusal

_DELIMITERS = ";,\t|"
_MOST_LINES = 50  # of one row, when a cell has line breaks in it


def read_delimited(data: bytes) -> Iterator[Batch | Refusal]:
    found = find_table(data)
    delimiter, layout = found or _guess_table(data)
    _check_length(data)
    yield from read_rows(lambda: _rows(filled_lines(data), delimiter), layout)
    if not found:
        yield guess_note(_rows(filled_lines(data), delimiter), layout)


def find_table(data: bytes) -> tuple[str, Layout] | None:
    """The delimiter is the one that makes sense of the headings."""
    top = list(islice(filled_lines(data), 2 * TOP))
    best = None
    most_fields = 0
    for delimiter in _DELIMITERS:
        layout = find_layout(_rows(top, delimiter))
        if layout and len(layout.places) > most_fields:
            best = (delimiter, layout)
            most_fields = len(layout.places)
    return best


def _guess_table(data: bytes) -> tuple[str, Layout]:
    refuse_other_texts(data)
    top = list(islice(filled_lines(data), 2 * TOP))
    has_qsos = False
    for delimiter in _DELIMITERS + " ":
        rows = list(_rows(top, delimiter))
        layout = guess_layout(rows)
        if layout:
            return delimiter, layout
        has_qsos = has_qsos or any(len(row) > 3 and has_qso(row) for row in rows)
    if has_qsos:
        raise Refusal("logs.no_headings")
    raise Refusal("logs.no_log")


def _check_length(data: bytes) -> None:
    """Counting the lines that have something like a call in them is much quicker than reading up to the limit."""
    if data.count(b"\n") > MAX_QSOS:
        lines = re.finditer(rb"[0-9][A-Za-z][^\n]*+", data)
        check_records(sum(1 for _ in islice(lines, TOP, TOP + MAX_QSOS + 1)))


def _rows(lines: Iterable[str], delimiter: str) -> Iterator[Row]:
    """Like csv.reader, but a stray quotation mark doesn't swallow the rows after it."""
    held: list[str] = []  # the lines since a quotation opened
    width = 4
    for line in lines:
        if held and _quote_was_stray(held, line, delimiter, width):
            yield from (_unquoted(stray, delimiter) for stray in held)
            held = []
        if delimiter == " ":
            row = line.split(maxsplit=MAX_COLUMNS)
        elif held:
            held.append(line)
            if not _has_odd_quote(line):
                continue
            row = _quoted(held, delimiter)
            held = []
        elif '"' not in line:
            row = line.split(delimiter, MAX_COLUMNS)
        elif _opens_quotation(line, delimiter):
            held = [line]
            continue
        else:
            row = _quoted([line], delimiter)
        width = max(width, len(row))
        yield row
    yield from (_unquoted(stray, delimiter) for stray in held)


def _quote_was_stray(held: list[str], line: str, delimiter: str, width: int) -> bool:
    if len(held) == _MOST_LINES:
        return True
    # Two lines that are each as wide as the table are two rows.
    return held[0].count(delimiter) + 1 >= width and line.count(delimiter) + 1 >= width


def _has_odd_quote(line: str) -> bool:
    return line.count('"') % 2 == 1


def _opens_quotation(line: str, delimiter: str) -> bool:
    return _has_odd_quote(line) and (line.lstrip().startswith('"') or f'{delimiter}"' in line)


def _quoted(lines: list[str], delimiter: str) -> Row:
    text = "\n".join(lines)
    try:
        return next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))[:MAX_COLUMNS]
    except csv.Error:
        return _unquoted(text, delimiter)


def _unquoted(line: str, delimiter: str) -> Row:
    return [cell.strip('"') for cell in line.split(delimiter, MAX_COLUMNS)]
