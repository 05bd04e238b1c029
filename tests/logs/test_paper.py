from itertools import permutations

import pytest

from bot.words import LANGUAGES, Words
from core.logs.paper import parse_qso
from core.radio.qso import Qso
from core.refusal import Refusal
from tests.logs.samples import at

NOW = at("2024-06-20 18:45:30")


def test_the_parts_come_in_any_order() -> None:
    orders = permutations(["sp1abc", "40m", "ssb", "15.06.2024", "12:30", "59"])
    expected = Qso("SP1ABC", at("2024-06-15 12:30"), "40m", "SSB", rst_rcvd="59")
    assert {parse_qso(words, NOW) for words in orders} == {expected}


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("SP1ABC 40 cw", {"band": "40m", "freq": "", "time": at("2024-06-20 18:45")}),
        ("SP1ABC, 7,144 MHz, LSB, 0905 UTC", {"freq": "7.144", "mode": "SSB", "time": at("2024-06-20 09:05")}),
        ("SP1ABC 1830 7144 ssb", {"band": "40m", "time": at("2024-06-20 18:30")}),
        ("SP1ABC 1830 cw", {"band": "160m", "freq": "1.83"}),
        ("SP1ABC 14.25 40m ssb", {"band": "40m", "time": at("2024-06-20 14:25")}),
        ("SP1ABC 14.25 ssb 12:30", {"band": "20m", "freq": "14.25"}),
        ("SP1ABC 12.30 14.25 ssb", {"band": "20m", "time": at("2024-06-20 12:30")}),
        ("SP1ABC 40m 7.144 ssb", {"band": "40m", "freq": "7.144"}),
        ("55 SP1ABC 144 fm", {"band": "2m", "rst_rcvd": "55"}),
        ("SP1ABC 229 2 m cw", {"band": "2m", "rst_rcvd": "229"}),
        ("SP1ABC 40m ssb 59tk", {"rst_rcvd": "59TK"}),
        ("SP1ABC 40m ssb 59 TK", {"rst_rcvd": "59", "exchange_rcvd": "TK"}),
        ("SP1ABC 40m cw 599 M", {"rst_rcvd": "599", "exchange_rcvd": "M"}),
        ("SP1ABC 40m cw 5NN/TL 579", {"rst_rcvd": "5NN/TL", "rst_sent": "579"}),
        ("SP1ABC 40m ssb 57/59", {"rst_rcvd": "57", "rst_sent": "59"}),
        ("SP1ABC 40m ssb 5/9 15 czerwca 2024 12:30", {"rst_rcvd": "59", "time": at("2024-06-15 12:30")}),
        ("SP1ABC 40m ssb 2024-06-15T12:30", {"time": at("2024-06-15 12:30")}),
        ("SP1ABC 20 cw 2015", {"band": "20m", "time": at("2024-06-20 20:15")}),
        ("SP1ABC 20m ft8 -12", {"mode": "FT8", "rst_rcvd": "-12"}),
        ("SP1ABC dl1abc/p 40m ssb", {"call": "SP1ABC", "correspondent": "DL1ABC/P"}),
        ("3Z1VD 70cm c4fm", {"call": "3Z1VD", "band": "70cm", "mode": "C4FM"}),
    ],
)
def test_what_is_understood(typed: str, expected: dict[str, object]) -> None:
    qso = parse_qso(typed.split(), NOW)
    assert {name: getattr(qso, name) for name in expected} == expected


@pytest.mark.parametrize(
    ("typed", "why"),
    [
        ("", "no_call_band_mode"),
        ("SP1ABC", "no_band_mode"),
        ("ssb", "no_call_band"),
        ("40m", "no_call_mode"),
        ("40m ssb", "no_call"),
        ("SP1ABC ssb 59", "no_band"),
        ("SP1ABC 40m", "no_mode"),
        ("SP1ABC 40m ssb hello", "unknown"),
        ("SP1ABC 40m ssb 25:61", "unknown"),
        ("SP1ABC 40m ssb 31.02.2024", "unknown"),
        ("SP1ABC 40m ssb 03/04/2024", "unclear_date"),
        ("SP1ABC 40m 80m ssb", "twice"),
        ("SP1ABC 40m ssb cw", "twice"),
        ("SP1ABC 40m ssb 12:30 13:30", "twice"),
    ],
)
def test_what_is_refused(typed: str, why: str) -> None:
    with pytest.raises(Refusal) as raised:
        parse_qso(typed.split(), NOW)
    assert raised.value.key == f"logs.paper_{why}"
    assert all(Words(language).refusal(raised.value) for language in LANGUAGES)
