"""Each step: how it asks its question, and how it takes the answer and says what it understood."""

from calendar import monthrange
from collections.abc import Awaitable, Callable, Mapping
from datetime import date, datetime, timedelta
from fractions import Fraction
from functools import partial
from math import ceil
from typing import NamedTuple

from bot.commands.award_editor.sketch import Sketch, today
from bot.commands.base.asking import Choice, yes_or_no
from bot.commands.base.turn import Turn
from bot.commands.typed.dates import read_dates
from bot.commands.typed.points import calls_in, numbers_in, read_stations, read_threshold
from bot.commands.typed.words import any_means, means
from bot.reply import Copyable, Line
from bot.views.rule_text.selectors import region_text
from bot.words import Words
from core.refusal import Refusal
from core.rules.loading import editing
from core.rules.loading.editing import Threshold
from core.rules.model.stations import MAX_CALLS
from core.rules.model.values import Number

_LONGEST_TITLE = 120
_MOST_CALL_BUTTONS = 6
_USUAL_POINTS = (1, 5, 10, 20)
# Dates without a year: a new award may just have ended, and an existing one is moved by less than half a year.
_JUST_ENDED = timedelta(days=30)
_HALF_A_YEAR = timedelta(days=182)
_SHARES_ABROAD = (Fraction(3, 5), Fraction(2, 5))  # of the home threshold, as many regulations have it
_REPEATS = {"band_mode": "band mode", "band": "band", "day": "band mode day", "once": "once"}
_ASPECTS = ("band", "mode", "day")


class Question(NamedTuple):
    lines: list[Line]
    choices: tuple[Choice, ...] = ()


class Step(NamedTuple):
    ask: Callable[[Turn, Sketch], Question]
    take: Callable[[Turn, Sketch], Awaitable[str]]


def _ask_name(turn: Turn, sketch: Sketch) -> Question:
    return Question([turn.say("new.ask_name")])


async def _take_name(turn: Turn, sketch: Sketch) -> str:
    printable = (character if character.isprintable() else " " for character in turn.request.text)
    title = " ".join("".join(printable).split())
    if title[:1] in '"„“' and title[-1:] in '"”“' and not set(title[1:-1]) & set('"„“”'):
        title = title[1:-1].strip()
    if not 0 < len(title) <= _LONGEST_TITLE:
        raise Refusal("new.bad_name", most=_LONGEST_TITLE)
    if sketch.award:
        await sketch.edit(turn, editing.with_title, title, turn.say.language)
    else:
        await sketch.edit(turn, editing.with_title, title)
    return title


def _ask_dates(turn: Turn, sketch: Sketch) -> Question:
    say = turn.say
    lines: list[Line] = [say("new.ask_dates")]
    if sketch.is_answered("dates"):
        return Question([*lines, say("new.now", answer=_dates_text(say, sketch))])
    now = today(turn)
    next_month = _end_of_month(now) + timedelta(days=1)
    spans = [(now, now + timedelta(days=13)), (next_month, _end_of_month(next_month))]
    choices = [Choice(say.days(start, end), f"{start} - {end}") for start, end in spans]
    return Question(lines, tuple(choices))


def _end_of_month(day: date) -> date:
    _, last = monthrange(day.year, day.month)
    return day.replace(day=last)


async def _take_dates(turn: Turn, sketch: Sketch) -> str:
    now = today(turn)
    earliest = now - _JUST_ENDED
    action = turn.core.actions.get(sketch.award)
    if action and action.award.has_end:
        earliest = action.award.date_of(action.award.end) - _HALF_A_YEAR
    start, end = read_dates(turn.request.text, now, earliest)
    if not sketch.is_answered("dates"):
        if not end:
            raise Refusal("new.needs_end")
        start = start or now
    await sketch.edit(turn, editing.with_dates, start, end)
    return _dates_text(turn.say, sketch)


def _dates_text(say: Words, sketch: Sketch) -> str:
    table = editing.table_of(sketch.source)
    return " – ".join(_date_text(say, table.get(key, "…")) for key in ("start", "end"))


def _date_text(say: Words, written: object) -> str:
    if isinstance(written, datetime):
        return f"{say.day(written)} {written:%H:%M}"
    if isinstance(written, date):
        return say.day(written)
    return str(written)


def _ask_stations(turn: Turn, sketch: Sketch) -> Question:
    points = editing.points_in(sketch.source)
    if not points:
        return Question([turn.say("new.ask_stations")])
    return Question([turn.say("new.ask_stations_again"), Copyable(_points_text(turn.say, points))])


