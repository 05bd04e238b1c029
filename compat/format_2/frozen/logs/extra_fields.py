"""Filling `Qso.extras`: the standard fields that a Qso has no attribute for, a column at a time."""

import re
from functools import partial

from compat.format_2.frozen.logs import values
from compat.format_2.frozen.logs.batch import Batch, Memo, Origin
from compat.format_2.frozen.logs.columns import Mender
from compat.format_2.frozen.logs.times import parse_clock, parse_day
from compat.format_2.frozen.radio.adif_fields import EXTRA_FIELDS, MODE_RX, tidy_value
from compat.format_2.frozen.radio.extras import heading, piece

# The fields whose values repeat too seldom for a memo to pay, each with a form that needs no work.
_SCATTERED = {
    "TIME_OFF": r"(?:[01][0-9]|2[0-3])[0-5][0-9][0-5][0-9]|",
    "DISTANCE": r"[1-9][0-9]{0,11}(?:\.[0-9]{0,11}[1-9])?|",
}
# A date in ADIF's form, on a day that every month has.
_SURE_DATE = re.compile(r"(?:19[3-9]|20[0-9])[0-9](?:0[1-9]|1[0-2])(?:0[1-9]|1[0-9]|2[0-8])")

_Columns = dict[str, list[str]]  # for each field, every record's piece of the extras


class ExtrasMaker:
    def __init__(self) -> None:
        self._pieces: Memo[str, Memo[str, str]] = Memo(lambda name: Memo(partial(_piece, name)))
        self._second_modes = Memo(_second_mode)
        self._frequencies = Memo(partial(_value, "FREQ_RX"))
        self._menders = {name: Mender(fine, partial(_value, name)) for name, fine in _SCATTERED.items()}

    def extras(self, batch: Batch, frequencies: list[str]) -> list[str]:
        """`frequencies` are what was made of FREQ."""
        if batch.origin.service:
            batch = batch._replace(places=_of_service(dict(batch.places), batch.origin))
        columns: _Columns = {}
        for name in EXTRA_FIELDS.intersection(field.removesuffix("_INTL") for field in batch.places):
            columns[name] = self._column(batch, name, frequencies)
        for serial in columns.keys() & {"SRX", "STX"}:
            exchanges = map(values.plain, batch.column(f"{serial}_STRING"))
            columns[serial] = list(map(_beside_exchange, columns[serial], exchanges))
        if batch.origin.inbox:
            columns["EQSL_QSL_RCVD"] = [piece("EQSL_QSL_RCVD", "Y")] * len(batch.rows)
        second_modes = batch.first(["MODE"], self._second_modes)
        if MODE_RX in columns:
            second_modes = [given or second for given, second in zip(columns[MODE_RX], second_modes, strict=True)]
        if not columns:
            return second_modes
        columns[MODE_RX] = second_modes
        rows = zip(*(columns[name] for name in sorted(columns)), strict=True)
        return list(map("".join, rows))

    def _column(self, batch: Batch, name: str, frequencies: list[str]) -> list[str]:
        if name in self._menders:
            return _pieces(name, self._menders[name].over(batch.column(name)))
        if name == "FREQ_RX":
            return _pieces(name, self._received_on(batch, frequencies))
        return batch.first((f"{name}_INTL", name), self._pieces[name])

    def _received_on(self, batch: Batch, frequencies: list[str]) -> list[str]:
        """Unless a QSO was split, FREQ_RX only repeats FREQ."""
        rows = zip(batch.column("FREQ_RX"), batch.column("FREQ"), frequencies, strict=True)
        return [known if known and heard == sent else self._frequencies[heard] for heard, sent, known in rows]


def _of_service(places: dict[str, int], origin: Origin) -> dict[str, int]:
    """LoTW and eQSL state their own confirmations in the fields that are meant for paper cards."""
    for field in ("QSL_RCVD", "QSLRDATE", "QSL_SENT", "QSLSDATE"):
        if field in places:
            places.setdefault(f"{origin.service}_{field}", places.pop(field))
    places.pop("QSL_SENT_VIA", None)
    if origin.inbox:  # it was the other station that sent them
        places.pop("EQSL_QSL_SENT", None)
    return places


def _pieces(name: str, column: list[str]) -> list[str]:
    start = heading(name)
    return [start + value if value else "" for value in column]


def _piece(name: str, text: str) -> str:
    return piece(name, _value(name, text))


def _value(name: str, text: str) -> str:
    is_date = name.endswith(("DATE", "DATE_OFF"))
    if is_date and _SURE_DATE.fullmatch(text):
        return text
    value = tidy_value(name, text)
    if not value:
        return ""
    if name in ("OPERATOR", "OWNER_CALLSIGN"):
        return values.own_call(text)
    if name == "TIME_OFF":
        return _adif_time(value)
    if is_date:
        return _adif_date(value)
    return value


def _adif_time(text: str) -> str:
    clock = parse_clock(text)
    if clock is None:
        return ""
    minutes, seconds = divmod(clock, 60)
    return f"{minutes // 60:02}{minutes % 60:02}{seconds:02}"


def _adif_date(text: str) -> str:
    day = parse_day(text)
    if day is None:
        return ""
    return day.isoformat().replace("-", "")


def _beside_exchange(serial: str, exchange: str) -> str:
    """Alone, a serial number is the Qso's exchange, and isn't kept a second time."""
    if exchange:
        return serial
    return ""


def _second_mode(mode: str) -> str:
    return piece(MODE_RX, values.second_mode(mode))
