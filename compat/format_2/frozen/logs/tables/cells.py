"""A program that prints a workbook's cells as lines of JSON: a sheet's name, then lists of its rows.

It runs as a process of its own with capped memory and time. The library lays a sheet out as a full grid, so a tiny
file with one cell in a far corner asks for gigabytes, and being denied them kills the process that asked.
"""

import json
import sys
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from io import BytesIO
from itertools import islice

CPU_SECONDS = 15
MEMORY = 700 << 20

# Exit codes.
DAMAGED = 3
ENCRYPTED = 4
TOO_MANY_ROWS = 5
TOO_LARGE = 6


def main(most_bytes: int, most_rows: int, most_columns: int) -> int:
    from python_calamine import PasswordError

    _cap_resources()
    try:
        for line in _lines(sys.stdin.buffer.read(), most_rows, most_columns):
            most_bytes -= sys.stdout.buffer.write(json.dumps(line, ensure_ascii=False).encode() + b"\n")
            if most_bytes < 0:
                return TOO_LARGE
    except PasswordError:
        return ENCRYPTED
    except MemoryError:
        return TOO_LARGE
    except SystemExit:
        raise
    except BaseException as error:  # a panic in the library's Rust is no Exception
        if "limit exceeded" in str(error):
            return TOO_LARGE
        return DAMAGED
    return 0


def _cap_resources() -> None:
    if sys.platform != "win32":  # there the worker that starts this has a memory cap, which this inherits
        import resource

        for kind, cap in ((resource.RLIMIT_AS, MEMORY), (resource.RLIMIT_CPU, CPU_SECONDS), (resource.RLIMIT_CORE, 0)):
            with suppress(ValueError, OSError):  # a lower cap is in force already
                resource.setrlimit(kind, (cap, cap))


def _lines(data: bytes, most_rows: int, most_columns: int) -> Iterator[str | list[list[str]]]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    workbook = CalamineWorkbook.from_filelike(BytesIO(data))
    for about in workbook.sheets_metadata:
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = workbook.get_sheet_by_name(about.name)
        if not sheet.height:
            continue
        # A form numbered down to the last row has only one cell filled in each.
        if sheet.height > most_rows:
            filled_rows = sum(1 for row in sheet.iter_rows() if _filled_cells(row) > 1)
            if filled_rows > most_rows:
                sys.exit(TOO_MANY_ROWS)
        yield about.name
        rows = (list(map(_text, row[:most_columns])) for row in sheet.iter_rows() if _filled_cells(row))
        while some := list(islice(rows, 100)):
            yield some


def _filled_cells(row: Sequence[object]) -> int:
    return len(row) - row.count("")


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell
    if isinstance(cell, float):
        return f"{cell:.12g}"
    if isinstance(cell, timedelta):
        minutes, seconds = divmod(round(cell.total_seconds()), 60)
        return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}"
    # A time is stored as a fraction of a day, and may come back a hair short of its second.
    if isinstance(cell, time):
        return _text(datetime.combine(date.min, cell)).partition(" ")[2]
    if isinstance(cell, datetime) and cell.year < 9999:
        return str((cell + timedelta(milliseconds=500)).replace(microsecond=0))
    return str(cell)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
