"""What ADIF 3.1.7 allows in the fields that an export may have."""

import re
from functools import cache
from pathlib import Path

_NOT_IN_ADIF = ("CORRESPONDENT", "MODE_RX")
_NUMBER = r"-?(?:[0-9]+\.?[0-9]*|\.[0-9]+)"
_LOCATOR = r"[A-R]{2}(?:[0-9]{2}(?:[A-X]{2}(?:[0-9]{2})?)?)?"
_PARK = r"[A-Z0-9]{1,4}-[0-9]{4,5}(?:@[A-Z]{2}-[A-Z0-9]{1,3})?"
_AWARD = r"(?:ADIF|ARI|ARRL|CQ|DARC|EQSL|IARU|JARL|RSGB|TAG|WABAG)_[^_, ]+_[^, ]+"
_CREDIT = re.compile(r"(\w+)(?::(?:CARD|EQSL|LOTW)(?:&(?:CARD|EQSL|LOTW))*)?")
_ANY = float("inf")

# Here and in the file of codes, a field goes by its name without MY_ or a QSL service before it.
_PREFIX = re.compile(r"^(?:MY_|(?:LOTW|EQSL|DCL)_(?=QSL))")
_FORMS = {
    **dict.fromkeys(("FORCE_INIT", "QSO_RANDOM", "SILENT_KEY"), "[YN]"),
    **dict.fromkeys(("LAT", "LON"), r"[NSEW](?:0[0-9]{2}|1[0-7][0-9]|180) [0-5][0-9]\.[0-9]{3}"),
    **dict.fromkeys(("AWARD_GRANTED", "AWARD_SUBMITTED"), f"{_AWARD}(?:,{_AWARD})*"),
    "GRIDSQUARE": _LOCATOR,
    "GRIDSQUARE_EXT": r"[A-X]{2}(?:[0-9]{2})?",
    "VUCC_GRIDS": f"{_LOCATOR}(?:,{_LOCATOR})+",
    "IOTA": r"(?:AF|AN|AS|EU|NA|OC|SA)-(?!000)[0-9]{3}",
    "POTA_REF": f"{_PARK}(?:,{_PARK})*",
    "SOTA_REF": r"[A-Z0-9]{1,8}/[A-Z]{2}-[0-9]{3}",
    "WWFF_REF": r"[A-Z0-9]{1,4}FF-[0-9]{4}",
    "USACA_COUNTIES": r"[A-Z]{2},[^:]+(?::[A-Z]{2},[^:]+)+",
}
_NUMBERS = {
    **dict.fromkeys(("DISTANCE", "MAX_BURSTS", "RX_PWR", "TX_PWR"), (0, _ANY)),
    "AGE": (0, 120),
    "ALTITUDE": (-_ANY, _ANY),
    "ANT_AZ": (0, 360),
    "ANT_EL": (-90, 90),
    "A_INDEX": (0, 400),
}
_WHOLE_NUMBERS = {
    **dict.fromkeys(("NR_BURSTS", "NR_PINGS", "SRX", "STX"), (0, _ANY)),
    **dict.fromkeys(("FISTS", "FISTS_CC", "TEN_TEN", "UKSMG"), (1, _ANY)),
    **dict.fromkeys(("CQZ", "CQ_ZONE"), (1, 40)),
    **dict.fromkeys(("ITUZ", "ITU_ZONE"), (1, 90)),
    "IOTA_ISLAND_ID": (1, 99_999_999),
    "K_INDEX": (0, 9),
    "SFI": (0, 300),
}


def is_valid(field: str, value: str, entity: str) -> bool:
    """For a value in ASCII. `entity` is the DXCC number for a state or a county, if the record gives one.

    Dates, times, bands and frequencies were put in ADIF's form when they were read.
    """
    if field in _NOT_IN_ADIF:
        return False
    name = _PREFIX.sub("", field)
    value = value.upper()
    if name in _FORMS:
        return bool(re.fullmatch(_FORMS[name], value))
    for form, limits in ((_NUMBER, _NUMBERS), ("[0-9]+", _WHOLE_NUMBERS)):
        if name in limits:
            least, most = limits[name]
            return bool(re.fullmatch(form, value)) and least <= float(value) <= most
    codes = _codes()
    if name.startswith("CREDIT_"):
        return all(credit and credit[1] in codes["CREDIT"] for credit in map(_CREDIT.fullmatch, value.split(",")))
    if name == "CNTY_ALT":
        return codes[name].issuperset(value.split(";"))
    if entity:
        name = f"{name} {entity}"
    if name in codes:
        return value in codes[name]
    # ADIF lists every state, but leaves most lists of counties to others.
    return not name.startswith("STATE")


@cache
def _codes() -> dict[str, set[str]]:
    codes: dict[str, set[str]] = {"STATE": set()}
    _, *lines = Path(__file__).with_name("adif_codes.tsv").read_text(encoding="utf-8").splitlines()
    for line in lines:
        name, listed = line.split("\t")
        codes[name] = set(listed.split("|"))
        if name.startswith("STATE"):
            codes["STATE"] |= codes[name]
    return codes
