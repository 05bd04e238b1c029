"""Dates, lists of stations and thresholds, as organisers write them."""

from datetime import date
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.commands.typed.dates import read_dates
from bot.commands.typed.points import read_stations, read_threshold
from core.refusal import Refusal

TODAY = date(2024, 5, 20)
REGIONS = ("SP", "EU", "DX")


def dates(text):
    return " ".join(str(edge).removesuffix(":00") for edge in read_dates(text, TODAY, date(2024, 4, 20)))


def refusal(read, *arguments):
    with pytest.raises(Refusal) as raised:
        read(*arguments)
    return raised.value.key.removeprefix("new.")


@pytest.mark.parametrize(
    "text",
    [
        "1-15 czerwca",
        "1 – 15 Czerwca 2024 r.",
        "od 1.06 do 15.06",
        "1.06.-15.06.",
        "01.06.2024-15.06.2024",
        "1.06.24 - 15.06.24",
        "1–15.06",
        "1-15.06.2024r.",
        "w dniach 1-15 VI",
        "od 1 czerwca do 15 czerwca włącznie",
        "1.06 15.06",
        "2024-06-01 - 2024-06-15",
        "01-06-2024 do 15-06-2024",
        "June 1-15",
        "from the 1st to the 15th of June",
        "Jun 1, 2024 to Jun 15, 2024",
        "1/6 - 15/6",
    ],
)
def test_one_fortnight_in_many_hands(text):
    assert dates(text) == "2024-06-01 2024-06-15"


@pytest.mark.parametrize(
    ("text", "meant"),
    [
        ("cały czerwiec", "2024-06-01 2024-06-30"),
        ("we wrześniu", "2024-09-01 2024-09-30"),
        ("luty 2028", "2028-02-01 2028-02-29"),
        ("od czerwca do 15 lipca", "2024-06-01 2024-07-15"),
        ("od 15 do końca czerwca", "2024-06-15 2024-06-30"),
        ("15 pazdziernika", "2024-10-15 2024-10-15"),
        ("8 i 9 czerwca", "2024-06-08 2024-06-09"),
        ("1-15 I", "2025-01-01 2025-01-15"),
        ("1-15 marca", "2025-03-01 2025-03-15"),
        ("1-15 maja", "2024-05-01 2024-05-15"),  # it has just ended
        ("28.12 - 6.01", "2024-12-28 2025-01-06"),
        ("28.12.2026 - 6.01", "2026-12-28 2027-01-06"),
        ("od jutra do 30.06", "2024-05-21 2024-06-30"),
        ("przedłuż do 15 lipca", "None 2024-07-15"),
        ("od 3.06", "2024-06-03 None"),
        ("1.06 godz. 6:00 - 2.06 godz. 18:00 UTC", "2024-06-01 06:00 2024-06-02 18:00"),
        ("15.06 10:00-24:00", "2024-06-15 10:00 2024-06-15 23:59"),
    ],
)
def test_other_dates(text, meant):
    assert dates(text) == meant


@pytest.mark.parametrize(
    "text", ["1-31 czerwca", "1-15", "od 1 czerwca przez dwa tygodnie", "1.06, 8.06, 15.06", "0-5.06"]
)
def test_dates_that_would_be_a_guess_are_refused(text):
    assert refusal(dates, text) == "bad_dates"


def test_dates_the_wrong_way_round_are_not_taken_for_a_year():
    assert refusal(dates, "15-1 czerwca") == "end_before_start"
    assert refusal(dates, "30.06 - 1.06") == "end_before_start"


@pytest.mark.parametrize(
    "text",
    [
        "SP50ABC 20\nSP1AAA 5\nSP1BBB 5",
        "sp50abc 20, sp1aaa sp1bbb po 5",
        "SP50ABC - 20 pkt.\nSP1AAA, SP1BBB – po 5 punktów",
        "SP50ABC=20;SP1AAA=5;SP1BBB=5",
        "SP50ABC-20pkt SP1AAA-5pkt SP1BBB-5pkt",
        "SP50ABC,20,SP1AAA,5,SP1BBB,5",
        "20 pkt: SP50ABC\n5 pkt: SP1AAA i SP1BBB",
        "20 points for SP50ABC, 5 for SP1AAA and SP1BBB",
        "Stacja okolicznościowa (20 pkt):\n• SP50ABC\n\nCzłonkowie klubu po 5 pkt\n• SP1AAA\n• SP1BBB",
        "1. SP50ABC 20\n2. SP1AAA 5\n3) SP1BBB 5",
        "Lp\tZnak\tPunkty\n1\tSP50ABC\t20\n2\tSP1AAA\t5\n3\tSP1BBB\t5",
        "SP50ABC (op. SP1XYZ, 50 lat klubu) 20\nSP1AAA Jan (5 pkt)\nSP1BBB Szczecin 5",
        "SP50ABC na 50 lat klubu - 20 pkt\nSP1AAA,\nSP1BBB - 5 pkt",
        "SP50ABC, SP1AAA, SP1BBB\nSP50ABC 20, reszta po 5",
        "SP50ABC 20\nSP1AAA, SP1BBB\nthe other stations 5 points each",
        "*SP5ØABC* 20\nSP1AAA\nSP1BBB\npo 5 punktów",
    ],
)
def test_one_list_in_many_hands(text):
    assert read_stations(text) == {"SP50ABC": 20, "SP1AAA": 5, "SP1BBB": 5}


