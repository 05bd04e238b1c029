"""A key that no shortcut has heard of is scored the slow way."""

import tomllib
from types import SimpleNamespace

import pytest

from core.jobs.organising import one_short
from core.jobs.standings.additions import _is_a_sum_over_stations
from core.rules.engine.judge import Judge
from core.rules.engine.scoring import score
from core.rules.engine.tally import Tally
from core.rules.loading.award_file import vocabulary_of
from core.rules.model.award import Award
from core.rules.model.credit import InvalidReason
from core.rules.model.need import Need
from core.rules.planning.added_points import AddedPoints
from tests.making import qso
from tests.rig import bundled
from tests.rules.awards import SIXTEEN, THIRTEEN, real

RULES = """
id = "new"
title = "New"
start = 2024-06-01
end = 2024-06-03
bands = "40m"
points = { stations = ["SP1AAA", "SP1BBB"], value = 1 }
need.points = 50
"""
FIRST = qso("SP1AAA 40m CW 2024-06-01 10:00")
SECOND = qso("SP1BBB 40m CW 2024-06-01 11:00")
THIRD = qso("SP1BBB 40m SSB 2024-06-01 12:00")


class NewAward(Award):
    jackpot: int = 0  # points for the second QSO that counts
    report: str = ""  # the only one that is valid

    __hash__ = object.__hash__


class NewNeed(Need):
    at_most: int | None = None


@pytest.fixture(autouse=True)
def an_engine_that_knows_the_new_keys(monkeypatch):
    add_up = Tally._add_up
    fault = Judge._fault

    def with_jackpot(tally):
        total = add_up(tally)
        if len(total.counted) < 2:
            return total
        return total._replace(points=total.points + getattr(tally.award, "jackpot", 0))

    def with_report(judge, credit, region):
        if getattr(judge.award, "report", "") not in ("", credit.qso.rst_rcvd):
            return InvalidReason.EXCLUDED
        return fault(judge, credit, region)

    monkeypatch.setattr(Tally, "_add_up", with_jackpot)
    monkeypatch.setattr(Judge, "_fault", with_report)


def award_with(line):
    table = tomllib.loads(RULES + line)
    return NewAward.model_validate(table, context=vocabulary_of(table))


def adds_logs(award):
    return _is_a_sum_over_stations(SimpleNamespace(award=award, final_at=None))


def test_a_log_is_added_to_standings_only_while_the_key_has_its_default():
    assert adds_logs(award_with(""))
    assert adds_logs(award_with("jackpot = 0"))
    assert not adds_logs(award_with("jackpot = 48"))


def test_a_new_key_deep_in_a_table_is_noticed():
    need = Need.model_construct(either=[NewNeed.model_construct(at_most=3)])
    award = award_with("").model_copy(update={"need": need})
    assert award.special_keys == {"need.either.at_most"}
    assert not adds_logs(award)


def test_a_hunter_whom_the_new_key_brings_to_the_award_is_one_short():
    award = award_with("jackpot = 48")
    assert one_short._points_short(award, "SP", "1") is not None
    chances = one_short._Chances(award, [], award.start)
    assert one_short._one_would_do(score(award, "SP9XYZ", [FIRST]), chances)
    assert not one_short._one_would_do(score(award, "SP9XYZ", []), chances)


def test_the_points_of_a_further_qso_include_the_new_key():
    award = award_with("jackpot = 48")
    (second,) = score(award, "SP9XYZ", [SECOND]).credits
    assert AddedPoints(score(award, "SP9XYZ", [FIRST]).tally).of(second) == 49


def test_the_award_is_earned_with_the_qso_that_the_new_key_rewards():
    assert score(award_with("jackpot = 48"), "SP9XYZ", [FIRST, SECOND, THIRD]).qualified_at == SECOND.time


def test_qsos_that_differ_only_in_what_the_new_key_reads_get_their_own_verdicts():
    log = [FIRST._replace(rst_rcvd="599"), SECOND._replace(rst_rcvd="339")]
    assert score(award_with('report = "599"'), "SP9XYZ", log).points == 1


def test_the_bundled_awards_keep_their_shortcuts():
    actions = bundled()
    assert {name: action.award.special_keys for name, action in actions.items()} == {
        "lotnictwo-2019": {"places"},
        "otton-2024": set(),
        "pip-2019": set(),
        "victory-2005": set(),
    }


@pytest.mark.parametrize("name", SIXTEEN + THIRTEEN)
def test_no_real_award_has_a_key_that_the_shortcuts_leave_unnamed(name):
    assert real(name).special_keys <= one_short._KEYS_WITH_QUICK_TESTS
