"""/new and /manage change: an award is made or changed by questions, read back, and only then saved.

Buttons and open questions send "new :WORD answer", where the word is a step's name or one of _MOVES.
"""

from collections.abc import Awaitable, Callable

from bot.command_table import MANAGE, NEW
from bot.commands.award_editor import authoring
from bot.commands.award_editor import sketch as sketches
from bot.commands.award_editor.sketch import Sketch
from bot.commands.award_editor.steps import FOR_A_COPY, MENDABLE, STEPS, USUAL
from bot.commands.base.asking import ask, yes_or_no
from bot.commands.base.turn import NotAnAnswer, Turn
from bot.commands.typed.points import calls_in
from bot.commands.typed.words import any_means, means
from bot.reply import Button, Heading, Line, Reply
from bot.views.rule_text.mistakes import mistake_texts
from core.jobs.base import rights
from core.jobs.base.hosted_award import Action
from core.jobs.organising import awards
from core.jobs.organising.awards import Draft
from core.refusal import Refusal
from core.rules.loading import editing
from core.rules.loading.naming import unused_id
from core.rules.loading.recognising import looks_like_award
from core.rules.model.errors import BadAward

_AWARDS_A_PAGE = 8


@NEW.runs
async def new(turn: Turn) -> Reply:
    await rights.require_organiser(turn.core, turn.user)  # as the jobs do, but before six questions
    if not turn.request.text.startswith(":"):
        return await _begin(turn)
    word = turn.words[0].removeprefix(":")
    turn = turn.as_command(NEW.line(turn.request.text.removeprefix(turn.words[0])))
    if word == "blank":
        return await _go_on(turn, _blank())
    if word == "copy":
        return await _copy(turn)
    if word == "save" and turn.words and (saved := awards.confirmed_with(turn.core, turn.words[0])):
        return _saved_already(turn, saved)
    sketch = await sketches.recall(turn)
    if not sketch:
        buttons = [turn.button("new_award", NEW.line()), authoring.menu_button(turn.say)]
        return Reply([turn.say("new.no_sketch")], buttons)
    if word in STEPS and turn.words:
        return await _take_answer(turn, sketch, word)
    if word in STEPS:
        return await _ask(turn, sketch, word)
    return await _MOVES.get(word, _go_on)(turn, sketch)


async def change(turn: Turn, action: Action) -> Reply:
    await rights.require_author(turn.core, turn.user, action.id)
    sketch = Sketch(action.source, [], award=action.id, original=action.source)
    await sketches.remember(turn, sketch)
    if step := _step_named(turn):
        return await _ask(turn, sketch, step)
    reply = await _what_to_mend(turn, sketch)
    reply.lines.insert(0, Heading(turn.title(action)))
    return reply


def _blank() -> Sketch:
    return Sketch(editing.BLANK, list(USUAL))


async def _begin(turn: Turn) -> Reply:
    if looks_like_award(turn.request.text):
        return await authoring.propose(turn)
    if turn.words:
        await sketches.remember(turn, _blank())
        return await _take_answer(turn, _blank(), "name")
    begun = await sketches.recall(turn)
    if not begun or begun.award or not begun.is_answered("name"):
        return await _go_on(turn, _blank())
    title = editing.table_of(begun.source)["title"]
    buttons = [_button(turn, "go_on", ":next"), _button(turn, "start_again", ":blank")]
    return Reply([turn.say("new.begun", title=title)], buttons, asks=NEW.line(":resume"), may_ignore=True)


async def _resume(turn: Turn, sketch: Sketch) -> Reply:
    """The answer to whether an unfinished award should be gone on with."""
    if any_means(turn.words, "afresh") or yes_or_no(turn) is False:
        return await _go_on(turn, _blank())
    if any_means(turn.words, "go_on") or yes_or_no(turn):
        return await _go_on(turn, sketch)
    raise NotAnAnswer


