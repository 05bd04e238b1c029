"""The amateur bands of ADIF 3.1, and finding one from what people write."""

import re
from bisect import bisect_right

# Edges in kHz.
BANDS: dict[str, tuple[float, float]] = {
    "2190m": (135.7, 137.8),
    "630m": (472, 479),
    "560m": (501, 504),
    "160m": (1_800, 2_000),
    "80m": (3_500, 4_000),
    "60m": (5_060, 5_450),
    "40m": (7_000, 7_300),
    "30m": (10_100, 10_150),
    "20m": (14_000, 14_350),
    "17m": (18_068, 18_168),
    "15m": (21_000, 21_450),
    "12m": (24_890, 24_990),
    "10m": (28_000, 29_700),
    "8m": (40_000, 45_000),
    "6m": (50_000, 54_000),
    "5m": (54_000.001, 69_900),
    "4m": (70_000, 71_000),
    "2m": (144_000, 148_000),
    "1.25m": (222_000, 225_000),
    "70cm": (420_000, 450_000),
    "33cm": (902_000, 928_000),
    "23cm": (1_240_000, 1_300_000),
    "13cm": (2_300_000, 2_450_000),
    "9cm": (3_300_000, 3_500_000),
    "6cm": (5_650_000, 5_925_000),
    "3cm": (10_000_000, 10_500_000),
    "1.25cm": (24_000_000, 24_250_000),
    "6mm": (47_000_000, 47_200_000),
    "4mm": (75_500_000, 81_000_000),
    "2.5mm": (119_980_000, 123_000_000),
    "2mm": (134_000_000, 149_000_000),
    "1mm": (241_000_000, 250_000_000),
    "submm": (300_000_000, 7_500_000_000),
}


_NAMES = list(BANDS)
_LOWER_EDGES = [low for low, _ in BANDS.values()]
# Bands go by round figures that lie just outside them.
_NICKNAMES = {
    5.0: "60m",
    10.0: "30m",
    18.0: "17m",
    24.0: "12m",
    24.8: "12m",
    220.0: "1.25m",
    900.0: "33cm",
    1200.0: "23cm",
    5600.0: "6cm",
    75000.0: "4mm",
}
_FREQUENCY = re.compile(r"([0-9]{1,13}(?:\.[0-9]{0,12})?|\.[0-9]{1,12})(ghz|mhz|khz|hz)?")
_PLAIN_MHZ = re.compile(r"[1-9][0-9]{0,2}\.[0-9]{1,6}")
_KHZ_IN = {"ghz": 1e6, "mhz": 1e3, "khz": 1.0, "hz": 1e-3}


def band_at(khz: float) -> str | None:
    band = _NAMES[bisect_right(_LOWER_EDGES, khz, lo=1) - 1]
    low, high = BANDS[band]
    if low <= khz <= high:
        return band
    return None


def parse_frequency(text: str) -> float | None:
    """kHz from a figure in MHz, kHz or Hz, whichever falls in a band."""
    found = _FREQUENCY.fullmatch(_tidy(text))
    if not found:
        return None
    figure, given_unit = found.groups()
    units = ["mhz", "khz", "hz"]
    if given_unit:
        units = [given_unit]
    microwaves = None
    for unit in units:
        khz = round(float(figure) * _KHZ_IN[unit], 4)
        if not band_at(khz):
            continue
        # 3500 and 10120 are 80 m and 30 m far more often than microwaves.
        if khz < 3e6:
            return khz
        if microwaves is None:
            microwaves = khz
    return microwaves


def parse_band(text: str) -> str | None:
    """A band from its name (40m, 40 M, 40), or from a frequency in it (7 MHz, 7.144, 7144)."""
    tidy = _tidy(text)
    for name in (tidy, f"{tidy}m"):
        if name in BANDS:
            return name
    if tidy == "75m":
        return "80m"
    return band_of_frequency(tidy)


def band_of_frequency(text: str) -> str | None:
    found = _FREQUENCY.fullmatch(_tidy(text))
    if not found:
        return None
    figure, unit = found.groups(default="mhz")
    mhz = float(figure) * _KHZ_IN[unit] / 1000
    if mhz in _NICKNAMES:
        return _NICKNAMES[mhz]
    khz = parse_frequency(text)
    if khz is None:
        return None
    return band_at(khz)


def megahertz(text: str) -> str:
    """A frequency as a Qso holds it; empty if it lies in no band."""
    # A short cut for the usual form: frequencies repeat too seldom for a cache to help.
    if _PLAIN_MHZ.fullmatch(text) and band_at(float(text) * 1000):
        return text.rstrip("0").rstrip(".")
    khz = parse_frequency(text)
    if not khz:
        return ""
    return f"{khz / 1000:.6f}".rstrip("0").rstrip(".")


def _tidy(text: str) -> str:
    tidy = "".join(text.lower().split()).replace(",", ".")
    # A radio's display groups the hertz: 14.074.000.
    if re.fullmatch(r"[0-9]+\.[0-9]{3}\.[0-9]{1,3}", tidy):
        return tidy.replace(".", "", 1) + "khz"
    return tidy
