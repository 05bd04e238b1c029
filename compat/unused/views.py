"""Views that read the database themselves. Today's views are given values by a job that checks who asks."""

from bot.reply import Reply
from bot.views.chat.results_csv import write_results
from bot.views.diplomas.wording import Checking, DiplomaPage, Wording, merits_of
from bot.views.notifications.notices import letter_reply
from bot.views.pictures.grid_png import draw_grid
from bot.words import Words
from compat.unused.jobs import Diploma
from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action
from core.jobs.organising.results import hunter_results
from core.jobs.people.own_results import _scored_grid
from core.rules.planning.candidate_qsos import Gear
from core.store.messages.outbox import Letter
from core.store.sqlite.connections import Sql


async def grid_png(sql: Sql, action: Action, hunter: str, gear: Gear, now: int, language: str) -> tuple[bytes, int]:
    """The picture, and how many stations and bands it leaves out. For a worker."""
    scored = await _scored_grid(sql, action, hunter, gear, now)
    return draw_grid(language, action, scored), scored.grid.left_out


async def results_csv(sql: Sql, action: Action, language: str) -> tuple[tuple[str, bytes], int]:
    """The file's name and content, and its number of hunters. For a worker."""
    return write_results(language, action, await hunter_results(sql, action))


def notice(core: Core, letter: Letter) -> Reply | None:
    return letter_reply(letter, core.actions, core.now())


def pages_of(say: Words, diploma: Diploma, name: str, bot_name: str, verify_link: str) -> list[DiplomaPage]:
    wording = Wording(say, diploma.score.award, None, Checking(bot_name, verify_link))
    return wording.pages(diploma.issued, name, merits_of(say, diploma.score, ()))
