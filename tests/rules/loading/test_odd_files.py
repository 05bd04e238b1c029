"""Whatever a file holds, it is either refused with a reason or works everywhere."""

import json
from random import Random

import pytest

from bot.views.rule_text.conditions import missing_texts
from bot.views.rule_text.mistakes import mistake_texts
from bot.views.rule_text.rules import rules_lines
from bot.words import Words
from core.radio.qso import Qso
from core.rules.crosscheck.match_logs import Evidence, score_evidence
from core.rules.loading.award_file import read_award
from core.rules.loading.lint import doubts_about
from core.rules.model.errors import BadAward
from core.rules.planning.candidate_qsos import Gear
from core.rules.planning.planner import plan
from core.rules.planning.worked_table import grid_of
from tests.rules.awards import HEAD

CHOOSING = {
    "stations": "team", "except": "SP1BBB", "country": "Poland", "continent": "EU", "suffix": "P", "town": "Chojna",
    "code": "GN03", "place": "KA", "bands": "40m", "modes": "CW", "dates": {"start": "2027-04-01", "end": "2027-04-01"},
    "propagation": "SAT", "contest": False, "applicants": "Home", "any": [{"bands": "40m"}],
    "field": {"dok": "B01", "power": {"max": 5}, "square": "JO9*"}, "qsl": "lotw", "cross": "band",
    "not": {"modes": "SSB"},
}  # fmt: skip
EVERY_KEY = {
    "id": "all", "title": {"en": "All"}, "organiser": "A", "url": "B", "notes": ["C"], "timezone": "UTC", "home": "SP",
    "start": "2027-04-01", "end": "2027-04-01", "bands": ["40m"], "modes": ["CW"], "repeaters": "2m", "listeners": True,
    "confirmation": True, "groups": {"team": ["SP1AAA"]}, "mode_classes": {"PHONE": ["SSB"]},
    "regions": {"Home": {"countries": "SP", "continents": "EU", "except": "DL", "stations": "team"}},
    "stations": {"SP1AAA": {"town": "D", "pga": "E", "club": "F", "dates": "2027-04-01"}},
    "places": {"KA": {"name": "G", "pga": "H", "dates": "2027-04-01", "stations": "team"}},
    "field_stations": {"contest": False}, "exclude": [{"bands": "80m"}],
    "points": [CHOOSING | {"value": {"Home": 1, "other": 2}}, {"stations": "SP1AAA", "value": 1}],
    "multipliers": [{"per": "band", "times": 2}], "bonuses": [{"per": "station", "value": 1}],
    "repeat": [{"stations": "team", "per": "day", "differ": ["band", "mode"], "most": 2}],
    "need": {
        "points": 1, "all_of": "team", "any_of": "team", "at_least": 1, "each": {"different": {"bands": 1}},
        "spell": {"word": "A", "letters": "last", "jokers": "team", "most_jokers": 1}, "only": {"modes": "CW"},
        "any": [{"points": 1}], "all": [{"points": 1}], "region": {"Home": {"points": 2}},
    },
    "levels": [{"id": "a", "title": "I", "need": {"points": 1}}], "stickers": [{"id": "b", "bands": "40m"}],
    "diplomas": [{"id": "c", "modes": "CW"}], "deadlines": {"hunters": "2027-05-01"},
    "ranking": {"by_region": True, "unranked": "team", "paper": 1, "event_stations": True, "by": "doks",
                "by_mode": "CW", "by_band": "HF"},
    "trusted": {"qsl": True}, "applicants": "Home", "fill_in": "town", "band_groups": {"low": "40m"},
    "caps": [{"per": "band_group", "qsos": 1}, {"points": 1}], "operator_diplomas": [{"id": "d", "qsos": 1}],
    "duty": {"hours": 1, "days": {"dates": "2027-04-01", "hours": 2}, "must_work": {}, "break_minutes": 5},
}  # fmt: skip
ODD = [
    "0", "-1", "1000000", "1e400", "nan", "0.5", "true", '""', '" "', '"*"', '"["', '"Ż{0}\\u0000"', '"other"', "[]",
    "[[]]", '[""]', "[{}]", '[1, "a"]', "{}", '{ "" = {} }', "{ other = [] }", "10:00:00", "0001-01-01",
    "2200-12-31T23:59:59-23:59", '"1/0"',
]  # fmt: skip


