"""Made-up logs of a given size that vary as real ones do: fields come and go, and a few records are bad."""

import random
import string
from collections.abc import Callable, Sequence
from datetime import UTC, datetime

Fields = dict[str, str]
Window = tuple[int, int]

_FIRST, _LAST = 1_100_000_000, 1_760_000_000  # 2004 to 2025
_PREFIXES = ("SP", "SP", "SQ", "DL", "OK", "OM", "UA", "UR", "G", "F", "I", "EA", "PA", "K", "W", "JA", "VK", "PY")
_BANDS = {"160m": 1.81, "80m": 3.5, "40m": 7.0, "30m": 10.1, "20m": 14.0, "15m": 21.0, "10m": 28.0, "2m": 144.0}
_NAMES = ("Jan", "Błażej", "Hans", "Jürgen", "John", "Bob", "Giuseppe", "Małgorzata", "Yuri", "Hiro", "Pierre")
_TOWNS = ("Toruń", "Kraków", "Berlin", "Praha", "Springfield", "Nowy Sącz", "Milano", "Saint-Étienne", "Tokyo")
_WORDS = ("tnx", "fer", "QSO", "73", "dipole", "100W", "QSB", "via", "bureau", "wx", "sunny", "portable", "rig")


class Operator:
    """Works stations, now and then those of an award inside its dates."""

    def __init__(self, windows: Sequence[Window], wanted: Sequence[str], share: float) -> None:
        self._random = random.Random(1)
        self._windows, self._wanted, self._share = windows, wanted, share
        self._calls = [self._new_call() for _ in range(40_000)]

    def _new_call(self) -> str:
        pick = self._random
        suffix = "".join(pick.choices(string.ascii_uppercase, k=pick.choice((2, 3, 3))))
        return f"{pick.choice(_PREFIXES)}{pick.randrange(10)}{suffix}{'/P' * (pick.random() < 0.03)}"

    def times(self, count: int) -> list[int]:
        pick = self._random
        inside = [pick.randint(*pick.choice(self._windows)) for _ in range(int(count * self._share))]
        return sorted(inside + [pick.randint(_FIRST, _LAST) for _ in range(count - len(inside))])

    def short(self, time: int) -> Fields:
        pick = self._random
        start = datetime.fromtimestamp(time, UTC)
        mode = pick.choice(("SSB", "CW", "FT8", "FT8", "RTTY"))
        hunting = any(first <= time <= last for first, last in self._windows) and pick.random() < 0.03
        return {
            "CALL": pick.choice(self._wanted if hunting else self._calls) if pick.random() > 0.0005 else "",
            "QSO_DATE": f"{start:%Y%m%d}",
            "TIME_ON": f"{start:%H%M%S}",
            "BAND": pick.choice(list(_BANDS)),
            "MODE": mode,
            "RST_SENT": self._report(mode),
            "RST_RCVD": self._report(mode),
            "QTH": pick.choice(_TOWNS) if pick.random() < 0.1 else "",
            "STATION_CALLSIGN": "SP9XYZ",
        }

    def _report(self, mode: str) -> str:
        pick = self._random
        return f"{pick.randint(-24, 9):+03}" if mode == "FT8" else f"5{pick.randint(5, 9)}{'9' * (mode != 'SSB')}"

    def heavy(self, time: int) -> Fields:
        pick = self._random
        fields = self.short(time)
        end = datetime.fromtimestamp(time + pick.randint(20, 600), UTC)
        freq = f"{_BANDS[fields['BAND']] + pick.random() / 20:.6f}"
        always = {
            "FREQ": freq,
            "FREQ_RX": freq,
            "QSO_DATE_OFF": f"{end:%Y%m%d}",
            "TIME_OFF": f"{end:%H%M%S}",
            "OPERATOR": "SP9XYZ",
            "DXCC": str(pick.randint(1, 520)),
            "CQZ": str(pick.randint(1, 40)),
            "ITUZ": str(pick.randint(1, 75)),
            "CONT": pick.choice(("EU", "NA", "AS")),
            "COUNTRY": pick.choice(("Poland", "Fed. Rep. of Germany", "United States", "Japan")),
            "MY_GRIDSQUARE": "JO90XB",
            "MY_RIG": "IC-7300",
            "TX_PWR": pick.choice(("5", "100", "500")),
            "APP_LOGGER_ID": f"{pick.getrandbits(128):032x}",
        } | {f"{way}QSL_{did}": pick.choice("YN") for way in ("", "LOTW_", "EQSL_") for did in ("SENT", "RCVD")}
        sometimes = {
            "NAME": pick.choice(_NAMES),
            "QTH": pick.choice(_TOWNS),
            "GRIDSQUARE": f"J{pick.choice('MNO')}{pick.randrange(100):02}",
            "DISTANCE": f"{pick.random() * 15_000:.2f}",
            "LOTW_QSLRDATE": f"{end:%Y%m%d}",
            "COMMENT": " ".join(pick.choices(_WORDS, k=pick.randint(1, 12))),
        }
        return fields | always | {name: value if pick.random() < 0.6 else "" for name, value in sometimes.items()}


def adi_log(operator: Operator, style: Callable[[Operator, int], Fields], size: int) -> bytes:
    """About `size` bytes, with lengths in characters, which is what the other readers need."""

    def record(time: int) -> str:
        fields = style(operator, time).items()
        return "".join(f"<{name}:{len(value)}>{value} " for name, value in fields if value) + "<EOR>\n"

    usual = sum(len(record(time).encode()) for time in operator.times(2000)) / 2000
    return "".join(["Made-up log\n<ADIF_VER:5>3.1.4 <EOH>\n", *map(record, operator.times(int(size / usual)))]).encode()
