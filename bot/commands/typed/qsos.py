"""QSOs as people type them: dates in words or without a year, and lines that leave out what the line above has."""

import re
from datetime import date
from typing import NamedTuple

from bot.commands.typed.days import days_in
from bot.commands.typed.words import meaning_of
from core.jobs.logbook.log_owner import CLOCK_ERROR
from core.logs.paper import lacks_time, parse_qso, parts_of
from core.radio.callsigns import is_call, normalise
from core.radio.modes import parse_mode
from core.radio.moments import utc_date
from core.radio.qso import Qso
from core.refusal import Refusal

_NUMBERING = re.compile(r"^\s*(?:[0-9]{1,3}[.)]|[-•*])\s+")
_HOUR_OF_TWELVE = re.compile(r"([0-9]{1,2})([ap]m)", re.IGNORECASE)
_MOST_WORDS_A_LINE = 40


class Unread(NamedTuple):
    number: int
    line: str
    cause: Refusal


class PaperLog(NamedTuple):
    qsos: list[Qso]
    unread: list[Unread]


def plain_words(words: list[str], now: int) -> list[str]:
    """The words of one QSO as `parse_qso` takes them: each date whole, and without words such as "on" and "na"."""
    words = [word.strip(",;") for word in words[:_MOST_WORDS_A_LINE]]
    if any(meaning_of(word, "local") for word in words):
        raise Refusal("chat.local_time")
    plain: list[str] = []
    for word in map(_in_usual_form, ["", *words], words):
        if word and not _is_filler(word, is_first=not plain):
            plain.append(word)
    return _with_whole_date(plain, utc_date(now))


def _in_usual_form(before: str, word: str) -> str:
    if word.isdecimal() and len(word) <= 2 and meaning_of(before, "at_hour"):
        return f"{word}:00"
    if hour := _HOUR_OF_TWELVE.fullmatch(word):
        return f"{hour[1]}:00{hour[2]}"
    return word


def _is_filler(word: str, *, is_first: bool) -> bool:
    """Further on and in capitals it may be a location code: 59 Z."""
    return (is_first or not word.isupper()) and meaning_of(word, "filler") is not None


def _with_whole_date(words: list[str], today: date) -> list[str]:
    """15.06 is a date unless it has to be the frequency, as 14.06 may."""
    for day, at, may_be_frequency in days_in(words, today, today):
        others = [*words[: at.start], *words[at.stop :]]
        if not (may_be_frequency and others and "band" not in parts_of(others)):
            return [*words[: at.start], day.isoformat(), *words[at.stop :]]
    return words


def lines_of(text: str) -> list[str]:
    return [line.strip() for line in re.split(r"[\n;]", text) if line.strip()]


def read_paper_log(text: str, now: int) -> PaperLog:
    log = PaperLog([], [])
    above: dict[str, str] = {}
    lines = lines_of(text)
    for number, line in enumerate(lines, 1):
        for words in _one_qso_each(_NUMBERING.sub("", line).split()):
            try:
                if qso := _read_line(plain_words(words, now), above, now):
                    log.qsos.append(qso)
            except Refusal as refusal:
                log.unread.append(Unread(number, " ".join(words), refusal))
    return log


def _one_qso_each(words: list[str]) -> list[list[str]]:
    """A line with two modes holds two QSOs. With one, a second call is whom a listener heard the first one work."""
    calls_at = [at for at, word in enumerate(words) if is_call(normalise(word.strip(",")))]
    modes = [word for word in words if parse_mode(word.strip(","))]
    if len(calls_at) < 2 or len(modes) < len(calls_at):
        return [words]
    starts = [0, *calls_at[1:]]
    return [words[start:end] for start, end in zip(starts, [*starts[1:], len(words)], strict=True)]


def _without_remark(words: list[str]) -> tuple[list[str], str]:
    """A paper log's last column has a name or a town: Marek Szczecin."""
    end = len(words)
    while end and words[end - 1].isalpha() and words[end - 1].istitle() and not parse_mode(words[end - 1]):
        if len(words[end - 1]) < 3:  # a location code
            break
        end -= 1
    return words[:end], " ".join(words[end:])


def _read_line(words: list[str], above: dict[str, str], now: int) -> Qso | None:
    """None for a heading, which only sets the date, band or mode of the lines below."""
    parts = parts_of(words)
    carried = [word for part, word in above.items() if part not in parts]
    above.update({part: parts[part] for part in ("date", "band", "mode") if part in parts})
    if parts and len(parts) == len(words) and parts.keys() <= above.keys():
        return None
    words, remark = _without_remark(words)
    words = words + carried
    qso = parse_qso(words, now)._replace(comment=remark)
    if lacks_time(words, now):
        raise Refusal("chat.line_no_time")
    if qso.time > now + CLOCK_ERROR:
        raise Refusal("upload.paper_future")
    return qso
