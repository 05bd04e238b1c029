import csv
import re
from io import BytesIO, StringIO

import pytest
from PIL import Image
from pypdf import PdfReader

from tests.commands.qsos import AAA, BBB, CHOJNA, DEBNO, ENOUGH, SPRING, STARGARD
from tests.making import qso


def places(answer):
    return re.findall(r"^ *(\d+)\. (\S+)", answer, re.MULTILINE)


def pdf_text(answer):
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(answer.file.data)).pages).split())


async def results(manager, award):
    data = (await manager.say(f"/manage results {award}")).file.data
    assert data.startswith(b"\xef\xbb\xbf")
    return {row["Call"]: row for row in csv.DictReader(StringIO(data.decode("utf-8-sig")), delimiter=";")}


async def test_rankings_go_by_category_with_ties_to_the_first(rig, ann):
    logs = {
        "SP9LATE": [DEBNO],
        "SP9SOON": [STARGARD],
        "SP9TOP": [CHOJNA],
        "DL1ABC": [DEBNO],
        "K1ABC": [DEBNO],
        "SP1KZE": ENOUGH,
        "SP9-1234": ENOUGH,
    }
    for call, qsos in logs.items():
        await rig.person(call).log(call, *qsos)
    ranking = await ann.say("/ranking")
    assert places(ranking) == [("1", "SP9TOP"), ("2", "SP9SOON"), ("3", "SP9LATE")]
    assert "Self-declared" in ranking
    assert places(await ann.say("/ranking otton dx")) == [("1", "K1ABC")]
    assert places(await ann.press(ranking, "Listeners")) == [("1", "SP9-1234")]
    assert places(await rig.person("DL1ABC").say("/ranking")) == [("1", "DL1ABC")]
    assert "no place in this ranking" in await rig.person("SP1KZE").say("/ranking")


async def test_your_own_place_is_always_shown_and_a_chat_has_its_own_ranking(rig, ann, bob):
    operator = await rig.appoint("Operator", "otton", "SP900CPZ")
    calls = [f"SP9A{letter}" for letter in "ABCDEFGHIJKLMN"]
    await operator.log("SP900CPZ", *(f"{call} 40m SSB 2024-06-04 10:{minute:02}" for minute, call in enumerate(calls)))
    await ann.say("/call SP9AM", club="club")
    await bob.say("/call SP9AC", club="club")
    first = await ann.say("/ranking", club="club")
    assert places(first)[-2:] == [("10", "SP9AJ"), ("13", "SP9AM")]
    assert [number for number, _ in places(await ann.press(first, "More ▶"))] == ["11", "12", "13", "14"]
    assert places(await ann.press(first, "This chat only", club="club")) == [("1", "SP9AC"), ("2", "SP9AM")]


async def test_with_a_manager_places_go_by_the_confirmed_score(rig, ann, bob):
    await ann.log("SP9XYZ", *ENOUGH, STARGARD)
    await bob.log("SQ9BOB", CHOJNA)
    assert places(await ann.say("/ranking")) == [("1", "SP9XYZ"), ("2", "SQ9BOB")]
    manager = await rig.appoint("Manager", "otton")
    assert places(await ann.say("/ranking")) == []
    await manager.say("/manage accept otton SP9XYZ HF1OTTON card")
    await manager.say("/manage accept otton SQ9BOB all card")
    assert "1. SQ9BOB 300  (300)\n2. SP9XYZ 100 (1000) ◀" in await ann.say("/ranking")


async def test_final_results_freeze_the_places(rig, ann, bob):
    await rig.add_award(SPRING)
    manager = await rig.appoint("Manager", "spring")
    await ann.log("SP9XYZ", AAA)
    await manager.say("/manage final spring yes")
    await bob.log("SQ9BOB", AAA, BBB)
    await ann.press(await ann.say("/forgetme"), "Yes, delete everything")
    frozen = await bob.say("/ranking spring")
    assert places(frozen) == [("1", "SP9XYZ")]
    assert "Final results" in frozen
    await manager.say("/manage reopen spring")
    assert places(await bob.say("/ranking spring")) == [("1", "SQ9BOB")]


