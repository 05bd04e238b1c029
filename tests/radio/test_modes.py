import pytest

from core.radio.modes import adif_mode, mode_class, parse_mode


@pytest.mark.parametrize(
    ("written", "name", "parent", "kind"),
    [
        (" usb ", "SSB", "SSB", "SSB"),
        ("PH", "SSB", "SSB", "SSB"),
        ("fonia", "SSB", "SSB", "SSB"),
        ("CW-R", "CW", "CW", "CW"),
        ("PCW", "PCW", "CW", "CW"),
        ("NFM", "FM", "FM", "FM"),
        ("am", "AM", "AM", "AM"),
        ("RY", "RTTY", "RTTY", "DIGI"),
        ("DG", "DIGI", "DIGI", "DIGI"),
        ("FT-4", "FT4", "MFSK", "DIGI"),
        ("BPSK31", "PSK31", "PSK", "DIGI"),
        ("D-STAR", "DSTAR", "DIGITALVOICE", "DIGI"),
        ("vara fm 1200", "VARA FM 1200", "DYNAMIC", "DIGI"),
        ("scamp_oo", "SCAMP_OO", "MTONE", "DIGI"),
        ("Olivia 8/250", "OLIVIA 8/250", "OLIVIA", "DIGI"),
        ("ofdm", "OFDM", "OFDM", "DIGI"),
        ("RIBBIT_SMS", "RIBBIT_SMS", "OFDM", "DIGI"),
        ("Ribbit pix", "RIBBIT_PIX", "OFDM", "DIGI"),
        ("JTTY", "JTTY", "MFSK", "DIGI"),
        ("MT63-1000L", "MT63", "MT63", "DIGI"),
    ],
)
def test_a_mode(written: str, name: str, parent: str, kind: str) -> None:
    assert (parse_mode(written), parse_mode(name), adif_mode(name), mode_class(name)) == (name, name, parent, kind)


@pytest.mark.parametrize("word", ["", "59", "40m", "SP1ABC", "hello"])
def test_other_words(word: str) -> None:
    assert parse_mode(word) is None
