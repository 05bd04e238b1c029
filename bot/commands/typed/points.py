"""Stations with their points, and thresholds, as people write them or paste them from a regulation."""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import groupby
from typing import NamedTuple

from bot.commands.typed.words import means
from core.radio.bands import BANDS
from core.radio.callsigns import is_call, normalise
from core.radio.modes import parse_mode
from core.refusal import Refusal
from core.rules.loading.editing import Threshold
from core.rules.model.stations import is_pattern
from core.rules.model.values import LARGEST, OTHER, Number

_WORD = re.compile(r"[0-9]+[.,][0-9]{1,2}(?![0-9])(?![A-Z])|(?:[\w/*?]|\[[\w-]+\])+")
_NUMBER = re.compile(r"([0-9]{1,7}(?:[.,][0-9]{1,2}|/[1-9][0-9]?)?)([^\W\d]*)")
_ORDINAL = re.compile(r"^\s*[0-9]{1,3}[.)](?![0-9])")
_REMARK = re.compile(r"\([^()]*\)")
_LIKE_A_CALL = re.compile(r"(?=.*[0-9])(?=.*[A-Z])[A-Z0-9/]{3,}")
_LETTER_FOR_DIGIT = re.compile(r"[A-Z]{2}[IO][A-Z]{2,3}")


class _Line(NamedTuple):
    text: str
    parts: list[list[str] | Number]  # runs of calls, and numbers, in their order
    other_words: list[str]

    @property
    def runs(self) -> list[list[str]]:
        return [part for part in self.parts if isinstance(part, list)]

    @property
    def numbers(self) -> list[Number]:
        return [part for part in self.parts if not isinstance(part, list)]


class _Rest(NamedTuple):
    start: int  # where in the text it is said
    points: Number


def read_number(word: str) -> Number | None:
    """10, 2,5 or 10pkt."""
    found = _NUMBER.fullmatch(word)
    if not found or (found[2] and not means(found[2], "points")):
        return None
    number = Fraction(found[1].replace(",", "."))
    if number > LARGEST:
        return None
    return number


def numbers_in(text: str) -> list[Number]:
    numbers = map(read_number, _WORD.findall(text))
    return [number for number in numbers if number is not None]


def calls_in(text: str) -> list[str]:
    return list(dict.fromkeys(filter(None, map(_station, _WORD.findall(text)))))


def read_stations(text: str, known: Sequence[str] = ()) -> dict[str, Number | None]:
    """Each call or pattern with its points; None where the list doesn't say.

    A closing "the rest 10 each" is for the calls that have no points yet, and for the `known` ones that aren't named.
    """
    rest = _the_rest(text)
    if not rest:
        return _read_list(text)
    points: dict[str, Number | None] = dict.fromkeys(known)
    if calls_in(text):
        points |= _read_list(text[: rest.start])
    unpriced = [call for call, value in points.items() if value is None]
    if not unpriced:
        raise Refusal("new.unclear_line", line=text[rest.start :].strip()[:80])
    return points | dict.fromkeys(unpriced, rest.points)


def _the_rest(text: str) -> _Rest | None:
    starts = [word.start() for word in _WORD.finditer(text) if means(word[0], "region_other")]
    if not starts:
        return None
    _, *words = _WORD.findall(text[starts[-1] :])
    numbers = numbers_in(" ".join(words))
    others = [word for word in words if read_number(word) is None]
    if len(numbers) == 1 and all(_is_filler(word) or means(word, "step_stations") for word in others):
        return _Rest(starts[-1], numbers[0])
    return None


def _read_list(text: str) -> dict[str, Number | None]:
    points: dict[str, Number | None] = {}
    heading = None
    lines = [line for line in map(_line, _lines_of(text)) if line.parts]
    for line, following in zip(lines, [*lines[1:], None], strict=False):
        if line.runs:
            for calls, value in _priced_runs(line, heading):
                _note(points, calls, value)
        elif len(line.numbers) > 1:
            raise _unclear(line)
        elif _closes_a_list(line, points):
            _note(points, [call for call, value in points.items() if value is None], line.numbers[0])
        elif following and following.runs and not following.numbers and _may_be_a_heading(line):
            heading = line.numbers[0]
        else:
            raise _unclear(line)
    if not points:
        raise Refusal("new.no_stations")
    return points


def _lines_of(text: str) -> list[str]:
    """A line that ends with a comma after a call goes on in the next."""
    return re.sub(r"(?<=[A-Z]),[ \t]*\r?\n", ", ", text).splitlines()


def _line(text: str) -> _Line:
    words = _WORD.findall(_REMARK.sub(_telling_part, _ORDINAL.sub("", text)))
    # Beside "10 pkt", a bare number is part of a name, unless it may be another call's points.
    with_unit = [at for at in range(len(words)) if _has_unit(words, at)]
    calls = calls_in(text)
    several_bare = len(calls) > max(len(with_unit), 1)
    parts: list[list[str] | Number] = []
    others = []
    for at, word in enumerate(words):
        number = read_number(word)
        if number is not None:
            if at in with_unit or not with_unit or several_bare:
                parts.append(number)
        elif station := _station(word):
            if parts and isinstance(parts[-1], list):
                parts[-1].append(station)
            else:
                parts.append([station])
        elif _is_mistyped_call(word, calls):
            raise Refusal("new.not_a_station", text=word[:30])
        else:
            others.append(word)
    return _Line(text, parts, others)


