"""A QSO's fields under their ADIF 3.1 names, whether a Qso has an attribute for them or holds them in its extras."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from decimal import Decimal

from compat.format_2.frozen.radio import extras
from compat.format_2.frozen.radio.bands import megahertz, parse_band
from compat.format_2.frozen.radio.modes import parse_mode
from compat.format_2.frozen.radio.qso import Qso

MAX_EXTRA = 200  # characters kept of one field
# ADIF has no field for the mode that the other station used. Files of ours have it as APP_AWARDBOT_MODE_RX.
MODE_RX = "MODE_RX"

# Most values are like these, and need no work.
_TIDY = re.compile(r"[!-~]{1,40}")
_TIDY_NUMBER = re.compile(r"[1-9][0-9]*(?:\.[0-9]*[1-9])?")
_QUANTITY = re.compile(r"([0-9]{0,12}[.,]?[0-9]{1,12})\.? ?(|W|KM|KW|MW)", re.IGNORECASE | re.ASCII)
_UNITS = {"KW": Decimal(1000), "MW": Decimal("0.001")}
# How people fill a spreadsheet's column where ADIF has Y and N.
_ANSWERS = {"YES": "Y", "TAK": "Y", "T": "Y", "TRUE": "Y", "NO": "N", "NIE": "N", "FALSE": "N"}

# Codes and references, which are kept in capitals.
_CODES = """
    ANT_PATH ARRL_SECT AWARD_GRANTED AWARD_SUBMITTED CHECK CLASS CONT CONTACTED_OP CREDIT_GRANTED CREDIT_SUBMITTED
    DARC_DOK DCL_QSL_RCVD DCL_QSL_SENT EQSL_AG EQSL_QSL_RCVD EQSL_QSL_SENT EQ_CALL FORCE_INIT GRIDSQUARE GRIDSQUARE_EXT
    IOTA LAT LON LOTW_QSL_RCVD LOTW_QSL_SENT MORSE_KEY_TYPE MY_ARRL_SECT MY_DARC_DOK MY_GRIDSQUARE MY_GRIDSQUARE_EXT
    MY_IOTA MY_MORSE_KEY_TYPE MY_POTA_REF MY_SIG MY_SOTA_REF MY_STATE MY_VUCC_GRIDS MY_WWFF_REF OPERATOR OWNER_CALLSIGN
    PFX POTA_REF PRECEDENCE QSL_RCVD QSL_RCVD_VIA QSL_SENT QSL_SENT_VIA QSO_COMPLETE QSO_RANDOM REGION SAT_MODE SAT_NAME
    SIG SILENT_KEY SKCC SOTA_REF STATE VUCC_GRIDS WWFF_REF
"""
# Numbers, which are kept with a point and without idle zeros: zone 05 is zone 5.
_NUMBERS = """
    AGE ALTITUDE ANT_AZ ANT_EL A_INDEX CQZ DISTANCE DXCC FISTS FISTS_CC IOTA_ISLAND_ID ITUZ K_INDEX MAX_BURSTS
    MY_ALTITUDE MY_CQ_ZONE MY_DXCC MY_FISTS MY_IOTA_ISLAND_ID MY_ITU_ZONE NR_BURSTS NR_PINGS RX_PWR SFI SRX STX TEN_TEN
    TX_PWR UKSMG
"""
_OTHERS = """
    BAND_RX CNTY_ALT COUNTRY DCL_QSLRDATE DCL_QSLSDATE EQSL_QSLRDATE EQSL_QSLSDATE FREQ_RX LOTW_QSLRDATE LOTW_QSLSDATE
    MORSE_KEY_INFO MS_SHOWER MY_ANTENNA MY_CITY MY_CNTY MY_CNTY_ALT MY_COUNTRY MY_MORSE_KEY_INFO MY_RIG MY_SIG_INFO
    MY_USACA_COUNTIES NAME QSLMSG QSLMSG_RCVD QSLRDATE QSLSDATE QSO_DATE_OFF RIG SIG_INFO TIME_OFF USACA_COUNTIES
"""
_CODE_FIELDS = frozenset(_CODES.split())
# What `Qso.extras` may hold. docs/formats.md lists the standard fields that are left out, and why.
EXTRA_FIELDS = _CODE_FIELDS.union(_NUMBERS.split(), _OTHERS.split(), [MODE_RX])

_ATTRIBUTES = {
    "CALL": "call",
    "BAND": "band",
    "STATION_CALLSIGN": "own_call",
    "RST_RCVD": "rst_rcvd",
    "RST_SENT": "rst_sent",
    "SRX_STRING": "exchange_rcvd",
    "STX_STRING": "exchange_sent",
    "FREQ": "freq",
    "QTH": "qth",
    "CNTY": "county",
    "COMMENT": "comment",
    "NOTES": "notes",
    "PROP_MODE": "propagation",
    "CONTEST_ID": "contest",
}


def fields_of(qso: Qso) -> dict[str, str]:
    """The fields that a Qso has no attribute for."""
    return extras.unpack(qso.extras)


def with_fields(qso: Qso, fields: Mapping[str, str]) -> Qso:
    """The QSO with these fields set; an empty value removes one. Its date, time and mode can't be set this way."""
    held = fields_of(qso)
    for name, value in fields.items():
        if name in EXTRA_FIELDS:
            held[name] = tidy_value(name, value)
        elif name in _ATTRIBUTES:
            qso = qso._replace(**{_ATTRIBUTES[name]: value})  # type: ignore[arg-type]
        else:
            raise ValueError(f"{name} is no ADIF field that can be set")
    return qso._replace(extras=extras.pack(held))


def tidy_value(name: str, text: str) -> str:
    """The value of one of the EXTRA_FIELDS as it is kept, so that it is the same however a logger wrote it."""
    value = text
    if name in _CODE_FIELDS:
        value = text[: 4 * MAX_EXTRA].upper()
    if not _TIDY.fullmatch(value):
        words = value[: 4 * MAX_EXTRA].replace("\0", "").split()
        value = unicodedata.normalize("NFC", " ".join(words))[:MAX_EXTRA].rstrip()
    if name in _MEANINGS:
        return _MEANINGS[name](value) or ""
    return value


def _number(text: str) -> str:
    """Also without the unit that people add to a power or a distance. Any other text stays as it is."""
    if _TIDY_NUMBER.fullmatch(text):
        return text
    quantity = _QUANTITY.fullmatch(text)
    if not quantity:
        return text
    figure, unit = quantity.groups()
    number = Decimal(figure.replace(",", ".")) * _UNITS.get(unit.upper(), 1)
    return f"{number.normalize():f}"


def _above_zero(text: str) -> str:
    """Loggers write a zero where they know no power or zone, and it would pass for QRP."""
    number = _number(text)
    if number == "0":
        return ""
    return number


def _answer(text: str) -> str:
    return _ANSWERS.get(text, text)


_MEANINGS: dict[str, Callable[[str], str | None]] = {
    "BAND_RX": parse_band,
    "FREQ_RX": megahertz,
    MODE_RX: parse_mode,
    "QSO_COMPLETE": _answer,
    **dict.fromkeys(_NUMBERS.split(), _number),
    **dict.fromkeys(("TX_PWR", "RX_PWR", "CQZ", "ITUZ", "MY_CQ_ZONE", "MY_ITU_ZONE"), _above_zero),
    **{name: _answer for name in _CODE_FIELDS if name.endswith(("QSL_RCVD", "QSL_SENT"))},
}
