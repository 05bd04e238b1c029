"""The rules in words, what is missing, and the way to it, in both languages."""

import pytest

from bot.reply import Reply, plain_text
from bot.views.chat.advice import advice_lines
from bot.views.rule_text.conditions import condition_text, missing_texts
from bot.views.rule_text.rules import repeat_rule_text, rules_lines
from bot.views.rule_text.selectors import qsos_text
from bot.words import Words
from core.jobs.live.advice import Advice, AdvisedQso
from core.rules.model.need import COUNTABLE
from core.rules.planning.candidate_qsos import Gear
from core.rules.planning.planner import plan
from tests.rules.awards import SIXTEEN, THIRTEEN, made_up, real, scored

EN, PL = Words("en"), Words("pl")
ANYONE = 'points = { stations = "*", value = 1 }\n'
LOG = ["SP1A 40m CW 2027-04-02 10:00", "SN1J 40m CW 2027-04-02 11:00"]


def rules(say, award):
    return plain_text(Reply(rules_lines(say, award)))


@pytest.mark.parametrize(
    ("need", "asked", "missing"),
    [
        ("points = 24", ("24 points", "24 punkty"), ("22 points", "22 punkty")),
        ("points = 2.5", ("2.5 points", "2,5 punktu"), ("0.5 points", "0,5 punktu")),
        ("all_of = 'SP1B'", ("a QSO with SP1B", "łączność z SP1B"), ("SP1B", "SP1B")),
        ("all_of = 'SP1[AB]'", ("QSOs with each of SP1A and SP1B", "komplet łączności: SP1A i SP1B"), ("SP1B", "SP1B")),
        (
            "any_of = 'SP1[BC]'",
            ("a QSO with SP1B or SP1C", "łączność z jedną ze stacji: SP1B lub SP1C"),
            ("1 more station out of SP1B, SP1C", "1 stacja spośród: SP1B, SP1C"),
        ),
        (
            "any_of = 'SP*', at_least = 5",
            ("QSOs with 5 of: calls starting with SP", "5 stacji spośród: znaki zaczynające się od SP"),
            ("4 more stations out of calls starting with SP", "4 stacje spośród: znaki zaczynające się od SP"),
        ),
        (
            "all_of = 'SP1A', each.different.bands = 2",
            ("a QSO with SP1A (with each: 2 different bands)", "łączność z SP1A (z każdą: 2 różne pasma)"),
            ("SP1A (with each: 2 different bands)", "SP1A (z każdą: 2 różne pasma)"),
        ),
        (
            "any = [{ different.bands = 6 }, { different.modes = 2 }]",
            ("6 different bands, or 2 different modes", "6 różnych pasm albo 2 różne emisje"),
            (
                "5 more bands (you have 1 of 6), or 1 more mode (you have 1 of 2)",
                "5 nowych pasm (masz 1 z 6) albo 1 nowa emisja (masz 1 z 2)",
            ),
        ),
        (
            "only.modes = 'SSB', points = 5",
            ("5 points (counting only QSOs in SSB)", "5 punktów (liczą się tylko łączności emisją SSB)"),
            ("5 points (counting only QSOs in SSB)", "5 punktów (liczą się tylko łączności emisją SSB)"),
        ),
        (
            "spell = 'ABC'",
            (
                "the word ABC, each station giving one letter (the last of its call)",
                "hasło ABC, każda stacja daje jedną literę (ostatnią ze swego znaku)",
            ),
            ("the letters B, C of ABC", "litery B, C hasła ABC"),
        ),
    ],
)
def test_a_condition_and_what_is_missing_of_it(need, asked, missing):
    award = made_up(ANYONE, f"need = {{ {need} }}")
    progress = scored(award, *LOG).main
    assert tuple(condition_text(say, award, progress.condition) for say in (EN, PL)) == asked
    assert tuple(text for say in (EN, PL) for text in missing_texts(say, award, progress)) == missing


