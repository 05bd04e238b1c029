"""/manage stats: how an action is going."""

from bot.command_table import MANAGE, RANKING
from bot.commands.base.turn import Turn
from bot.commands.organiser.menu import verb_button
from bot.reply import Button, File, Heading, Reply
from bot.views.chat.stats import stats_lines
from bot.views.pictures.stats_png import draw_stats
from core.jobs.base.hosted_award import Action
from core.jobs.organising.progress import ActionProgress, progress_of


async def stats(turn: Turn, action: Action) -> Reply:
    progress = await progress_of(turn.core, turn.user, action)
    lines = [Heading(turn.title(action)), *stats_lines(turn.say, action, progress)]
    reply = Reply(lines, _next_steps(turn, action, progress))
    if progress.activity.qsos and progress.now >= action.award.start:
        picture = await turn.core.workers.run(draw_stats, turn.say.language, action, progress)
        reply.file = File(f"{action.id}-stats.png", picture)
    return reply


def _next_steps(turn: Turn, action: Action, progress: ActionProgress) -> list[Button]:

    back = turn.button("back", MANAGE.line("menu", action.id))
    if progress.now < action.award.start:
        return [verb_button(turn, "operator", action), verb_button(turn, "roles", action), back]
    buttons = []
    if progress.scored:
        buttons += [turn.button_to(RANKING, action.id), verb_button(turn, "results", action)]
    if progress.activity.qsos:
        buttons.append(verb_button(turn, "logs", action))
    elif not action.final_at:
        buttons.append(verb_button(turn, "operator", action))
    if not action.final_at and (progress.quiet.without_qsos or progress.quiet.gone_quiet):
        buttons.append(verb_button(turn, "roles", action))  # whom to ask for a log
    return [*buttons, back]
