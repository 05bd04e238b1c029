"""/manage design and /manage background, judged by the diploma that a hunter then gets."""

import unicodedata
from io import BytesIO

import pytest
from PIL import Image, ImageDraw, ImageFile
from pypdf import PdfReader

from core.jobs.organising.pictures import as_artwork, as_logo
from core.store.results import awards
from tests.commands.award_editor.test_new_award import talk
from tests.commands.diplomas import (
    HONOURS,
    noise,
    pages,
    plain,
    qr_on,
    rendered,
    saved,
    spring,
    where_they_differ,
    written,
)
from tests.commands.organiser.test_roles import everything_stored
from tests.commands.qsos import AAA, BBB

DESIGN = "/manage design spring"


@pytest.fixture
async def manager(rig, ann):
    await rig.add_award(spring(HONOURS))
    await ann.log("SP9XYZ", AAA, BBB)
    return await rig.appoint("Manager", "spring")


@pytest.fixture
def diploma(ann, manager):
    async def fetch(name="Ann Smith"):
        return (await ann.say(f"/diploma spring {name}")).file.data

    return fetch


async def use(manager, picture):
    return await manager.say("/manage background spring", file=("art.jpg", picture))


def colours_of_the_call(pdf):
    image = rendered(pdf)
    x, y, _ = written(pdf, "SP9XYZ")
    middle = image.crop((x * image.width - 80, y * image.height - 15, x * image.width + 80, y * image.height + 15))
    return {colour for count, colour in middle.getcolors(10_000) if count > 300}


async def test_the_standard_design_starts_from_the_award_file(diploma):
    (text,) = pages(await diploma())
    for words in ("Radio Club of Spring", "2024-06-01 – 2024-06-30", "in recognition of", "Award manager", "No. 1,"):
        assert words in text


async def test_texts_are_written_mended_left_out_and_brought_back(manager, diploma):
    await talk(manager, DESIGN, "tap Signer", "Jan Nowka, president")
    assert "Jan Nowka president" in pages(await diploma())[0]
    assert "Jan Nowka, president" in await talk(manager, DESIGN, "tap Signer")
    assert "room for 100" in await manager.say("Jan" * 40)
    assert "can't print these signs: 📻" in await manager.say("Jan 📻")
    await manager.say("Jan Nowak, president")
    await talk(manager, DESIGN, "tap What it is for", "for <b>{700}</b> years")
    without_club = await talk(manager, DESIGN, "tap Club's name", "tap Leave it out")
    (text,) = pages(await diploma())
    assert "Jan Nowak president" in text
    assert "for <b>{700}</b> years" in text
    assert "Radio Club" not in text
    await manager.press(without_club, "Undo")
    await talk(manager, DESIGN, "tap What it is for", "tap As it was at first")
    (text,) = pages(await diploma())
    assert "Radio Club" in text
    assert "in recognition of" in text


async def test_a_logo_is_added_and_taken_off(manager, diploma):
    before = rendered(await diploma())
    await talk(manager, DESIGN, "tap Logo")
    assert "can't use this picture" in await manager.send(b"%PDF-1.4", "logo.pdf")
    logo = Image.new("RGBA", (400, 400))
    ImageDraw.Draw(logo).rectangle((0, 100, 400, 300), "red")
    await manager.send(saved(logo, "PNG"), "logo.png")
    left, top, right, bottom = where_they_differ(before, rendered(await diploma()))
    assert (right - left) / (bottom - top) == pytest.approx(2, abs=0.1)  # its shape is kept, and what is clear stays so
    assert "changed the diploma's logo" in await manager.say("/manage history spring")
    await talk(manager, DESIGN, "tap Logo", "tap Leave it out")
    assert where_they_differ(before, rendered(await diploma())) is None