async def _copy(turn: Turn) -> Reply:
    offered = await awards.copyable(turn.core, turn.user)
    if original := offered.get("".join(turn.words)):
        copy = Sketch(original.source, list(FOR_A_COPY))
        return await _go_on(turn, copy, turn.say("new.copied", title=turn.title(original)))
    pager = turn.take_pager(_AWARDS_A_PAGE).within(len(offered))
    buttons = [Button(turn.title(action), NEW.line(":copy", action.id)) for action in pager.cut(list(offered.values()))]
    reply = Reply([turn.say("new.which_to_copy")], [*buttons, _button(turn, "start_again", ":blank")])
    return turn.paged(reply, NEW.line(":copy"), pager.asked, more=pager.has_more(len(offered)))


async def _take_answer(turn: Turn, sketch: Sketch, step: str) -> Reply:
    if looks_like_award(turn.request.text):
        raise NotAnAnswer
    if len(turn.words) == 1 and means(turn.words[0], "back"):
        return await _ask(turn, sketch, _step_before(sketch, step) or step)
    if len(turn.words) == 1 and means(turn.words[0], "help"):
        return await _ask(turn, sketch, step)
    try:
        understood = await STEPS[step].take(turn, sketch)
    except Refusal as refusal:
        return await _ask_again(turn, sketch, step, refusal)
    if step in sketch.unanswered:
        sketch.unanswered.remove(step)
    return await _go_on(turn, sketch, understood)


async def _ask_again(turn: Turn, sketch: Sketch, step: str, refusal: Refusal) -> Reply:
    """What is wrong with the answer, with the question's buttons."""
    reply = await _ask(turn, sketch, step)
    if reply.asks:
        reply.lines = [turn.say.refusal(refusal)]
    return reply


async def _go_on(turn: Turn, sketch: Sketch, understood: str = "") -> Reply:
    """To the first question that is still open, or else to the reading back."""
    await sketches.remember(turn, sketch)
    if sketch.unpriced:
        reply = await _ask(turn, sketch, "points")
    elif sketch.unanswered:
        reply = await _ask(turn, sketch, sketch.unanswered[0])
    else:
        return await _read_back(turn, sketch)
    if understood:
        reply.lines = [f"✓ {understood}", "", *reply.lines]
    return reply


async def _ask(turn: Turn, sketch: Sketch, step: str) -> Reply:
    try:
        lines, choices = STEPS[step].ask(turn, sketch)
    except Refusal as too_intricate:
        return _by_file_only(turn, sketch, too_intricate)
    if step in USUAL and USUAL[-1] in sketch.unanswered:
        lines = [f"{USUAL.index(step) + 1}/{len(USUAL)} · {lines[0]}", *lines[1:]]
    reply = ask(NEW.line(f":{step}"), lines, choices)
    if sketch.is_answered(step) and step != "points":
        reply.buttons.append(_button(turn, "keep", ":next"))
    if sketch.unanswered == list(USUAL) and await awards.copyable(turn.core, turn.user):
        reply.buttons.append(_button(turn, "copy", ":copy"))
    if before := _step_before(sketch, step):
        reply.buttons.append(turn.button("back", NEW.line(f":{before}")))
    return reply


def _step_before(sketch: Sketch, step: str) -> str | None:
    """None for the first step, and once all is answered."""
    if step == "points":
        return "stations"
    if not sketch.unanswered or step not in USUAL[1:]:
        return None
    return USUAL[USUAL.index(step) - 1]


def _by_file_only(turn: Turn, sketch: Sketch, too_intricate: Refusal) -> Reply:
    lines: list[Line] = [turn.say.refusal(too_intricate)]
    if sketch.award:
        lines.append(turn.say("new.edit_the_file"))
        file = Button(turn.say("menu.file"), MANAGE.line("file", sketch.award))
        return Reply(lines, [file, turn.button("back", NEW.line(":mend"))])
    return Reply([*lines, turn.say("new.save_then_edit")], [turn.button("back", NEW.line(":next"))])


