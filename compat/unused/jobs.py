"""Jobs that the bot has replaced: those that return whole scores, and those that tell nobody of a lost chat."""

from collections.abc import Sequence
from typing import NamedTuple

from core.jobs.base import message_queue
from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action
from core.jobs.organising import designs
from core.jobs.organising.confirmations import confirmations_of
from core.jobs.organising.diplomas import keys_and_description, register
from core.jobs.standings.scores import score_one
from core.rules.crosscheck.discrepancies import Confirmation
from core.rules.crosscheck.match_logs import Scores
from core.rules.engine.scoring import Score
from core.rules.model.credit import Credit
from core.store.messages import clubs
from core.store.messages.clubs import Club
from core.store.messages.outbox import Letter
from core.store.people.users import User
from core.store.results.diplomas import Issued


class Diploma(NamedTuple):
    issued: Issued
    score: Score
    background: bytes | None


async def scores_of(core: Core, action: Action, hunter: str) -> Scores:
    return await score_one(core.read, action, hunter)


async def marks_of(core: Core, action: Action, scores: Scores, credits: Sequence[Credit]) -> list[Confirmation]:
    return await confirmations_of(core.read, action, scores, credits)


async def issue(core: Core, action: Action, hunter: str) -> Diploma:
    scores = await scores_of(core, action, hunter)
    keys, score = keys_and_description(action, [], lambda score, _: score, scores)
    async with core.transaction() as sql:
        issued = await register(sql, action, hunter, keys, core.now())
    await core.db.add_to_register([issued])
    if not action.managed:
        return Diploma(issued, score, None)
    return Diploma(issued, score, (await designs.look_of(core.read, action.id)).background)


async def set_club(core: Core, club: Club) -> None:
    async with core.transaction() as sql:
        await clubs.save(sql, club)


async def unreachable(core: Core, letter: Letter) -> None:
    if letter.to.direct:
        await message_queue.hold(core, letter)
        return
    async with core.transaction() as sql:
        await clubs.drop(sql, letter.to.platform, letter.to.chat)


async def set_background(core: Core, user: User, action: Action, picture: bytes | None) -> None:
    await designs.set_artwork(core, user, action, picture)