def paths(value, path=()):
    within = value.items() if isinstance(value, dict) else enumerate(value) if isinstance(value, list) else ()
    return [found for key, item in within for found in ((*path, key), *paths(item, (*path, key)))]


def toml(value, odd=None, at=None, path=()):
    """The file, with `odd` in place of what is `at` one path."""
    if path == at:
        return odd
    if isinstance(value, list):
        return "[" + ", ".join(toml(item, odd, at, (*path, number)) for number, item in enumerate(value)) + "]"
    if isinstance(value, dict):
        pairs = [f"{key} = {toml(item, odd, at, (*path, key))}" for key, item in value.items()]
        return "{" + ", ".join(pairs) + "}" if path else "\n".join(pairs)
    return json.dumps(value)


def outcome(text):
    """What is said of a file: its mistakes, or else its title, after it has been put to every use."""
    say = Words("pl")
    try:
        award = read_award(text, "odd")
    except BadAward as bad:
        return "refused", mistake_texts(say, bad.mistakes)
    log = [Qso("SP1AAA", award.start, "40m", "CW")]
    scores = score_evidence(award, "SP9XYZ", Evidence(own=log))
    for progress in scores.claimed.progress.values():
        list(missing_texts(say, award, progress))
    mistake_texts(say, doubts_about(award))
    grid_of(scores, Gear(), award.start)
    plan(scores.claimed, list(scores.claimed.progress)[-1], award.start, Gear())
    return "works", rules_lines(say, award)


def test_the_file_with_every_key_works():
    assert outcome(toml(EVERY_KEY))[0] == "works"


@pytest.mark.parametrize("path", paths(EVERY_KEY), ids=lambda path: ".".join(map(str, path)))
def test_an_odd_value_at_any_key_is_answered_in_words(path):
    for odd in Random(str(path)).sample(ODD, 4):
        assert all(outcome(toml(EVERY_KEY, odd, path))[1][:1]), odd


def many(text, times):
    return "".join(text.replace("#", str(number)) for number in range(times))


ROW, NEED = 'points = { stations = "SP1AAA", value = 1 }\n', "need.points = 1\n"
TOO_MUCH = {
    "a long dotted key": "a." * 40_000 + "a = 1",
    "a long dotted key in a table": "x = { " + '"a b".' * 15_000 + "a = 1 }",
    "unclosed quotes": "x = " + '"\\' * 40_000,
    "deep lists": "x = " + "[" * 40_000,
    "a huge number": ROW + "need.points = " + "9" * 50_000,
    "brackets that stand for millions": NEED + f"points = {{ stations = '{'[A-Z]' * 19}', value = 1 }}",
    "a large group, often": NEED + "groups.g = 'S[PQ]1[A-Z][A-Z]'\n" + "[[points]]\nstations = 'g'\nvalue = 1\n" * 200,
    "hundreds of unknown countries": ROW + NEED + ("[[exclude]]\nany = [" + "{ country = 'Qx' }," * 20 + "]\n") * 10,
    "conditions for many diplomas": ROW + f"need.all = [{'{ points = 1 },' * 20}]\n"
    + many("[[diplomas]]\nid = 'd#'\nmodes = 'CW'\n", 12),
    "thousands of dates": NEED + many(f"[[points]]\nvalue = 1\ndates = [{'2027-04-02,' * 400}]\n", 20),
    "too many conditions": ROW + "need.any = [" + f"{{ all = [{'{ points = 1 },' * 20}] }}," * 20 + "]",
}  # fmt: skip


@pytest.mark.parametrize("name", TOO_MUCH)
def test_a_file_that_would_take_too_long_is_refused(name):
    assert outcome(HEAD + TOO_MUCH[name])[0] == "refused"


def test_a_pattern_of_many_stars_is_matched():
    text = HEAD + NEED + "points = { stations = '*A*A*A*A*A*A*A*A*A*B', code = '*A*A*A*A*A*A*A*A*A*B', value = 1 }"
    log = [Qso("SP1" + "A" * 17, read_award(text, "odd").start, "40m", "CW", comment="A" * 5000)]
    assert score_evidence(read_award(text, "odd"), "SP9XYZ", Evidence(own=log)).claimed.points == 0
