"""Telling the columns of a table without headings from what is in them. Where two columns could be meant, it fails."""

import re
from collections.abc import Callable, Iterable
from functools import partial
from itertools import islice

from compat.format_2.frozen.logs.log import shorten
from compat.format_2.frozen.logs.tables.headings import Places, is_local
from compat.format_2.frozen.logs.tables.layout import Layout, Row, rows_above_records
from compat.format_2.frozen.logs.tables.moments import split_moment
from compat.format_2.frozen.logs.tables.rows import TOP, has_qso, without_point_zero
from compat.format_2.frozen.logs.times import day_readings, is_end_of_day, parse_clock
from compat.format_2.frozen.logs.values import LOCATOR, REPORT, any_call, known_mode
from compat.format_2.frozen.radio.bands import band_of_frequency, parse_band
from compat.format_2.frozen.radio.callsigns import is_call, is_listener
from compat.format_2.frozen.refusal import Refusal

_SHARE = 0.6  # of a column's cells that have to fit; the others are reported as bad records


class _Unclear(Exception):
    """No column, or more than one, could hold something that a QSO needs."""


class _Columns:
    """A sample of the table, and the columns that have been given a field so far."""

    def __init__(self, rows: list[Row]) -> None:
        self.places: Places = {}
        self._rows = rows

    def cells(self, place: int) -> list[str]:
        return [without_point_zero(_cell(row, place))[:60].upper() for row in self._rows]

    def fitting(self, fits: Callable[[str], object]) -> list[int]:
        """Of the columns that are still free."""
        found = []
        for place in range(max(map(len, self._rows))):
            if place in self.places.values():
                continue
            fit = [cell for cell in self.cells(place) if cell and fits(cell)]
            if len(fit) >= _SHARE * len(self._rows):
                found.append(place)
        return found

    def take(self, field: str, fits: Callable[[str], object]) -> bool:
        """Give the field the one column that fits, if there is any."""
        found = self.fitting(fits)
        if len(found) > 1:
            raise _Unclear
        if found:
            self.places[field] = found[0]
        return bool(found)


def guess_layout(rows: Iterable[Row]) -> Layout | None:
    top = list(islice(rows, 2 * TOP))
    sample = [row for row in top if has_qso(row)]
    if not sample:
        return None
    columns = _Columns(sample)
    try:
        if not columns.take("QSO_DATE", _is_date) or not columns.take("MODE", known_mode):
            return None
        _take_time(columns)
        _take_calls(columns)
        _take_band(columns)
    except _Unclear:
        return None
    _take_details(columns)
    above = rows_above_records(top)
    _refuse_local_time(top[: above + 1])
    places = {field: at for at, field in enumerate([*columns.places, "COMMENT"])}
    return Layout(above, [], places, None, partial(_arranged, list(columns.places.values())))


def guess_note(rows: Iterable[Row], layout: Layout) -> Refusal:
    """Shows, on the first QSO, what was taken for what."""
    row = next(filter(has_qso, islice(rows, layout.above, None)), [])
    if layout.arrange:
        row = layout.arrange(row)
    cells = {field: shorten(_cell(row, place)) for field, place in layout.places.items()}
    return Refusal(
        "logs.columns_guessed",
        call=cells["CALL"],
        time=cells.get("TIME_ON", cells["QSO_DATE"]),
        band=cells.get("BAND") or cells.get("FREQ", ""),
    )


def _cell(row: Row, place: int) -> str:
    if place < len(row):
        return row[place]
    return ""


def _arranged(places: list[int], row: Row) -> Row:
    """The columns that were told, and then the words in all the others as one comment."""
    others = [cell.strip() for place, cell in enumerate(row) if place not in places and any(map(str.isalpha, cell))]
    return [*(_cell(row, place) for place in places), " ".join(others)]


def _refuse_local_time(rows: list[Row]) -> None:
    for row in rows:
        for cell in row:
            if is_local(cell[:80]):
                raise Refusal("logs.local_time", heading=shorten(cell))


def _take_time(columns: _Columns) -> None:
    date_at = columns.places["QSO_DATE"]
    # A spreadsheet gives a date without a time its midnight.
    clocks_beside = {split_moment(cell)[1] for cell in columns.cells(date_at)} - {"", "00:00:00"}
    if not columns.take("TIME_ON", lambda cell: ":" in cell and _is_clock(cell)) and not clocks_beside:
        # Without a colon, a time looks like a serial number or a frequency, so it has to stand next to the date.
        found = columns.fitting(_is_clock)
        beside = [place for place in (date_at + 1, date_at - 1) if place in found]
        if not beside or all(re.fullmatch(REPORT, cell) for cell in columns.cells(beside[0])):
            raise _Unclear
        columns.places["TIME_ON"] = beside[0]
    # "1:30 PM" in a text divided by spaces.
    if "PM" in columns.cells(columns.places.get("TIME_ON", date_at) + 1):
        raise _Unclear


def _take_calls(columns: _Columns) -> None:
    """Of two columns of calls, the own one is the same all the way down."""
    columns.take("STATION_CALLSIGN", is_listener)
    found = columns.fitting(_is_station)
    constant = [place for place in found if len(set(columns.cells(place))) == 1]
    if len(found) == 2 and len(constant) == 1 and "STATION_CALLSIGN" not in columns.places:
        columns.places["STATION_CALLSIGN"] = constant[0]
    if not columns.take("CALL", _is_station):
        raise _Unclear


def _take_band(columns: _Columns) -> None:
    has_band = columns.take("BAND", lambda cell: cell.endswith("M") and parse_band(cell))
    has_frequency = columns.take("FREQ", _is_frequency)
    if not has_band and not has_frequency and not columns.take("BAND", _is_band_figure):
        raise _Unclear


def _take_details(columns: _Columns) -> None:
    locators = columns.fitting(LOCATOR.fullmatch)
    if len(locators) == 1:
        columns.places["GRIDSQUARE"] = locators[0]
    reports = columns.fitting(re.compile(REPORT).fullmatch)
    if len(reports) == 1:
        columns.places["RST_RCVD"] = reports[0]
    elif len(reports) == 2:  # in a logbook's order
        columns.places["RST_SENT"], columns.places["RST_RCVD"] = reports


def _is_date(cell: str) -> bool:
    # A spreadsheet's serial date, but not kilohertz such as 21200 or 50150.
    if re.fullmatch(r"[25-7][0-9]{4}(?:[.,][0-9]+)?", cell):
        return False
    day, _ = split_moment(cell)
    return bool(day_readings(day)) and not _is_frequency(day)


def _is_clock(cell: str) -> bool:
    return parse_clock(cell) is not None or is_end_of_day(cell)


def _is_station(cell: str) -> bool:
    return is_call(any_call(cell)) and bool(re.search(r"[0-9] ?[A-Z]", cell)) and not LOCATOR.fullmatch(cell)


def _is_frequency(cell: str) -> bool:
    return not re.fullmatch(r"[0-9]{1,3}", cell) and band_of_frequency(cell) is not None


def _is_band_figure(cell: str) -> bool:
    """40 or 7, but not the report 59, although 59 MHz lies in a band."""
    return parse_band(cell) not in (None, "5m")
