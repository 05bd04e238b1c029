"""Whose logs these are, where no account says so."""

from collections.abc import Sequence

from core.logs.log import Log
from core.logs.second_sources import read_together
from core.radio.callsigns import is_applicant, normalise
from core.radio.countries import applicant_of
from core.radio.qso import Qso
from core.refusal import Refusal


def applicant_and_qsos(logs: Sequence[Log], call: str | None) -> tuple[str, list[Qso]]:
    """The call that was asked for, or else the only one that the logs name, and his records."""
    applicants: dict[str, str] = {}  # by the own call, as the logs write it
    for log in logs:
        for own_call in log.own_calls:
            applicants[own_call] = applicant_of(own_call)
    named = sorted(set(applicants.values()))
    applicant = _applicant(call, named)
    # Where the log has this call's records, those of other calls aren't his; where it hasn't, `call` overrides.
    not_his: frozenset[str] = frozenset()
    if applicant in named:
        not_his = frozenset(own_call for own_call in applicants if applicants[own_call] != applicant)
    return applicant, read_together(logs, not_his)


def _applicant(call: str | None, named: list[str]) -> str:
    if call:
        if not is_applicant(normalise(call)):
            raise Refusal("setup.not_a_call", text=call)
        return applicant_of(normalise(call))
    if not named:
        raise Refusal("setup.no_call", calls=[])
    if len(named) > 1:
        raise Refusal("setup.several_calls", calls=named[:10])
    return named[0]