def _is_mistyped_call(word: str, calls: list[str]) -> bool:
    """One that is cut short, or has the prefix of its neighbours and an I or an O for its digit."""
    if parse_mode(word) or word.lower() in BANDS:
        return False
    has_their_prefix = any(call.startswith(word[:2]) for call in calls)
    return bool(_LIKE_A_CALL.fullmatch(word) or (has_their_prefix and _LETTER_FOR_DIGIT.fullmatch(word)))


def _telling_part(remark: re.Match[str]) -> str:
    """Brackets hold the points, or else a remark such as the operator's own call."""
    words = _WORD.findall(remark[0])
    if all(read_number(word) is not None or _is_filler(word) for word in words):
        return remark[0]
    return " ".join(f" {words[at]} " for at in range(len(words)) if _has_unit(words, at))


def _has_unit(words: list[str], at: int) -> bool:
    if read_number(words[at]) is None:
        return False
    following = "".join(words[at + 1 : at + 2])
    return words[at][-1].isalpha() or means(following, "points")


def _is_filler(word: str) -> bool:
    return means(word, "points") or means(word, "points_filler")


def _station(word: str) -> str | None:
    call = normalise(word)
    if call.startswith("*") and call.endswith("*") and is_call(call.strip("*")):  # a chat's bold type
        return call.strip("*")
    if read_number(word) is not None or parse_mode(word) or word.lower() in BANDS:
        return None
    if is_call(call.rstrip("?")):
        return call.rstrip("?")
    has_wildcard = "*" in call or "?" in call.rstrip("?") or "[" in call
    if has_wildcard and is_pattern(call) and word.isupper():
        return call
    return None


def _priced_runs(line: _Line, heading: Number | None) -> Iterator[tuple[list[str], Number | None]]:
    runs = line.runs
    numbers = line.numbers
    if not numbers:
        yield runs[0], heading
        return
    if len(numbers) == len(runs) + 1 and not isinstance(line.parts[0], list):  # a table's first column counts its rows
        del numbers[0]
    elif len(line.parts) > 2 * len(runs):
        raise _unclear(line)
    yield from zip(runs, [*numbers, None], strict=False)


def _closes_a_list(line: _Line, points: dict[str, Number | None]) -> bool:
    """Such as "10 points each" under some calls."""
    is_heading = line.text.rstrip().endswith(":")
    return None in points.values() and not is_heading and all(map(_is_filler, line.other_words))


def _may_be_a_heading(line: _Line) -> bool:
    """A word in capitals beside a number is rather a mistyped call."""
    return line.text.rstrip().endswith(":") or not any(word.isupper() and len(word) > 3 for word in line.other_words)


def _note(points: dict[str, Number | None], calls: list[str], value: Number | None) -> None:
    for call in calls:
        known = points.get(call)
        if known is None:
            points[call] = value
        elif value not in (None, known):
            raise Refusal("new.station_twice", call=call)


def _unclear(line: _Line) -> Refusal:
    return Refusal("new.unclear_line", line=line.text.strip()[:80])


def read_threshold(text: str, regions: Sequence[str]) -> Threshold:
    """One number, a number for each region in its order, or numbers beside the regions' names."""
    numbers: list[Number] = []
    runs: list[list[str]] = []
    text = re.sub(r"(?<=[0-9])\s(?=000\b)", "", text)  # "1 000"
    words = _WORD.findall(re.sub(r"/|(?<=[0-9]),(?=[0-9]{2})", " ", text))  # "50/30/20" and "50,30,20"
    for are_numbers, run in groupby(words, key=lambda word: read_number(word) is not None):
        if are_numbers:
            numbers += numbers_in(" ".join(run))
        elif named := [region for word in run if (region := _region(word, regions))]:
            runs.append(named)
    unclear = Refusal("new.bad_threshold", example=" ".join(f"{region} 50" for region in regions))
    if not numbers or 0 in numbers:
        raise unclear
    if not runs and len(numbers) == 1:
        return numbers[0]
    if not runs and len(numbers) == len(regions):
        return dict(zip(regions, numbers, strict=True))
    if len(runs) != len(numbers) or runs == [[OTHER]]:
        raise unclear
    figures = {region: number for named, number in zip(runs, numbers, strict=True) for region in named}
    left_out = [region for region in regions if region not in figures]
    if OTHER in figures:
        return {region: figures.get(region, figures[OTHER]) for region in regions}
    if left_out:
        raise Refusal("new.regions_left_out", regions=left_out)
    return {region: figures[region] for region in regions}


def _region(word: str, regions: Sequence[str]) -> str | None:
    for region in regions:
        if word.upper() == region.upper():
            return region
    for region in ("SP", "EU"):
        if region in regions and means(word, f"region_{region.lower()}"):
            return region
    if means(word, "region_other"):
        return OTHER
    return None
