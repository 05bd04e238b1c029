"""ADIF records as the bridge handles them: read, written, recognised and merged."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from core.logs import values
from core.logs.adi.careful import CarefulReader
from core.logs.batch import OWN_CALLS, Origin, Record
from core.logs.limits import MAX_VALUE
from core.logs.times import parse_clock
from core.radio.bands import band_at, band_of_frequency
from core.radio.modes import adif_mode, mode_class, parse_mode

_MAX_RECORD = 50_000  # characters of values, so that any record fits into a request
_LOST_LETTERS = "?\ufffd"


class RecordIdentity(NamedTuple):
    """What two copies of one QSO agree on."""

    own_call: str
    call: str
    day: str
    minute: str
    band: str
    mode_class: str


class RecordReader:
    """Reads with the bot's own ADI reader, and so keeps only the fields that the bot has a use for."""

    def __init__(self, data: bytes, own_call: str = "") -> None:
        self._size = len(data)
        self._reader = CarefulReader(data)
        self._reader.origin = Origin(own_call=own_call)

    @property
    def own_call(self) -> str:
        """The station that the latest header named, if any."""
        return self._reader.origin.own_call

    def __iter__(self) -> Iterator[Record]:
        at = 0
        while at < self._size:
            batch, at = self._reader.read(at, 1)
            for row in batch.rows:
                record = tidy({field: row[place] for field, place in batch.places.items()})
                if not record:
                    continue
                if batch.origin.own_call and not _own_call(record):
                    record["STATION_CALLSIGN"] = batch.origin.own_call
                yield record


def records_in(text: str) -> list[Record]:
    return list(RecordReader(text.encode(errors="replace")))


def tidy(fields: Record) -> Record:
    """Without empty fields, and with no value that is too long or can't be encoded."""
    longest = min(MAX_VALUE, _MAX_RECORD // max(len(fields), 1))
    record = {}
    for field, value in fields.items():
        text = value.strip()[:longest].encode(errors="replace").decode()
        if text:
            record[field] = text
    return record


def as_adif(record: Record) -> str:
    tags = [f"<{field}:{len(value)}>{value}" for field, value in sorted(record.items())]
    return " ".join([*tags, "<EOR>"])


def frequency_fields(hertz: int) -> Record:
    band = band_at(hertz / 1000)
    if not band:
        return {}
    return {"FREQ": f"{hertz / 1e6:.6f}", "BAND": band}


def mode_fields(name: str) -> Record:
    """ADIF's MODE and SUBMODE for a mode as a logger shows it: MFSK and FT4 for FT4."""
    mode = parse_mode(name) or name
    if adif_mode(mode) == mode:
        return {"MODE": mode}
    return {"MODE": adif_mode(mode), "SUBMODE": mode}


def band_of(record: Record) -> str:
    return values.band(record.get("BAND", "")) or band_of_frequency(record.get("FREQ", "")) or ""


def mode_of(record: Record) -> str:
    return values.exact_mode((record.get("MODE", ""), record.get("SUBMODE", "")))


def minute_of(record: Record) -> str:
    """The time as 04:33, or as it was written if it can't be read."""
    text = record.get("TIME_ON") or record.get("TIME_OFF", "")
    seconds = parse_clock(text)
    if seconds is None:
        return text
    hour, minute = divmod(seconds // 60, 60)
    return f"{hour:02}:{minute:02}"


def identity_of(record: Record) -> RecordIdentity:
    return RecordIdentity(
        own_call=_own_call(record),
        call=record.get("CALL", "").upper(),
        day=record.get("QSO_DATE") or record.get("QSO_DATE_OFF", ""),
        minute=minute_of(record),
        band=band_of(record),
        mode_class=mode_class(mode_of(record)),
    )


def _own_call(record: Record) -> str:
    for field in OWN_CALLS:
        call = values.own_call(record.get(field, ""))
        if call:
            return call
    return ""


def merged(earlier: Record, later: Record) -> Record:
    """Two copies of one QSO as one. The later value wins, unless it is the earlier one spelt no better."""
    record = dict(earlier)
    for field, value in later.items():
        known = earlier.get(field, "")
        if not _adds_nothing(value, known):
            record[field] = value
    return record


def _adds_nothing(value: str, known: str) -> bool:
    if value.casefold() == known.casefold():
        return True
    # WSJT-X's ADIF has "Józef ??cki" for "Józef Łęcki".
    if known and _plain_letters(value) == _plain_letters(known):
        return _lost_letters(value) > _lost_letters(known)
    return False


def _plain_letters(text: str) -> str:
    return re.sub(r"[^\x00-\x7f]|\?", "", text)


def _lost_letters(text: str) -> int:
    return sum(text.count(sign) for sign in _LOST_LETTERS)
