"""A made-up diploma for the manager to look at. The picture is rendered from the PDF, so the two can't differ."""

from io import BytesIO
from string import ascii_uppercase
from typing import TYPE_CHECKING

from bot.views.diplomas.artwork import layout, page_size
from bot.views.diplomas.pdf import draw_diploma
from bot.views.diplomas.wording import DiplomaPage, Merit, Wording
from bot.views.pictures.fonts import font_path
from bot.views.rule_text.conditions import goal_text
from core.jobs.base.hosted_award import Action
from core.jobs.organising.designs import Look
from core.rules.engine.goals import goals_of
from core.rules.engine.operators import title_of
from core.store.results.diplomas import Issued

if TYPE_CHECKING:
    from PIL.Image import Image

SQUARES = 10  # of the grid, each way
_SAMPLE_CALL = "SP0ABC"
_SAMPLE_CODE = "0000000000"  # no real code has a zero
_PIXELS = 1200  # of the longer side
_RULER = 44
_MARK = (230, 0, 120)


def sample_page(wording: Wording, action: Action, now: int) -> DiplomaPage:
    issued = Issued(_SAMPLE_CODE, action.id, _SAMPLE_CALL, "", action.basis, 123, now)
    merit = Merit(_honours(wording)[:1], "", now)
    return wording.pages(issued, wording.say("design.sample_name"), [merit])[0]


def _honours(wording: Wording) -> list[str]:
    award = wording.award
    goals = goals_of(award, award.region_of(_SAMPLE_CALL))
    names = [goal_text(wording.say, goal) for goal in goals if goal.kind != "award"]
    return names + [wording.say.choose(title_of(diploma)) for diploma in award.operator_diplomas]


def draw_preview(page: DiplomaPage, look: Look, chosen: str | None = None) -> bytes:
    """A PNG. While an item is being placed, it is marked and the grid is shown. For a worker."""
    import pypdfium2

    with pypdfium2.PdfDocument(draw_diploma([page], *look)) as document:
        first = document[0]
        image = first.render(scale=_PIXELS / max(first.get_size())).to_pil().convert("RGB")
    if chosen:
        _mark(image, page, look, chosen)
        image = _with_grid(image)
    saved = BytesIO()
    image.save(saved, "PNG", compress_level=3)
    return saved.getvalue()


def _mark(image: "Image", page: DiplomaPage, look: Look, item: str) -> None:
    from PIL import ImageDraw

    assert look.design.survey
    placed = layout(page, look.design).get(item)
    if not placed:
        return
    scale = image.width / page_size(look.design.survey).width
    x, y, width, height = (length * scale for length in placed.box)
    draw = ImageDraw.Draw(image)
    draw.rectangle((x - 12, y - 8, x + width + 12, y + height + 8), outline="white", width=7)
    draw.rectangle((x - 10, y - 6, x + width + 10, y + height + 6), outline=_MARK, width=3)


def _with_grid(image: "Image") -> "Image":
    """Letters along the top and numbers down the side, as on a map."""
    from PIL import Image, ImageDraw, ImageFont

    framed = Image.new("RGB", (image.width + _RULER, image.height + _RULER), "white")
    framed.paste(image, (_RULER, _RULER))
    draw = ImageDraw.Draw(framed, "RGBA")
    font = ImageFont.truetype(font_path("Bold"), 32)
    across = image.width / SQUARES
    down = image.height / SQUARES
    faint = (128, 128, 128, 130)
    for number in range(SQUARES):
        x = _RULER + number * across
        y = _RULER + number * down
        draw.line((x, 0, x, framed.height), fill=faint)
        draw.line((0, y, framed.width, y), fill=faint)
        draw.text((x + across / 2, _RULER / 2), ascii_uppercase[number], "black", font, anchor="mm")
        draw.text((_RULER / 2, y + down / 2), str(number + 1), "black", font, anchor="mm")
    return framed
