"""Many diplomas, in as few files as a chat takes. For a worker."""

from typing import NamedTuple

from bot.views.diplomas.pdf import Sheet, draw_sheets, sheets_of
from bot.views.diplomas.wording import Checking, Merit, Wording
from bot.views.pictures.fonts import unprintable
from bot.words import Words
from core.jobs.base.hosted_award import Action
from core.jobs.organising.designs import Look
from core.jobs.organising.print_runs import ToPrint
from core.refusal import Refusal
from core.store.results.designs import Design

_LEAST_PAGE_BYTES = 1200


class Prepared(NamedTuple):
    """One hunter's pages, which stay together in one file."""

    hunter: str
    sheets: list[Sheet]
    name_is_whole: bool


class PrintPart(NamedTuple):
    pdf: bytes
    hunters: int  # how many it holds


def prepare(
    say: Words, action: Action, design: Design, checking: Checking, entries: list[ToPrint[list[Merit]]]
) -> list[Prepared]:
    wording = Wording(say, action.award, design, checking)
    prepared = []
    for issued, name, merits in entries:
        sheets = sheets_of(wording.pages(issued, name, merits))
        prepared.append(Prepared(issued.hunter, sheets, not unprintable(name)))
    return prepared


def most_that_may_fit(waiting: list[Prepared], look: Look, most_bytes: int) -> int:
    """A first guess, which errs on the side of too many."""
    room = most_bytes - _shared_bytes(look)
    for number, prepared in enumerate(waiting):
        room -= len(prepared.sheets) * _LEAST_PAGE_BYTES
        if room < 0:
            return max(number, 1)
    return len(waiting)


def draw_part(waiting: list[Prepared], look: Look, most_bytes: int) -> PrintPart:
    """A file of the first hunters, as many as fit."""
    shared = _shared_bytes(look)
    while True:
        sheets = []
        for prepared in waiting:
            sheets += prepared.sheets
        pdf = draw_sheets(sheets, look, sheets[0].page.title)
        if len(pdf) <= most_bytes:
            return PrintPart(pdf, len(waiting))
        if len(waiting) == 1:
            raise Refusal("printing.too_large", call=waiting[0].hunter)
        share = 0.97 * (most_bytes - shared) / (len(pdf) - shared)
        waiting = waiting[: max(int(len(waiting) * share), 1)]


def _shared_bytes(look: Look) -> int:
    if look.design.survey:
        return len(look.background or b"")
    return len(look.background or b"") + len(look.design.logo or b"")
