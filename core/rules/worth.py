"""What one more QSO would add."""

from typing import NamedTuple

from core.radio.bands import BANDS, COMMON
from core.radio.qso import Qso
from core.rules.judge import judge_of
from core.rules.openings import Gear
from core.rules.schedule import Planned
from core.rules.scoring import Score, score_credits
from core.rules.values import Number


class Worth(NamedTuple):
    valid: bool
    points: Number = 0
    mandatory: bool = False
    fills_condition: bool = False
    to_go: Number = 0  # points still short of the award after it
    finishes: bool = False

    @property
    def is_useful(self) -> bool:
        return self.points > 0 or self.fills_condition


def worth_of(before: Score, qso: Qso) -> Worth:
    """Judged by scoring again with the QSO in the log."""
    added = [credit for credit in judge_of(before.award).credits(before.applicant, [qso]) if credit.fault is None]
    if not added:
        return Worth(valid=False)
    after = score_credits(before.award, before.applicant, list(before.tally.plus(added).credits))
    return Worth(
        valid=True,
        points=after.points - before.points,
        mandatory=len(after.missing) < len(before.missing),
        fills_condition=any(after.progress[goal].gap < progress.gap for goal, progress in before.progress.items()),
        to_go=max(after.required - after.points, 0),
        finishes=after.qualified and not before.qualified,
    )


def best_worth(before: Score, station: str, place: str, time: int, gear: Gear) -> Worth:
    """For a station whose frequency isn't known: on the band and in the mode that promise most."""
    award = before.award
    allowed = [band for band in award.bands or BANDS if band in (gear.bands or BANDS)]
    worked = [credit for credit in before.tally.credits if credit.station == station]
    qsos = (
        Qso(station, time, band, mode, exchange_rcvd=place)
        for band in [band for band in COMMON if band in allowed] or allowed
        for mode in ("SSB", "CW", "FT8", "FM", "AM")
    )
    credits = [credit for qso in qsos if (credit := judge_of(award).credit(qso, before.region))]
    slot, bands, modes = award.repeat_for(station).slot, {one.band for one in worked}, {one.mode for one in worked}
    held = {slot(credit): credit.value for credit in sorted(worked, key=lambda credit: credit.value)}
    best = max(
        (credit for credit in credits if credit.fault is None and gear.covers(credit)),
        key=lambda one: (one.value - held.get(slot(one), 0), (one.band not in bands) + (one.mode not in modes)),
        default=None,
    )
    return worth_of(before, best.qso) if best else Worth(valid=False)


def worth_of_planned(before: Score, entry: Planned, time: int, gear: Gear) -> Worth:
    """Where the plan names a place but no station, that of a field station not yet worked, promising nothing else."""
    if entry.stations:
        return max(
            (best_worth(before, call, entry.code, time, gear) for call in entry.stations[:5]),
            key=lambda one: one.points,
        )
    award, worked = before.award, {credit.station for credit in before.tally.credits}
    field = [
        call
        for call in award.event_stations.calls
        if not award.field_stations or award.field_stations.admits_call(call)
    ]
    station = min(field, key=lambda call: call in worked, default="")
    worth = best_worth(before, station, entry.code, time, gear)
    return Worth(worth.valid, worth.points)
