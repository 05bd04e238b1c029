"""The manual's examples, and the example regulations, do what they say."""

import re
from fractions import Fraction

import pytest

from core.rules.loading.award_file import read_award
from core.rules.loading.lint import doubts_about
from core.rules.model.need import COUNTABLE
from core.rules.model.values import Part
from tests.rules.awards import FILES, ROOT, SIXTEEN, real, scored

REFERENCE = (ROOT / "docs/award-reference.md").read_text(encoding="utf-8")
ADVANCED = (ROOT / "docs/award-advanced.md").read_text(encoding="utf-8")
FIRST = (ROOT / "docs/first-award.md").read_text(encoding="utf-8")
BLOCK = re.compile(r"```toml\n(.*?)```", re.DOTALL)
EXAMPLES = {f"reference-{number}": text for number, text in enumerate(BLOCK.findall(REFERENCE), 1)}
EXAMPLES |= {f"advanced-{number}": text for number, text in enumerate(BLOCK.findall(ADVANCED), 1)}
EXAMPLES |= {path.stem: path.read_text(encoding="utf-8") for path in FILES if path.parent.name == "examples"}


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_gives_the_results_in_its_comments(name):
    award = read_award(EXAMPLES[name], name)
    logs = re.findall(r"^# hunter: (\S+)\n((?:# qso: .*\n)+)# result: (.*)", EXAMPLES[name], re.MULTILINE)
    assert len(logs) == EXAMPLES[name].count("# result:") > 0
    for hunter, qsos, result in logs:
        found = scored(award, *re.findall(r"# qso: (.*)", qsos), hunter=hunter)
        points, *goals = result.split()
        earned = ["award" if goal.kind == "award" else goal.id for goal in found.earned()]
        assert (found.points, earned) == (Fraction(points), goals), hunter
    assert doubts_about(award) == []


def test_the_first_award_is_as_its_page_describes():
    (text,) = BLOCK.findall(FIRST)
    award = read_award(text, "spring-2027.toml")
    log = ["SP50ABC 40m SSB 2027-04-01 00:00", "SP1AAA 40m SSB 2027-04-30 23:59", "SP1AAA 40m CW 2027-04-02 10:00"]
    results = [scored(award, *log, hunter=hunter) for hunter in ("SP9XYZ", "DL1XYZ", "K1XYZ")]
    assert [(one.points, one.required, one.qualified) for one in results] == [
        (30, 50, False), (30, 30, True), (30, 20, True),
    ]  # fmt: skip
    assert (award.id, doubts_about(award)) == ("spring-2027", [])


def test_the_sixteen_awards_pass_without_a_warning():
    assert len(SIXTEEN) == 16
    assert {name: doubts for name in SIXTEEN if (doubts := doubts_about(real(name)))} == {}


def _models(model):
    ours = [child for child in model.__subclasses__() if child.__module__.startswith("core.")]  # not other tests'
    return [one for child in ours for one in (child, *_models(child))]


def test_every_key_is_in_the_reference():
    prose = BLOCK.sub("", REFERENCE)
    documented = {word for code in re.findall(r"`([^`]+)`", prose) for word in re.findall(r"\w+", code)}
    models_keys = [model.keys() for model in _models(Part)]
    assert {key for keys in (*models_keys, COUNTABLE) for key in keys} - documented == set()