async def test_the_first_hundred_transmitting_stations_are_marked_and_late_logs_too(rig):
    manager = await rig.appoint("Manager", "pip")
    calls = [f"DL{number // 26}A{chr(65 + number % 26)}" for number in range(101)]
    for hour, station in enumerate(("SP100PIP", "HF100PIP")):
        operator = await rig.appoint(station, "pip", station)
        worked = (qso(f"{call} 40m SSB 2019-11-04 0{hour * 2}:00") for call in calls)
        await operator.log(station, *(one._replace(time=one.time + 60 * minute) for minute, one in enumerate(worked)))
    listener = rig.person("Listener")
    assert "after the award's deadline" in await listener.log(
        "OK1-12345", "SP100PIP 40m SSB 2019-11-03 10:00", "HF100PIP 40m SSB 2019-11-03 11:00"
    )
    await manager.say("/manage accept pip OK1-12345 all checked")
    rows = await results(manager, "pip")
    assert [call for call, row in rows.items() if row["Paper diploma"]] == calls[:100]
    assert rows[calls[100]]["Order of qualifying"] == "101"
    assert [call for call, row in rows.items() if row["Late log"]] == ["OK1-12345"]
    assert (rows["OK1-12345"]["Category"], rows["OK1-12345"]["Earned"]) == ("SWL", "the award")
    last = rig.person("Last")
    await last.say(f"/call {calls[100]}")
    order = await last.say("/ranking pip first")
    assert "1. DL0AA 2019-11-04 02:00 *" in order
    assert "101. DL3AW 2019-11-04 03:40 ◀" in order


async def test_no_cell_of_the_results_can_be_a_formula(rig, ann):
    regions = '[regions]\n"=1+1" = {}\n[ranking]\nby_region = true\n'
    await rig.add_award(SPRING.replace("value = 10", "value = 10.5") + regions)
    await ann.log("SP9XYZ", AAA)
    row = (await results(rig.owner, "spring"))["SP9XYZ"]
    assert (row["Category"], row["Region"], row["Points"], row["Basis"]) == ("'=1+1", "'=1+1", "10,5", "Self-declared")


async def test_event_stations_are_ranked_and_their_duty_reported(rig, ann):
    manager = await rig.appoint("Manager", "victory")
    operator = await rig.appoint("Operator", "victory", "SP60VD")

    def hour(day, **fields):
        return [
            qso(f"DL1A{chr(65 + step)} 40m CW 2005-05-{day} {10 + step // 6}:{step % 6}0", **fields)
            for step in range(7)
        ]

    assert "after the award's deadline" in await operator.log(
        "SP60VD", *hour("03"), *hour("04"), *hour("05", contest="TEST")
    )
    assert places(await ann.say("/ranking victory stations"))[0] == ("1", "SP60VD")
    report = await operator.say("/manage duty victory")
    assert "SP60VD: duty done on 1 of 15 days" in report
    assert "SSB ✗; late" in report
    assert "2005-05-03 61/120 min ✗\n2005-05-04  61/60 min ✓\n2005-05-05   0/60 min ✗" in report
    assert "HF60VD: no log" in await manager.say("/manage duty victory")
    assert "· late" in await manager.say("/manage logs victory")


async def test_without_a_manager_the_pdf_is_an_unofficial_sheet(rig, ann):
    assert "/call" in await ann.say("/diploma")
    await ann.log("SP9XYZ", CHOJNA)
    assert "hasn't earned" in await ann.say("/diploma")
    await ann.log("SP9XYZ", *ENOUGH)
    sheet = await ann.say("/diploma")
    text = pdf_text(sheet)
    assert "UNOFFICIALRESULTSHEET" in text.replace(" ", "")
    assert "This is not a diploma" in text
    assert "logsp.pzk.org.pl" in text
    assert "No. " not in text
    assert "It is not a diploma" in await ann.say(f"/verify {re.search(r'[A-Z0-9]{5}-[A-Z0-9]{5}', text)[0]}")