@pytest.mark.parametrize(
    "what", [*COUNTABLE, "towns", "squares", "locators", "states", "counties", "doks", "operators", "IOTA", "SIG_INFO"]
)
@pytest.mark.parametrize("say", [EN, PL], ids=["en", "pl"])
def test_everything_that_can_be_counted_has_words(say, what):
    award = made_up(ANYONE, f"need.different.{what} = 7")
    (missing,) = missing_texts(say, award, scored(award).main)
    assert missing.count("7") == 2
    assert "7" in condition_text(say, award, scored(award).main.condition)


@pytest.mark.parametrize(("most", "hint"), [(2, "; jokers for any letter: SN1K"), (1, "")])
def test_only_jokers_that_can_still_help_are_offered(most, hint):
    award = made_up(ANYONE, f"need.spell = {{ word = 'ABCD', jokers = 'SN1[JK]', most_jokers = {most} }}")
    assert list(missing_texts(EN, award, scored(award, *LOG).main)) == [f"any 2 of the letters B, C, D of ABCD{hint}"]


@pytest.mark.parametrize(
    ("keys", "english", "polish"),
    [
        ("", "all QSOs", "wszystkie łączności"),
        ("country = 'DL', bands = 'HF'", "QSOs on HF (160–10 m), with stations in Germany",
         "łączności na KF (160–10 m), ze stacjami z Niemiec"),
        ("continent = ['AS', 'OC']", "QSOs with stations in Asia or Oceania",
         "łączności ze stacjami z Azji lub Oceanii"),
        ("stations = '*YL', contest = false", "QSOs outside contests, with calls ending in YL",
         "łączności poza zawodami, ze stacjami: znaki kończące się na YL"),
        ("any = [{ bands = '160m' }, { modes = 'CW' }]", "QSOs on 160m or in CW", "łączności na 160m lub emisją CW"),
        ("propagation = 'repeater'", "QSOs via a repeater", "łączności przez przemiennik"),
        ("code = 'ART'", "QSOs with stations sending ART", "łączności ze stacjami z oznaczeniem ART"),
        ("country = ['Szkocja', 'Fiji']", "QSOs with stations in Scotland or Fiji",
         "łączności ze stacjami z krajów: Szkocja lub Fidżi"),
        ("field.dok = ['B01', 'B02']", "QSOs with stations with the DOK B01 or B02",
         "łączności ze stacjami z DOK-iem B01 lub B02"),
        ("field.power.max = 5", "QSOs with a power of at most 5 W", "łączności z mocą najwyżej 5 W"),
        ("field.distance.min = 500", "QSOs over at least 500 km", "łączności na odległość co najmniej 500 km"),
        ("qsl = ['card', 'lotw']", "QSOs confirmed by card or in LoTW",
         "łączności z potwierdzeniem kartą QSL lub w LoTW"),
        ("bands = '13cm', not.field.satellite = 'QO-100'", "QSOs on 13cm, except QSOs via the satellite QO-100",
         "łączności na 13cm, z wyjątkiem łączności przez satelitę QO-100"),
    ],
)  # fmt: skip
def test_which_qsos(keys, english, polish):
    award = made_up(ANYONE, "need.points = 1", f"exclude = {{ {keys} }}")
    assert [qsos_text(say, award, award.exclude[0]) for say in (EN, PL)] == [english, polish]


@pytest.mark.parametrize(
    ("repeat", "english", "polish"),
    [
        ("'once'", "once", "tylko raz"),
        ("'always'", "every time", "za każdym razem"),
        ("{ per = ['week', 'code'], most = 3 }", "once per week and code, at most 3 times",
         "raz na tydzień i oznaczenie, najwyżej 3 razy"),
        ("{ per = 'day', differ = ['band', 'mode'] }",
         "again only if worked both on another band and in another mode, afresh for each day",
         "ponownie tylko na innym paśmie i zarazem inną emisją, osobno na każdy dzień"),
    ],
)  # fmt: skip
def test_a_repeat_rule(repeat, english, polish):
    award = made_up(ANYONE, "need.points = 1", f"repeat = {repeat}")
    assert [repeat_rule_text(say, award.repeats[0]) for say in (EN, PL)] == [english, polish]


