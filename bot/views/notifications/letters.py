"""The letters in the outbox, put into words when they are delivered. A kind such as live.logged names its topic."""

from collections.abc import Mapping

from bot.reply import Reply
from bot.views.notifications import live, notices, organising
from core.jobs.base.hosted_award import Action
from core.store.messages.outbox import Letter

_TOPICS = {"live": live.letter_reply, "organising": organising.letter_reply}


def letter_reply(letter: Letter, actions: Mapping[str, Action], now: int) -> Reply | None:
    """None if what it is about has since gone."""
    topic, _, _ = letter.kind.partition(".")
    return _TOPICS.get(topic, notices.letter_reply)(letter, actions, now)
