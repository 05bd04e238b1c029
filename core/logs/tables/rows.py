"""From a table's rows to records, wherever the rows came from."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice
from operator import itemgetter
from typing import NamedTuple

from core.logs.batch import Batch, Memo, in_runs
from core.logs.tables.headings import Places, are_headings, check_headings, places_in
from core.logs.tables.moments import date_settler, mend_clocks, split_moment
from core.logs.times import Order, day_readings
from core.radio.callsigns import is_call
from core.refusal import Refusal

Row = list[str]
# A function, because settling an ambiguous date takes a second pass, and a table may be too large to hold.
Rows = Callable[[], Iterator[Row]]

TOP = 50  # rows of titles and addresses that may stand above the headings

_SOTA = {"STATION_CALLSIGN": 1, "QSO_DATE": 3, "TIME_ON": 4, "FREQ": 5, "MODE": 6, "CALL": 7, "COMMENT": 9}


class Layout(NamedTuple):
    above: int  # rows before the first record
    headings: Row
    places: Places
    order: Order | None = None


def find_layout(rows: Iterable[Row]) -> Layout | None:
    """The first row with all the headings that are needed, or else the one that comes nearest."""
    best = None
    for number, row in enumerate(islice(rows, TOP)):
        if len(row) > _SOTA["CALL"] and row[0].strip().upper() == "V2":
            return Layout(number, [], _SOTA, "dmy")
        places = places_in(row) if len(row) > 2 else {}
        if are_headings(places) and (not best or len(places) > len(best.places)):
            best = Layout(number + 1, row, places)
        elif best and has_qso(row):
            break
    return best


def has_qso(row: Row) -> bool:
    cells = [cell.strip()[:60] for cell in row]
    return any(is_call(cell.upper()) for cell in cells) and any(day_readings(split_moment(cell)[0]) for cell in cells)


def read_rows(rows: Rows, layout: Layout) -> Iterator[Batch]:
    moments = Memo(split_moment)
    places = dict(layout.places)
    width = max(places.values()) + 1
    date_at = places.get("QSO_DATE", 0)
    if "TIME_ON" not in places and any(moments[row[date_at]][1] for row in islice(_body(rows, layout, width), TOP)):
        places["TIME_ON"] = date_at
    if layout.headings:
        _check(layout.headings, places, (moments[row[date_at]][1] for row in islice(_body(rows, layout, width), TOP)))
    dates = date_settler(lambda: (moments[row[date_at]][0] for row in _body(rows, layout, width)), layout.order)
    for run in in_runs(_body(rows, layout, width)):
        batch = Batch(run, places)
        days, clocks_beside = zip(*moments.over(map(itemgetter(date_at), run)), strict=True)
        columns = {field: batch.column(field) for field in places} | {"QSO_DATE": dates.over(days)}
        for field in places.keys() & {"TIME_ON", "TIME_OFF"}:
            clocks = [clock.strip() for clock in columns[field]]
            clocks = [moments[clock][1] or clock if len(clock) > 10 else clock for clock in clocks]
            columns[field] = list(clocks_beside) if places[field] == date_at else mend_clocks(clocks)
        yield Batch(list(zip(*columns.values(), strict=True)), {field: at for at, field in enumerate(columns)})


def _check(headings: Row, places: Places, clocks_beside_dates: Iterable[str]) -> None:
    check_headings(headings, places)
    # A column headed Time stands in for the date only if it holds both.
    if places["QSO_DATE"] == places.get("TIME_ON") and not any(clocks_beside_dates):
        raise Refusal("logs.no_date_column")


def _body(rows: Rows, layout: Layout, width: int) -> Iterator[Row]:
    """The rows that are records: not empty, not merely numbered, and not the headings again on a new page."""
    for row in islice(rows(), layout.above, None):
        if row != layout.headings and not re.fullmatch(r"[0-9]{0,6}[-=_.:\s]*", "".join(row).strip()):
            yield row + [""] * (width - len(row))
