"""An operator's card, and the board of a shared call."""

from collections import Counter

from bot.command_table import QRV
from bot.reply import CommandLine, Heading, Line
from bot.views.chat.air import khz_text
from bot.views.rule_text.selectors import selector_text
from bot.words import Words
from core.jobs.live.board import Board, Shift
from core.jobs.people.station_card import StationFigures
from core.radio.spots import Activity
from core.rules.engine.duty import DutyReport
from core.rules.model.award import Award
from core.store.air.checkins import CheckIn

_MOST_BOOKINGS_SHOWN = 30


def figures_lines(say: Words, award: Award, figures: StationFigures, now: int) -> list[str]:
    if figures.last_qso is None:
        return [say("station.no_log")]
    counts = [say("station.qsos", count=figures.qsos), say("station.hunters", count=figures.hunters)]
    if award.is_running(now):
        counts.append(say("station.today", count=figures.today))
    lines = [
        " · ".join(counts),
        say("station.bands", counts=_counts_text(figures.bands)),
        say("station.modes", counts=_counts_text(figures.modes)),
        say("station.last_qso", moment=say.moment(figures.last_qso)),
    ]
    if figures.duty and figures.duty.days:
        lines += _duty_lines(say, award, figures.duty, now)
    return lines


def _counts_text(counts: Counter[str]) -> str:
    return ", ".join(f"{name} ({count})" for name, count in counts.most_common())


def _duty_lines(say: Words, award: Award, duty: DutyReport, now: int) -> list[str]:
    lines = [say("station.duty_days", kept=duty.days_kept, count=len(duty.days))]
    if award.is_running(now):
        today = duty.days[-1]
        lines.append(say("station.duty_today", minutes=today.minutes, required=today.required))
    for selector, done in duty.worked:
        key = "station.duty_done" if done else "station.duty_to_do"
        lines.append(say(key, what=selector_text(say, award, selector)))
    return lines


def frequency_text(checkin: CheckIn) -> str:
    """7144 SSB, or 40m SSB if no frequency was given. Then the place's code, if there is one."""
    where = checkin.band
    if checkin.khz:
        where = khz_text(checkin.khz)
    return f"{where} {checkin.mode} {checkin.place}".strip()


def qrv_command(activity: Activity) -> CommandLine:
    """The command that checks in there again."""
    where = activity.band
    if activity.khz:
        where = f"{activity.khz:.1f}kHz"
    return QRV.line(activity.station, where, activity.mode, activity.place)


def hours_text(say: Words, start: int, end: int) -> str:
    return f"{say.clock(start)}–{say.clock(end)}"


def live_lines(say: Words, board: Board) -> list[str]:
    """Who has which band and mode now."""
    lines = []
    for shift in board.live:
        until = say.clock(shift.checkin.end)
        lines.append(say("station.live_shift", slot=_slot_text(shift), name=_who(say, shift), until=until))
    for activity in board.heard:
        lines.append(say("station.heard", band=activity.band, mode=activity.mode, time=say.clock(activity.time)))
    return lines


def board_lines(say: Words, station: str, board: Board) -> list[Line]:
    lines: list[Line] = [Heading(say("station.board_of", station=station))]
    if taken := live_lines(say, board):
        lines += [say("station.taken_now"), *taken]
    else:
        lines.append(say("station.nobody_on_air"))
    if not board.booked:
        lines.append(say("station.nothing_booked"))
    last_day = ""
    for shift in board.booked[:_MOST_BOOKINGS_SHOWN]:
        day = say.day(shift.checkin.start)
        if day != last_day:
            lines += ["", say("station.booked_on", day=day)]
            last_day = day
        lines.append(booking_line(say, shift))
    lines += say.more(len(board.booked) - _MOST_BOOKINGS_SHOWN)
    return lines


def booking_line(say: Words, shift: Shift) -> str:
    return f"• {hours_text(say, shift.checkin.start, shift.checkin.end)} {_slot_text(shift)}: {_who(say, shift)}"


def _slot_text(shift: Shift) -> str:
    checkin = shift.checkin
    if checkin.khz:
        return f"{checkin.band} {checkin.mode}, {khz_text(checkin.khz)} kHz"
    return f"{checkin.band} {checkin.mode}"


def _who(say: Words, shift: Shift) -> str:
    if shift.is_own:
        return say("station.you")
    return shift.operator
