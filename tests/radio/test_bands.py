import pytest

from core.radio.bands import BANDS, band_at, parse_band, parse_frequency


def test_a_band_holds_both_its_edges() -> None:
    assert [(band_at(low), band_at(high)) for low, high in BANDS.values()] == [(band, band) for band in BANDS]


@pytest.mark.parametrize(
    "text", ["7.144", "7,144", "7144", "7144000", "7 144 kHz", "7.144MHz", "7.144.000", "7.144.00"]
)
def test_a_frequency_in_any_unit(text: str) -> None:
    assert parse_frequency(text) == 7144


@pytest.mark.parametrize(
    ("text", "band"),
    [
        ("40 M", "40m"),
        ("10", "10m"),
        ("10MHz", "30m"),
        ("75m", "80m"),
        ("1.2GHz", "23cm"),
        ("3500", "80m"),
        ("11m", None),
    ],
)
def test_a_band_by_name_or_round_figure(text: str, band: str | None) -> None:
    assert parse_band(text) == band
