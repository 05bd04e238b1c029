"""Stations on the air and in the plan."""

from bot.views.rule_text.aspects import aspects_text
from bot.views.rule_text.selectors import spans_text
from bot.words import Words
from core.radio.spots import Activity
from core.rules.model.award import Award
from core.rules.model.schedule import Planned
from core.rules.planning.next_qso import Benefit


def where_text(say: Words, award: Award, station: str, code: str) -> str:
    """The field location if there is one, else the station's town, else nothing."""
    place = award.places.get(code)
    if place:
        return f"{say.choose(place.name)} ({_joined(', ', code, place.pga)})"
    home = award.stations.get(station)
    if home:
        return _joined(" ", say.choose(home.town or {}), _in_brackets(home.pga))
    return ""


def khz_text(khz: float) -> str:
    return f"{khz:.1f}".removesuffix(".0")


def activity_text(say: Words, award: Award, activity: Activity) -> str:
    where = where_text(say, award, activity.station, activity.place)
    frequency = activity.band
    if activity.khz:
        frequency = khz_text(activity.khz)
    return _joined(", ", activity.station, where, f"{frequency} {activity.mode}")


def ago_text(say: Words, time: int, now: int) -> str:
    minutes = (now - time) // 60
    if minutes > 0:
        return say("air.minutes_ago", count=minutes)
    return say("air.just_now")


def source_text(say: Words, activity: Activity, now: int) -> str:
    ago = ago_text(say, activity.time, now)
    if activity.rate:
        return say("live.logging", ago=ago, rate=activity.rate)
    if activity.spotter:
        return say("air.spotted", ago=ago, spotter=activity.spotter)
    return say("air.checked_in", ago=ago)


def benefit_text(say: Words, worth: Benefit) -> str:
    benefit = worth  # the argument keeps its released name
    unknown = aspects_text(say, "aspect", benefit.depends_on)
    if not benefit.is_useful:
        if unknown:
            return say("air.may_count", what=unknown)
        if benefit.valid:
            return say("air.already_worked")
        return say("air.does_not_count")
    parts = []
    if benefit.points:
        parts.append(f"+{say.number(benefit.points)}")
    if benefit.mandatory:
        parts.append(say("air.mandatory"))
    elif benefit.fills_condition:
        parts.append(say("air.needed"))
    if unknown:
        parts.append(say("air.may_give_more", what=unknown))
    return ", ".join(parts)


def planned_text(say: Words, award: Award, entry: Planned) -> str:
    codes = [entry.code]
    if entry.pga:
        codes.append(f"PGA {entry.pga}")
    if entry.club:
        codes.append(say("air.club", call=entry.club))
    who = ", ".join(entry.stations)
    where = _joined(" ", say.choose(entry.name), _in_brackets(_joined(", ", *codes)))
    when = spans_text(say, award, entry.dates)
    return _joined(" · ", who, where, when)


def _joined(separator: str, *parts: str | None) -> str:
    """Empty parts are left out."""
    return separator.join(part for part in parts if part)


def _in_brackets(text: str | None) -> str:
    if not text:
        return ""
    return f"({text})"
