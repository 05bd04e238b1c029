"""Callsigns and listeners' numbers: how they are written, and whose they are."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

from compat.format_2.frozen.radio.prefixes import aliases, by_prefix, main_prefixes

_USUAL_CALL = r"[0-9]?[A-Z]{1,3}[0-9][A-Z0-9]{0,9}[A-Z]"
# HD1XYZ90. The letters between its two numbers tell it from FT8, JO90 and SP1234.
_ENDS_IN_DIGIT = r"[0-9]?[A-PR-Z][A-Z]?[0-9]{1,4}[A-Z]{1,8}[0-9]{1,4}"
# These have that shape too: JO90AB12 is a locator, JT65B2 a mode, R5S9 a report, and E7FF0001 a reference.
_LOOKALIKE = r"(?:[A-R]{2}[0-9]{2}[A-X]{2}[0-9]{2}|JT(?:4|9|65)[A-H][0-9]|.{4}|.*[A-Z]0[0-9]{2,3})$"
_CALL = re.compile(f"{_USUAL_CALL}|(?={_ENDS_IN_DIGIT}$)(?!{_LOOKALIKE}).+|RAEM")
_STROKE = re.compile(r"[A-Z0-9]{1,14}|[A-Z0-9]{1,5}-[0-9]{4,5}")  # the second is a park's reference
_LOCATOR = re.compile(r"[A-R]{2}[0-9]{2}[A-X]{2}")
_PROVINCE = r"(?:/[A-Z0-9]{1,4})?"  # as in I1-9999/TO
_DASHED_LISTENER = re.compile(
    r"(?:SWL-)?(?:[0-9]?[A-Z]{1,3}[0-9]{0,2}|[RU][A-Z]?[0-9][A-Z]|Y[TU][0-9]RS)"  # the country and district
    r"(?:-[A-Z]{1,3}|-[A-Z][0-9]{2}|-[0-9])?"  # a province or a club, as in US-Q-2115
    r"-[A-Z]{0,2}[0-9]{2,7}"  # the number
    r"(?:-[A-Z0-9]{1,5})?" + _PROVINCE
)
_UNDASHED_LISTENER = re.compile(
    r"(?=.*[0-9]{3}|DE|HE|W[PD])"  # only for speed: nearly every call fails here
    r"(?:(?:NL|ONL|BRS|RS|SWL|DE|OKL|LYR)[0-9]{3,7}"
    r"|(?:[FGI]|[A-Z]{2})[0-9]{5,7}"  # F11556; with fewer digits it could be a park or a year
    r"|[0-9]?[A-Z]{1,2}[0-9]{4,7}SWL|EA[0-9]{4,5}URE"  # given by the clubs SWARL and URE
    r"|(?:DE[0-9]|HE9|WPE[0-9]|WDX[0-9])[A-Z]{2,3})" + _PROVINCE  # like calls, but only listeners get these
)

# A prefix with its district: W1, EA8, 9A2, S51, VP2V.
_DISTRICT_PREFIX = re.compile(r"[A-Z][0-9]|(?:[A-Z]{2}|[0-9][A-Z]{1,2}|[A-Z][0-9])[0-9][A-Z]?")
# Nearly any two letters are some country's. Without a district, visitors sign its main prefix or one of these.
_VISITORS_PREFIXES = frozenset({
    "3Y", "4K", "4Z", "9M", "C6A", "CO", "DO", "EW", "HG", "MD", "MI", "MJ", "MU", "MW", "RA", "SO", "UT", "VA", "VO",
    "YT",
})  # fmt: skip
# At sea or in the air. A ship may add its ITU region.
_OFF_LAND = frozenset({"MM", "AM", "MM1", "MM2", "MM3"})
# These would pass for prefixes, but after a stroke they mean something else.
_NOT_PREFIXES = _OFF_LAND | {"YL", "EU", "FT2", "FT4", "FT8", "JS8", "JT4", "JT9"}


class CallParts(NamedTuple):
    """DL/SP9XYZ/P is DL, SP9XYZ and P."""

    prefix: str  # of the country that a guest works from; empty at home
    base: str
    strokes: tuple[str, ...]

    def district(self) -> str:
        """The digit in SP9XYZ/2, or nothing."""
        for stroke in self.strokes:
            if len(stroke) == 1 and stroke.isdigit():
                return stroke
        return ""

    def off_land(self) -> str:
        """The stroke that puts the station at sea or in the air, or nothing."""
        for stroke in self.strokes:
            if stroke in _OFF_LAND:
                return stroke
        return ""


def is_listener(call: str) -> bool:
    if "-" in call:
        return _DASHED_LISTENER.fullmatch(call) is not None
    return _UNDASHED_LISTENER.fullmatch(call) is not None


def is_call(call: str) -> bool:
    """Whether normalised text has the shape of a transmitting station's call."""
    if "/" not in call:
        return _CALL.fullmatch(call) is not None
    parts = call.split("/")
    return len(call) <= 20 and all(map(_STROKE.fullmatch, parts)) and any(map(_CALL.fullmatch, parts))


