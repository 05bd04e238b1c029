"""/next and /watch."""

import re
from functools import partial
from zoneinfo import available_timezones

from bot.command_table import ACTIVE, DIPLOMA, NEXT, QSOS, WATCH
from bot.commands.base.turn import Turn
from bot.commands.typed.words import home_zone_named
from bot.reply import Heading, Line, Reply
from bot.views.chat.advice import advice_lines, gear_text
from bot.views.chat.status import not_admitted_text, time_left_text
from bot.views.rule_text.conditions import goal_text
from bot.words import Words
from core.jobs.base.hosted_award import Action
from core.jobs.live import alerts
from core.jobs.people import own_results
from core.jobs.standings.fresh import from_scores
from core.jobs.standings.scores import official
from core.radio.bands import parse_band
from core.radio.modes import parse_mode
from core.refusal import Refusal
from core.rules.crosscheck.match_logs import Scores
from core.rules.engine.goals import goal_named
from core.rules.model.values import BAND_GROUPS
from core.rules.planning.candidate_qsos import Gear
from core.store.air.watches import Watch

_SPACE_IN_A_BAND = re.compile(r"(?<=[0-9]) (?=c?m\b)")  # as in "40 m"
_HOURS = re.compile(r"([01]?[0-9]|2[0-4])(?::([0-5][0-9]))?[-–]([01]?[0-9]|2[0-4])(?::([0-5][0-9]))?")


@NEXT.runs
async def next_steps(turn: Turn) -> Reply:
    say = turn.say
    call = turn.take_call()
    action = await turn.award(NEXT.line("{}", call), call)
    award = action.award
    hunter = await turn.hunter(action, call)
    heading = Heading(f"{hunter} · {turn.title(action)}")
    advice = await own_results.advice(turn.core, turn.user, action, hunter)
    if not award.admits(hunter):
        return Reply([heading, not_admitted_text(say, award, hunter)])
    goal = goal_named(award, hunter, advice.goal or "")
    if not goal:
        return await _nothing_left(turn, action, hunter, heading)
    now = turn.core.now()
    if now > award.end:
        return Reply([heading, say("air.next_over", ended=time_left_text(say, award, now))])
    reply = Reply([heading, *advice_lines(say, award, advice, goal_text(say, goal), now)])
    if advice.steps:
        reply.buttons = [turn.button_to(ACTIVE, action.id), turn.button_to(WATCH, "on")]
    return reply


async def _nothing_left(turn: Turn, action: Action, hunter: str, heading: Heading) -> Reply:
    if await from_scores(turn.core, action, hunter, partial(_has_earned_any, action)):
        return Reply([heading, turn.say("air.all_earned")], [turn.button_to(DIPLOMA, action.id, hunter)])
    return Reply([heading, turn.say("air.only_confirmation_left")], [turn.button_to(QSOS, action.id, hunter)])


def _has_earned_any(action: Action, scores: Scores) -> bool:
    return bool(official(action, scores).earned())


@WATCH.runs
async def watch(turn: Turn) -> Reply:
    say = turn.say
    current = await alerts.watch_of(turn.core, turn.user)
    switch = turn.take_meaning("on", "off")
    wanted = _read_watch(turn, current)._replace(alerts=switch != "off")
    await alerts.set_watch(turn.core, turn.user, wanted)
    if not wanted.alerts:
        return Reply([say("air.watch_off")], [turn.button_to(WATCH, "on")])
    lines: list[Line] = [
        say("air.watch_on"),
        gear_text(say, wanted.gear),
        _quiet_text(say, wanted),
        say("air.watch_how"),
    ]
    if not turn.request.chat.direct:
        lines.append(say("air.watch_in_private"))
    return Reply(lines, [turn.button("stop_alerts", WATCH.line("off"))])


def _quiet_text(say: Words, watch: Watch) -> str:
    start, end = watch.quiet
    if start == end:
        return say("air.no_quiet")
    return say("air.quiet", start=say.clock(start * 60), end=say.clock(end * 60), zone=watch.zone)


def _read_watch(turn: Turn, watch: Watch) -> Watch:
    """What is named replaces what was set, and the rest stays."""
    if turn.take_meaning("all"):
        watch = watch._replace(gear=Gear())
    if turn.take_meaning("quiet") and not any(map(_HOURS.fullmatch, turn.words)):
        raise Refusal("air.watch_unknown", word="quiet")
    if turn.take_meaning("always"):
        watch = watch._replace(quiet=(0, 0))
    if hours := turn.take(_HOURS.fullmatch):
        from_hour, from_minute, to_hour, to_minute = hours.groups(default="0")
        watch = watch._replace(quiet=(_minute_of_day(from_hour, from_minute), _minute_of_day(to_hour, to_minute)))
    return _with_gear_and_zone(watch, " ".join(turn.words))


def _minute_of_day(hour: str, minute: str) -> int:
    return int(hour) % 24 * 60 + int(minute)


def _with_gear_and_zone(watch: Watch, text: str) -> Watch:
    bands: list[str] = []
    modes: list[str] = []
    for word in _SPACE_IN_A_BAND.sub("", text).replace(",", " ").split():
        if group := BAND_GROUPS.get(word.upper()):
            bands += group
        elif band := parse_band(word):
            bands.append(band)
        elif mode := parse_mode(word):
            modes.append(mode)
        elif zone := _zone_named(word):
            watch = watch._replace(zone=zone)
        else:
            raise Refusal("air.watch_unknown", word=word[:30])
    gear = watch.gear
    if bands:
        gear = gear._replace(bands=tuple(dict.fromkeys(bands)))
    if modes:
        gear = gear._replace(modes=tuple(dict.fromkeys(modes)))
    return watch._replace(gear=gear)


def _zone_named(word: str) -> str | None:
    """Europe/Warsaw, or just Warsaw."""
    if zone := home_zone_named(word):
        return zone
    fitting = []
    for zone in available_timezones():
        city = zone.split("/")[-1]
        if word.lower() in (zone.lower(), city.lower()):
            fitting.append(zone)
    return min(fitting, key=len, default=None)
