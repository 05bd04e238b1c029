"""EDI (REG1TEST), the format of VHF contests in IARU Region 1. A file holds one band."""

import re
from collections.abc import Iterator

from core.logs.batch import Batch, Origin, Record, batch_of
from core.logs.text import filled_lines
from core.logs.values import contest, own_call
from core.refusal import Refusal

# A record's first ten columns. The rest are the points claimed.
_COLUMNS = ("QSO_DATE", "TIME_ON", "CALL", "MODE", "RST_SENT", "STX", "RST_RCVD", "SRX", "SRX_STRING", "GRIDSQUARE")
# Codes 3 and 4 are cross-mode QSOs: what was sent, then what was received.
_MODES = {
    "1": "SSB",
    "2": "CW",
    "3": "SSB/CW",
    "4": "CW/SSB",
    "5": "AM",
    "6": "FM",
    "7": "RTTY",
    "8": "SSTV",
    "9": "ATV",
}
_SECTION = re.compile(r'"?\[(REG[1I]TEST|REMARKS|QSORECORDS|END)\b\W*([0-9]{0,7})', re.IGNORECASE)


def read_edi(data: bytes) -> Iterator[Batch | Refusal]:
    header: dict[str, str] = {}
    common: Record = {}
    section = "REG1TEST"
    missing = 0  # of the records that the file announces
    records: list[Record] = []
    for line in map(str.strip, filled_lines(data)):
        opening = _SECTION.match(line)
        if opening:
            section = opening[1].upper().replace("REGI", "REG1")
            if section == "REG1TEST":
                header = {}
            elif section == "QSORECORDS":
                common = _common_fields(header)
                missing += int(opening[2] or 0)
        elif section == "REG1TEST":
            key, _, value = line.partition("=")
            header[key.strip('" ').upper()[:5]] = value.strip('"; ')
        elif section == "QSORECORDS" and line.strip(";"):
            records.append(common | _record(line))
            missing -= 1
        if len(records) == 1000:
            yield batch_of(records, Origin())
            records = []
    yield batch_of(records, Origin())
    if missing > 0 and section != "END":
        yield Refusal("logs.cut_short")


def _common_fields(header: dict[str, str]) -> Record:
    band = header.get("PBAND", "")
    if band.isdigit():
        band += " MHz"
    return {
        "STATION_CALLSIGN": own_call(header.get("PCALL", "")),
        "BAND": band,
        "CONTEST_ID": contest(header.get("TNAME", "")),
        "MY_GRIDSQUARE": header.get("PWWLO", ""),
        "STX_STRING": header.get("PEXCH", ""),
        "TX_PWR": header.get("SPOWE", ""),
    }


def _record(line: str) -> Record:
    cells = (cell.strip('" \t') for cell in line.split(";", len(_COLUMNS)))
    record = dict(zip(_COLUMNS, cells, strict=False))
    record["QSO_DATE"] = _with_century(record["QSO_DATE"])
    record["MODE"] = _mode(record.get("MODE", ""), record.get("RST_RCVD", ""))
    return record


def _with_century(day: str) -> str:
    if not re.fullmatch(r"[0-9]{6}", day):
        return day
    if day < "70":
        return f"20{day}"
    return f"19{day}"


def _mode(code: str, report: str) -> str:
    # FT8 and its kin have no code, but their reports are in decibels.
    if code in ("", "0", "7") and report.startswith(("+", "-")):
        return "DIGI"
    if code == "0":
        return ""
    return _MODES.get(code, code)