async def _what_to_mend(turn: Turn, sketch: Sketch) -> Reply:
    said = " ".join(turn.words)
    if calls_in(said) and (means(turn.words[0], "add") or means(turn.words[0], "remove")):
        return await _take_answer(turn.as_command(NEW.line(said)), sketch, "stations")
    if step := _step_named(turn):
        return await _ask(turn, sketch, step)
    if turn.words:
        raise NotAnAnswer
    return Reply([turn.say("new.what_to_mend")], _mend_buttons(turn), asks=NEW.line(":mend"))


def _step_named(turn: Turn) -> str | None:
    # From the last, so that "mandatory stations" isn't taken for the stations.
    return next((step for step in reversed(MENDABLE) if any_means(turn.words, f"step_{step}")), None)


def _mend_buttons(turn: Turn) -> list[Button]:
    return [_button(turn, step, f":{step}") for step in MENDABLE]


async def _read_back(turn: Turn, sketch: Sketch) -> Reply:
    say = turn.say
    if sketch.award:
        in_force = turn.core.actions.get(sketch.award)
        if not in_force or in_force.source != sketch.original:
            await sketches.forget(turn)
            return Reply([say("manage.changed_meanwhile", award=sketch.award)], [authoring.menu_button(say)])
        if sketch.source == sketch.original:
            return Reply([say("manage.discarded")], [authoring.menu_button(say, sketch.award)])
    try:
        draft = await _propose(turn, sketch)
    except BadAward as bad:
        mistakes = [f"• {text}" for text in mistake_texts(say, bad.mistakes)]
        return Reply([say("new.does_not_hold"), *mistakes], _mend_buttons(turn), asks=NEW.line(":mend"))
    buttons = [turn.button("confirm", NEW.line(":save", draft.tag, "yes")), _button(turn, "mend", ":mend")]
    if sketch.award:
        buttons.append(Button(say("new.button_drop_changes"), MANAGE.line("change", sketch.award)))
    return Reply(authoring.draft_lines(turn, draft), buttons, asks=NEW.line(":save", draft.tag))


async def _propose(turn: Turn, sketch: Sketch) -> Draft:
    if not sketch.award:
        table = editing.table_of(sketch.source)
        award = unused_id(table["title"], table["start"].year, await awards.taken_ids(turn.core))
        await sketch.edit(turn, editing.with_key, "id", award)
        await sketches.remember(turn, sketch)  # by this id it is known to be saved, should a crash follow the yes
    return await awards.propose(turn.core, turn.user, sketch.award, sketch.source.encode(), as_manager=True)


async def _save(turn: Turn, sketch: Sketch) -> Reply:
    """The answer to the reading back: a yes, or what is to be mended."""
    if not turn.words:
        return await _go_on(turn, sketch)
    tag = turn.words.pop(0)
    answer = yes_or_no(turn)
    if answer is False and not _step_named(turn):
        turn.words = []
    if not answer or _step_named(turn):
        return await _what_to_mend(turn, sketch)
    if not await awards.awaits(turn.core, turn.user, tag):  # it has expired, or he has mended something since
        return await _go_on(turn, sketch)
    reply = await authoring.confirm(turn.as_command(MANAGE.line(tag)))
    await sketches.forget(turn)
    return reply


def _saved_already(turn: Turn, action: Action) -> Reply:
    """For a yes that comes again, as after a crash."""
    return Reply([turn.say("manage.live", title=turn.title(action))], [authoring.menu_button(turn.say, action.id)])


def _button(turn: Turn, label: str, words: str) -> Button:
    return Button(turn.say(f"new.button_{label}"), NEW.line(words))


_MOVES: dict[str, Callable[[Turn, Sketch], Awaitable[Reply]]] = {
    "next": _go_on,
    "resume": _resume,
    "mend": _what_to_mend,
    "save": _save,
}