async def test_a_diploma_keeps_its_serial_and_verify_follows_the_qsos(rig, bob):
    await rig.add_award(
        SPRING + '[[stickers]]\nid = "Plus"\nneed.points = 30\n[[diplomas]]\nid = "ssb"\nmodes = "SSB"\n'
    )
    await rig.appoint("Manager", "spring")
    jan = rig.person("Jan", language="pl")
    for person, call in ((bob, "SQ9BOB"), (jan, "SP9XYZ")):
        await person.log(call, AAA, BBB)
    first = await jan.say("/diploma spring Żaneta Gęś-Łącka <b>{x}</b> 😀")
    assert "SP9XYZ Żaneta Gęś-Łącka <b>{x}</b>" in pdf_text(first)
    assert "Nr 1, wydany 20.06.2024" in pdf_text(first)
    assert len(PdfReader(BytesIO(first.file.data)).pages) == 2
    assert "No. 2," in pdf_text(await bob.say("/diploma"))
    await jan.log("SP9XYZ", AAA.replace("40m", "80m"))
    second = await jan.say("/diploma Jan Kowalski")
    assert "Jan Kowalski nalepka plus" in pdf_text(second)
    assert "Nr 1," in pdf_text(second)
    old, new = (re.search(r"\w{5}-\w{5}", answer)[0] for answer in (first, second))
    await jan.press(await jan.say("/undo"), "Tak, zrób to")
    assert "genuine and valid" in await bob.say(f"/start v_{old.replace('-', '')}")
    assert "withdrawn or no longer earn: sticker plus" in await bob.say(f"/verify {new.lower()}")
    await rig.owner.say("/manage retire spring")
    assert "genuine and valid" in await bob.say(f"/verify {old}")
    assert "No diploma has that code" in await bob.say("/verify AAAAA-AAAAA")


@pytest.mark.parametrize("kind", ["PNG", "JPEG"])
async def test_a_manager_supplies_the_background(rig, ann, kind):
    await rig.add_award(SPRING)
    manager = await rig.appoint("Manager", "spring")
    await ann.log("SP9XYZ", AAA, BBB)
    picture = BytesIO()
    Image.new("RGB", (30, 40), "red").save(picture, kind)

    async def pictures():
        return len(PdfReader(BytesIO((await ann.say("/diploma")).file.data)).pages[0].images)

    assert "can't use this picture" in await manager.say(
        "/manage background spring", file=("x.png", picture.getvalue()[:40])
    )
    assert await pictures() == 1  # the QR
    await manager.say("/manage background spring", file=("x", picture.getvalue()))
    assert await pictures() == 2
    await manager.say("/manage background spring off")
    assert await pictures() == 1


async def test_final_results_keep_their_basis_and_each_hunters_place(rig, ann):
    manager = await rig.appoint("Manager", "otton")
    await ann.log("SP9XYZ", *ENOUGH, club="club")
    await manager.say("/manage accept otton SP9XYZ all checked")
    await manager.say("/manage final otton yes")
    await manager.press(await manager.say("/forgetme"), "Yes, delete everything")
    assert "Here is your diploma" in await ann.say("/diploma")
    assert "are final" in await ann.say("/undo")
    await rig.owner.press(await rig.owner.say("/manage strike otton SP9XYZ SP900CPZ 80m a pirate"), "Yes, do it")
    ranking = await ann.say("/ranking club", club="club")
    assert "1. SP9XYZ 900 (300) ✓ ◀" in ranking
    assert "Confirmed points" in ranking


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("Ania Nowak", "Ania Nowak"),
        ("Victor Otto", "Victor Otto"),
        ("otton Chris Smith", "Chris Smith"),
        ("Jan Kowalski Otton", "Jan Kowalski"),
        ("otton-2024 Doris Day", "Doris Day"),
    ],
)
async def test_a_name_is_told_from_the_award(ann, typed, name):
    await ann.log("SP9XYZ", STARGARD)
    await ann.log("DL/SP9XYZ", *ENOUGH)
    answer = await ann.say(f"/diploma {typed}")
    assert answer.endswith(f"The name on it: {name}")
    assert answer.file.name == "otton-2024-DL-SP9XYZ.pdf"


@pytest.mark.parametrize("side", ["CW", "40m"])
async def test_a_mode_or_band_that_no_award_ranks_is_not_taken_for_an_awards_name(ann, side):
    assert "no such ranking" in await ann.say(f"/ranking otton {side}")
