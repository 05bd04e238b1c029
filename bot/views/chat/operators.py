"""An operator's own QSOs, and the diplomas that he earns by them."""

from bot.words import Words
from core.rules.engine.operators import OperatorScore


def operator_lines(say: Words, score: OperatorScore | None, *, command: bool = True) -> list[str]:
    """With `command`, an earned diploma is followed by the chat's command for it."""
    if score is None:
        return []
    lines = [say("status.as_operator", count=score.qsos)]
    for goal in score.goals:
        title = say.choose(goal.title)
        if goal.met_at is None:
            lines.append(say("status.operator_to_go", title=title, have=goal.qsos, want=goal.required))
        elif command:
            lines.append(say("status.operator_earned", title=title, day=say.day(goal.met_at)))
        else:
            lines.append(say("site.operator_earned", title=title, day=say.day(goal.met_at)))
    return lines
