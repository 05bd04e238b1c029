"""QSOs as people type them: dates in words or without a year, and lines that leave out what the line above has."""

import re
from datetime import date, timedelta
from typing import NamedTuple

from bot.commands.typed.words import meaning_of
from core.jobs.logbook.log_owner import CLOCK_ERROR
from core.logs.paper import lacks_time, parse_qso, parts_of
from core.logs.times import parse_day, parse_day_without_year
from core.radio.callsigns import is_call, normalise
from core.radio.modes import parse_mode
from core.radio.moments import utc_date
from core.radio.qso import Qso
from core.refusal import Refusal

_DAYS_AGO = {"today": 0, "yesterday": 1, "two_days_ago": 2}
_NUMBERING = re.compile(r"^\s*(?:[0-9]{1,3}[.)]|[-•*])\s+")
_DAY_OF_MONTH = re.compile(r"[0-9]{1,2}(?:\.|st|nd|rd|th)?")
_YEAR = re.compile(r"(?:19|20)[0-9]{2}(?:r\.?)?")
_HOUR_OF_TWELVE = re.compile(r"([0-9]{1,2})([ap]m)", re.IGNORECASE)
_DAY_WITH_STROKE = re.compile(r"(1[3-9]|2[0-9]|3[01])/(0?[1-9]|1[0-2])")  # 5/9 is a report, and 6/7 may be July or June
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
    today = utc_date(now)
    words = _with_spelt_date([word.strip(",;") for word in words[:_MOST_WORDS_A_LINE]], today)
    if any(meaning_of(word, "local") for word in words):
        raise Refusal("chat.local_time")
    plain = []
    for word in map(_in_usual_form, ["", *words], words):
        if meaning := meaning_of(word, *_DAYS_AGO):
            plain.append((today - timedelta(days=_DAYS_AGO[meaning])).isoformat())
        elif word and not _is_filler(word, is_first=not plain):
            plain.append(word)
    return _with_short_date(plain, today)


def _in_usual_form(before: str, word: str) -> str:
    if word.isdecimal() and len(word) <= 2 and meaning_of(before, "at_hour"):
        return f"{word}:00"
    if hour := _HOUR_OF_TWELVE.fullmatch(word):
        return f"{hour[1]}:00{hour[2]}"
    if day := _DAY_WITH_STROKE.fullmatch(word):
        return f"{day[1]}.{day[2]:0>2}"
    return word


def _is_filler(word: str, *, is_first: bool) -> bool:
    """Further on and in capitals it may be a location code: 59 Z."""
    return (is_first or not word.isupper()) and meaning_of(word, "filler") is not None


def _with_spelt_date(words: list[str], today: date) -> list[str]:
    """14 czerwca, or June 14. With its year after it, `parse_qso` reads it."""
    for at in range(len(words) - 1):
        first, second = words[at : at + 2]
        if not _DAY_OF_MONTH.fullmatch(first):
            second, first = first, second
        if not _DAY_OF_MONTH.fullmatch(first) or not second.rstrip(".").isalpha() or len(second) < 3:
            continue
        rest = words[at + 2 :]
        if rest and _YEAR.fullmatch(rest[0]) and (day := parse_day(f"{first} {second} {rest[0]}")) and day <= today:
            return [*words[:at], day.isoformat(), *rest[1:]]
        for year in (today.year, today.year - 1):
            if (day := parse_day(f"{first} {second} {year}")) and day <= today:
                return [*words[:at], day.isoformat(), *rest]
    return words


def _with_short_date(words: list[str], today: date) -> list[str]:
    """15.06 is a date unless it has to be the frequency, as 14.06 may."""
    if any(map(parse_day, words)):
        return words
    for at, word in enumerate(words):
        if day := parse_day_without_year(word, today):
            others = [*words[:at], *words[at + 1 :]]
            if not others or "band" in parts_of(others) or "band" not in parts_of([word]):
                return [*words[:at], day.isoformat(), *words[at + 1 :]]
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
