"""The command table as Discord's slash commands."""

import inspect
import re
from collections.abc import Awaitable, Callable, Coroutine, Sequence
from typing import Any

import discord
from discord import app_commands

from bot.command_table import Command, Option
from bot.commands.table import COMMANDS
from bot.words import Words, language_of, topic_of
from core.jobs.base.context import Core
from core.rules.loading.catalogue import awards_matching

_MOST_SUGGESTIONS = 25
_NAME_LIMIT = 100
_COMMAND_NAME = re.compile(r"[-\w]{1,32}")
OnCommand = Callable[[discord.Interaction, str, str, discord.Attachment | None], Awaitable[None]]


class Translator(app_commands.Translator):
    async def translate(self, string: app_commands.locale_str, locale: discord.Locale, context: Any) -> str | None:
        language = language_of(locale.value)
        if language == "en":
            return None
        if "key" in string.extras:
            return Words(language)(string.extras["key"])
        if context.location is app_commands.TranslationContextLocation.command_name:
            return _local_name(language, string.message)
        return None


def _local_name(language: str, command: str) -> str | None:
    """The first of the language's names for a command. Discord finds the command by its English name too."""
    names: str = topic_of(language, "names").get(command, "")
    first, _, _ = names.partition(",")
    if _COMMAND_NAME.fullmatch(first):
        return first.lower()
    return None


def _text(key: str) -> app_commands.locale_str:
    return app_commands.locale_str(Words("en")(key), key=key)


def slash_commands(core: Core, on_command: OnCommand) -> list[app_commands.Command[Any, ..., None]]:
    return [_slash_command(core, command, on_command) for command in COMMANDS.values()]


def _slash_command(core: Core, command: Command, on_command: OnCommand) -> app_commands.Command[Any, ..., None]:
    async def callback(interaction: discord.Interaction, **given: Any) -> None:
        words = [given[option.name] for option in command.options if option.name != "file" and given.get(option.name)]
        await on_command(interaction, command.name, " ".join(words), given.get("file"))

    async def suggest(interaction: discord.Interaction, typed: str) -> list[app_commands.Choice[str]]:
        return _suggested_awards(core, Words(language_of(interaction.locale.value)), typed)

    # discord.py learns a command's options from its callback's signature, and the rest from decorators.
    callback.__signature__ = _signature(command.options)  # type: ignore[attr-defined]
    descriptions = {option.name: _text(f"commands.option_{option.name}") for option in command.options}
    app_commands.describe(**descriptions)(callback)
    for option in command.options:
        if len(option.choices) > _MOST_SUGGESTIONS:  # Discord lists no more, so these are suggested as he types
            app_commands.autocomplete(**{option.name: _suggester(option.choices)})(callback)
        elif option.choices:
            choices = [app_commands.Choice(name=choice, value=choice) for choice in option.choices]
            app_commands.choices(**{option.name: choices})(callback)
        elif option.name == "award":
            app_commands.autocomplete(award=suggest)(callback)
    return app_commands.Command(name=command.name, description=_text(f"commands.{command.name}"), callback=callback)


def _suggester(
    choices: Sequence[str],
) -> Callable[[discord.Interaction, str], Coroutine[Any, Any, list[app_commands.Choice[str]]]]:
    async def suggest(interaction: discord.Interaction, typed: str) -> list[app_commands.Choice[str]]:
        fitting = [choice for choice in choices if typed.lower() in choice]
        return [app_commands.Choice(name=choice, value=choice) for choice in fitting[:_MOST_SUGGESTIONS]]

    return suggest


def _signature(options: tuple[Option, ...]) -> inspect.Signature:
    """The interaction, and then each option as a keyword that may be left out."""
    parameters = [
        inspect.Parameter("interaction", inspect.Parameter.POSITIONAL_OR_KEYWORD, annotation=discord.Interaction)
    ]
    for option in options:
        kind = discord.Attachment if option.name == "file" else str
        parameters.append(inspect.Parameter(option.name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind))
    return inspect.Signature(parameters)


def _suggested_awards(core: Core, say: Words, typed: str) -> list[app_commands.Choice[str]]:
    awards = (action.award for action in core.actions.values())
    found = awards_matching(awards, typed)[:_MOST_SUGGESTIONS]
    return [app_commands.Choice(name=say.choose(award.title)[:_NAME_LIMIT], value=award.id) for award in found]
