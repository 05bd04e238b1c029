"""Drawing a diploma: A4 landscape, in millimetres."""

from io import BytesIO
from typing import TYPE_CHECKING

from bot.views.diploma import Page
from bot.views.fonts import font_path

if TYPE_CHECKING:
    from fpdf import FPDF

_WIDTH, _HEIGHT = 297, 210
_NAVY, _GOLD, _GREY, _CREAM = (24, 44, 84), (168, 128, 48), (90, 94, 102), (253, 250, 241)
_POINT = 0.3528
Colour = tuple[int, int, int]


def draw_diploma(pages: list[Page], background: bytes | None) -> bytes:
    from fpdf import FPDF

    pdf = FPDF("landscape", format="A4")
    pdf.set_auto_page_break(False)
    pdf.set_title(f"{pages[0].title} – {pages[0].call}")
    for weight in ("Regular", "Italic", "Bold", "Black"):
        pdf.add_font(weight, fname=font_path(weight))
    for page in pages:
        pdf.add_page()
        _frame(pdf, page, background)
        _wording(pdf, page)
        _qr(pdf, page.qr)
    return bytes(pdf.output())


def _frame(pdf: "FPDF", page: Page, background: bytes | None) -> None:
    if background:
        pdf.image(BytesIO(background), 0, 0, _WIDTH, _HEIGHT)
    if not page.official:
        pdf.set_draw_color(*_GREY)
        pdf.rect(14, 14, _WIDTH - 28, _HEIGHT - 28)
        return
    pdf.set_fill_color(*_CREAM)
    # The words have to read on any picture.
    with pdf.local_context(fill_opacity=0.8 if background else 1):
        pdf.rect(11, 11, _WIDTH - 22, _HEIGHT - 22, style="F")
    for inset, line, colour in ((11, 1.8, _NAVY), (14.5, 0.5, _GOLD)):
        pdf.set_line_width(line)
        pdf.set_draw_color(*colour)
        pdf.rect(inset, inset, _WIDTH - 2 * inset, _HEIGHT - 2 * inset)
    pdf.set_fill_color(*_GOLD)
    for x, y in (
        (14.5, 14.5),
        (_WIDTH - 14.5, 14.5),
        (14.5, _HEIGHT - 14.5),
        (_WIDTH - 14.5, _HEIGHT - 14.5),
        (_WIDTH / 2, 47),
    ):
        pdf.polygon([(x - 2.2, y), (x, y - 2.2), (x + 2.2, y), (x, y + 2.2)], style="F")
    for side in (-1, 1):
        pdf.line(_WIDTH / 2 + side * 6, 47, _WIDTH / 2 + side * 52, 47)


def _wording(pdf: "FPDF", page: Page) -> None:
    ink, accent = (_NAVY, _GOLD) if page.official else (_GREY, _GREY)
    pdf.set_char_spacing(7 if page.official else 2)
    _write(pdf, page.kicker, (30, 24, 237, 19), "Black", 42 if page.official else 26, accent)
    pdf.set_char_spacing(0)
    _write(pdf, page.title, (30, 52, 237, 30), "Bold", 30, ink)
    _write(pdf, page.intro, (30, 85, 237, 8), "Italic", 15, _GREY)
    _write(pdf, page.call, (30, 93, 237, 28), "Black", 62, ink)
    below = [(page.name, "Regular", 22, ink), (page.honours, "Bold", 17, accent), (page.facts, "Regular", 14, _GREY)]
    for number, (text, weight, size, colour) in enumerate(line for line in below if line[0]):
        _write(pdf, text, (30, 123 + 11.5 * number, 237, 11), weight, size, colour)
    _write(pdf, page.serial, (24, 163, 205, 7), "Bold", 13, ink, "L")
    _write(pdf, page.issuer, (24, 170, 205, 12), "Regular", 10.5, _GREY, "L")
    _write(pdf, page.verify, (24, 182, 205, 6), "Regular", 10.5, _GREY, "L")


def _write(
    pdf: "FPDF",
    text: str,
    box: tuple[float, float, float, float],
    weight: str,
    size: float,
    colour: Colour,
    align: str = "C",
) -> None:
    """Centred in the height of a box, in the largest size up to `size` that fits it."""
    x, y, width, height = box
    pdf.set_font(weight, size=size)
    known = getattr(pdf.current_font, "cmap", {})
    text = "".join(sign for sign in text if ord(sign) in known)
    while True:
        leading = size * _POINT * 1.2
        lines = pdf.multi_cell(width, leading, text, dry_run=True, output="LINES")
        assert isinstance(lines, list)
        if len(lines) * leading <= height or size < 4:
            break
        size *= 0.94
        pdf.set_font_size(size)
    pdf.set_text_color(*colour)
    pdf.set_xy(x, y + (height - len(lines) * leading) / 2)
    pdf.multi_cell(width, leading, text, align=align)


def _qr(pdf: "FPDF", content: str) -> None:
    import segno

    picture = BytesIO()
    segno.make_qr(content, error="m").save(picture, kind="png", scale=10, border=3)
    pdf.image(picture, 243, 158, 31, 31)