@pytest.mark.parametrize("size", [(1700, 1200), (1200, 1700), (1600, 1600), (2100, 700)])
async def test_artwork_is_the_whole_page_byte_for_byte(manager, diploma, size):
    picture = plain(*size, colour=(200, 30, 30))
    assert "blurred" not in await use(manager, picture)
    pdf = await diploma()
    assert picture in pdf
    image = rendered(pdf)
    assert image.width / image.height == pytest.approx(size[0] / size[1], rel=0.01)
    for point in ((2, 2), (45, 45), (image.width // 2, image.height // 8), (image.width - 3, image.height - 3)):
        assert image.getpixel(point) == pytest.approx((200, 30, 30), abs=3)
    (code,) = qr_on(pdf)
    assert "genuine and valid" in await manager.say(code)


async def test_a_photo_is_turned_upright_and_a_huge_one_still_fits_a_chat(manager, diploma):
    exif = Image.Exif()
    exif[0x0112] = 6
    assert "only 600 × 900 pixels" in await use(manager, saved(Image.new("RGB", (900, 600)), exif=exif))
    assert rendered(await diploma()).size == (800, 1200)
    await use(manager, saved(noise(3000, 2000), quality=98, subsampling=0))
    assert len(await diploma()) < 7 << 20
    assert "too narrow" in await use(manager, plain(2000, 100))


@pytest.mark.parametrize(("mode", "colour", "kind"), [("I;16", 32768, "PNG"), ("CMYK", (0, 0, 0, 127), "JPEG")])
async def test_a_print_shops_picture_keeps_its_shade(manager, diploma, mode, colour, kind):
    await use(manager, saved(Image.new(mode, (600, 400), colour), kind))
    assert rendered(await diploma()).getpixel((20, 20)) == pytest.approx((128, 128, 128), abs=30)


async def test_words_start_where_the_picture_is_calm_and_in_a_colour_that_reads(manager, diploma):
    picture = Image.new("RGB", (1200, 1700), "black")
    picture.paste(noise(120, 70).resize((1200, 700), Image.Resampling.NEAREST), (0, 750))
    await use(manager, saved(picture))
    pdf = await diploma()
    assert written(pdf, "Ann Smith")[1] < 750 / 1700
    assert (255, 255, 255) in colours_of_the_call(pdf)
    await use(manager, plain(colour="white"))
    assert (16, 24, 48) in colours_of_the_call(await diploma())


async def test_an_item_is_moved_sized_coloured_and_each_step_undone(manager, diploma):
    first = await use(manager, plain())
    start = written(await diploma(), "SP9XYZ")
    await talk(manager, "tap Callsign", "c 3", after=first)
    assert written(await diploma(), "SP9XYZ")[:2] == pytest.approx((0.25, 0.25), abs=0.004)
    assert "no square K3" in await manager.say("K3")
    answer = await talk(manager, "D3", "tap Right →", "tap Fine steps", "tap ↓ Down", "tap ↓ Down", "tap Big steps")
    answer = await talk(manager, "tap Bigger", "tap Colour", "tap Red", after=answer)
    pdf = await diploma()
    assert written(pdf, "SP9XYZ") == pytest.approx((0.39, 0.26, start[2] * 1.2), abs=0.004)
    assert (0xB3, 0x14, 0x1C) in colours_of_the_call(pdf)
    answer = await talk(manager, *["tap Undo"] * 7, after=answer)
    assert "Undo" not in answer.buttons
    assert written(await diploma(), "SP9XYZ") == start


async def test_one_colour_for_all_hiding_and_starting_over(manager, diploma):
    await use(manager, plain())
    before = await diploma()
    assert "no colour's code" in await talk(manager, DESIGN, "tap Colour of all", "#12")
    await manager.say("Złoty")
    assert (0xC9, 0xA0, 0x2E) in colours_of_the_call(await diploma())
    await talk(manager, DESIGN, "tap Colour of all", "#008080")
    await talk(manager, DESIGN, "tap Number", "tap No “No.”", "tap ✓ Done", "tap Award's title", "tap Print it")
    answer = await talk(manager, DESIGN, "tap QR code", "tap Hide", "tap ✓ Done")
    assert "Not printed: QR code" in answer
    pdf = await diploma()
    assert (0, 128, 128) in colours_of_the_call(pdf)
    assert pages(pdf)[0].startswith("Spring SP9XYZ Ann Smith level bronze 1 2024-06-20")
    assert qr_on(pdf) == []
    answer = await manager.press(answer, "Start over")
    assert where_they_differ(rendered(before), rendered(await diploma())) is None
    await manager.press(answer, "Undo")
    assert qr_on(await diploma()) == []


async def test_nothing_leaves_the_page_and_the_smallest_qr_still_reads(manager, diploma):
    await use(manager, plain(1200, 1700, "black"))
    await talk(manager, f"{DESIGN} name a1", f"{DESIGN} qr j10")
    assert "can't go any further" in await talk(manager, f"{DESIGN} qr", *["tap Smaller"] * 3)
    name = "Wolfgang-Maximilian Brzęczyszczykiewicz-Hohenzollern"
    pdf = await diploma(name)
    x, _, width = written(pdf, name)
    assert x - width / 2 > 0
    assert len(qr_on(pdf)) == 1


async def test_a_question_about_something_else_is_no_move(manager, diploma):
    await use(manager, plain())
    await manager.say(f"{DESIGN} call")
    assert "Which award?" in await manager.say("ranking")


async def test_a_corrected_picture_keeps_the_places_and_a_turned_one_starts_afresh(manager, diploma):
    await use(manager, plain())
    old_buttons = await manager.say(f"{DESIGN} call c3")
    await use(manager, plain(colour="white", kind="PNG"))
    assert written(await diploma(), "SP9XYZ")[0] == pytest.approx(0.25, abs=0.004)
    await use(manager, plain(1200, 1700))
    assert written(await diploma(), "SP9XYZ")[0] == pytest.approx(0.5, abs=0.004)
    await talk(manager, DESIGN, "tap Remove artwork", "no")
    assert "Radio Club" not in pages(await diploma())[0]
    await talk(manager, DESIGN, "tap Remove artwork", "tap Yes, remove it")
    assert "Radio Club" in pages(await diploma())[0]
    assert "only on your own artwork" in await manager.press(old_buttons, "↑ Up")


async def test_the_preview_is_the_pdf_and_issues_nothing(rig, manager):
    for answer in (await manager.say(DESIGN), await use(manager, plain(1200, 1700))):
        assert answer.file.name.endswith(".png")
    sample = await manager.press(answer, "Sample PDF")
    assert where_they_differ(Image.open(BytesIO(answer.file.data)), rendered(sample.file.data)) is None
    assert "No diploma has that code" in await manager.say(qr_on(sample.file.data)[0])
    assert (await everything_stored(rig))["serials"] == []


async def test_levels_and_other_diplomas_are_told_apart_on_artwork(rig, ann, manager, diploma):
    await use(manager, plain())
    assert "can't be hidden" in await manager.say(f"{DESIGN} honours hide")
    await ann.log("SP9XYZ", "SP1AAA 80m CW 2024-06-06 10:00")
    await ann.say(f"/join {(await manager.say('/manage operator spring SP1BBB')).code}")
    await ann.log("SP1BBB", "DL1AA 40m SSB 2024-06-07 10:00", "DL1BB 40m SSB 2024-06-07 10:05")
    award, separate, as_operator = pages(await diploma())
    assert "gold" in award
    assert "Key only" in separate
    assert "Activator · 2 QSOs as an event station's operator" in as_operator


async def test_a_background_of_release_1_keeps_its_veil_until_the_manager_lifts_it(rig, manager, diploma):
    async with rig.core.transaction() as sql:
        await awards.set_field(sql, "spring", "background", plain(2339, 1654, "black"))
    pdf = await diploma()
    assert "Spring 2024-06-01 – 2024-06-30 is awarded to SP9XYZ" in pages(pdf)[0]
    assert rendered(pdf).getpixel((120, 450)) == pytest.approx((204, 204, 204), abs=3)
    await talk(manager, DESIGN, "tap Print it untouched")
    assert rendered(await diploma()).getpixel((120, 450)) == (0, 0, 0)


async def test_with_a_site_the_qr_and_the_small_print_lead_there(rig, manager, diploma):
    rig.core.site_url = "https://awards.example.org"
    for _ in ("standard", "artwork"):
        pdf = await diploma()
        (link,) = qr_on(pdf)
        code = link.removeprefix("https://awards.example.org/verify/")
        assert f"open https://awards.example.org/verify/{code[:5]}-{code[5:]}" in pages(pdf)[0]
        assert "send /verify" not in pages(pdf)[0]
        await use(manager, plain())


@pytest.mark.parametrize(
    "name",
    [
        "Żaneta Gęś Přemysl Růžička Ștefan Țăranu İpek Çağrı",
        "Nguyễn Thị Hường Áŋŋel Ŧuođđa Ǥǯ",
        "Ґалина Їжак Ђорђе Љубић Әлия Құнанбай Ұлы Өмір",
        "Ԥшьаҵәа Ԛази Ԝәли",  # Lato lacks these
    ],
)
async def test_a_name_prints_whole_however_its_accents_were_typed(ann, manager, name):
    answer = await ann.say(f"/diploma spring {unicodedata.normalize('NFD', name)}")
    assert "left out" not in answer
    assert name in pages(answer.file.data)[0]


async def test_a_loose_accent_stands_clear_of_its_capital(diploma):
    bare = rendered(await diploma("Ẹ Ẹ"), 2400)
    pdf = await diploma("Ẹ\u0301 Ẹ")
    left, _, right, bottom = where_they_differ(bare, rendered(pdf, 2400))
    assert bare.crop((left, bottom - 8, right, bottom)).getcolors() == [((right - left) * 8, (255, 255, 255))]


async def test_signs_that_cannot_be_printed_are_named(ann, manager):
    answer = await ann.say("/diploma spring Taro 山田")
    assert "left out: 山, 田" in answer
    assert "SP9XYZ Taro level" in pages(answer.file.data)[0]


async def test_the_longest_texts_stay_inside_the_frame(rig, ann):
    title = "Międzynarodowa akcja " * 5
    stickers = "".join(f'[[stickers]]\nid = "Sticker{number}"\nneed.points = 10\n' for number in range(20))
    await rig.add_award(spring(stickers).replace('"Spring"', f'"{title}"'))
    manager = await rig.appoint("Manager", "spring")
    await ann.log("SP9XYZ", AAA, BBB)
    short = rendered((await ann.say("/diploma spring")).file.data)
    for which, text in (("club", "W" * 120), ("purpose", "WWWWWWWWW " * 24), ("signer", "WWWWWWWW, " * 10)):
        assert "Saved" in await manager.say(f"{DESIGN} {which} {text}")
    pdf = (await ann.say(f"/diploma spring {'W' * 60}")).file.data
    left, top, right, bottom = where_they_differ(short, rendered(pdf))
    assert min(left, top, short.width - right, short.height - bottom) > 60
    assert "sticker19" in pages(pdf)[0]
    assert len(PdfReader(BytesIO(pdf)).pages) == 1


async def test_others_are_refused_at_every_step_and_nothing_is_stored(rig, ann, manager):
    await use(manager, plain())
    steps = ["", "call up", "club Mine", "logo", "artwork", "plain yes", "unveil", "undo", "reset", "colours red"]
    before = await everything_stored(rig)
    for line in [*(f"{DESIGN} {step}" for step in steps), "/manage diplomas spring", "/manage diploma spring SP9XYZ"]:
        for file in (None, ("art.jpg", plain())):
            answer = await ann.say(line, file=file)
            assert "Only the " in answer
            assert not answer.file
    assert await everything_stored(rig) == before


async def test_every_button_answers_in_polish(rig, manager):
    await use(manager, plain(600, 400))
    owner = rig.person("owner", language="pl")
    await owner.say("/lang pl")
    first = await owner.say(DESIGN)
    assert "Wybierz, co przesunąć" in first
    for label in first.buttons:
        assert "/manage" not in await owner.press(first, label)
    number = await owner.press(first, "Numer")
    for label in number.buttons:
        assert (await owner.press(number, label)).buttons


@pytest.mark.parametrize(
    ("size", "kind", "options", "most"),
    [
        ((9600, 6400), "JPEG", {}, 60),
        ((5400, 3600), "JPEG", {"progressive": True}, 18),
        ((5400, 3600), "PNG", {}, 18),
        ((3900, 2600), "WEBP", {"method": 0}, 9),
    ],
)
async def test_a_picture_too_large_to_decode_is_refused_by_its_header(manager, size, kind, options, most):
    picture = saved(Image.new("L", size), kind, **options)
    if kind != "WEBP":  # whose reader takes only whole files
        picture = picture[:1000]
    for step in ("artwork", "logo"):
        answer = await manager.say(f"{DESIGN} {step}", file=("large", picture))
        assert f"{size[0]} × {size[1]} pixels" in answer
        assert f"{kind} may have up to {most} megapixels" in answer


@pytest.mark.parametrize(("take", "decoded", "kept"), [(as_artwork, 4500, 3508), (as_logo, 1125, 800)])
def test_a_jpeg_of_58_megapixels_is_decoded_small(monkeypatch, take, decoded, kept):
    picture = saved(Image.new("L", (9000, 6444), 128))
    widths, prepare = [], ImageFile.ImageFile.load_prepare
    monkeypatch.setattr(ImageFile.ImageFile, "load_prepare", lambda image: (widths.append(image.width), prepare(image)))
    result = Image.open(BytesIO(take(picture)))
    assert widths == [decoded]
    assert result.width == kept
    assert result.getpixel((kept - 1, result.height - 1)) == (128, 128, 128)


@pytest.mark.parametrize("kind", ["PNG", "WEBP"])
async def test_a4_at_300_dpi_is_taken_in_any_kind(manager, kind):
    assert "now have this picture" in await use(manager, plain(3508, 2480, kind=kind))
