"""/qrv and /qrt, for the event stations' operators."""

from bot.commands.turn import Turn
from bot.reply import Button, Line, Reply
from bot.views.air import activity_text
from core.jobs import on_air
from core.jobs.on_air import Qrv
from core.logs.times import DAY, midnight, parse_clock
from core.radio.bands import parse_frequency
from core.radio.callsigns import base_call, is_call, normalise
from core.radio.modes import MODE_CLASSES, parse_mode
from core.refusal import Refusal


def take_station(turn: Turn) -> str | None:
    return turn.take(
        lambda word: base_call(normalise(word)) if is_call(normalise(word)) and not parse_mode(word) else None
    )


def take_clock(turn: Turn) -> int | None:
    """With its colon, or it could be a frequency."""
    return turn.take(lambda word: parse_clock(word) if ":" in word else None)


async def qrv(turn: Turn) -> Reply:
    say, lines = turn.say, list[Line]()
    done = await on_air.check_in(turn.core, turn.user, _read_qrv(turn))
    action, checkin, clashes = done[0]
    where = activity_text(say, action.award, on_air.activity_of(checkin))
    lines.append(
        say(
            "air.announced" if checkin.planned else "air.on_air",
            where=where,
            start=say.moment(checkin.start),
            end=say.clock(checkin.end),
        )
    )
    lines += [say("air.clash", name=name, khz=f"{khz:.1f}".removesuffix(".0")) for name, khz in clashes]
    return Reply(
        lines,
        [
            turn.button("cancel", f"qrt plan {checkin.station}")
            if checkin.planned
            else Button("QRT", f"qrt {checkin.station}")
        ],
    )


def _read_qrv(turn: Turn) -> Qrv:
    now, day, clock = turn.core.now(), turn.take_day(), take_clock(turn)
    khz = turn.take(parse_frequency)
    turn.take_word("khz", "mhz")
    turn.take_word("utc")
    station = take_station(turn)
    codes = {code for action in turn.core.actions.values() for code in action.award.places}
    mode = turn.take(
        lambda word: (
            word.upper() if word.upper() in MODE_CLASSES else None if word.upper() in codes else parse_mode(word)
        )
    )
    if not station or not khz or len(turn.words) > 1 or (day and clock is None):
        raise Refusal("air.qrv_usage")
    start = None
    if clock is not None:
        start = midnight(day) + clock if day else now + (clock - now + 60) % DAY - 60
    return Qrv(station, khz, mode, "".join(turn.words).upper()[:20], start if start and (day or start > now) else None)


async def qrt(turn: Turn) -> Reply:
    planned = turn.take_word("plan") is not None
    ended = await on_air.check_out(turn.core, turn.user, take_station(turn), planned=planned)
    return Reply(
        [
            turn.say(
                "air.cancelled" if planned else "air.off_air",
                stations=list(dict.fromkeys(one.station for one in ended)),
            )
        ]
    )
