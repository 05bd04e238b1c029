"""Cabrillo 2 and 3, the contest format."""

import re
from collections.abc import Iterator

from compat.format_2.frozen.logs.batch import Batch, Origin, Record, batch_of
from compat.format_2.frozen.logs.limits import check_marks
from compat.format_2.frozen.logs.text import filled_lines
from compat.format_2.frozen.logs.values import REPORT, contest, own_call
from compat.format_2.frozen.radio.callsigns import is_call, is_listener, normalise
from compat.format_2.frozen.refusal import Refusal

_REPORT = re.compile(REPORT)
# Four characters alone could as well be a district's code, such as KR01.
_LOCATOR = re.compile(r"[A-R]{2}[0-9]{2}[A-X]{2}")


class _Header:
    def __init__(self) -> None:
        self.call = ""
        self.contest = ""
        self.locator = ""
        self.operators: list[str] = []
        self.listener = False

    def take(self, key: str, text: str) -> None:
        if key == "CALLSIGN":
            self.call = own_call(text)
            if is_listener(self.call):
                self.listener = True
        elif key == "CONTEST":
            self.contest = contest(text)
        elif key == "GRID-LOCATOR":
            self.locator = text
        elif key == "OPERATORS":
            self.operators += text.replace(",", " ").split()[:10]
        elif key.startswith("CATEGORY") and "SWL" in text.upper().split():
            self.listener = True


def read_cabrillo(data: bytes) -> Iterator[Batch | Refusal]:
    check_marks(data, b"\nQSO:", b"\nqso:")
    header = _Header()
    crossed_out = 0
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
    if key.startswith(("QSO ", "QSO\t")):
        return "QSO", line.strip()[len("QSO ") :]
    return key, text.strip()


def _record(words: list[str], header: _Header) -> Record:
    record = dict(zip(("FREQ", "MODE", "QSO_DATE", "TIME_ON"), words, strict=False))
    # Above 30 MHz a band goes by a round figure, such as 144 or 1.2G.
    if re.fullmatch(r"[0-9]{2,3}|[0-9.]+G|[0-9]+C?M", record.get("FREQ", "")):
        record["BAND"] = record.pop("FREQ").replace("G", "GHz")
        if record["BAND"] == "70":
            record["BAND"] = "4m"
    stations = words[4:]
    if stations:
        if header.listener or is_listener(stations[0]):
            record |= _heard(stations, header.call)
        else:
            record |= _worked(stations)
    record["STATION_CALLSIGN"] = own_call(record.get("STATION_CALLSIGN", "")) or header.call
    record["CONTEST_ID"] = header.contest
    record["MY_GRIDSQUARE"] = header.locator
    # Of several operators, the log doesn't say who made which QSO.
    if len(header.operators) == 1:
        record["OPERATOR"] = header.operators[0]
    return record


def _worked(words: list[str]) -> Record:
    """The own call and what was sent, then the other call and what was received."""
    call_at = _other_call_at(words)
    sent = words[1:call_at]
    received = words[call_at + 1 :]
    if len(received) == len(sent) + 1 and received[-1] in ("0", "1"):  # which of two transmitters
        received.pop()
    record = {"STATION_CALLSIGN": words[0], "CALL": _word_at(words, call_at)}
    record |= _exchange(sent, "RST_SENT", "STX_STRING")
    record |= _exchange(received, "RST_RCVD", "SRX_STRING")
    record["GRIDSQUARE"] = next(filter(_LOCATOR.fullmatch, received), "")
    return record


def _other_call_at(words: list[str]) -> int:
    """Exchanges differ in length between contests, so the other call is the one nearest the middle."""
    middle = max(len(words) // 2, 1)
    if _is_station(_word_at(words, middle)):
        return middle
    return min(_prefer_stations(words, _calls_at(words, 1)), key=lambda at: abs(at - middle), default=middle)


def _heard(words: list[str], listener: str) -> Record:
    """Perhaps the listener's number, then the heard station and its correspondent, in that order."""
    if is_listener(words[0]) or words[0] == listener:
        own = words[0]
        calls = _calls_at(words, 1)
    else:
        own = ""
        calls = _calls_at(words, 0)
    if len(calls) > 2:
        calls = _prefer_stations(words, calls)
    in_order = iter(calls)
    heard_at = next(in_order, len(words))
    correspondent_at = next(in_order, len(words))
    received = words[heard_at + 1 : correspondent_at] or words[correspondent_at + 1 :]
    record = {
        "STATION_CALLSIGN": own,
        "CALL": _word_at(words, heard_at),
        "CORRESPONDENT": _word_at(words, correspondent_at),
    }
    return record | _exchange(received, "RST_RCVD", "SRX_STRING")


def _word_at(words: list[str], at: int) -> str:
    if at < len(words):
        return words[at]
    return ""


def _calls_at(words: list[str], start: int) -> list[int]:
    """Where, from `start` on, the words have the shape of a call."""
    return [at for at in range(start, len(words)) if is_call(normalise(words[at]))]


def _prefer_stations(words: list[str], calls: list[int]) -> list[int]:
    """A locator has the shape of a call too. It is taken for one only if there is nothing better."""
    stations = [at for at in calls if _is_station(words[at])]
    return stations or calls


def _is_station(word: str) -> bool:
    return is_call(word) and not _LOCATOR.fullmatch(word)


def _exchange(words: list[str], report: str, rest: str) -> Record:
    if words and _REPORT.fullmatch(words[0]):
        return {report: words[0], rest: " ".join(words[1:])}
    return {rest: " ".join(words)}
