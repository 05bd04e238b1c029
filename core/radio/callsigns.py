"""Callsigns and listeners' numbers: how they are written, and whose they are."""

import re
from functools import lru_cache

_SLASHED_ZERO = str.maketrans({"Ø": "0", "∅": "0", "\\": "/", " ": None})
_CALL = re.compile(r"[0-9]?[A-Z]{1,3}[0-9][A-Z0-9]{0,9}[A-Z]")
_STROKE = re.compile(r"[A-Z0-9]{1,14}")
_LISTENER = re.compile(
    r"[0-9]?[A-Z]{1,3}[0-9]{0,2}(-[A-Z]{1,3})?-[A-Z]?[0-9]{2,7}(-[A-Z0-9]{1,5})?|(NL|ONL|BRS|RS|SWL)[0-9]{3,7}"
    r"|[A-Z]{1,2}[0-9]{4,7}SWL"
)
# After a stroke these say how a station works, not in which country.
_MANNERS = frozenset({"MM", "AM", "QRP", "QRPP", "LH", "LGT", "FF", "YL", "YOTA", "JOTA", "AG", "AE", "SWL"})


def normalise(text: str) -> str:
    """Write a call the one way: capitals, plain zeros, no spaces."""
    return text.strip().upper().translate(_SLASHED_ZERO)


def is_listener(call: str) -> bool:
    return _LISTENER.fullmatch(call) is not None


def is_call(call: str) -> bool:
    """Whether normalised text has the shape of a transmitting station's call."""
    if "/" not in call:
        return _CALL.fullmatch(call) is not None
    parts = call.split("/")
    return len(call) <= 20 and all(map(_STROKE.fullmatch, parts)) and any(map(_CALL.fullmatch, parts))


def is_applicant(call: str) -> bool:
    return is_call(call) or is_listener(call)


@lru_cache(maxsize=1 << 14)
def split_call(call: str) -> tuple[str, str, tuple[str, ...]]:
    """The prefix of the country that a guest works from, the base call, and the other strokes."""
    parts = [part for part in call.split("/") if part] or [call]
    # Of two parts that look alike the prefix comes first, as in VP2E/K1AB.
    at = max(range(len(parts)), key=lambda i: (bool(_CALL.fullmatch(parts[i])), len(parts[i]), i))
    after = parts[at + 1 :]
    guest = parts[:at] or [part for part in after if _could_be_prefix(part)]
    prefix = guest[0] if guest else ""
    return prefix, parts[at], tuple(part for part in after if at or part != prefix)


def _could_be_prefix(stroke: str) -> bool:
    return 2 <= len(stroke) <= 4 and not stroke.isdigit() and stroke not in _MANNERS


def base_call(call: str) -> str:
    """The station or holder behind a call: SP9XYZ for DL/SP9XYZ/P."""
    return split_call(call)[1] if "/" in call else call


def one_off(first: str, second: str) -> bool:
    """Whether two calls differ by one wrong, missing or extra character, or by one swapped pair."""
    if first == second or abs(len(first) - len(second)) > 1:
        return False
    at = next((i for i, (a, b) in enumerate(zip(first, second, strict=False)) if a != b), min(len(first), len(second)))
    a, b = first[at:], second[at:]
    return a[1:] == b[1:] or a[1:] == b or a == b[1:] or (a[:2] == b[1::-1] and a[2:] == b[2:])
