"""Cabrillo 2 and 3, the contest format."""

import re
from collections.abc import Iterator

from core.logs.batch import Batch, Origin, Record, batch_of
from core.logs.limits import check_marks
from core.logs.text import filled_lines
from core.logs.values import REPORT, own_call
from core.radio.callsigns import is_call, is_listener, normalise
from core.refusal import Refusal

_REPORT = re.compile(REPORT)
_LOCATOR = re.compile(r"[A-R]{2}[0-9]{2}[A-X]{2}")
# The header must name a contest, so people who send an everyday log or an award's put a word like these there.
_NO_CONTEST = re.compile(
    r"AWARD|D[IY]PLOM|AKCJA|^(?:DX|DXPEDITION|GENERAL|LOG|NONE|NO|N/?A|BRAK|OTHER|INNE|UNKNOWN|\W*)$", re.IGNORECASE
)


class _Header:
    def __init__(self) -> None:
        self.call = ""
        self.contest = ""
        self.listener = False

    def take(self, key: str, text: str) -> None:
        if key == "CALLSIGN":
            self.call = own_call(text)
            self.listener |= is_listener(self.call)
        elif key == "CONTEST":
            self.contest = "" if _NO_CONTEST.search(text) else text
        elif key.startswith("CATEGORY"):
            self.listener |= "SWL" in text.upper().split()


def read_cabrillo(data: bytes) -> Iterator[Batch | Refusal]:
    check_marks(data, b"\nQSO:", b"\nqso:")
    header, crossed_out = _Header(), 0
    records: list[Record] = []
    for line in filled_lines(data):
        key, text = _keyed(line)
        if key == "QSO":
            records.append(_record(text.upper().split(maxsplit=40), header))
        elif key == "X-QSO":
            crossed_out += 1
        elif key == "START-OF-LOG":
            header = _Header()
        else:
            header.take(key, text)
        if len(records) == 1000:
            yield batch_of(records, Origin())
            records = []
    yield batch_of(records, Origin())
    if crossed_out:
        yield Refusal("logs.x_qsos", number=crossed_out)


def _keyed(line: str) -> tuple[str, str]:
    key, _, text = line.partition(":")
    key = key.strip().upper()
    # A line that was edited by hand may have lost its colon.
    return ("QSO", line.strip()[4:]) if key.startswith(("QSO ", "QSO\t")) else (key, text.strip())


def _record(words: list[str], header: _Header) -> Record:
    record = dict(zip(("FREQ", "MODE", "QSO_DATE", "TIME_ON"), words, strict=False))
    # Above 30 MHz a band goes by a round figure, such as 144 or 1.2G.
    if re.fullmatch(r"[0-9]{2,3}|[0-9.]+G|[0-9]+C?M", record.get("FREQ", "")):
        record["BAND"] = record.pop("FREQ").replace("G", "GHz")
    stations = words[4:]
    if stations:
        heard = header.listener or is_listener(stations[0])
        record |= _heard(stations, header.call) if heard else _worked(stations)
    return record | {"OWNER_CALLSIGN": header.call, "CONTEST_ID": header.contest}


def _worked(words: list[str]) -> Record:
    """The own call and what was sent, then the other call and what was received. No two contests agree on widths."""
    middle = max(len(words) // 2, 1)
    at = middle
    if not (middle < len(words) and _is_station(words[middle])):
        calls = [place for place in range(1, len(words)) if is_call(normalise(words[place]))]
        at = min(calls, key=lambda place: (not _is_station(words[place]), abs(place - middle)), default=middle)
    sent, received = words[1:at], words[at + 1 :]
    if len(received) == len(sent) + 1 and received[-1] in ("0", "1"):  # which of two transmitters
        received.pop()
    return (
        {"STATION_CALLSIGN": words[0], "CALL": "".join(words[at : at + 1])}
        | _exchange(sent, "RST_SENT", "STX_STRING")
        | _exchange(received, "RST_RCVD", "SRX_STRING")
    )


def _heard(words: list[str], listener: str) -> Record:
    """Perhaps the listener's number, then the heard station and its correspondent, in that order."""
    own = words[0] if is_listener(words[0]) or words[0] == listener else ""
    calls = [place for place in range(bool(own), len(words)) if is_call(normalise(words[place]))]
    if len(calls) > 2:
        calls = [place for place in calls if _is_station(words[place])] or calls
    first, second, *_ = *calls, len(words), len(words)
    received = words[first + 1 : second] or words[second + 1 :]
    return {
        "STATION_CALLSIGN": own,
        "CALL": "".join(words[first : first + 1]),
        "CORRESPONDENT": "".join(words[second : second + 1]),
    } | _exchange(received, "RST_RCVD", "SRX_STRING")


def _is_station(word: str) -> bool:
    return is_call(word) and not _LOCATOR.fullmatch(word)


def _exchange(words: list[str], report: str, rest: str) -> Record:
    if words and _REPORT.fullmatch(words[0]):
        return {report: words[0], rest: " ".join(words[1:])}
    return {rest: " ".join(words)}
