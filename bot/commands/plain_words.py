"""What a message that is no command is meant as."""

import re
from dataclasses import replace
from difflib import get_close_matches

from bot.command_table import CALL, HELLO, HELP, JOIN, LINK, QSO, STATUS, UNDO, UPLOAD, VERIFY
from bot.commands.base.asking import ask_yes_or_no
from bot.commands.base.turn import Turn
from bot.commands.hunter import paper_log
from bot.commands.table import COMMANDS, command_called
from bot.commands.typed import intents
from bot.commands.typed.days import days_in
from bot.commands.typed.words import meaning_of
from bot.reply import Button, Reply
from bot.request import Attachment
from core.jobs.people.first_owner import CODE_LENGTH
from core.radio.bands import parse_band
from core.radio.callsigns import is_applicant, normalise
from core.radio.modes import parse_mode
from core.radio.moments import utc_date
from core.rules.loading.recognising import looks_like_award

_CODE = "[2-9A-HJKMNP-Z]"
# In a forwarded invitation the code stands after its command, or in a link. A code alone is known by its length.
_CODES = {
    JOIN: re.compile(rf"(?:/join\s+|start=j_|^)({_CODE}{{10}}|{_CODE}{{{CODE_LENGTH}}})(?!\w)"),
    LINK: re.compile(rf"(?:/link\s+|^)({_CODE}{{8}})$"),
    VERIFY: re.compile(rf"(?:start=v_|(?<![\w-])(?={_CODE}{{5}}-))({_CODE}{{5}}-?{_CODE}{{5}})(?![\w-])"),
}


def interpret(turn: Turn) -> Turn | Reply:
    """The turn as the command that it stands for, or else what to answer."""
    text = turn.request.text.strip()
    if looks_like_award(text):
        return _as_file(turn, "award.toml", text)
    if paper_log.looks_like_qsos(text) and intents.command_asked_for(text) not in ("edit", "qrv"):
        return turn.as_command(QSO.line(paper_log.SHOW_FIRST, text))
    if len(turn.words) == 1 and is_applicant(call := normalise(text.strip(".!?"))):
        return _is_it_his(turn, call)
    for command, pattern in _CODES.items():
        if found := pattern.search(text):
            return turn.as_command(command.line(found[1]))
    return _as_question(turn, text)


def _is_it_his(turn: Turn, call: str) -> Reply:
    buttons = [Button(turn.say("buttons.i_am", call=call), CALL.line(call)), turn.button_to(STATUS, call)]
    return Reply([turn.say("errors.lone_call", call=call)], buttons)


def _as_question(turn: Turn, text: str) -> Turn | Reply:
    name = intents.command_asked_for(text)
    command = command_called(text.strip(".!?").lower())
    if command and command is not HELLO:
        name = command.name
    if name == "thanks":
        return Reply([turn.say("chat.welcome_back")])
    if name == "local_time":
        return Reply([turn.say("chat.local_time")])
    if name == "start" and (calls := _arguments(turn, "call")):
        return _is_it_his(turn, normalise(calls[0]))
    if not name:
        return Reply([turn.say("errors.only_commands")], guesses(turn, next(iter(turn.words), "")))
    if name == "undo":  # too much to do on a guess
        return ask_yes_or_no(UNDO.line(), [turn.say("chat.really_undo")], [turn.button_to(UNDO)])
    return turn.as_command(" ".join([name, *_arguments(turn, name)]))


def _arguments(turn: Turn, name: str) -> list[str]:
    """The call, the day or the award that a question names, where its command takes such."""
    command = COMMANDS.get(name)
    if not command or name == "manage":  # that one asks for all that it needs
        return []
    options = {option.name for option in command.options}
    id_parts = {part for award in turn.core.actions for part in (award, *award.split("-")) if not part.isdecimal()}
    words = [word.strip(".,!?") for word in turn.words]
    today = utc_date(turn.core.now())
    in_a_day = {word for typed in days_in(words, today, today) for word in words[typed.at]}
    arguments = []
    for word in words:
        is_call = "call" in options and is_applicant(normalise(word))
        is_day = "date" in options and word in in_a_day
        is_on_air = name == "qrv" and (parse_band(word) or parse_mode(word))
        is_for_this = is_on_air or (name == "edit" and meaning_of(word, "last"))
        if is_call or is_day or is_for_this or ("award" in options and word.lower() in id_parts):
            arguments.append(word)
    return arguments


def _as_file(turn: Turn, name: str, text: str) -> Turn:
    data = text.encode(errors="replace")

    async def read() -> bytes:
        return data

    upload = turn.as_command(UPLOAD.name)
    return replace(upload, request=replace(upload.request, file=Attachment(name, len(data), read)))


def guesses(turn: Turn, typed: str) -> list[Button]:
    """The command of which a word may be a slip, and help."""
    buttons = []
    for name in get_close_matches(typed[:30].lower(), [*COMMANDS, *intents.all_names()], n=1, cutoff=0.7):
        command = command_called(name)
        if command and command.suggested:
            buttons.append(Button(f"/{command.name}", command.line()))
    return [*buttons, turn.button_to(HELP)]
