"""The letters whose kind begins with "live.": a QSO that has just been logged, and a record that can't be used."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from bot.command_table import LIVE, STATUS
from bot.reply import Button, Line, Reply
from bot.words import Words
from core.jobs.base.hosted_award import Action
from core.refusal import Refusal
from core.store.messages.outbox import Letter

Facts = dict[str, Any]
# How a letter begins if nothing was refused, by its reason.
_WARNINGS = {
    "live.early": "live.check_qso",
    "live.not_found": "live.check_change",
    "live.results_final": "live.check_change",
}


def letter_reply(letter: Letter, actions: Mapping[str, Action], now: int) -> Reply | None:
    say = Words(letter.language)
    if letter.kind == "live.unusable":
        return _unusable(say, letter.facts)
    action = actions.get(letter.facts["award"])
    if not action:
        return None
    return _logged(say, action, letter.facts)


def _unusable(say: Words, facts: Facts) -> Reply:
    cause = Refusal(facts["reason"], **facts["facts"])
    moment = say.moment(facts["at"])
    if opening := _WARNINGS.get(cause.key):
        return Reply([say(opening, moment=moment, call=facts["call"]), say.refusal(cause), say("live.not_each")])
    if facts["call"]:
        what = say("live.unusable_qso", moment=moment, call=facts["call"])
    else:
        what = say("live.unusable", moment=moment)
    return Reply([what, say.refusal(cause), say("live.told_once")])


def _logged(say: Words, action: Action, facts: Facts) -> Reply:
    texts = [_qso_text(say, qso) for qso in facts["qsos"]]
    if facts["more"]:
        texts.append(say("live.and_more", count=facts["more"]))
    total = _total_text(say, Fraction(facts["points"]), Fraction(facts["aim"]))
    if total and len(texts) == 1:
        texts[0] += f", {total}"
    elif total:
        texts.append(say("live.in_all", total=total))
    lines: list[Line] = [*texts, f"{facts['hunter']} · {say.choose(action.award.title)}"]
    score = Button(say("buttons.status"), STATUS.line(action.id, facts["hunter"]))
    return Reply(lines, [score, Button(say("live.button_messages_off"), LIVE.line("messages", "off"))])


def _qso_text(say: Words, qso: Facts) -> str:
    key = "live.you_logged"
    if qso["by_station"]:
        key = "live.logged"
    return say(key, station=qso["station"], band=qso["band"], mode=qso["mode"], worth=_worth_text(say, qso))


def _worth_text(say: Words, qso: Facts) -> str:
    if not qso["valid"]:
        return say("live.does_not_count")
    if qso["had_counted"]:
        return say("live.confirmed")
    if points := Fraction(qso["points"]):
        return f"+{say.number(points)}"
    if qso["fills_condition"]:
        return say("air.needed")
    return say("live.adds_nothing")


def _total_text(say: Words, points: Fraction, aim: Fraction) -> str:
    """Empty in an award that has no points."""
    if aim and points <= aim:
        return say("live.of", points=points, aim=aim)
    if points:
        return say("common.points", count=points)
    return ""
