"""Reading a log."""

import re
from collections.abc import Sequence

from core.logs.batch import TEXTS, field_named
from core.logs.log import Log, Skipped
from core.logs.text import decode
from core.logs.times import midnight, parse_clock, parse_day
from core.radio.bands import band_of_frequency, parse_band
from core.radio.callsigns import normalise
from core.radio.modes import parse_mode
from core.radio.qso import Qso
from core.refusal import Refusal


def read_log(data: bytes, keep: Sequence[tuple[int, int]] | None = None) -> Log:
    log = Log()
    text = decode(data)
    record: dict[str, str] = {}
    end = 0
    for tag in re.finditer(r"<(\w+)(?::(\d{1,9})(?::\w)?)?>([^<]*)", text + "<EOR>"):
        name = tag[1].upper()
        if tag.start() < end:
            continue
        if name in ("EOR", "EOH", "EH"):
            if record and name == "EOR":
                _add(log, record)
            record = {}
        elif tag[2]:
            end = tag.start(3) + int(tag[2]) - 4
            if field := field_named(name):
                record[field] = tag[3][: int(tag[2])].strip()
    if not log.records:
        raise Refusal("logs.no_log")
    times = [qso.time for qso in log.qsos]
    log.span = (min(times), max(times)) if times else None
    log.own_calls = {qso.own_call for qso in log.qsos} - {""}
    return log


def _add(log: Log, record: dict[str, str]) -> None:
    call = normalise(record.get("CALL", ""))
    day = parse_day(record.get("QSO_DATE", ""))
    clock = parse_clock(record.get("TIME_ON") or record.get("TIME_OFF", ""))
    band = parse_band(record.get("BAND", "")) or band_of_frequency(record.get("FREQ", ""))
    mode = parse_mode(record.get("SUBMODE", "")) or parse_mode(record.get("MODE", ""))
    if not (call and day and clock is not None and band and mode):
        reason = "call" if not call else "date" if not day else "band" if not band else "mode" if not mode else "time"
        log.skipped.append(Skipped(log.records + 1, f"logs.no_{reason}"))
        return
    texts = {name: next(filter(None, map(record.get, fields)), "") for name, fields in TEXTS.items()}
    own = normalise(record.get("STATION_CALLSIGN") or record.get("OPERATOR", ""))
    log.qsos.append(Qso(call, midnight(day) + clock, band, mode, own, **texts))
    log.read += 1
    log.numbers.append(log.records)
