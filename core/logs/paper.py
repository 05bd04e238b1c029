"""One QSO typed in from a paper log, its parts in any order."""

import re
from collections.abc import Sequence
from datetime import date

from core.logs.log import shorten
from core.logs.times import day_readings, midnight, parse_clock, parse_day, parse_day_without_year
from core.logs.values import REPORT, megahertz
from core.radio.bands import band_of_frequency, parse_band
from core.radio.callsigns import is_call, normalise
from core.radio.modes import parse_mode
from core.radio.qso import DAY, Qso
from core.refusal import Refusal

_EXCHANGE = r"[A-Z]{1,4}[0-9]{0,3}|0[0-9]{1,2}"
_UNIT = r"C?M|[KMG]?HZ"
_SPELT_DATE = r"\b(?:[0-9]{1,2} [^\W\d]{1,12}|[A-Z]{3,9} [0-9]{1,2}),? [0-9]{4}\b"
_FILLERS = ("UTC", "GMT", "RST")


def parse_qso(words: Sequence[str], now: int) -> Qso:
    """The date and the time default to now. A second call is whom a listener heard the first one work."""
    words = _tidy(words)
    # 14.06 is a date without its year, a frequency and a time.
    doubtful = [word for word in words if parse_day_without_year(word, date(2000, 12, 31))]
    if doubtful and not any(map(parse_day, words)):
        raise Refusal("logs.paper_no_year", word=doubtful[0].rstrip("."))
    parts = _assign(words)
    if missing := [part for part in ("call", "band", "mode") if part not in parts]:
        raise Refusal(f"logs.paper_no_{'_'.join(missing)}")
    day = parse_day(parts.get("date", ""))
    clock = parse_clock(parts.get("time", ""))
    band, freq = parse_band(parts["band"]) or "", parts.get("freq", parts["band"])
    return Qso(
        call=normalise(parts["call"]),
        time=(midnight(day) if day else now - now % DAY) + (now % DAY // 60 * 60 if clock is None else clock),
        band=band,
        mode=parse_mode(parts["mode"]) or "",
        freq=megahertz(freq) if band_of_frequency(freq) == band else "",
        rst_rcvd=parts.get("report", ""),
        rst_sent=parts.get("sent", ""),
        exchange_rcvd=parts.get("exchange", ""),
        correspondent=normalise(parts.get("correspondent", "")),
    )


def _tidy(words: Sequence[str]) -> list[str]:
    """One word to a part, in capitals: "7,144 MHz" and "15 Jun 2024" become one, and "57/59" two."""
    tidy: list[str] = []
    line = re.sub(r"(?<=[0-9])T(?=[0-9]{2}:)", " ", " ".join(words).upper().replace("−", "-"))
    for word in re.sub(_SPELT_DATE, _joined_if_date, line).split():
        word = word.strip(",;\"'")
        if tidy and re.fullmatch(_UNIT, word) and not is_call(tidy[-1]) and parse_band(tidy[-1] + word):
            tidy[-1] += word
        elif re.fullmatch(f"{REPORT}/{REPORT}", word):
            tidy += word.split("/", 1)
        elif re.fullmatch(r"[1-5](?:/[1-9]){1,2}", word):
            tidy.append(word.replace("/", ""))
        elif word and word not in _FILLERS:
            tidy.append(word)
    return tidy


def _joined_if_date(found: re.Match[str]) -> str:
    day = parse_day(found[0])
    return day.isoformat() if day else found[0]


def _assign(words: list[str]) -> dict[str, str]:
    """Give each word a part of its own. Those that can be only one thing choose first."""
    readings = [(word, _readings(word, before)) for before, word in zip(["", *words], words, strict=False)]
    parts: dict[str, str] = {}
    for word, possible in sorted(readings, key=lambda reading: _hesitation(reading[1])):
        if not possible:
            raise Refusal("logs.paper_unclear_date" if day_readings(word) else "logs.paper_unknown", word=shorten(word))
        free = [part for part in possible if part not in parts]
        if not free:
            raise Refusal("logs.paper_twice", first=shorten(parts[possible[0]]), second=shorten(word))
        parts[free[0]] = word
    if "freq" in parts and parse_band(parts["band"]) != parse_band(parts["freq"]):
        raise Refusal("logs.paper_twice", first=shorten(parts["band"]), second=shorten(parts["freq"]))
    return parts


def _hesitation(possible: list[str]) -> int:
    """1830 is the time if anything else gives the band, and so it waits longest."""
    return ("report" in possible) + 2 * ("time" in possible) if "band" in possible else "exchange" in possible


def _readings(word: str, before: str) -> list[str]:
    """What a word may be, the likeliest first."""
    follows_report = re.fullmatch(_EXCHANGE, word) and re.fullmatch(REPORT, before)
    if parse_mode(word):
        return ["mode", "exchange"] if follows_report else ["mode"]
    if parse_day(word):
        return ["date"]
    band = parse_band(word)
    if band and re.search(f"(?:{_UNIT})$", word):
        return ["band", "freq"]
    # 144 and 432 are bands, but 59 and 44 are reports before they are megahertz.
    if re.fullmatch(REPORT, word):
        return ["band", "report", "sent"] if band and band not in ("8m", "6m", "5m") else ["report", "sent"]
    if is_call(normalise(word)):
        return ["call", "correspondent"]
    if follows_report:
        return ["exchange"]
    timely = ["time"] if parse_clock(word) is not None and len(word) > 3 else []
    return (["band", *timely, "freq"] if band_of_frequency(word) else ["band"]) if band else timely
