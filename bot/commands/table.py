"""The one table of commands. /help and both platforms' menus are made from it."""

from collections.abc import Awaitable, Callable
from functools import partial
from typing import NamedTuple

from bot.commands import welcome
from bot.commands.award_editor import new_award
from bot.commands.base import voiding
from bot.commands.base.turn import Turn
from bot.commands.hunter import (
    account,
    active,
    basics,
    diplomas,
    editing,
    hunting,
    live,
    logs,
    paper_log,
    results,
    status,
)
from bot.commands.operator import operating, station
from bot.commands.organiser import manage
from bot.commands.typed import intents
from bot.reply import Heading, Line, Reply
from bot.words import LANGUAGES, Words


class Option(NamedTuple):
    """For platforms that ask for each argument by name. A command gets their values as words, in this order."""

    name: str
    choices: tuple[str, ...] = ()


class Command(NamedTuple):
    name: str
    run: Callable[[Turn], Awaitable[Reply]]
    section: str
    options: tuple[Option, ...] = ()
    private: bool = False  # its answer is for the sender's eyes only
    needs_account: bool = True
    slow: bool = False  # it may take seconds even without a file, and the user is then told to wait
    suggested: bool = True  # it is offered as a button for a mistyped command
    needs_file: bool = False  # it has nothing to do without one
    keepsake: bool = False  # its answer is a file to keep, which must not go in a message that expires
    only_shows: bool = False  # it changes nothing, so a button may run it again to show a long answer whole

    @property
    def takes_file(self) -> bool:
        return FILE in self.options


async def help_(turn: Turn) -> Reply:
    lines: list[Line] = [turn.say("commands.help_intro")]
    for section in dict.fromkeys(command.section for command in COMMANDS.values()):
        lines += ["", Heading(turn.say(f"commands.section_{section}"))]
        lines += [_help_text(turn.say, command) for command in COMMANDS.values() if command.section == section]
    return Reply(lines)


async def _run_its_command(turn: Turn) -> Reply:
    command = command_called(turn.request.command)
    assert command
    return await command.run(turn)


def _help_text(say: Words, command: Command) -> str:
    summary = say(f"commands.{command.name}")
    text = f"/{command.name} – {summary}"
    if example := say(f"commands.{command.name}_example"):
        text += f"\n   {example}"
    return text


AWARD = Option("award")
CALL = Option("call")
FILE = Option("file")
TEXT = Option("text")

# Also the command that takes a file sent with none.
UPLOAD = Command("upload", paper_log.upload, "hunting", (FILE,), needs_file=True)
COMMANDS = {
    command.name: command
    for command in (
        Command("status", status.status, "hunting", (AWARD, CALL), needs_account=False, only_shows=True),
        UPLOAD,
        Command(
            "qso",
            paper_log.qso,
            "hunting",
            (CALL, Option("band"), Option("mode"), Option("date"), Option("time"), Option("report")),
        ),
        Command("live", live.live, "hunting", (TEXT,), private=True),
        Command("qsos", status.qsos, "hunting", (AWARD, CALL), only_shows=True),
        Command("edit", editing.edit, "hunting", (CALL, Option("date"), TEXT), slow=True),
        Command("active", active.active, "hunting", (AWARD, Option("date")), needs_account=False, only_shows=True),
        Command("next", hunting.next_steps, "hunting", (AWARD, CALL), only_shows=True),
        Command("watch", hunting.watch, "hunting", (TEXT,)),
        Command("grid", status.grid, "hunting", (AWARD, CALL)),
        Command("awards", basics.awards, "awards", needs_account=False, only_shows=True),
        Command("rules", basics.rules, "awards", (AWARD,), needs_account=False, only_shows=True),
        Command("ranking", results.ranking, "awards", (AWARD, Option("view")), needs_account=False, only_shows=True),
        Command("diploma", diplomas.diploma, "awards", (AWARD, CALL, Option("name")), keepsake=True),
        Command("verify", welcome.verify, "awards", (Option("code"),), needs_account=False),
        Command("start", welcome.start, "account", needs_account=False),
        Command("help", help_, "account", needs_account=False, suggested=False, only_shows=True),
        Command("call", account.call, "account", (CALL,), slow=True),
        Command("lang", basics.lang, "account", (Option("language", LANGUAGES),)),
        Command("undo", logs.undo, "account", slow=True, suggested=False),
        Command("export", logs.export, "account", (AWARD,), private=True, slow=True),
        Command("link", account.link, "account", (Option("code"),), private=True),
        Command("forgetme", account.forgetme, "account", private=True),
        Command(
            "announce",
            basics.announce,
            "organising",
            (Option("switch", ("on", "off", "checkins on", "checkins off")),),
            needs_account=False,
        ),
        Command(
            "qrv",
            operating.qrv,
            "organising",
            (CALL, Option("frequency"), Option("mode"), Option("place"), Option("date"), Option("time")),
        ),
        Command("station", station.station, "organising", (CALL, TEXT)),
        Command("qrt", operating.qrt, "organising", (CALL,)),
        Command("new", new_award.new, "organising", (TEXT,), private=True, slow=True),
        Command("join", welcome.join, "organising", (Option("code"),), private=True),
        Command(
            "manage",
            manage.manage,
            "organising",
            (Option("action", manage.VERBS), AWARD, CALL, TEXT, FILE),
            private=True,
            slow=True,
        ),
    )
}
# Sent by buttons and adapters, and left out of /help and the menus.
HELLO = Command("hello", welcome.hello, "", needs_account=False)
_CANCEL = Command("cancel", welcome.cancel, "", needs_account=False)
_ANYWAY = Command("anyway", partial(voiding.anyway, _run_its_command), "", slow=True)
_UNLISTED = {command.name: command for command in (HELLO, _CANCEL, _ANYWAY)}


def command_called(name: str) -> Command | None:
    """By its own name, or by one that a language has for it."""
    if name not in COMMANDS and name not in _UNLISTED:
        name = intents.command_named(name) or ""
    return COMMANDS.get(name) or _UNLISTED.get(name)
