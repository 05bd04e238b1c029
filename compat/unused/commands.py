"""Parts of commands that have since been given buttons."""

from bot.command_table import Option
from bot.commands.base.turn import Turn
from bot.commands.hunter.status import standing_reply
from bot.reply import Line
from core.jobs.base.hosted_award import Action
from core.rules.model.values import Number


async def standing_lines(
    turn: Turn, action: Action, hunter: str, *, own: bool, before: Number | None = None
) -> list[Line]:
    return (await standing_reply(turn, action, hunter, own=own, before=before)).lines


AWARD = Option("award")
CALL = Option("call")
FILE = Option("file")
TEXT = Option("text")
