"""What an award's caps allow, and which QSOs draw on each."""

from collections.abc import Hashable, Sequence
from typing import NamedTuple

from core.rules.model.award import Award
from core.rules.model.credit import Credit, aspects
from core.rules.model.values import Number


class CapInForce(NamedTuple):
    """One cap, for one day or whatever else it goes by."""

    cap: int  # its index in the file
    per: Hashable


class Allowances:
    """What an award's caps allow an applicant from one region."""

    def __init__(self, award: Award, region: str) -> None:
        self._caps = award.caps
        self._region = region
        self._aspects = [aspects(cap.per) for cap in award.caps]

    def of(self, credit: Credit) -> tuple[CapInForce, ...]:
        """Those that a QSO draws on."""
        found = []
        for number, cap in enumerate(self._caps):
            view = cap.view_of(credit, self._region)
            if view is not None:
                found.append(CapInForce(number, self._aspects[number](view)))
        return tuple(found)

    def limit(self, allowance: CapInForce) -> Number:
        return self._caps[allowance.cap].limit(self._region)

    def counts_qsos(self, allowance: CapInForce) -> bool:
        return self._caps[allowance.cap].qsos is not None

    def load(self, allowance: CapInForce, credits: Sequence[Credit]) -> Number:
        """How much of it these QSOs would take."""
        if self.counts_qsos(allowance):
            return len(credits)
        return sum(credit.value for credit in credits)
