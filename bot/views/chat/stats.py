"""How an action is going, in a few lines."""

from collections.abc import Sequence

from bot.reply import Line
from bot.words import Words
from core.jobs.base.hosted_award import Action
from core.jobs.organising.progress import ActionProgress
from core.jobs.organising.quiet_stations import HOUR, QuietStations
from core.radio.qso import DAY
from core.rules.model.award import Award

_MOST_CALLS = 8
_MOST_QUIET = 5


def stats_lines(say: Words, action: Action, progress: ActionProgress) -> list[Line]:
    award = action.award
    if progress.now < award.start:
        return [say("stats.not_begun", day=say.day(award.date_of(award.start)))]
    lines: list[Line] = [*_activity_lines(say, award, progress)]
    if progress.scored:
        lines += ["", *_earned_lines(say, progress), _short_line(say, award, progress)]
    if station_lines := _station_lines(say, award, progress):
        lines += ["", *station_lines]
    return lines


def _counted(say: Words, key: str, count: int) -> str:
    return say(key, count=count, number=say.grouped(count))


def _activity_lines(say: Words, award: Award, progress: ActionProgress) -> list[str]:
    activity = progress.activity
    if not activity.qsos:
        lines = [say("stats.no_qsos")]
        if progress.scored:
            lines.append(say("stats.by_own_logs", number=say.grouped(progress.scored)))
        return lines
    totals = say(
        "stats.totals",
        qsos=_counted(say, "stats.qsos", activity.qsos),
        hunters=_counted(say, "stats.hunters", activity.hunters),
        countries=_counted(say, "stats.countries", activity.countries),
    )
    lines = [totals]
    if award.is_running(progress.now) and len(activity.by_day) > 1:
        today = activity.by_day.get(award.date_of(progress.now), 0)
        if today:
            lines.append(say("stats.today", qsos=_counted(say, "stats.qsos", today)))
    return lines


def _earned_lines(say: Words, progress: ActionProgress) -> list[str]:
    earned = progress.earned
    if earned.hunters:
        lines = [_counted(say, "stats.earned", earned.hunters)]
    else:
        lines = [say("stats.none_earned")]
    if earned.unconfirmed:
        lines.append(_counted(say, "stats.unconfirmed", earned.unconfirmed))
    return lines


def _short_line(say: Words, award: Award, progress: ActionProgress) -> str:
    short = progress.short
    if progress.now > award.end:
        label = say("stats.ended_short")
    else:
        label = say("stats.short")
    if not short.hunters and short.is_complete:
        return say("stats.short_nobody", label=label)
    if not short.hunters:
        return say("stats.short_unknown", label=label)
    number = say.grouped(len(short.hunters))
    if not short.is_complete:
        number = say("stats.at_least", number=number)
    return say("stats.short_hunters", label=label, number=number, calls=_some_of(say, short.hunters, _MOST_CALLS))


def _station_lines(say: Words, award: Award, progress: ActionProgress) -> list[str]:
    quiet = progress.quiet
    lines = []
    if quiet.without_qsos:
        lines.append("⚠ " + say("stats.no_log", stations=_some_of(say, quiet.without_qsos, _MOST_CALLS)))
    if quiet.gone_quiet:
        stations = [_with_last_qso(say, award, quiet, station) for station in quiet.gone_quiet]
        listed = _some_of(say, stations, _MOST_QUIET)
        lines.append("⚠ " + say("stats.quiet", time=_silence_text(say, quiet), stations=listed))
    if not lines and progress.activity.qsos and award.is_running(progress.now):
        lines.append(say("stats.none_quiet", time=_silence_text(say, quiet)))
    return lines


def _with_last_qso(say: Words, award: Award, quiet: QuietStations, station: str) -> str:
    time = quiet.gone_quiet[station]
    if quiet.after < DAY:
        return say("stats.since", station=station, when=f"{say.clock(time)} UTC")
    return say("stats.since", station=station, when=say.day(award.date_of(time)))


def _silence_text(say: Words, quiet: QuietStations) -> str:
    if quiet.after <= DAY:
        return say("stats.hours", count=quiet.after // HOUR)
    return say("stats.days", count=quiet.after // DAY)


def _some_of(say: Words, items: Sequence[str], most: int) -> str:
    shown = ", ".join(items[:most])
    if len(items) <= most:
        return shown
    return say("stats.and_more", shown=shown, number=say.grouped(len(items) - most))
