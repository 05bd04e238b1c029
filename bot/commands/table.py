"""The commands of the table, ready to run, and /help."""

from bot.command_table import HELP, MANAGE, ROWS, Command, Option

# Each function marks its row when its module is imported.
from bot.commands import welcome  # noqa: F401
from bot.commands.base.turn import Turn
from bot.commands.hunter import active, basics, hunting, live, results  # noqa: F401
from bot.commands.organiser.manage import VERBS
from bot.commands.typed.intents import command_called as command_called
from bot.reply import Heading, Line, Reply
from bot.words import Words

ROWS[MANAGE.name] = MANAGE._replace(options=(Option("action", VERBS), *MANAGE.options))
COMMANDS = {name: command for name, command in ROWS.items() if command.section}  # those in /help and the menus


@HELP.runs
async def help_(turn: Turn) -> Reply:
    lines: list[Line] = [turn.say("commands.help_intro")]
    for section in dict.fromkeys(command.section for command in COMMANDS.values()):
        lines += ["", Heading(turn.say(f"commands.section_{section}"))]
        lines += [_help_text(turn.say, command) for command in COMMANDS.values() if command.section == section]
    return Reply(lines)


def _help_text(say: Words, command: Command) -> str:
    summary = say(f"commands.{command.name}")
    text = f"/{command.name} – {summary}"
    if example := say(f"commands.{command.name}_example"):
        text += f"\n   {example}"
    return text
