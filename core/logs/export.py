"""QSOs as an ADIF file."""

from collections.abc import Iterable
from functools import lru_cache

import adif_io  # type: ignore[import-untyped]

from core.logs.batch import EXACT, TEXTS
from core.logs.exact import encoded, stand_in
from core.logs.validity import is_valid
from core.logs.values import SOME_DIGITAL_MODE, without_entities
from core.radio.adif_fields import field_of, fields_of
from core.radio.callsigns import is_listener
from core.radio.modes import adif_mode, parse_mode
from core.radio.moments import datetime_of
from core.radio.qso import Qso

_TAGS = {name: fields[0].removesuffix("_INTL") for name, fields in TEXTS.items()} | {
    "call": "CALL",
    "band": "BAND",
    "freq": "FREQ",
    "own_call": "STATION_CALLSIGN",
}
_ENTITY_FIELDS = {"STATE": "DXCC", "CNTY": "DXCC", "MY_STATE": "MY_DXCC", "MY_CNTY": "MY_DXCC"}


def to_adif(qsos: Iterable[Qso], *, header: bool = True) -> str:
    """The text of an ADI file. Without the header, it can be appended to an earlier one."""
    pieces = []
    if header:
        fields = adif_io.headers_from_dict({"ADIF_VER": "3.1.7", "PROGRAMID": "awardbot"})
        pieces.append(f"awardbot\n{adif_io.headers_to_adif(fields)}")
    for qso in qsos:
        pieces.append(adif_io.qso_to_adif(adif_io.qso_from_dict(_valid(_fields(qso)))))
    return "".join(pieces)


def _fields(qso: Qso) -> dict[str, str]:
    start = datetime_of(qso.time)
    fields = {tag: getattr(qso, name) for name, tag in _TAGS.items()}
    fields["QSO_DATE"] = f"{start:%Y%m%d}"
    fields["TIME_ON"] = f"{start:%H%M%S}"
    fields["MODE"] = adif_mode(qso.mode)
    if qso.mode == "DIGI" or not parse_mode(qso.mode):
        fields["MODE"] = SOME_DIGITAL_MODE
        fields[f"{EXACT}MODE"] = qso.mode
    elif fields["MODE"] != qso.mode:
        fields["SUBMODE"] = qso.mode
    if is_listener(qso.own_call):
        fields["SWL"] = "Y"
    fields["USACA_COUNTIES"] = field_of(qso, "USACA_COUNTIES")
    return {name: value for name, value in (fields | fields_of(qso)).items() if value}


def _valid(fields: dict[str, str]) -> dict[str, str]:
    valid: dict[str, str] = {}
    for name, value in fields.items():
        valid |= _written(name, value, fields.get(_ENTITY_FIELDS.get(name, ""), ""))
    return valid


@lru_cache(maxsize=4096)
def _written(name: str, value: str, entity: str) -> dict[str, str]:
    """The value in a form that ADIF allows, if it has one. Where that reads differently, the exact one goes beside."""
    nearest = stand_in(name, value)
    if not is_valid(name, nearest, entity):
        return {EXACT + name: encoded(value)}
    if nearest == value == without_entities(value):
        return {name: value}
    return {name: nearest, EXACT + name: encoded(value)}
