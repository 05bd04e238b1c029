"""Which command a name or a question in plain words stands for, in any of the bot's languages.

The names are in locales/LANGUAGE/names.toml, and the questions in questions.toml.
"""

import re
from collections.abc import Iterator
from functools import cache

from bot.command_table import ROWS, Command
from bot.commands.typed.words import fits
from bot.words import LANGUAGES, topic_of
from core.rules.model.exchange import fold

_LONGEST_QUESTION = 12  # words; in a longer text a keyword is probably there by chance


def _entries(topic: str) -> Iterator[tuple[str, str]]:
    """Each command with each of its comma-separated entries."""
    for language in LANGUAGES:
        for command, entries in topic_of(language, topic).items():
            for entry in filter(str.strip, fold(entries).split(",")):
                yield command, entry.strip()


@cache
def _commands_by_name() -> dict[str, str]:
    return {name: command for command, name in _entries("names")}


def command_named(word: str) -> str | None:
    return _commands_by_name().get(fold(word))


def command_called(name: str) -> Command | None:
    """By its own name, or by one that a language has for it."""
    return ROWS.get(name) or ROWS.get(command_named(name) or "")


def all_names() -> list[str]:
    return list(_commands_by_name())


def command_asked_for(text: str) -> str | None:
    """The command whose longest phrase the text has. The first one listed wins a tie."""
    words = re.findall(r"\w+", fold(text))
    if len(words) > _LONGEST_QUESTION:
        return None
    best = None
    best_length = 0
    for command, phrase in _entries("questions"):
        stems = phrase.split()
        if len(stems) > best_length and all(any(fits(word, stem) for word in words) for stem in stems):
            best = command
            best_length = len(stems)
    return best