async def _take_stations(turn: Turn, sketch: Sketch) -> str:
    """A whole list, or a change to the present one."""
    text = turn.request.text
    points = editing.points_in(sketch.source)
    listed: dict[str, Number | None] = {}
    if means(turn.words[0], "remove"):
        points = _without(points, calls_in(text))
    else:
        listed = read_stations(text, list(points))
        if _is_a_whole_list(turn, len(listed), len(points)):
            points = {}
    sketch.unpriced = [call for call, value in listed.items() if value is None]
    for call, value in listed.items():
        if value is None:
            points.setdefault(call, 1)  # until he is asked
        else:
            points[call] = value
    if len(points) > MAX_CALLS:
        raise Refusal("check.too_many", most=MAX_CALLS)
    await sketch.edit(turn, editing.with_points, points)
    if sketch.unpriced:
        return turn.say("new.stations", count=len(points))
    return _points_text(turn.say, points)


def _is_a_whole_list(turn: Turn, named: int, present: int) -> bool:
    """Who names a few stations of many means to change those, and not to drop the others."""
    if means(turn.words[0], "add") or turn.request.text.startswith("+"):
        return False
    return means(turn.words[0], "only_these") or named > present / 2


def _without(points: Mapping[str, Number], calls: list[str]) -> dict[str, Number]:
    _require_listed(calls, points)
    left = {call: value for call, value in points.items() if call not in calls}
    if not calls or not left:
        raise Refusal("new.no_stations")
    return left


def _require_listed(calls: list[str], points: Mapping[str, Number]) -> None:
    if unknown := [call for call in calls if call not in points]:
        raise Refusal("new.not_listed", stations=unknown[:10])


def _points_text(say: Words, points: Mapping[str, Number]) -> str:
    """In a form that can be mended and sent back."""
    lines = []
    for value in dict.fromkeys(points.values()):
        calls = [call for call in points if points[call] == value]
        lines.append(f"{', '.join(calls)} – {say('common.points', count=value)}")
    return "\n".join(lines)


def _ask_points(turn: Turn, sketch: Sketch) -> Question:
    choices = [Choice(turn.say("common.points", count=value), str(value)) for value in _USUAL_POINTS]
    return Question([turn.say("new.ask_points", stations=sketch.unpriced[:40])], tuple(choices))


async def _take_points(turn: Turn, sketch: Sketch) -> str:
    points = editing.points_in(sketch.source)
    numbers = numbers_in(turn.request.text)
    if calls_in(turn.request.text):  # he tells them station by station after all
        listed = read_stations(turn.request.text, sketch.unpriced)
        told = {call: value for call, value in listed.items() if value is not None}
    elif len(numbers) == 1:
        told = dict.fromkeys(sketch.unpriced, numbers[0])
    else:
        raise Refusal("new.bad_points")
    await sketch.edit(turn, editing.with_points, points | told)
    sketch.unpriced = [call for call in sketch.unpriced if call not in told]
    if sketch.unpriced:
        return _points_text(turn.say, told)
    return _points_text(turn.say, points | told)


def _ask_threshold(turn: Turn, sketch: Sketch) -> Question:
    say = turn.say
    present = editing.threshold_in(sketch.source)
    if sketch.is_answered("threshold"):
        return Question([say("new.ask_threshold"), say("new.now", answer=_threshold_text(say, present))])
    total = ceil(sum(editing.points_in(sketch.source).values())) or 1
    figures = [total, *(_rounded(total * share) for share in _SHARES_ABROAD)]
    by_region: Threshold = dict(zip(editing.regions_in(sketch.source), figures, strict=True))
    choices = [
        Choice(_threshold_text(say, total), str(total)),
        Choice(_threshold_text(say, by_region), " ".join(map(str, figures))),
    ]
    return Question([say("new.ask_threshold"), say("new.one_of_each", count=total)], tuple(choices))


def _rounded(figure: Fraction) -> int:
    if figure < 10:
        return ceil(figure)
    return round(figure / 5) * 5


async def _take_threshold(turn: Turn, sketch: Sketch) -> str:
    threshold = read_threshold(turn.request.text, editing.regions_in(sketch.source))
    await sketch.edit(turn, editing.with_threshold, threshold)
    return _threshold_text(turn.say, threshold)


