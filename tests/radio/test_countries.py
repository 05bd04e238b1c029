import subprocess
import sys
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.radio.callsigns import base_call, is_listener
from core.radio.countries import (
    applicant_of,
    closest_countries,
    countries_named,
    country_name,
    country_of,
    find_country,
    part_of_country,
    table_date,
)
from core.radio.prefixes import all_countries


def prefixes(countries):
    return " ".join(country.prefix for country in countries)


def test_the_bundled_table_is_whole_and_dated():
    assert len({country.prefix for country in all_countries()}) == 340
    assert table_date() >= date(2026, 9, 15)


@pytest.mark.parametrize("call", ["KC4AAA", "DP0GVN", "RI1ANC", "ZS7ABC"])
def test_antarctica_is_a_continent(call):
    assert country_of(call) == ("CE9", "AN", "Antarctica")


@pytest.mark.parametrize(
    ("prefix", "names"),
    [
        ("K", ["USA", "u.s.a.", "United States", "United States of America", "Stany Zjednoczone", "W"]),
        ("TA", ["Turkey", "Turcja", "Türkiye", "turkiye", "Asiatic Turkey"]),
        ("OM", ["Slovakia", "Slovak Republic", "Słowacja", "SLOWACJA"]),
        ("OK", ["Czechia", "the Czech Republic", "Czechy"]),
        ("DL", ["Germany", "Fed. Rep. of Germany", " niemcy ", "DK"]),
        ("I", ["Włochy", "WŁOCHY", "wlochy"]),
        ("G", ["England", "Anglia", "Wielka Brytania"]),
        ("V4", ["St. Kitts & Nevis", "Saint Kitts and Nevis", "Saint Kitts i Nevis"]),
        ("D4", ["Cape Verde", "Cabo Verde"]),
        ("FT/j", ["Juan de Nova, Europa", "ft/j"]),
        ("ZD9", ["Tristan da Cunha & Gough"]),
        ("KL", ["KL7"]),
        ("UK", ["UK"]),  # a prefix comes before a name
        ("CE9", ["CE9"]),  # and a main prefix before another country's
        ("YB", ["YB0"]),  # the country file has dropped these two
        ("VK9L", ["AX9L"]),
    ],
)
def test_countries_as_people_write_them(prefix, names):
    assert {name: find_country(name).prefix for name in names} == dict.fromkeys(names, prefix)


@pytest.mark.parametrize("text", ["", " ", "&", "the", "Narnia", "Europe", "Sicily", "SP9", "SP9XYZ"])
def test_what_is_no_country(text):
    assert (find_country(text), countries_named(text)) == (None, ())


@pytest.mark.parametrize(
    ("text", "anywhere", "at_home"),
    [
        ("Rosja", "UA UA9 UA2 R1FJ", "UA UA9 UA2 R1FJ"),
        ("European Russia", "UA", "UA"),
        ("United Kingdom", "G GM GW GI", "G GM GW GI"),
        ("Turkey", "TA", "TA"),
        ("Italy", "I", "I IS"),
        ("Hiszpania", "EA", "EA EA6 EA8 EA9"),
        ("I", "I", "I"),
        ("Poland", "SP", "SP"),
    ],
)
def test_a_name_may_cover_several_countries(text, anywhere, at_home):
    assert (prefixes(countries_named(text)), prefixes(countries_named(text, home=True))) == (anywhere, at_home)


@pytest.mark.parametrize(
    ("prefix", "language", "name"),
    [
        ("GM", "pl", "Szkocja"),
        ("UA9", "pl", "Rosja azjatycka"),
        ("HA", "pl", "Węgry"),
        ("DL", "en", "Germany"),
        ("TA", "en", "Turkey"),
        ("SP", "en", "Poland"),
        ("DL", "cs", "Německo"),
        ("GM", "cs", "Scotland"),
        ("DL", "no such language", "Germany"),
    ],
)
def test_everyday_names(prefix, language, name):
    assert country_name(find_country(prefix), language) == name


@pytest.mark.parametrize("language", ["en", "pl"])
def test_every_name_that_is_shown_leads_back_to_its_country(language):
    for country in all_countries():
        assert prefixes(countries_named(country_name(country, language))) == country.prefix


