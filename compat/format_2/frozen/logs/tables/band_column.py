"""A column of bands written as bare figures, which may be metres (80, 40, 10) or megahertz (3.5, 7, 10)."""

from collections.abc import Callable, Iterable
from functools import cache

from compat.format_2.frozen.logs.batch import Memo
from compat.format_2.frozen.radio.bands import BANDS, TWO_BANDS, band_of_frequency


def band_settler(all_bands: Callable[[], Iterable[str]]) -> Memo[str, str]:
    """Rewrites a figure such as 10 as a band's name, if all of the column's other figures are in one unit."""

    @cache
    def units() -> set[str]:
        return set(map(_unit, set(all_bands()))) - {""}

    def settle(figure: str) -> str:
        if figure not in TWO_BANDS:
            return figure
        by_wavelength, by_frequency = TWO_BANDS[figure]
        if units() == {"metres"}:
            return by_wavelength
        if units() == {"megahertz"}:
            return by_frequency
        return figure

    return Memo(settle)


def _unit(text: str) -> str:
    figure = text.lower()
    if figure in TWO_BANDS:
        return ""
    if figure in BANDS or f"{figure}m" in BANDS:
        return "metres"
    if band_of_frequency(figure):
        return "megahertz"
    return ""
