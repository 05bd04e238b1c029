"""What the text of a single field means. Each function answers "" or None for text that means nothing."""

import re

from core.logs.times import midnight, parse_day
from core.radio.bands import parse_frequency
from core.radio.callsigns import is_applicant, normalise
from core.radio.modes import parse_mode

# A slashed zero from a Western code page, seen through the Central European or the Cyrillic one.
_ZEROS = str.maketrans("ŘШ", "00")


def worked_call(text: str) -> str:
    """Looser than `is_call`: event calls take odd shapes, and a typing slip is better shown than dropped."""
    call = normalise(text[:60]).translate(_ZEROS).strip("<>/")
    return call if re.fullmatch(r"(?=.*[0-9])(?=.*[A-Z])[A-Z0-9/]{3,20}|RAEM", call) else ""


def own_call(text: str) -> str:
    """A call or a listener's number. OPERATOR often holds a first name instead."""
    call = normalise(text[:60]).translate(_ZEROS)
    return call if is_applicant(call) else ""


def day_start(text: str) -> int | None:
    day = parse_day(text)
    return midnight(day) if day else None


def any_mode(text: str) -> str:
    """New digital modes appear every year, so a name that we don't know is taken as it stands."""
    name = " ".join(text[:60].upper().split())
    known = parse_mode(name) or next(filter(None, map(parse_mode, re.split(r"[ /(),+-]", name))), None)
    return known or (name if re.fullmatch(r"[0-9]?[A-Z][A-Z0-9 /_-]{1,18}[A-Z0-9]", name) else "")


def megahertz(text: str) -> str:
    khz = parse_frequency(text)
    return f"{khz / 1000:.6f}".rstrip("0").rstrip(".") if khz else ""
