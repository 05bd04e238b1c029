"""Sentences in the reader's language, from locales/LANGUAGE/TOPIC.toml."""

import tomllib
from collections.abc import Iterable, Mapping
from datetime import date
from fractions import Fraction
from functools import cache, lru_cache
from pathlib import Path
from typing import Any

from core.radio.moments import datetime_of
from core.radio.qso import DAY
from core.refusal import Refusal

LOCALES = Path(__file__).with_name("locales")
_FOLDERS = {path.parent.name for path in LOCALES.glob("*/common.toml")}
LANGUAGES = ("en", *sorted(_FOLDERS - {"en"}))


def language_of(client: str | None) -> str:
    """The language for a client's tag, such as pl or en-US."""
    tag = (client or "")[:2].lower()
    if tag in LANGUAGES:
        return tag
    return "en"


@cache
def topic_of(language: str, topic: str) -> dict[str, Any]:
    return tomllib.loads((LOCALES / language / f"{topic}.toml").read_text(encoding="utf-8"))


@cache
def _message(language: str, key: str) -> Any:
    topic, name = key.split(".", 1)
    return topic_of(language, topic)[name]


@cache
def _plural_form(language: str, count: float) -> str:
    from babel import Locale  # slow to import, and many runs need no plural

    return Locale(language).plural_form(count)


@lru_cache(maxsize=1 << 10)
def _day_text(language: str, days_since_1970: int) -> str:
    """Cached, since a list of QSOs has the same day on line after line."""
    return datetime_of(days_since_1970 * DAY).strftime(_message(language, "common.day_format"))


class Words:
    """Call it with a key such as "status.earned" and the facts for its {placeholders}.

    A message that is a table of CLDR plural forms is chosen by the fact named `count`.
    """

    def __init__(self, language: str) -> None:
        self.language = language

    def __call__(self, key: str, /, **facts: Any) -> str:
        message = _message(self.language, key)
        if isinstance(message, dict):
            message = message.get(self._form_for(facts["count"]), message["other"])
        for name, fact in facts.items():
            if not isinstance(fact, str):
                facts[name] = self._show(fact)
        return str(message).format_map(facts)

    def _form_for(self, count: Fraction | float) -> str:
        if count == int(count):
            return _plural_form(self.language, int(count))
        return _plural_form(self.language, float(count))

    def _show(self, fact: object) -> object:
        if isinstance(fact, Fraction):
            return self.number(fact)
        if isinstance(fact, Refusal):
            return self.refusal(fact)
        if isinstance(fact, list | tuple):
            return ", ".join(map(str, fact))
        return fact

    def refusal(self, refusal: Refusal) -> str:
        return self(refusal.key, **refusal.facts)

    def choose(self, text: Mapping[str, str]) -> str:
        """The best of an award file's translations."""
        for language in (self.language, "en"):
            if text.get(language):
                return text[language]
        return next(iter(text.values()), "")

    def number(self, value: Fraction | int) -> str:
        """Exactly: 81, 9.1, or 10/3 where decimals would never end."""
        if value.denominator == 1 or 10**6 % value.denominator:
            return str(value)
        decimal = f"{float(value):.6f}".rstrip("0").rstrip(".")
        return decimal.replace(".", self("common.decimal_point"))

    def grouped(self, count: int) -> str:
        """With its thousands set apart."""
        return f"{count:,}".replace(",", self("common.thousands"))

    def listed(self, items: Iterable[str], joiner: str = "and") -> str:
        """A, B and C; or with the joiner "or"."""
        names = list(items)
        if len(names) < 2:
            return "".join(names)
        last = names.pop()
        conjunction = self(f"common.{joiner}")
        return f"{', '.join(names)} {conjunction} {last}"

    def day(self, when: int | date) -> str:
        """A date, or the UTC day of a time in seconds."""
        if isinstance(when, int):
            return _day_text(self.language, when // DAY)
        return when.strftime(self("common.day_format"))

    def days(self, first: int | date, last: int | date) -> str:
        """From one to the other, or just one if they are the same day."""
        return " – ".join(dict.fromkeys([self.day(first), self.day(last)]))

    def more(self, count: int) -> list[str]:
        """The last line of a list from which so many are left out, if any are."""
        if count <= 0:
            return []
        return [self("rules.more", count=count)]

    def moment(self, time: int) -> str:
        return f"{self.day(time)} {self.clock(time)}"

    def clock(self, time: int) -> str:
        hours, minutes = divmod(int(time % DAY) // 60, 60)
        return f"{hours:02}:{minutes:02}"
