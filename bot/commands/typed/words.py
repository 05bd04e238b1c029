"""What a typed word means, in any of the bot's languages. The words are in locales/LANGUAGE/typed.toml."""

from functools import cache

from bot.words import LANGUAGES, Words, topic_of
from core.rules.model.exchange import fold


@cache
def _words_for(language: str, meaning: str) -> list[str]:
    return fold(Words(language)(f"typed.{meaning}")).split()


def meaning_of(word: str, *meanings: str) -> str | None:
    """Which of these meanings the word has, if any."""
    for meaning in meanings:
        if any(fold(word) in _words_for(language, meaning) for language in LANGUAGES):
            return meaning
    return None


def home_zone_named(word: str) -> str | None:
    """The time zone that some language has this word of its own for."""
    for language in LANGUAGES:
        if fold(word) in _words_for(language, "home_zone_names"):
            return Words(language)("typed.home_zone")
    return None


@cache
def _stems(meaning: str) -> list[str]:
    return [stem for language in LANGUAGES for stem in fold(topic_of(language, "answers")[meaning]).split()]


def means(word: str, meaning: str) -> bool:
    """Whether a word is among those of this key in any language's answers.toml."""
    word = fold(word).strip(".,:;!")
    return any(_fits(word, stem) for stem in _stems(meaning))


def _fits(word: str, stem: str) -> bool:
    if stem.endswith("*"):
        return word.startswith(stem.removesuffix("*"))
    return word == stem


def any_means(words: list[str], meaning: str) -> bool:
    return any(means(word, meaning) for word in words)