def is_applicant(call: str) -> bool:
    return is_call(call) or is_listener(call)


@lru_cache(maxsize=1 << 14)
def split_call(call: str) -> CallParts:
    """A guest's prefix may stand before his call or after it."""
    parts = [part for part in call.split("/") if part]
    if not parts:
        return CallParts("", call, ())
    base_at = _base_at(parts)
    base = parts[base_at]
    after = tuple(parts[base_at + 1 :])
    for part in parts[:base_at]:
        if _is_prefix_before(part):
            return CallParts(part, base, after)
    for stroke in after:
        if _is_prefix_after(stroke):
            others = tuple(other for other in after if other != stroke)
            return CallParts(stroke, base, others)
    return CallParts("", base, after)


def _base_at(parts: list[str]) -> int:
    """Which part is the base call: the one most like a call, and of several such the longest."""
    candidates = [at for at, part in enumerate(parts) if _CALL.fullmatch(part)]
    if len(candidates) == 1:
        return candidates[0]
    if not candidates:
        return _longest_at(parts, range(len(parts)))
    for is_doubtful in (_is_call_like_prefix, _may_be_no_call):
        surer = [at for at in candidates if not is_doubtful(parts[at])]
        candidates = surer or candidates
    return _longest_at(parts, candidates)


def _longest_at(parts: list[str], candidates: Sequence[int]) -> int:
    # Of two parts that look alike the prefix comes first.
    return max(reversed(candidates), key=lambda at: len(parts[at]))


def _is_call_like_prefix(part: str) -> bool:
    """VP2V and VK9X: prefixes whose last letter tells the country."""
    if part in main_prefixes() or part in _VISITORS_PREFIXES:
        return True
    return part in aliases() and aliases()[part] != by_prefix(part[:-1])


def _may_be_no_call(part: str) -> bool:
    """Beside a usual call, these are rather a locator, a word such as C4FM, or an event's name."""
    return part[-1].isdigit() or part == "C4FM" or _LOCATOR.fullmatch(part) is not None or not by_prefix(part)


def _is_prefix_before(part: str) -> bool:
    """Before a call stands a prefix or the host's call, unless it is a word, as in QRP/SP9XYZ, or a locator."""
    if len(part) <= 2:
        return True
    return not part.isalpha() and "-" not in part and not _LOCATOR.fullmatch(part)


def _is_prefix_after(stroke: str) -> bool:
    """After a call stands anything at all, so only what visitors really sign is taken for a prefix."""
    if len(stroke) == 1 or stroke in _NOT_PREFIXES:  # single letters are manners and provinces
        return False
    if stroke in main_prefixes() or stroke in _VISITORS_PREFIXES:
        return True
    if not _DISTRICT_PREFIX.fullmatch(stroke):
        return len(stroke) > 3 and stroke in aliases()  # RI1AN
    if stroke[1].isdigit() and len(stroke) > 2:
        return stroke[:2] in aliases() or stroke[:3] in aliases()  # S51 is in Slovenia, but G20 isn't in England
    return by_prefix(stroke) is not None


def base_call(call: str) -> str:
    """The station or holder behind a call: SP9XYZ for DL/SP9XYZ/P."""
    if "/" not in call:
        return call
    return split_call(call).base
