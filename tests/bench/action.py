"""A made-up action like the World Wide Award, and timing helpers."""

import os
import platform
import random
import statistics
import time
from itertools import accumulate, product
from pathlib import Path
from string import ascii_uppercase

from tests.making import at

AWARD = """
id = "world"
title = "World"
start = 2024-01-01
end = 2024-01-31
bands = ["80m", "40m", "30m", "20m", "17m", "15m", "12m", "10m"]
repeat = ["day", "band", "mode"]
confirmation = true
ranking.by_region = true
points = [
  { stations = "*WWA", modes = "CW", value = 10 },
  { stations = "*WWA", modes = "SSB", value = 5 },
  { stations = "*WWA", modes = "DIGI", value = 2 },
]
need.points = 100
"""
NOW, START, SECONDS = "2024-01-31 20:00", at("2024-01-01"), 30 * 86_400
BANDS, MODES = ("80m", "40m", "30m", "20m", "17m", "15m", "12m", "10m"), ("CW", "SSB", "FT8")
_PREFIXES = ("SP", "DL", "OK", "F", "G", "I", "EA", "K", "W", "JA", "PY", "VK", "UR", "HA")
STATIONS = [f"{prefix}{number}WWA" for number in range(4) for prefix in _PREFIXES]


class Crowd:
    """Hunters of whom a few are very keen, and most make only a handful of QSOs."""

    def __init__(self, size, seed=1):
        self.random = random.Random(seed)
        suffixes = ("".join(letters) for letters in product(ascii_uppercase[:22], repeat=3))
        calls = (f"{prefix}{digit}{suffix}" for suffix in suffixes for prefix in _PREFIXES for digit in range(10))
        self.calls = [next(calls) for _ in range(size)]
        self._keenness = list(accumulate(self.random.lognormvariate(0, 1.2) for _ in self.calls))
        self._unheard = self.random.sample(self.calls, size)

    def pick(self, count):
        return self.random.choices(self.calls, cum_weights=self._keenness, k=count)

    def station_log(self, station, count):
        """Every hunter appears in some log."""
        fresh = [self._unheard.pop() for _ in range(min(count // 10, len(self._unheard)))]
        return self.log(station, fresh + self.pick(count - len(fresh)))

    def log(self, own_call, calls):
        chance, records = self.random, []
        for call, second in zip(calls, sorted(chance.randrange(SECONDS) for _ in calls), strict=True):
            day, clock = time.strftime("%Y%m%d %H%M%S", time.gmtime(START + second)).split()
            fields = {"CALL": call, "QSO_DATE": day, "TIME_ON": clock, "BAND": chance.choice(BANDS)}
            fields |= {"MODE": chance.choice(MODES), "RST_SENT": "599", "RST_RCVD": "599", "STATION_CALLSIGN": own_call}
            records.append(" ".join(f"<{name}:{len(value)}>{value}" for name, value in fields.items()) + " <EOR>\n")
        return "".join(records).encode()


async def timed(work):
    began = time.perf_counter()
    result = await work
    return time.perf_counter() - began, result


def median_and_p99(seconds):
    """In milliseconds."""
    return 1000 * statistics.median(seconds), 1000 * statistics.quantiles(seconds, n=100, method="inclusive")[98]


def machine():
    info = Path("/proc/cpuinfo")
    models = [line for line in info.read_text().splitlines() if line.startswith("model name")] if info.exists() else []
    processor = models[0].partition(": ")[2] if models else platform.processor()
    return f"{processor}, {os.cpu_count()} cores, Python {platform.python_version()}"
