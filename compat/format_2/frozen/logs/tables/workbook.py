"""Spreadsheets: xlsx, ods and xls."""

import json
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from io import BytesIO
from itertools import islice
from pathlib import Path

from compat.format_2.frozen.logs.batch import Batch
from compat.format_2.frozen.logs.limits import MAX_COLUMNS, MAX_QSOS, MAX_UNPACKED, OverLimit, check_records
from compat.format_2.frozen.logs.log import shorten
from compat.format_2.frozen.logs.tables import cells
from compat.format_2.frozen.logs.tables.guessing import guess_layout, guess_note
from compat.format_2.frozen.logs.tables.layout import Row
from compat.format_2.frozen.logs.tables.rows import TOP, Rows, find_layout, has_qso, read_rows
from compat.format_2.frozen.refusal import Refusal


def read_workbook(data: bytes) -> Iterator[Batch | Refusal]:
    """Every sheet that is a log. One that looks like a log but can't be read is noted."""
    dump = _dump(data)
    refusals: dict[str, Refusal] = {}
    without_headings: dict[str, Rows] = {}
    any_read = False
    for name, start in _sheets(dump):
        rows = partial(_rows, dump, start)
        layout = find_layout(rows())
        if layout:
            try:
                yield from read_rows(rows, layout)
                any_read = True
            except Refusal as refusal:
                if not refusal.key.endswith("_column"):
                    raise
                refusals[name] = refusal
        elif any(map(has_qso, islice(rows(), TOP))):
            refusals[name] = Refusal("logs.no_headings")
            without_headings[name] = rows
    # Beside a proper log, a sheet without headings may be only a plan or a draft.
    if not any_read:
        for name, its_rows in without_headings.items():
            layout = guess_layout(its_rows())
            if layout:
                yield from read_rows(its_rows, layout)
                yield guess_note(its_rows(), layout)
                any_read = True
                del refusals[name]
    if not any_read:
        raise next(iter(refusals.values()), Refusal("logs.no_log"))
    yield from (Refusal("logs.sheet_left_out", name=shorten(name)) for name in islice(refusals, 5))


def _dump(data: bytes) -> bytes:
    limits = map(str, (MAX_UNPACKED, MAX_QSOS + TOP, MAX_COLUMNS))
    command = [sys.executable, "-P", str(Path(cells.__file__)), *limits]
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.CREATE_NO_WINDOW  # or the Ctrl-C that stops the bot would pass for a damaged file
    try:
        done = subprocess.run(
            command, input=data, capture_output=True, timeout=4 * cells.CPU_SECONDS, check=False, creationflags=flags
        )
    except subprocess.TimeoutExpired as error:
        raise OverLimit("logs.too_many_cells") from error
    if done.returncode == cells.TOO_MANY_ROWS:
        check_records(MAX_QSOS + 1)
    if done.returncode == cells.DAMAGED:
        raise Refusal("logs.damaged_sheet")
    if done.returncode == cells.ENCRYPTED:
        raise Refusal("logs.encrypted")
    if done.returncode:
        raise OverLimit("logs.too_many_cells")
    return done.stdout


def _sheets(dump: bytes) -> Iterator[tuple[str, int]]:
    """Each sheet's name, and where its rows start."""
    lines = BytesIO(dump)
    for line in lines:
        if line.startswith(b'"'):
            yield json.loads(line), lines.tell()


def _rows(dump: bytes, start: int) -> Iterator[Row]:
    lines = BytesIO(dump)
    lines.seek(start)
    for line in lines:
        if line.startswith(b'"'):
            return
        yield from json.loads(line)
