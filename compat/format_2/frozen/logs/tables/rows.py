"""From a table's rows to records, wherever the rows came from."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, zip_longest
from operator import itemgetter

from compat.format_2.frozen.logs.batch import Batch, Memo, in_runs
from compat.format_2.frozen.logs.tables.band_column import band_settler
from compat.format_2.frozen.logs.tables.headings import Places, are_headings, check_headings, order_named, places_in
from compat.format_2.frozen.logs.tables.layout import Layout, Row, rows_above_records
from compat.format_2.frozen.logs.tables.moments import date_settler, mend_clocks, split_moment
from compat.format_2.frozen.logs.tables.programs import is_sota_v2, program_layout
from compat.format_2.frozen.logs.times import day_readings
from compat.format_2.frozen.radio.callsigns import is_call

# A function, because settling an ambiguous date takes a second pass, and a table may be too large to hold.
Rows = Callable[[], Iterator[Row]]

TOP = 50  # rows of titles and addresses that may stand above the headings


def find_layout(rows: Iterable[Row]) -> Layout | None:
    """A program's own, or else by the row above the QSOs that names most columns, alone or with the row above it."""
    best = None
    upper: Row = []
    top = list(islice(rows, TOP))
    for number, row in enumerate(top):
        if not best or is_sota_v2(row):
            known = program_layout(row, rows_above_records(top))
            if known:
                return known
        if best and has_qso(row):
            break
        for headings in (row, _stacked(upper, row)):
            if len(headings) < 3:
                continue
            places = places_in(headings)
            if are_headings(places) and (not best or len(places) > len(best.places)):
                date_heading = headings[places.get("QSO_DATE", 0)]
                best = Layout(number + 1, headings, places, order_named(date_heading))
        upper = row
    return best


def _stacked(upper: Row, lower: Row) -> Row:
    """Headings on two rows, as in a paper logbook: "Report" across "sent" and "received"."""
    if re.search(r"[0-9]", "".join(lower)):
        return []
    headings = []
    above = ""
    for top, bottom in zip_longest(upper, lower, fillvalue=""):
        above = top or above
        if bottom:
            headings.append(f"{above} {bottom}")
        else:
            headings.append(top)
    return headings


def has_qso(row: Row) -> bool:
    cells = [cell.strip()[:60] for cell in row]
    if not any(is_call(cell.upper()) for cell in cells):
        return False
    return any(day_readings(day) for day, _ in map(split_moment, cells))


def without_point_zero(cell: str) -> str:
    """A program that takes 40 or 59 for a number may write it as 40.0, which would pass for megahertz."""
    return re.sub(r"^([0-9]{1,3})[.,]0$", r"\1", cell.strip())


def read_rows(rows: Rows, layout: Layout) -> Iterator[Batch]:
    moments = Memo(split_moment)
    whole_numbers = Memo(without_point_zero)
    date_at = layout.places.get("QSO_DATE", 0)

    def date_column() -> Iterator[tuple[str, str]]:
        """Each record's date, and the time if it stands in the same cell."""
        return (moments[row[date_at]] for row in _body(rows, layout))

    dates_have_times = any(clock for _, clock in islice(date_column(), TOP))
    places = _places(layout, dates_have_times)
    dates = date_settler(lambda: (day for day, _ in date_column()), layout.order)
    bands = band_settler(lambda: (whole_numbers[row[places["BAND"]]] for row in _body(rows, layout)))
    for run in in_runs(_body(rows, layout)):
        columns = {field: list(map(itemgetter(place), run)) for field, place in places.items()}
        days, clocks_beside = zip(*moments.over(columns["QSO_DATE"]), strict=True)
        columns["QSO_DATE"] = dates.over(days)
        for field in places.keys() & {"BAND", "RST_RCVD", "RST_SENT"}:
            columns[field] = whole_numbers.over(columns[field])
        if "BAND" in columns:
            columns["BAND"] = _settled_bands(columns, bands)
        for field in places.keys() & {"TIME_ON", "TIME_OFF"}:
            if places[field] == date_at:
                columns[field] = list(clocks_beside)
            else:
                columns[field] = mend_clocks([_clock_in(cell, moments) for cell in columns[field]])
        records = list(zip(*columns.values(), strict=True))
        yield Batch(records, {field: at for at, field in enumerate(columns)})


def _settled_bands(columns: dict[str, list[str]], settler: Memo[str, str]) -> list[str]:
    """Where a row has a frequency, that settles its band better than the other rows do."""
    frequencies = columns.get("FREQ", [""] * len(columns["BAND"]))
    bands = []
    for band, frequency in zip(columns["BAND"], frequencies, strict=True):
        if frequency.strip():
            bands.append(band)
        else:
            bands.append(settler[band])
    return bands


def _clock_in(cell: str, moments: Memo[str, tuple[str, str]]) -> str:
    """A spreadsheet may give a time with a date before it."""
    if len(cell) > 10:
        # That is how a cell with 24:00 comes out.
        if cell == "1900-01-01 00:00:00":
            return "24:00"
        _, clock = moments[cell]
        if clock:
            return clock
    return cell.strip()


def _places(layout: Layout, dates_have_times: bool) -> Places:
    """One column, headed Date or Time, may hold both."""
    places = dict(layout.places)
    if dates_have_times and "QSO_DATE" in places:
        places.setdefault("TIME_ON", places["QSO_DATE"])
    elif places.get("QSO_DATE") == places.get("TIME_ON"):
        places.pop("QSO_DATE", None)
    if layout.headings:
        check_headings(layout.headings, places)
    return places


def _body(rows: Rows, layout: Layout) -> Iterator[Row]:
    """The rows that are records: not empty, not merely numbered, and not the headings again on a new page."""
    width = max(layout.places.values()) + 1
    for row in islice(rows(), layout.above, None):
        if row == layout.headings or re.fullmatch(r"[0-9]{0,6}[-=_.:`\s]*", "".join(row).strip()):
            continue
        if layout.arrange:
            row = layout.arrange(row)
        yield row + [""] * (width - len(row))
