"""What is wrong or doubtful in an award file."""

from collections.abc import Sequence

from bot.words import Words
from core.rules.model.errors import Mistake

_MOST = 10


def mistake_texts(say: Words, mistakes: Sequence[Mistake]) -> list[str]:
    texts = []
    for mistake in mistakes:
        text = say.refusal(mistake.what)
        if mistake.where:
            text = f"{mistake.where}: {text}"
        texts.append(text)
    return list(dict.fromkeys(texts))[:_MOST]
