"""What the manager sees while he designs a diploma: a preview, a few words, and the buttons."""

from dataclasses import dataclass

from bot.command_table import MANAGE
from bot.commands.base.asking import ASK_FIRST
from bot.commands.base.turn import Turn
from bot.reply import Button, CommandLine, File, Heading, Line, Reply
from bot.views.diplomas.file import Verifier, checking_for
from bot.views.diplomas.preview import draw_preview, sample_page
from bot.views.diplomas.wording import DiplomaPage, Wording
from core.jobs.base.hosted_award import Action
from core.jobs.organising import designs
from core.jobs.organising.designs import LONGEST_TEXTS, Look

ITEMS = ("call", "name", "honours", "serial", "date", "qr", "check", "title")


@dataclass
class Screen:
    """An award's design as it is at one moment."""

    turn: Turn
    action: Action
    look: Look

    def command(self, *words: str) -> CommandLine:
        return MANAGE.line("design", self.action.id, *words)

    def button(self, label: str, *words: str) -> Button:
        return Button(self.turn.say(f"design.{label}"), self.command(*words))

    def back(self, *words: str) -> Button:
        return self.turn.button("back", self.command(*words))

    def wording(self) -> Wording:
        checking = checking_for(self.turn.core, Verifier(self.turn.bot.name, self.turn.bot.verify_link))
        return Wording(self.turn.say, self.action.award, self.look.design, checking)

    def sample(self) -> DiplomaPage:
        return sample_page(self.wording(), self.action, self.turn.core.now())

    async def preview(self, chosen: str | None = None) -> File:
        picture = await self.turn.core.workers.run(draw_preview, self.sample(), self.look, chosen)
        return File(f"{self.action.id}.png", picture)


async def screen_of(turn: Turn, action: Action) -> Screen:
    """Refused to all but a manager."""
    return Screen(turn, action, await designs.look_for_manager(turn.core, turn.user, action))


async def overview(turn: Turn, action: Action, *news: str) -> Reply:
    screen = await screen_of(turn, action)
    lines: list[Line] = [*news]
    if not news:
        lines.append(Heading(turn.title(action)))
    if screen.look.design.survey:
        lines += _artwork_lines(screen)
        buttons = _artwork_buttons(screen)
    elif screen.look.background:
        lines.append(turn.say("design.veiled"))
        buttons = [screen.button("unveil", "unveil"), *_standard_buttons(screen)]
    else:
        lines.append(turn.say("design.standard"))
        buttons = _standard_buttons(screen)
    if not action.managed:
        lines.append(turn.say("design.no_manager"))
    if screen.look.background:
        buttons.append(screen.button("no_artwork", "plain", ASK_FIRST))
    if screen.look.design.can_undo:
        buttons.append(turn.button("undo", screen.command("undo")))
    buttons.append(screen.button("sample", "sample"))
    buttons.append(turn.button("back", MANAGE.line("menu", action.id)))
    return Reply(lines, buttons, await screen.preview())


def _standard_buttons(screen: Screen) -> list[Button]:
    texts = [screen.button(f"text_{which}", which) for which in LONGEST_TEXTS]
    return [screen.button("logo", "logo"), *texts, screen.button("artwork", "artwork")]


def _items(screen: Screen) -> list[str]:
    """The honours are only offered in an award that has some."""
    award = screen.action.award
    if award.levels or award.stickers or award.diplomas or award.operator_diplomas:
        return list(ITEMS)
    return [item for item in ITEMS if item != "honours"]


def _artwork_lines(screen: Screen) -> list[str]:
    say = screen.turn.say
    lines = [say("design.choose_item")]
    if hidden := [say(f"design.item_{item}") for item in _items(screen) if screen.look.design.spot_of(item).hidden]:
        lines.append(say("design.hidden_items", items=hidden))
    return lines


def _artwork_buttons(screen: Screen) -> list[Button]:
    buttons = [screen.button(f"item_{item}", item) for item in _items(screen)]
    buttons.append(screen.button("colour_all", "colours"))
    if screen.look.design.choices.spots:
        buttons.append(screen.button("reset", "reset"))
    buttons.append(screen.button("other_artwork", "artwork"))
    return buttons