def test_the_rest_are_also_the_stations_that_were_listed_earlier():
    assert read_stations("SP1AAA 20, pozostałe po 10", ["SP1AAA", "SP1BBB"]) == {"SP1AAA": 20, "SP1BBB": 10}
    assert refusal(read_stations, "SP1AAA 20, pozostałe po 10") == "unclear_line"


def test_halves_patterns_and_stations_without_points():
    assert read_stations("SP1AAA 2,5\nSP1* 1\nSP2BBB/P") == {"SP1AAA": Fraction(5, 2), "SP1*": 1, "SP2BBB/P": None}


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("SP1AAA 10\nSPIBBB 5", "unclear_line"),
        ("SPIBBB 5\nSP1AAA", "unclear_line"),
        ("SP1AAA 10\npozostałe stacje polskie 1 pkt", "unclear_line"),
        ("SP1AAA CW 10, SSB 5", "unclear_line"),
        ("SP1AAA 10 pkt, na CW 20 pkt", "unclear_line"),
        ("SP1AAA, SP1 10", "not_a_station"),
        ("SP1AAA, SPIBBB, SP1CCC 10", "not_a_station"),
        ("SP1AAA 10\nSP1AAA 5", "station_twice"),
        ("nie wiem", "no_stations"),
    ],
)
def test_nothing_in_a_list_is_dropped_in_silence(text, why):
    assert refusal(read_stations, text) == why


@pytest.mark.parametrize(
    "text",
    [
        "SP 50, EU 30, DX 20",
        "50/30/20",
        "50,30,20",
        "dx: 20 pkt\neu: 30 pkt\nsp: 50 pkt",
        "50 dla stacji polskich, 30 dla europejskich, 20 dla pozostałych",
        "Poland 50, Europe 30, everyone else 20",
    ],
)
def test_one_threshold_in_many_hands(text):
    assert read_threshold(text, REGIONS) == {"SP": 50, "EU": 30, "DX": 20}


def test_other_thresholds():
    assert read_threshold("100 punktów dla wszystkich", REGIONS) == 100
    assert read_threshold("1 000", REGIONS) == 1000
    assert read_threshold("SP i EU 900, DX 500", REGIONS) == {"SP": 900, "EU": 900, "DX": 500}
    assert read_threshold("SP 100, zagraniczne 40", REGIONS) == {"SP": 100, "EU": 40, "DX": 40}
    assert refusal(read_threshold, "SP 50, DX 20", REGIONS) == "regions_left_out"
    assert [refusal(read_threshold, text, REGIONS) for text in ("0", "50 30", "100, dla zagranicy połowa")] == [
        "bad_threshold"
    ] * 3


PIECES = ["1", "15", "0", "99999999999", "2024", ".", ",", ":", "-", "/", " ", "\n", "(", ")", "*", "[", "]", "٣", "²"]
PIECES += ["do", "maj", "SP", "SP1AAA", "pkt"]


@given(st.lists(st.sampled_from(PIECES), max_size=12).map("".join))
def test_any_text_is_read_or_refused(text):
    for read in (dates, read_stations, lambda text: read_threshold(text, REGIONS)):
        try:
            understood = read(text)
        except Refusal:
            continue
        assert understood


async def test_a_mistyped_band_is_named_and_not_kept_as_the_report(ann):
    await ann.say("/call SP9XYZ")
    assert "“41m” is not an amateur band" in await ann.say("/qso SP900CPZ 41m")
    assert "“41m” is not an amateur band" in await ann.say("/qso SP900CPZ 41m SSB 59")
    assert "band" in await ann.say("/qso SP900CPZ SSB 59M")
    assert "59M" in await ann.say("40m")
