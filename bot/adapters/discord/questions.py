"""Questions on a server, where the bot can't read messages: an Answer button, and the form that it opens.

The button and the form both name their question, so they work after a restart, and never answer a later one.
"""

from collections.abc import Mapping
from dataclasses import replace
from hashlib import sha256
from typing import Any

import discord

from bot.reply import Button, CommandLine, Reply
from bot.request import Request
from bot.words import Words

_ANSWER = "?"  # begins the command of an Answer button
_LONGEST_ANSWER = 4000  # Discord's limit


def answer_command(asks: str) -> CommandLine:
    return CommandLine(_ANSWER + sha256(asks.encode(errors="replace")).hexdigest()[:12])


def opens_form(command: str) -> bool:
    return command.startswith(_ANSWER)


def needs_form(reply: Reply) -> bool:
    """An offer does too if it has no buttons, since there is then no other way to take it up."""
    return bool(reply.asks) and not (reply.may_ignore and reply.buttons)


def with_way_to_answer(say: Words, request: Request, reply: Reply) -> Reply:
    lines = list(reply.lines)
    if reply.wants_file:
        lines.append(say("platforms.file_by_upload"))
    if not request.ephemeral:
        lines.append(say("platforms.question_for", name=request.visitor.name))
    answer = Button(say("platforms.answer"), answer_command(reply.asks))
    return replace(reply, lines=lines, buttons=[answer, *reply.buttons])


def form_for(say: Words, command: str, question: discord.Message | None) -> discord.ui.Modal:
    """It repeats the question, which it hides on a phone."""
    form = discord.ui.Modal(title=say("platforms.answer_title"), custom_id=command)
    if question and question.content:
        form.add_item(discord.ui.TextDisplay(question.content))
    box: discord.ui.TextInput[discord.ui.Modal] = discord.ui.TextInput(
        custom_id="answer", style=discord.TextStyle.paragraph, max_length=_LONGEST_ANSWER
    )
    form.add_item(discord.ui.Label(text=say("platforms.answer_label"), component=box))
    form.stop()  # the client passes on every submission, so discord.py need not keep the form
    return form


def text_in(submitted: Mapping[str, Any]) -> str:
    """What was typed into a form. The box comes inside its label."""
    boxes = [part["component"] for part in submitted["components"] if "component" in part]
    return "".join(box["value"] for box in boxes).strip()
