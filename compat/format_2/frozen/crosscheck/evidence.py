"""All that speaks for or against a hunter's QSOs: his log, the stations' logs, and the managers' rulings."""

from dataclasses import dataclass, field
from typing import NamedTuple

from compat.format_2.frozen.radio.qso import Qso, QsoKey

TOLERANCE = 30 * 60  # by which two logs' times of one QSO may differ


class Ruling(NamedTuple):
    """A manager's word on one QSO."""

    qso: Qso  # as it stood then
    accepted: bool  # else struck
    reason: str
    own_id: int | None = None  # the stored QSO in the hunter's log, if it was there
    logged_id: int | None = None  # and in the station's
    spared: tuple[int, ...] = ()  # the times of like QSOs beside it, which weren't meant


@dataclass(slots=True)
class Evidence:
    """All that is known of one hunter in one award, oldest record first."""

    own: list[Qso] = field(default_factory=list)
    logged: list[Qso] = field(default_factory=list)  # from the stations' logs, turned round
    rulings: list[Ruling] = field(default_factory=list)
    # The stored QSOs' ids, by which rulings find them. Without rulings they may be left out.
    own_ids: dict[QsoKey, int] = field(default_factory=dict)
    logged_ids: dict[QsoKey, int] = field(default_factory=dict)


@dataclass(slots=True)
class Contact:
    """One QSO as each side has logged it."""

    own: Qso | None = None
    logged: Qso | None = None
    ruling: Ruling | None = None

    @property
    def qso(self) -> Qso:
        version = self.logged or self.own
        assert version
        return version
