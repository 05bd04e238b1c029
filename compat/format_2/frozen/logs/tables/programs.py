"""Tables that programs write without headings: SOTA's two layouts, and the log of WSJT-X, JTDX and JS8Call."""

import re

from compat.format_2.frozen.logs.tables.headings import Places
from compat.format_2.frozen.logs.tables.layout import Layout, Row
from compat.format_2.frozen.logs.times import day_readings
from compat.format_2.frozen.logs.values import LOCATOR, own_call
from compat.format_2.frozen.radio.bands import band_of_frequency

_SUMMIT = re.compile(r"[A-Z0-9]{1,4}/[A-Z0-9]{2}-[0-9]{3}", re.IGNORECASE)
_CLOCK = re.compile(r"[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?")
_PROPAGATION = re.compile(r"AS|AUE?|BS|ECH|EME|ES|F2|FAI|GWAVE|INTERNET|ION|IRL|LOS|MS|RPT|RS|SAT|TEP|TR|")


def _in_order(fields: str) -> Places:
    return {field: place for place, field in enumerate(fields.split()) if field != "-"}


_SOTA = _in_order("- STATION_CALLSIGN MY_SOTA_REF QSO_DATE TIME_ON FREQ MODE CALL SOTA_REF COMMENT")
_WSJTX = _in_order(
    "QSO_DATE TIME_ON QSO_DATE_OFF TIME_OFF CALL GRIDSQUARE FREQ MODE RST_SENT RST_RCVD TX_PWR COMMENT NAME "
    "PROP_MODE SAT_NAME SAT_MODE FREQ_RX"
)


def is_sota_v2(row: Row) -> bool:
    return len(row) > _SOTA["CALL"] and row[0].strip().upper() == "V2"


def program_layout(row: Row, above: int) -> Layout | None:
    """The layout of the program that writes its QSOs as in this row."""
    cells = [cell.strip() for cell in row]
    if is_sota_v2(cells) or _is_sota_v1(cells):
        return Layout(above, [], _SOTA, "dmy", _as_sota_v2)
    if _is_wsjtx(cells) or _is_early_wsjtx(cells):
        return Layout(above, [], _WSJTX, None, _as_latest_wsjtx)
    return None


def _is_sota_v1(row: Row) -> bool:
    if len(row) < 7:
        return False
    own, day, _, summit = row[:4]
    return bool(_SUMMIT.fullmatch(summit) and own_call(own) and day_readings(day))


def _as_sota_v2(row: Row) -> Row:
    """The first layout has one column for a summit, activated or chased. The portable station is the one on it."""
    if row[0].strip().upper() == "V2" or len(row) < 7:
        return row
    own, day, clock, summit, band, mode, call, *notes = row
    activated = ""
    chased = ""
    if own.strip().upper().endswith("/P"):
        activated = summit
    elif call.strip().upper().endswith("/P"):
        chased = summit
    return ["V2", own, activated, day, clock, band, mode, call, chased, ",".join(filter(None, notes))]


def _is_wsjtx(row: Row) -> bool:
    if len(row) < 10:
        return False
    day, start, day_off, end, _, locator, frequency = row[:7]
    has_times = _CLOCK.fullmatch(start) and _CLOCK.fullmatch(end) and day_readings(day) and day_readings(day_off)
    return bool(has_times) and _are_locator_and_frequency(locator, frequency)


def _is_early_wsjtx(row: Row) -> bool:
    """Early versions wrote the month's name, and no end of the QSO."""
    if len(row) < 6:
        return False
    day, start, _, locator, frequency = row[:5]
    has_time = re.fullmatch(r"[0-9]{4}-[^\W\d]{3,5}\.?-[0-9]{2}", day) and _CLOCK.fullmatch(start)
    return bool(has_time) and _are_locator_and_frequency(locator, frequency)


def _are_locator_and_frequency(locator: str, frequency: str) -> bool:
    if locator and not LOCATOR.fullmatch(locator.upper()):
        return False
    return band_of_frequency(frequency) is not None


def _as_latest_wsjtx(row: Row) -> Row:
    """One file may have grown under several versions, and none of them quotes a comment that has commas."""
    if len(row) > 3 and ":" not in row[3] and not day_readings(row[2]):
        row = [*row[:2], "", "", *row[2:]]
    power_at = _WSJTX["TX_PWR"]
    qso = row[:power_at]
    rest = row[power_at:]
    if len(rest) < 2:
        return row
    if len(rest) == 2:  # JS8Call gives no power
        return [*qso, "", *rest]
    name_at = len(rest) - 1 - _cells_after_name(rest)
    comment = ",".join(rest[1:name_at]).rstrip(",")
    return [*qso, rest[0], comment, *rest[name_at:]]


def _cells_after_name(rest: Row) -> int:
    """After the power, comment and name, versions put nothing, the propagation, or that and three on satellites."""
    for count in (4, 1):
        if len(rest) >= 3 + count and _PROPAGATION.fullmatch(rest[-count].strip()):
            return count
    return 0
