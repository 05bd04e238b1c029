"""Putting an award on the site, and keeping a call off it."""

from typing import NamedTuple

from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action
from core.jobs.base.rights import require_manager
from core.radio.callsigns import base_call
from core.store.people import roles
from core.store.people.users import User
from core.store.results import site
from core.store.sqlite.connections import Sql


class PublicAward(NamedTuple):
    """It differs after any change of the rules or of the hidden calls, so pages can be cached by it."""

    action: Action
    hidden: frozenset[str]  # base calls

    def hides(self, call: str) -> bool:
        return base_call(call) in self.hidden


def published_award(core: Core, award: str) -> PublicAward | None:
    if award not in core.published or award not in core.actions:
        return None
    return PublicAward(core.actions[award], core.published[award])


def published_actions(core: Core) -> list[Action]:
    return [action for action in core.actions.values() if action.id in core.published]


async def load_published(core: Core) -> None:
    core.published = await _stored(core.read)


async def _stored(sql: Sql) -> dict[str, frozenset[str]]:
    return {award: await site.hidden_calls(sql, award) for award in await site.published(sql)}


async def set_published(core: Core, user: User, action: Action, *, on: bool) -> None:
    await require_manager(core, user, action)
    if on == (action.id in core.published):
        return
    act = "publish" if on else "unpublish"
    async with core.transaction() as sql:
        await site.set_published(sql, action.id, on=on)
        await roles.record(sql, core.now(), user.id, action.id, act)
        published = await _stored(sql)
    core.published = published


async def hidden_calls(core: Core, user: User, action: Action) -> frozenset[str]:
    await require_manager(core, user, action)
    return await site.hidden_calls(core.read, action.id)


async def set_hidden(core: Core, user: User, action: Action, call: str, *, on: bool) -> None:
    """It holds for the call with any prefix or suffix."""
    holder = base_call(call)
    if on == (holder in await hidden_calls(core, user, action)):
        return
    act = "hide" if on else "unhide"
    async with core.transaction() as sql:
        await site.set_hidden(sql, action.id, holder, on=on)
        await roles.record(sql, core.now(), user.id, action.id, act, holder)
        published = await _stored(sql)
    core.published = published
