"""One QSO from a county line, or from two parks, scores for each."""

import pytest

from core.radio.adif_fields import with_fields
from tests.rules.awards import logged, made_up, scored

LINE = "FL,Lee:FL,Collier"


def worked(call="K4AAA", **fields):
    return with_fields(logged(f"{call} 20m CW 2027-04-02 12:00"), fields)


def bonus_per(what, *qsos, keys=""):
    award = made_up("points.value = 0", f"bonuses = [{{ per = '{what}', value = 1{keys} }}]", "need.points = 2")
    return scored(award, *qsos).tally.points


@pytest.mark.parametrize(
    ("what", "fields", "points"),
    [
        ("county", {"CNTY": LINE}, 2),
        ("county", {"CNTY": "FL,Lee"}, 1),
        ("county", {"CNTY": "FL,Lee : fl, lee"}, 1),
        ("pota", {"POTA_REF": "PL-0001,PL-0002"}, 2),
        ("sota", {"SOTA_REF": "SP/BZ-001,SP/BZ-002"}, 2),
        ("wwff", {"WWFF_REF": "SPFF-0001, SPFF-0002"}, 2),
        ("pota", {"SIG": "POTA", "SIG_INFO": "PL-0001,PL-0002"}, 2),
        ("wwff", {"SIG": "WWFF", "SIG_INFO": "SPFF-0001,SPFF-0002"}, 2),
        ("SIG_INFO", {"SIG_INFO": "PL-0001,PL-0002"}, 2),
        ("SIG_INFO", {"SIG_INFO": "Zamek, Toruń"}, 1),
        ("SIG_INFO", {"SIG_INFO": "PL-0001, by the lake"}, 1),
    ],
)
def test_a_bonus_comes_for_each_value(what, fields, points):
    assert bonus_per(what, worked(**fields)) == points


def test_a_county_of_the_line_is_not_new_when_worked_again():
    assert bonus_per("county", worked(CNTY=LINE), worked("K4BBB", CNTY="FL,Collier")) == 2


def test_a_bonus_for_some_counties_sees_only_those():
    assert bonus_per("county", worked(CNTY=f"{LINE}:GA,Lee"), keys=", field.county = 'FL,*'") == 2


@pytest.mark.parametrize(("needed", "qualified"), [(2, True), (3, False)])
def test_a_county_line_is_two_different_counties(needed, qualified):
    award = made_up("points.value = 0", "repeat = ['band', 'county']", f"need.different.counties = {needed}")
    assert scored(award, worked(CNTY=LINE)).qualified == qualified


@pytest.mark.parametrize(("county", "fits"), [("FL,Lee", True), ("FL,Collier", True), ("FL", False), ("Lee", False)])
def test_a_rule_about_either_county_takes_the_qso(county, fits):
    award = made_up(f"points = {{ field.county = '{county}', value = 1 }}", "need.points = 1")
    assert scored(award, worked(CNTY=LINE)).qualified == fits
