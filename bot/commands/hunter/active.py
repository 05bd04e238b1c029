"""/active: who is on the air, then the plan."""

from datetime import date
from functools import partial

from bot.command_table import ACTIVE, WATCH
from bot.commands.base.turn import Turn
from bot.reply import Button, Heading, Line, Reply
from bot.views.chat.air_listing import AirListing
from bot.views.chat.status import time_left_text
from bot.views.rule_text.selectors import span_text
from bot.words import Words
from core.jobs.base.hosted_award import Action
from core.jobs.live import alerts, on_air
from core.jobs.standings.fresh import from_scores
from core.rules.model.award import Award
from core.rules.model.schedule import overlaps
from core.rules.planning.candidate_qsos import Gear

_MOST_AWARDS = 4


@ACTIVE.runs
async def active(turn: Turn) -> Reply:
    day = turn.take_day(without_year=True)
    named = turn.take_award(ACTIVE.line("{}", day))
    if named:
        actions = [named]
    elif day:
        actions = [action for action in turn.core.actions.values() if _runs_on(action, day)]
    else:
        actions = turn.core.running()
    if not actions:
        return _nothing_running(turn, day)
    lines: list[Line] = []
    for action in actions[:_MOST_AWARDS]:
        lines += ["", *await _award_lines(turn, action, day)]
    not_shown = actions[_MOST_AWARDS:]
    buttons = [Button(turn.title(action), ACTIVE.line(action.id, day)) for action in not_shown[:8]]
    if not day and any(action in turn.core.running() for action in actions):
        buttons += [turn.button("refresh", ACTIVE.line(named and named.id)), turn.button_to(WATCH, "on")]
    return Reply(lines, buttons)


def _runs_on(action: Action, day: date) -> bool:
    return overlaps((action.award.window,), action.award.span_of(day))


def _nothing_running(turn: Turn, day: date | None) -> Reply:
    say = turn.say
    if day:
        problem = say("air.nothing_on_day", day=say.day(day))
    else:
        problem = say("awards.nothing_running")
    known = list(turn.core.actions.values())[:6]
    example = date(2024, 6, 15)
    if known:
        latest = known[0].award
        example = latest.date_of(latest.start if latest.has_start else min(latest.end, turn.core.now()))
    buttons = [Button(turn.title(action), ACTIVE.line(action.id)) for action in known]
    return Reply([problem, say("air.ask_about_date", day=say.day(example))], buttons)


async def _award_lines(turn: Turn, action: Action, day: date | None) -> list[Line]:
    say = turn.say
    award = action.award
    now = turn.core.now()
    today = award.date_of(now)
    is_now = award.is_running(now) and day in (None, today)
    if is_now:
        day = today
    if day:
        during = award.span_of(day)
        when = say.day(day)
    else:
        during = award.window
        when = time_left_text(say, award, now)
    heading = Heading(f"{turn.title(action)} · {when}")
    if not overlaps((award.window,), during):
        return [heading, _not_that_day_text(say, award)]

    live, announced = await on_air.on_the_air(turn.core, action)
    listing = AirListing(say, action, now, during, is_now, live, announced)
    if not is_now or not await turn.calls():
        return [heading, *listing.lines(None, Gear())]
    gear = (await alerts.watch_of(turn.core, turn.user)).gear
    hunter = await turn.hunter(action, None)
    return [heading, *await from_scores(turn.core, action, hunter, partial(listing.lines_for_hunter, gear))]


def _not_that_day_text(say: Words, award: Award) -> str:
    if not (award.has_start and award.has_end):
        return say("air.not_that_day_but", when=span_text(say, award, award.window))
    first = say.day(award.date_of(award.start))
    last = say.day(award.date_of(award.end))
    return say("air.not_that_day", first=first, last=last)
