"""The binary protocol of WSJT-X, which JTDX and MSHV also speak. Its fields are those of Qt's QDataStream."""

import re
from datetime import datetime, timedelta

from bot.bridge.change import Change
from bot.bridge.records import frequency_fields, mode_fields, records_in, tidy
from core.logs.batch import Record
from core.radio.moments import datetime_of
from core.refusal import Refusal

MAGIC = b"\xad\xbc\xcb\xda"

_QSO_LOGGED = 5
_LOGGED_ADIF = 12
_NULL_TEXT = 0xFFFFFFFF
_JULIAN_DAY_OF_EPOCH = 2_440_588
_WITH_OFFSET = 2  # values of Qt's TimeSpec
_WITH_ZONE = 3
# Newer versions have added these, one after another, to the end of "QSO logged".
_LATER_FIELDS = ("OPERATOR", "STATION_CALLSIGN", "MY_GRIDSQUARE", "STX_STRING", "SRX_STRING", "PROP_MODE")


class _Stream:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._at = 0

    @property
    def is_over(self) -> bool:
        return self._at == len(self._data)

    def take(self, size: int) -> bytes:
        piece = self._data[self._at : self._at + size]
        if len(piece) < size:
            raise Refusal("bridge.damaged_message")
        self._at += size
        return piece

    def number(self, size: int, *, signed: bool = False) -> int:
        return int.from_bytes(self.take(size), "big", signed=signed)

    def raw_text(self) -> bytes:
        size = self.number(4)
        if size == _NULL_TEXT:
            return b""
        return self.take(size)

    def text(self) -> str:
        return _decode(self.raw_text())

    def moment(self) -> datetime | None:
        """None for Qt's null date. JTDX marks its times as local, though they are UTC."""
        days = self.number(8, signed=True) - _JULIAN_DAY_OF_EPOCH
        milliseconds = self.number(4)
        time_spec = self.number(1)
        if time_spec == _WITH_OFFSET:
            milliseconds -= 1000 * self.number(4, signed=True)
        elif time_spec == _WITH_ZONE:
            self.raw_text()  # the zone's name, which in a log is UTC
        try:
            return datetime_of(0) + timedelta(days=days, milliseconds=milliseconds)
        except OverflowError:
            return None


def changes_in(datagram: bytes) -> list[Change]:
    stream = _Stream(datagram.removeprefix(MAGIC))
    stream.take(4)  # the schema; 2 and 3 don't differ in what is read here
    message_type = stream.number(4)
    if message_type not in (_QSO_LOGGED, _LOGGED_ADIF):
        return []
    stream.raw_text()  # the program's name
    if message_type == _LOGGED_ADIF:
        return changes_in_adif(stream.raw_text())
    return [Change("logged", _logged_qso(stream))]


def is_its_adif(datagram: bytes) -> bool:
    """Whether bare ADIF begins as that of WSJT-X and JS8Call does, so that its encoding needn't be guessed."""
    return re.match(rb"<call:[0-9]+>[^<]* <gridsquare:", datagram) is not None


def changes_in_adif(adif: bytes) -> list[Change]:
    return [Change("logged", record) for record in records_in(_decode(adif))]


def _logged_qso(stream: _Stream) -> Record:
    end = stream.moment()
    record = {"CALL": stream.text(), "GRIDSQUARE": stream.text()}
    record |= frequency_fields(stream.number(8))
    record |= mode_fields(stream.text())
    for field in ("RST_SENT", "RST_RCVD", "TX_PWR", "COMMENT", "NAME"):
        record[field] = stream.text()
    start = None
    if not stream.is_over:
        start = stream.moment()
    for field in _LATER_FIELDS:
        if not stream.is_over:
            record[field] = stream.text()
    record |= _time_fields(start or end, "QSO_DATE", "TIME_ON")
    record |= _time_fields(end, "QSO_DATE_OFF", "TIME_OFF")
    return tidy(record)


def _time_fields(moment: datetime | None, date_field: str, time_field: str) -> Record:
    if moment is None:
        return {}
    return {date_field: f"{moment:%Y%m%d}", time_field: f"{moment:%H%M%S}"}


def _decode(raw: bytes) -> str:
    """WSJT-X writes its ADIF in Latin-1. All else is UTF-8."""
    try:
        return raw.decode()
    except UnicodeDecodeError:
        return raw.decode("latin-1")
