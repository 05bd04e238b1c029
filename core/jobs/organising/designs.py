"""A manager's design of his award's diplomas: its words and logo, or where things go on the club's artwork."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from copy import deepcopy
from typing import NamedTuple

from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action
from core.jobs.base.rights import require_manager
from core.jobs.organising.artwork_survey import survey_of
from core.jobs.organising.pictures import as_artwork, as_logo
from core.refusal import Refusal
from core.store.people import roles
from core.store.people.users import User
from core.store.results import awards, designs
from core.store.results.designs import Choices, Design, Survey
from core.store.sqlite.connections import Sql

LONGEST_TEXTS = {"club": 120, "purpose": 240, "signer": 100}


class Look(NamedTuple):
    """All that an award's diplomas have in common."""

    background: bytes | None
    design: Design


async def look_of(sql: Sql, award: str) -> Look:
    return Look(await awards.background_of(sql, award), await designs.of_award(sql, award))


async def look_for_manager(core: Core, user: User, action: Action) -> Look:
    await require_manager(core, user, action)
    return await look_of(core.read, action.id)


async def set_artwork(core: Core, user: User, action: Action, picture: bytes | None) -> None:
    """What the manager has placed stays for a corrected picture, but not for one that is turned the other way."""
    await require_manager(core, user, action)
    artwork = None
    survey = None
    if picture is not None:
        artwork = await core.workers.run(as_artwork, picture)
        survey = await core.workers.run(survey_of, artwork)
    async with core.transaction() as sql:
        before = await designs.of_award(sql, action.id)
        if not _same_way_up(before.survey, survey):
            await designs.save_choices(sql, action.id, Choices(before.choices.texts))
            await designs.forget_earlier(sql, action.id)
        await awards.set_field(sql, action.id, "background", artwork)
        await designs.save_survey(sql, action.id, survey)
        await roles.record(sql, core.now(), user.id, action.id, "background")


def _same_way_up(old: Survey | None, new: Survey | None) -> bool:
    if not old or not new:
        return False
    return (old.width > old.height) == (new.width > new.height)


async def set_logo(core: Core, user: User, action: Action, picture: bytes | None) -> None:
    await require_manager(core, user, action)
    logo = None
    if picture is not None:
        logo = await core.workers.run(as_logo, picture)
    async with core.transaction() as sql:
        await designs.save_logo(sql, action.id, logo)
        await roles.record(sql, core.now(), user.id, action.id, "logo")


async def set_text(core: Core, user: User, action: Action, which: str, text: str | None) -> None:
    """None brings the default back, and an empty text leaves the line out."""
    async with changing(core, user, action) as design:
        if text is None:
            design.choices.texts.pop(which, None)
        elif len(text) > LONGEST_TEXTS[which]:
            raise Refusal("design.too_long", length=len(text), most=LONGEST_TEXTS[which])
        else:
            design.choices.texts[which] = text


@asynccontextmanager
async def changing(core: Core, user: User, action: Action) -> AsyncIterator[Design]:
    """Whatever is done to the design's choices is saved, as one step to undo."""
    await require_manager(core, user, action)
    async with core.transaction() as sql:
        design = await designs.of_award(sql, action.id)
        before = deepcopy(design.choices)
        yield design
        if design.choices != before:
            await designs.save_choices(sql, action.id, design.choices)


async def undo(core: Core, user: User, action: Action) -> bool:
    """Take back the latest change of a text or a spot. False if there is none."""
    await require_manager(core, user, action)
    async with core.transaction() as sql:
        return await designs.undo(sql, action.id)
