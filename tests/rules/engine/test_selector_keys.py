"""Every selector key, through scoring, the planner and the words. A new key needs a row in EXAMPLES."""

from typing import NamedTuple

import pytest

from bot.views.rule_text.selectors import qsos_text
from bot.words import LANGUAGES, Words
from core.rules.loading.lint import doubts_about
from core.rules.model.selector import Selector
from tests.rules.awards import made_up, scored

PLAIN = "SP1A 40m CW 2027-04-02 10:00"


class Example(NamedTuple):
    value: str  # as the award file has it
    fitting: str
    other: str = PLAIN
    other_hunter: str = "SP9XYZ"
    tables: str = ""  # what else the file needs


EXAMPLES = {
    "stations": Example("'DL1A'", "DL1A/P 40m CW 2027-04-02 10:00"),
    "except": Example("'SP1A'", "DL1A 40m CW 2027-04-02 10:00"),
    "country": Example("'Germany'", "DL1A 40m CW 2027-04-02 10:00"),
    "continent": Example("'NA'", "K1A 40m CW 2027-04-02 10:00"),
    "suffix": Example("'P'", "SP1A/P 40m CW 2027-04-02 10:00"),
    "town": Example("'Chojna'", f"{PLAIN} qth=Chojna"),
    "code": Example("'GN03'", f"{PLAIN} comment=GN03"),
    "place": Example("'K'", f"{PLAIN} exchange_rcvd=K", tables="places = { K.name = 'K', L.name = 'L' }"),
    "bands": Example("'20m'", "SP1A 20m CW 2027-04-02 10:00"),
    "modes": Example("'DIGI'", "SP1A 40m FT8 2027-04-02 10:00"),
    "dates": Example("2027-04-10", "SP1A 40m CW 2027-04-10 10:00"),
    "propagation": Example("'SAT'", f"{PLAIN} propagation=SAT"),
    "contest": Example("true", f"{PLAIN} contest=SPDX"),
    "applicants": Example("'SP'", PLAIN, other_hunter="K1XYZ"),
    "any": Example("[{ town = 'Chojna' }, { bands = '20m' }]", f"{PLAIN} qth=Chojna"),
    "field": Example("{ dok = 'B01' }", f"{PLAIN} DARC_DOK=B01"),
    "qsl": Example("'lotw'", f"{PLAIN} LOTW_QSL_RCVD=Y", f"{PLAIN} QSL_RCVD=Y"),
    "cross": Example("'band'", f"{PLAIN} BAND_RX=20m", f"{PLAIN} BAND_RX=40m"),
    "not": Example("{ contest = false }", f"{PLAIN} contest=SPDX"),
}
each_key = pytest.mark.parametrize("key", Selector.keys())


def doubling(key):
    """A QSO is worth 1 point, or 2 if it fits the key. The award takes one such QSO."""
    return made_up(
        "points = { stations = ['SP1A', 'DL1A', 'K1A'], value = 1 }",
        f"multipliers = {{ {key} = {EXAMPLES[key].value}, times = 2 }}",
        f"need = {{ points = 1, only.{key} = {EXAMPLES[key].value} }}",
        EXAMPLES[key].tables,
    )


@each_key
def test_a_key_tells_qsos_apart_in_a_score(key):
    """It fails for a key that reads more than its kind says, since scoring then hides the rest from it."""
    example = EXAMPLES[key]
    assert scored(doubling(key), example.fitting).points == 2
    assert scored(doubling(key), example.other, hunter=example.other_hunter).points == 1


@each_key
def test_an_award_that_asks_for_a_key_is_not_called_out_of_reach(key):
    """It fails for a key that the planner can't bring about, unless the key says that it is chancy."""
    regions = [doubt.what.facts["region"] for doubt in doubts_about(doubling(key))]
    assert "SP" not in regions


@each_key
@pytest.mark.parametrize("language", LANGUAGES)
def test_a_key_has_words(key, language):
    say = Words(language)
    award = doubling(key)
    assert qsos_text(say, award, award.multipliers[0]) != say("rules.all_qsos")


def test_a_switch_that_is_off_still_chooses_but_takes_no_luck():
    award = made_up("points = { stations = 'SP1A', contest = false, value = 1 }", "need.points = 1")
    assert scored(award, PLAIN).points == 1
    assert scored(award, f"{PLAIN} contest=SPDX").points == 0
    assert not award.points[0].is_chancy
