"""Diplomas as a PDF. For a worker."""

from io import BytesIO
from typing import NamedTuple

from bot.views.diplomas.artwork import draw_on_artwork
from bot.views.diplomas.canvas import Canvas
from bot.views.diplomas.standard import draw_standard
from bot.views.diplomas.wording import DiplomaPage
from core.jobs.organising.designs import Look
from core.store.results.designs import Choices, Design


class Sheet(NamedTuple):
    """A page with its QR ready, since that is the slow part of drawing it."""

    page: DiplomaPage
    qr: bytes


def draw_diploma(pages: list[DiplomaPage], background: bytes | None, design: Design | None = None) -> bytes:
    look = Look(background, design or Design(Choices()))
    return draw_sheets(sheets_of(pages), look, f"{pages[0].title} – {pages[0].call}")


def sheets_of(pages: list[DiplomaPage]) -> list[Sheet]:
    """Of one hunter's pages, which share a code."""
    import segno

    picture = BytesIO()
    # Several pixels a module, because some viewers blur a picture that they enlarge.
    segno.make_qr(pages[0].qr, error="m").save(picture, kind="png", scale=8, border=3)
    return [Sheet(page, picture.getvalue()) for page in pages]


def draw_sheets(sheets: list[Sheet], look: Look, title: str) -> bytes:
    canvas = Canvas(title)
    for page, qr in sheets:
        if look.background and look.design.survey:
            draw_on_artwork(canvas, page, qr, look.background, look.design)
        else:
            draw_standard(canvas, page, qr, look.design.logo, look.background)
    return canvas.finish()