@pytest.mark.parametrize(
    ("text", "closest"),
    [
        ("Slovakai", {"Slovakia"}),
        ("Chechia", {"Czechia"}),
        ("Itlay", {"Italy"}),
        ("Wlohy", {"Włochy"}),
        ("Nederlands", {"Netherlands"}),
        ("Virgin", {"US Virgin Islands", "British Virgin Islands"}),
        ("Atlantis", set()),
        ("Europe", set()),
        ("XYZ", set()),
        ("", set()),
    ],
)
def test_only_what_is_close_is_suggested(text, closest):
    assert {find_country(name) for name in closest_countries(text)} == set(map(find_country, closest))


@pytest.mark.parametrize(
    ("text", "whole"),
    [("UA0C", "UA9"), ("ua0", "UA9"), ("SP9", "SP"), ("IT9", "I"), ("Sycylia", "I"), ("TA1", "TA"), ("VO1", "VE")],
)
def test_parts_of_a_country(text, whole):
    assert part_of_country(text).prefix == whole


@pytest.mark.parametrize("text", ["UA9", "SQ", "3Z", "S5", "IS0", "EB8", "KH7", "KL7", "HB9", "Italy", "Narnia", ""])
def test_what_is_no_part_of_a_country(text):
    assert part_of_country(text) is None


def test_prefixes_and_english_names_need_no_babel():
    script = (
        "import sys; from core.radio.countries import *;"
        "print(country_name(find_country('USA'), 'en'), find_country('SQ').name, 'babel' in sys.modules)"
    )
    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert ran.stdout.strip() == "United States Poland False"


@pytest.mark.parametrize(
    "word",
    [
        *["P", "M", "A", "R", "W", "QRP", "QRPP", "PM", "LH", "LGT", "BCN", "YL", "SK", "AG", "KT", "HQ", "DX", "CW"],
        *["WWFF", "POTA", "SOTA", "BOTA", "JOTA", "IOTA", "FF", "S2S", "P2P", "SPFF-0123", "K1234", "EU"],
        *["JAN", "OLA", "ADAM", "2024", "100", "G20", "EU25", "Y2K", "JO90", "JO90AB", "2M", "2W", "FT8", "C4FM"],
    ],
)
def test_a_word_after_a_stroke_leaves_a_station_at_home(word):
    call = f"SP9XYZ/{word}"
    assert (country_of(call).prefix, applicant_of(call)) == ("SP", "SP9XYZ")


@pytest.mark.parametrize(
    ("signed", "country"),
    [
        *[("DL", "DL"), ("OK", "OK"), ("9A", "9A"), ("S5", "S5"), ("S51", "S5"), ("MW", "GW"), ("UT", "UR")],
        *[("W1", "K"), ("KH6", "KH6"), ("EA8", "EA8"), ("HB0", "HB0"), ("9H3", "9H"), ("3DA0", "3DA"), ("E5", "E5/s")],
        *[("VP2V", "VP2V"), ("VK9L", "VK9L"), ("CE0Z", "CE0Z"), ("C6A", "C6"), ("KC4", "CE9"), ("RI1AN", "CE9")],
    ],
)
def test_a_visitors_prefix_may_stand_on_either_side(signed, country):
    for call in (f"{signed}/SP9XYZ", f"SP9XYZ/{signed}", f"SP9XYZ/{signed}/P", f"SP9XYZ/QRP/{signed}"):
        assert (country_of(call).prefix, applicant_of(call)) == (country, f"{signed}/SP9XYZ")


@pytest.mark.parametrize(
    ("call", "country", "continent"),
    [
        *[("EA1XYZ/8", "EA8", "AF"), ("EB8XYZ/1", "EA", "EU"), ("EA8XYZ/6", "EA6", "EU"), ("EA7XYZ/9", "EA9", "AF")],
        *[("CT1XYZ/3", "CT3", "AF"), ("CT7XYZ/8", "CU", "EU"), ("CT3XY/1", "CT", "EU")],
        *[("SV1XYZ/9", "SV9", "EU"), ("SV5XYZ/2", "SV", "EU"), ("OH2XYZ/0", "OH0", "EU"), ("OH0XY/2", "OH", "EU")],
        *[("TA2XYZ/1", "TA", "EU"), ("TA1XYZ/4", "TA", "AS"), ("IS0XYZ/1", "I", "EU"), ("9M2XYZ/6", "9M6", "OC")],
        *[("KH6XYZ/4", "K", "NA"), ("KH6XYZ/6", "K", "NA"), ("AL7XY/7", "K", "NA"), ("KP4XYZ/2", "K", "NA")],
        *[("UA3XYZ/9", "UA9", "AS"), ("R0XYZ/3", "UA", "EU"), ("RK3XYZ/2", "UA2", "EU"), ("UA2FXY/1", "UA", "EU")],
        *[("HC2XYZ/8", "HC8", "SA"), ("ZL1XYZ/7", "ZL7", "OC"), ("EA/DL1XYZ/8", "EA8", "AF")],
    ],
)
def test_a_district_may_be_another_country(call, country, continent):
    for written in (call, f"{call}/P"):
        assert country_of(written)[:2] == (country, continent)
        assert applicant_of(written) == call


