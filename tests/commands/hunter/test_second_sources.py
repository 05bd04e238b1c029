"""Reports from LoTW and eQSL, coarser exports, and one QSO in two records: in the chat, and on the command line."""

import json
from pathlib import Path

import pytest

from bot import offline
from core.logs import read_log
from core.radio.adif_fields import fields_of, with_fields
from core.rules.loading.award_file import read_award
from tests.commands.qsos import CHOJNA, DEBNO, STARGARD
from tests.making import adi, bundled_awards, qso

SOURCES = Path(__file__).parents[2] / "logs" / "sources"
CASES = json.loads((SOURCES / "expected.json").read_text(encoding="utf-8"))
each_case = pytest.mark.parametrize("case", CASES, ids=lambda case: case["files"][0])


def lotw(*qsos):
    confirmed = [with_fields(qso(one), {"QSL_RCVD": "Y"}) for one in qsos]
    records = adi("SP9XYZ", *confirmed).partition(b"<EOH>")[2]
    return b"ARRL Logbook of the World Status Report\n<PROGRAMID:4>LoTW <eoh>" + records


async def exported(person):
    return read_log((await person.say("/export")).file.data).qsos


@each_case
def test_the_command_line_scores_each_case(case):
    award = bundled_awards().get(case["award"])
    award = award or read_award((SOURCES / case["award"]).read_text(encoding="utf-8"), case["award"])
    logs = {Path(name): offline.open_log(SOURCES / name) for name in case["files"]}
    (score,) = offline.score_logs(logs, [award], "SP9XYZ", touched_only=False).scores
    assert score.points == case["points"], case["why"]


@each_case
async def test_the_chat_scores_each_case_and_asks_nothing(rig, ann, case):
    if case["award"].endswith(".toml"):
        await rig.add_award((SOURCES / case["award"]).read_text(encoding="utf-8"), case["award"])
    await ann.say("/call SP9XYZ")
    for name in case["files"]:
        assert "?" not in await ann.send((SOURCES / name).read_bytes())
    award = case["award"].removesuffix(".toml")
    assert await rig.core.read.value("SELECT points FROM standings WHERE award = ?", award) == str(case["points"])


async def test_a_report_confirms_and_says_so_and_a_second_one_is_nothing_new(ann):
    await ann.log("SP9XYZ", STARGARD, DEBNO, CHOJNA)
    assert "2 QSOs read, 2 confirmed" in await ann.send(lotw(STARGARD, CHOJNA.replace("10:00", "10:12")))
    assert "nothing new" in await ann.send(lotw(STARGARD, CHOJNA))
    assert "nothing new" in await ann.log("SP9XYZ", STARGARD, DEBNO, CHOJNA)
    log = await exported(ann)
    assert [one.key for one in log] == [qso(one).key for one in (STARGARD, DEBNO, CHOJNA)]
    assert [fields_of(one).get("LOTW_QSL_RCVD") for one in log] == ["Y", None, "Y"]


async def test_a_log_that_comes_after_its_report_takes_its_place(ann):
    await ann.send(lotw(CHOJNA.replace("10:00", "10:01"), STARGARD))
    assert "Remove" not in await ann.log("SP9XYZ", DEBNO, CHOJNA)
    await ann.send(lotw(CHOJNA.replace("10:00", "10:01")))
    log = await exported(ann)
    assert [one.key for one in log] == [qso(one).key for one in (STARGARD, DEBNO, CHOJNA)]
    assert fields_of(log[2])["LOTW_QSL_RCVD"] == "Y"


async def test_a_report_brings_back_no_deleted_qso_and_no_busted_call(ann):
    await ann.log("SP9XYZ", STARGARD, CHOJNA.replace("CPZ", "CPX"))
    await ann.press(await ann.say("/edit 04.06"), "Delete")
    await ann.press(await ann.say("/edit 06.06"), "Call")
    await ann.say("SP900CPZ")
    await ann.send(lotw(STARGARD, CHOJNA.replace("CPZ", "CPX")))
    assert [one.call for one in await exported(ann)] == ["SP900CPZ"]


async def test_a_card_that_fits_no_qso_is_named(ann):
    await ann.send((SOURCES / "eqsl-inbox-1.adi").read_bytes())
    answer = await ann.send((SOURCES / "eqsl-inbox-2.adi").read_bytes())
    assert "fits no QSO in your log, so it adds none:\n• SP4DDD · 2024-06-15 12:30 · 80m SSB" in answer


async def test_a_coarser_export_blurs_nothing(ann):
    exact = with_fields(qso("DL1ABC 20m FT4 2024-06-10 10:00", freq="14.0815"), {"GRIDSQUARE": "JO62QM"})
    exact = exact._replace(time=exact.time + 22)
    await ann.log("SP9XYZ", exact)
    coarse = with_fields(qso("DL1ABC 20m DIGI 2024-06-10 10:00", freq="14.08"), {"GRIDSQUARE": "JO62"})
    assert "nothing new" in await ann.log("SP9XYZ", coarse)
    assert await exported(ann) == [exact._replace(own_call="SP9XYZ")]


async def test_another_locator_is_a_correction(ann):
    await ann.log("SP9XYZ", with_fields(qso(CHOJNA), {"GRIDSQUARE": "JO62QM"}))
    assert "1 corrected" in await ann.log("SP9XYZ", with_fields(qso(CHOJNA), {"GRIDSQUARE": "JO73"}))
    assert fields_of((await exported(ann))[0]) == {"GRIDSQUARE": "JO73"}