@pytest.mark.parametrize("name", SIXTEEN + THIRTEEN)
@pytest.mark.parametrize("say", [EN, PL], ids=["en", "pl"])
def test_the_rules_name_every_station_and_note(say, name):
    award = real(name)
    text = rules(say, award)
    assert [fact for fact in (*award.event_stations.calls, *map(say.choose, award.notes)) if fact not in text] == []
    assert "{" not in text


def test_the_rules_leave_out_what_has_no_bearing():
    assert "Repeats" not in rules(EN, real("so100ps"))
    assert ["first line" in rules(EN, real(name)) for name in ("otton-2024", "lotnictwo-2019")] == [False, True]
    assert rules(EN, real("yota-2025")).count("15 points") == 1


@pytest.mark.parametrize(
    ("need", "who"),
    [("spell = 'Q'", "giving the letter Q"), ("only.country = 'Japan', points = 1", "in Japan")],
)
def test_advice_says_what_it_counts_on_in_an_unnamed_station(need, who):
    award = made_up("points = { modes = 'SSB', value = 1 }", f"need = {{ {need} }}")
    nothing = scored(award)
    (step,) = plan(nothing, nothing.next_goal, award.start, Gear()).steps
    lines = advice_lines(EN, award, Advice("award", "found", (AdvisedQso(step.qso, 1, False, 0),)), "it", award.start)
    assert list(lines)[1] == f"1. any station in SSB, {who} (station 1), 40m SSB: +1"


@pytest.mark.parametrize(
    ("name", "say", "line"),
    [
        ("krojanty", EN, "SP2KFQ, SP9GCZ; or any station with the QTH Chojnice; or any station sending CJ01 or CJ03"),
        ("prendas", EN, "FT8 and FT4 count as one mode."),
        ("prendas", PL, "Regiony: Italia – Włochy, Sardynia\n"),
        ("sp100", PL, "• klasa III – 50 punktów"),
        ("of9x", PL, "Wynik to suma punktów razy mnożnik."),
        ("colonies", EN, "a QSO with any station of the group “colonies”"),
        ("euro", PL, "Szkocja, Serbia, Słowacja, Słowenia, Hiszpania, Szwajcaria, Turcja"),
        ("euro", EN, "diploma CW – what the award asks (counting only QSOs in CW)"),
        ("hold", EN, "Places go by the number of diplomas."),
    ],
)
def test_the_rules_read_as_a_person_would_write_them(name, say, line):
    assert line in rules(say, real(name))


def test_modes_that_are_not_allowed_are_not_mentioned():
    assert "FM" not in rules(EN, real("hold"))


@pytest.mark.parametrize("aspect", [*COUNTABLE.values(), "town", "square", "operator", "SOTA_REF", "NAME", "power"])
@pytest.mark.parametrize("say", [EN, PL], ids=["en", "pl"])
def test_whatever_tells_qsos_apart_has_words_in_every_table(say, aspect):
    tables = []
    if aspect != "contact":
        tables += [f"bonuses = {{ per = ['{aspect}', 'day'], value = 1 }}", f"multipliers.per = '{aspect}'"]
        tables += [f"caps = {{ per = '{aspect}', qsos = 7 }}"]
    if aspect not in ("contact", "station", "continent"):
        tables += [f"repeat = [{{ stations = 'SP1A', per = '{aspect}' }}, {{ differ = ['mode', '{aspect}'] }}]"]
    text = rules(say, made_up(ANYONE, "need.points = 1", *tables))
    assert text.count("7") == text.count("2027") + (aspect != "contact")
