"""The chat's links to the site."""

from bot.commands.base.turn import Turn
from core.jobs.base.hosted_award import Action
from core.jobs.public import publishing


def link_lines(turn: Turn, action: Action, page: str = "") -> list[str]:
    """The address of an award's page, or of one under it. Nothing unless the public can reach it."""
    if not turn.core.site_url or not publishing.published_award(turn.core, action.id):
        return []
    return [turn.say("site.link", url=f"{turn.core.site_url}/a/{action.id}{page}")]


def hunter_link_lines(turn: Turn, action: Action, hunter: str) -> list[str]:
    public = publishing.published_award(turn.core, action.id)
    if public and public.hides(hunter):
        return []
    return link_lines(turn, action, f"/hunter?call={hunter}")