@pytest.mark.parametrize(
    "call", ["SP9XYZ/2", "K1XYZ/6", "EA1XYZ/7", "CU2XY/3", "I1XYZ/0", "IK2XYZ/9", "CE0ZXY/0", "S51XY/3", "3DA0XY/2"]
)
def test_most_districts_change_nothing(call):
    assert (country_of(call), applicant_of(call)) == (country_of(base_call(call)), base_call(call))


@pytest.mark.parametrize(
    ("call", "applicant"),
    [
        ("SP9XYZ/MM", "SP9XYZ/MM"),
        ("SP9XYZ/AM", "SP9XYZ/AM"),
        ("SP9XYZ/MM2", "SP9XYZ/MM"),
        ("DL/SP9XYZ/MM/QRP", "SP9XYZ/MM"),
        ("SP1NY/MM", "SP1NY/MM"),  # the country file lists it, for a contest's zones
    ],
)
def test_at_sea_and_in_the_air_is_no_country(call, applicant):
    assert (country_of(call), applicant_of(call)) == (None, applicant)


def test_before_the_call_mm_is_scotland():
    assert country_of("MM/SP9XYZ").prefix == "GM"


@pytest.mark.parametrize(
    ("call", "country", "applicant"),
    [
        ("TX9W", "FO/m", "TX9W"),
        ("TX9W/P", "FO/m", "TX9W"),
        ("3D2AG/P", "3D2/r", "3D2AG/P"),
        ("3D2AG/P/QRP", "3D2/r", "3D2AG/P"),
        ("FO/DJ7RJ/P", "FO/m", "FO/DJ7RJ"),
        ("DJ7RJ/FO", "FO/m", "FO/DJ7RJ"),
        ("VU2CDP/F1", "VU", "VU2CDP"),
    ],
)
def test_the_exact_calls_of_the_file_hold_for_applicants_too(call, country, applicant):
    assert (country_of(call).prefix, applicant_of(call)) == (country, applicant)


@pytest.mark.parametrize(
    ("country", "numbers"),
    [
        ("SP", "SP9-1234 SP2-0412-BY SP6-01-442 SP9001SWL SP9-1234/KR SWL-SP9-1234"),
        ("DL", "DE1XYZ DE1XYZ/P DE12345 DL-P01-17291"),
        ("I", "I1-9999/TO I-1234/RM IT9-1234/PA"),
        ("F", "F-10828 F11556"),
        ("PA", "NL1234 NL-1234 PA-1234"),
        ("ON", "ONL383"),
        ("G", "BRS32525 BRS-3129 RS123456"),
        ("HB", "HE9XYZ"),
        ("OK", "OK1-12345 OKL1000"),
        ("OH", "OH3-911"),
        ("EA", "EA-1234-URE EA1234URE"),
        ("UA", "R3A-847 UA3-170-101"),
        ("UR", "US-Q-2115"),
        ("YO", "YO2-1234/TM"),
        ("9A", "9A1001SWL"),
        ("K", "WPE1XYZ"),
    ],
)
def test_listeners_numbers_as_each_country_writes_them(country, numbers):
    for number in numbers.split():
        assert (is_listener(number), country_of(number).prefix) == (True, country), number


def test_a_listeners_province_is_no_country():
    assert applicant_of("I1-9999/PA") == "I1-9999"
    assert country_of("SWL1234") is None


@settings(derandomize=True, max_examples=300, deadline=None)
@given(
    st.sampled_from(["", "DL/", "EA/", "EA8/", "QRP/", "VP2V/", "MM/", "FO/"]),
    st.sampled_from(["SP9XYZ", "EA1XYZ", "KH6XYZ", "3D2AG", "UA9XYZ", "K1A", "HD1XYZ90", "DJ7RJ"]),
    st.lists(st.sampled_from(["P", "8", "1", "MM", "POTA", "OK", "KH6", "2024"]), max_size=3),
)
def test_an_applicant_has_the_country_and_the_holder_of_his_call(before, base, strokes):
    call = before + "/".join([base, *strokes])
    applicant = applicant_of(call)
    assert (country_of(applicant), base_call(applicant)) == (country_of(call), base)
    assert applicant_of(applicant) == applicant