def _threshold_text(say: Words, threshold: Threshold) -> str:
    if isinstance(threshold, dict):
        return ", ".join(f"{region_text(say, region)} {say.number(figure)}" for region, figure in threshold.items())
    return say("new.for_everyone", points=say("common.points", count=threshold))


def _ask_mandatory(turn: Turn, sketch: Sketch) -> Question:
    say = turn.say
    lines: list[Line] = [say("new.ask_mandatory")]
    present = editing.mandatory_in(sketch.source)
    if sketch.is_answered("mandatory"):
        lines.append(say("new.now", answer=_mandatory_text(say, present)))
    calls = _exact_calls(sketch)
    choices = [Choice(say("new.button_none"), "none")]
    choices += [Choice(call, call) for call in calls[:_MOST_CALL_BUTTONS]]
    if len(calls) > 1:
        choices.append(Choice(say("new.button_all"), "all"))
    return Question(lines, tuple(choices))


def _exact_calls(sketch: Sketch) -> list[str]:
    """The most valuable first. A pattern can't be mandatory."""
    points = editing.points_in(sketch.source)
    calls = [call for call in points if not set(call) & set("*?")]
    return sorted(calls, key=lambda call: -points[call])


async def _take_mandatory(turn: Turn, sketch: Sketch) -> str:
    named = calls_in(turn.request.text)
    _require_listed(named, dict.fromkeys(_exact_calls(sketch), 0))
    if any_means(turn.words, "all"):  # with calls, it is "all but these"
        calls = [call for call in _exact_calls(sketch) if call not in named or not any_means(turn.words, "except")]
    elif named or any_means(turn.words, "none") or turn.request.text == "-":
        calls = named
    else:
        raise Refusal("new.bad_mandatory")
    await sketch.edit(turn, editing.with_mandatory, calls)
    return _mandatory_text(turn.say, calls)


def _mandatory_text(say: Words, calls: list[str]) -> str:
    if calls:
        return say("new.mandatory", stations=calls)
    return say("new.no_mandatory")


def _ask_repeats(turn: Turn, sketch: Sketch) -> Question:
    editing.repeat_in(sketch.source)  # it refuses rules that these choices would flatten
    choices = [Choice(turn.say(f"new.button_repeat_{name}"), answer) for name, answer in _REPEATS.items()]
    return Question([turn.say("new.ask_repeats")], tuple(choices))


async def _take_repeats(turn: Turn, sketch: Sketch) -> str:
    editing.repeat_in(sketch.source)
    words = turn.request.text.replace("/", " ").split()
    aspects = [aspect for aspect in _ASPECTS if any_means(words, aspect)]
    if aspects:
        await sketch.edit(turn, editing.with_key, "repeat", aspects)
    elif any_means(words, "always"):
        await sketch.edit(turn, editing.with_key, "repeat", "always")
    elif any_means(words, "once") or yes_or_no(turn) is False:
        await sketch.edit(turn, editing.with_key, "repeat", "once")
    else:
        raise Refusal("new.bad_repeats")
    return ""  # the rules are read back next


def _ask_switch(key: str, turn: Turn, sketch: Sketch) -> Question:
    choices = [Choice(turn.say(f"new.button_{key}_{answer}"), answer) for answer in ("yes", "no")]
    return Question([turn.say(f"new.ask_{key}")], tuple(choices))


async def _take_switch(key: str, turn: Turn, sketch: Sketch) -> str:
    answer = yes_or_no(turn)
    if answer is None:
        raise Refusal("new.yes_or_no")
    await sketch.edit(turn, editing.with_key, key, answer)
    return ""


STEPS = {
    "name": Step(_ask_name, _take_name),
    "dates": Step(_ask_dates, _take_dates),
    "stations": Step(_ask_stations, _take_stations),
    "points": Step(_ask_points, _take_points),
    "threshold": Step(_ask_threshold, _take_threshold),
    "mandatory": Step(_ask_mandatory, _take_mandatory),
    "repeats": Step(_ask_repeats, _take_repeats),
    "confirmation": Step(partial(_ask_switch, "confirmation"), partial(_take_switch, "confirmation")),
    "listeners": Step(partial(_ask_switch, "listeners"), partial(_take_switch, "listeners")),
}
USUAL = ("name", "dates", "stations", "threshold", "mandatory", "repeats")  # what a new award is asked
FOR_A_COPY = ("name", "dates")
MENDABLE = (*USUAL, "confirmation", "listeners")
