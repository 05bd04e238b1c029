"""What one more QSO would add."""

from typing import NamedTuple

from core.radio.qso import Qso
from core.rules.judge import judge_of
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
