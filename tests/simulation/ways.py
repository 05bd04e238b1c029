"""The ways in which operators send a log. Each gives what is sent: who, the records, and how."""

from itertools import groupby
from typing import NamedTuple

from core.radio.qso import DAY
from tests.simulation.true_log import miscopied


class Sent(NamedTuple):
    qsos: list
    operator: int = 0
    by: str = "file"  # or "api", or "lotw"


class Way(NamedTuple):
    name: str
    send: object
    has_mistakes: bool = False
    # The forms of log in which the rule has nothing to go by, so that a corrected QSO may count twice unasked.
    blind_in: tuple = ()


def _split(qsos, key):
    return [list(part) for _, part in groupby(sorted(qsos, key=key), key)]


def days(qsos):
    return _split(qsos, lambda qso: qso.time // DAY)


def with_mistakes(chance, qsos, kinds=("call", "band", "mode", "time")):
    """One in 25. Returns the log as first written, and its true QSOs that are wrong there."""
    if all(qso.time % DAY == 0 for qso in qsos):
        kinds = [kind for kind in kinds if kind != "time"]
    wrong = set(chance.sample(range(len(qsos)), max(len(qsos) // 25, 1)))
    written = [miscopied(chance, qso, kinds) if number in wrong else qso for number, qso in enumerate(qsos)]
    return written, [qsos[number] for number in sorted(wrong)]


def moved(qsos, seconds):
    return [qso._replace(time=qso.time + seconds) for qso in qsos]


def by_day(chance, log):
    return [Sent(day) for day in days(log)]


def twice_a_day(chance, log):
    return [Sent(half) for half in _split(log, lambda qso: qso.time // (DAY // 2))]


def cumulative(chance, log):
    return [Sent([qso for qso in log if qso.time <= day[-1].time]) for day in days(log)]


def last_70(chance, log):
    ends = [*range(70, len(log), 45), len(log)]
    return [Sent(log[max(end - 70, 0) : end]) for end in ends]


def two_days_at_a_time(chance, log):
    return [Sent(first + second) for first, second in zip(days(log), days(log)[1:], strict=False)]


def by_band(chance, log):
    return [Sent(band) for band in _split(log, lambda qso: qso.band)]


def whole_then_by_band(chance, log):
    return [Sent(log), *by_band(chance, log)]


def two_operators(chance, log):
    """Each has his own bands, and sends all that he has each day."""
    logs = _split(log, lambda qso: qso.band in ("40m", "2m"))
    return [one._replace(operator=number) for number in (0, 1) for one in cumulative(chance, logs[number])]


def two_operators_one_log(chance, log):
    return [one._replace(operator=number % 2) for number, one in enumerate(cumulative(chance, log))]


def newest_first(chance, log):
    return [Sent(one.qsos[::-1]) for one in cumulative(chance, log)]


def sorted_by_call(chance, log):
    return [Sent(sorted(one.qsos)) for one in two_days_at_a_time(chance, log)]


def live_then_file(chance, log):
    return [*(Sent(day, by="api") for day in days(log)), Sent(log)]


def then_lotw(chance, log):
    confirmed = [qso for qso in log if chance.random() < 0.5]
    return [Sent(log), Sent([qso._replace(time=qso.time + chance.choice((0, 0, 60))) for qso in confirmed], by="lotw")]


def mended_whole(chance, log):
    return [Sent(with_mistakes(chance, log)[0]), Sent(log)]


def mended_by_another(chance, log):
    return [Sent(with_mistakes(chance, log)[0]), Sent(log, operator=1)]


def mended_through_the_api(chance, log):
    return [Sent(with_mistakes(chance, log)[0], by="api"), Sent(log, by="api")]


def mended_day_sent_again(chance, log):
    return [one for day in days(log) for one in (Sent(with_mistakes(chance, day)[0]), Sent(day))]


def mended_in_next_cumulative(chance, log):
    sent = []
    earlier = []
    for day in days(log):
        sent.append(Sent(earlier + with_mistakes(chance, day)[0]))
        earlier += day
    return [*sent, Sent(log)]


def mended_dates(chance, log):
    return [Sent(with_mistakes(chance, log, ["date"])[0]), Sent(log)]


def band_not_switched(chance, log):
    start = chance.randrange(len(log) - 12)
    run = {qso.call: qso for qso in log[start : start + 12]}.values()
    return [Sent([qso._replace(band="15m") if qso in run else qso for qso in log]), Sent(log)]


def _in_next_days_file(chance, log, kinds):
    sent = []
    corrections = []
    for day in days(log):
        written, wrong = with_mistakes(chance, day, kinds)
        sent.append(Sent(corrections + written))
        corrections = wrong
    return [*sent, Sent(corrections)]


def corrected_next_day(chance, log):
    # FT8 begins on the minute for one QSO in four, and then has no seconds to go by.
    return _in_next_days_file(chance, log, ["call", "band", "mode"])


def time_corrected_next_day(chance, log):
    return _in_next_days_file(chance, log, ["time", "date"])


def clock_45_minutes(chance, log):
    return [Sent(moved(log, 45 * 60)), Sent(log)]


def local_time_by_day(chance, log):
    return [*(Sent(moved(day, 7200)) for day in days(log)), Sent(log)]


def one_day_with_a_wrong_clock(chance, log):
    first, second, *rest = days(log)
    return [Sent(first + moved(second, -3600) + [qso for day in rest for qso in day]), Sent(log)]


def clock_and_mistakes(chance, log):
    return [Sent(moved(with_mistakes(chance, log, ["call", "band"])[0], 3600)), Sent(log)]


def clock_put_right_by_day(chance, log):
    return [Sent(moved(log, 7200)), *by_day(chance, log)]


def a_day_out(chance, log):
    return [Sent(moved(log, DAY)), Sent(log)]


EVERY_FORM = ("seconds", "minutes", "no times")
WAYS = [
    Way("A file a day", by_day),
    Way("A file after each net", twice_a_day),
    Way("The whole log so far, each day", cumulative),
    Way("…newest first", newest_first),
    Way("The last 70 QSOs", last_70),
    Way("Two days at a time", two_days_at_a_time),
    Way("…sorted by call", sorted_by_call),
    Way("A file a band", by_band),
    Way("The whole log, then a file a band", whole_then_by_band),
    Way("Two operators, each with his own bands", two_operators),
    Way("Two operators who send one log by turns", two_operators_one_log),
    Way("Live, then the file", live_then_file),
    Way("The log, then its LoTW report", then_lotw),
    Way("Mistakes, then the whole log mended", mended_whole, True),
    Way("…by another operator", mended_by_another, True),
    Way("…through the API", mended_through_the_api, True),
    Way("Each day's file sent again, mended", mended_day_sent_again, True),
    Way("Mended in the next day's whole log", mended_in_next_cumulative, True),
    Way("Wrong dates, then the whole log mended", mended_dates, True),
    Way("A dozen QSOs on the wrong band, mended", band_not_switched, True),
    Way("A clock 45 minutes out, put right", clock_45_minutes, True),
    Way("Each day in local time, then all in UTC", local_time_by_day, True),
    Way("One day with a wrong clock, put right", one_day_with_a_wrong_clock, True),
    Way("A wrong clock and mistakes, mended at once", clock_and_mistakes, True),
    Way("All in local time, then each day in UTC", clock_put_right_by_day, True),
    Way("A call, band or mode corrected alone, in the next day's file", corrected_next_day, True, EVERY_FORM),
    Way("A time or date corrected alone, in the next day's file", time_corrected_next_day, True, EVERY_FORM),
    Way("A calendar a whole day out, put right", a_day_out, True, EVERY_FORM),
]
NEED_TIMES = (
    live_then_file,
    mended_through_the_api,
    clock_45_minutes,
    local_time_by_day,
    one_day_with_a_wrong_clock,
    clock_and_mistakes,
    clock_put_right_by_day,
)
