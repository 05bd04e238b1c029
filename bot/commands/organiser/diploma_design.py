"""/manage design: the dialog in which a manager shapes the diploma. Its first word is the step."""

from collections.abc import Awaitable, Callable

from bot.commands.base.asking import ASK_FIRST, ask_first
from bot.commands.base.turn import Turn
from bot.commands.organiser import design_placing
from bot.commands.organiser.design_screens import ITEMS, overview, screen_of
from bot.commands.typed.words import means
from bot.reply import Copyable, File, Line, Reply
from bot.views.diplomas.file import signs_left_out
from bot.views.diplomas.pdf import draw_diploma
from core.jobs.base.hosted_award import Action
from core.jobs.organising import designs
from core.jobs.organising.designs import LONGEST_TEXTS
from core.refusal import Refusal

_USUAL = "=usual"  # a button's word in place of a text
_SHARP_PIXELS = 1600  # of the longer side; about 135 dpi on A4


async def design(turn: Turn, action: Action) -> Reply:
    screen = await screen_of(turn, action)
    if not turn.words and turn.request.file:
        return await artwork(turn, action)
    if not turn.words:
        return await overview(turn, action)
    step = turn.words.pop(0).lower()
    if step in LONGEST_TEXTS:
        return await _text(turn, action, step)
    if step in _STEPS:
        return await _STEPS[step](turn, action)
    if step not in ITEMS and step not in _STEPS_ON_ARTWORK:
        return await overview(turn, action, turn.say("design.no_such_step", text=step[:30]))
    if not screen.look.design.survey:  # a button from before the artwork was removed
        return await overview(turn, action, turn.say("design.needs_artwork"))
    if step in ITEMS:
        return await design_placing.place(turn, action, step)
    return await _STEPS_ON_ARTWORK[step](turn, action)


async def artwork(turn: Turn, action: Action) -> Reply:
    screen = await screen_of(turn, action)
    if turn.request.file:
        _, picture = await turn.file()
        return await _use_artwork(turn, action, picture)
    if _says_remove(turn):
        return await _remove_artwork(turn, action)
    buttons = []
    if screen.look.background:
        buttons.append(screen.button("no_artwork", "plain", ASK_FIRST))
    buttons.append(screen.back())
    return Reply([turn.say("manage.send_background")], buttons, wants_file=True, asks=screen.command("artwork"))


def _says_remove(turn: Turn) -> bool:
    return len(turn.words) == 1 and means(turn.words[0], "remove")


async def _use_artwork(turn: Turn, action: Action, picture: bytes) -> Reply:
    await designs.set_artwork(turn.core, turn.user, action, picture)
    news = [turn.say("manage.background_set")]
    survey = (await screen_of(turn, action)).look.design.survey
    if survey and max(survey.width, survey.height) < _SHARP_PIXELS:
        news.append(turn.say("design.blurry", width=survey.width, height=survey.height))
    return await overview(turn, action, *news)


async def _remove_artwork(turn: Turn, action: Action) -> Reply:
    await designs.set_artwork(turn.core, turn.user, action, None)
    return await overview(turn, action, turn.say("manage.background_off"))


async def _plain(turn: Turn, action: Action) -> Reply:
    screen = await screen_of(turn, action)
    ask_first(turn, screen.command("plain"), [turn.say("design.really_remove")], turn.say("design.yes_remove"))
    return await _remove_artwork(turn, action)


async def _unveil(turn: Turn, action: Action) -> Reply:
    """Make artwork of a picture that an earlier release took as a background."""
    background = (await screen_of(turn, action)).look.background
    if not background:
        return await artwork(turn, action)
    return await _use_artwork(turn, action, background)


async def _logo(turn: Turn, action: Action) -> Reply:
    screen = await screen_of(turn, action)
    if turn.request.file:
        _, picture = await turn.file()
        await designs.set_logo(turn.core, turn.user, action, picture)
        return await _saved(turn, action)
    if _says_remove(turn):
        await designs.set_logo(turn.core, turn.user, action, None)
        return await _saved(turn, action)
    buttons = []
    if screen.look.design.logo:
        buttons.append(screen.button("leave_out", "logo", "off"))
    buttons.append(screen.back())
    return Reply([turn.say("design.ask_logo")], buttons, wants_file=True, asks=screen.command("logo"))


async def _text(turn: Turn, action: Action, which: str) -> Reply:
    if not turn.words:
        return await _ask_for_text(turn, action, which)
    text = " ".join(turn.words)
    if text == _USUAL:
        await designs.set_text(turn.core, turn.user, action, which, None)
    elif _says_remove(turn):
        await designs.set_text(turn.core, turn.user, action, which, "")
    elif signs := await signs_left_out(turn.core, text):
        raise Refusal("design.unprintable", signs=signs[:20])
    else:
        await designs.set_text(turn.core, turn.user, action, which, text)
    return await _saved(turn, action)


async def _ask_for_text(turn: Turn, action: Action, which: str) -> Reply:
    screen = await screen_of(turn, action)
    lines: list[Line] = [turn.say(f"design.ask_{which}")]
    buttons = []
    if present := screen.wording().text(which):
        lines += [turn.say("design.now"), Copyable(present)]
        buttons.append(screen.button("leave_out", which, "off"))
    if which in screen.look.design.choices.texts:
        buttons.append(screen.button("usual", which, _USUAL))
    buttons.append(screen.back())
    return Reply(lines, buttons, asks=screen.command(which))


async def _saved(turn: Turn, action: Action) -> Reply:
    """For the logo and the texts, which artwork doesn't show."""
    if (await screen_of(turn, action)).look.design.survey:
        return await overview(turn, action, turn.say("design.saved_for_standard"))
    return await overview(turn, action, turn.say("design.saved"))


async def _undo(turn: Turn, action: Action) -> Reply:
    if await designs.undo(turn.core, turn.user, action):
        return await overview(turn, action, turn.say("design.undone"))
    return await overview(turn, action, turn.say("design.nothing_to_undo"))


async def _sample(turn: Turn, action: Action) -> Reply:
    screen = await screen_of(turn, action)
    pdf = await turn.core.workers.run(draw_diploma, [screen.sample()], screen.look.background, screen.look.design)
    return Reply([turn.say("design.here_is_sample")], [screen.back()], File(f"{action.id}.pdf", pdf))


_Step = Callable[[Turn, Action], Awaitable[Reply]]
_STEPS: dict[str, _Step] = {
    "artwork": artwork,
    "plain": _plain,
    "unveil": _unveil,
    "logo": _logo,
    "undo": _undo,
    "sample": _sample,
}
_STEPS_ON_ARTWORK: dict[str, _Step] = {"colours": design_placing.colour_all, "reset": design_placing.reset}
