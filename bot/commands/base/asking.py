"""Asking before an act that is hard to take back, and reading the words of an answer."""

from bot.commands.base.turn import Ask, NotAnAnswer, Turn
from bot.commands.typed.words import means
from bot.reply import Button, Line, Reply

# A button or a question puts this word into its command, so that the act is asked about. Typed whole, it is just done.
ASK_FIRST = "?"
_LONGEST_YES = 2  # words


def ask_first(turn: Turn, command: str, question: list[Line], label: str, *, always: bool = False) -> None:
    """Return if the act may go ahead, and else end the turn with the question. `label` is for the yes button."""
    was_asked = turn.take_word(ASK_FIRST)
    answer = yes_or_no(turn)
    if answer is True:
        return
    if answer is False:
        raise Ask(Reply([turn.say("manage.discarded")]))
    if was_asked and turn.words:
        raise NotAnAnswer
    if was_asked or always:
        raise Ask(Reply(question, [Button(label, f"{command} yes")], asks=f"{command} {ASK_FIRST}"))


def yes_or_no(turn: Turn) -> bool | None:
    """By the first word that is left: "no, not yet" is a no. A yes must be short, as "ok, but first…" is none."""
    first = next(iter(turn.words), "")
    if means(first, "yes") and len(turn.words) <= _LONGEST_YES:
        return True
    if means(first, "no"):
        return False
    return None
