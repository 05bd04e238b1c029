"""Finding the QSO that a logger's change is about by its old call and time, when its id was never seen here."""

from collections.abc import Iterable
from typing import NamedTuple

from core.jobs.logbook.feeds.updating import FeedUpdate, LogbookStep
from core.radio.qso import Qso
from core.store.logbook.arrivals import LoggerChange
from core.store.logbook.logbooks import StoredQso


class _Fit(NamedTuple):
    update: FeedUpdate
    stored: StoredQso


def claim_old_qsos(changes: Iterable[LoggerChange], updates: list[FeedUpdate]) -> list[Qso]:
    """To be called between loading one sender's updates and applying them. Returns each `was` that is not found.

    Every update has one step for each change with an id, in the changes' order.
    """
    with_ids = [change for change in changes if change.record_id]
    steps = [[step for step in update.steps if step.record_id] for update in updates]
    seen: set[str] = set()
    not_found = []
    for change, *its_steps in zip(with_ids, *steps, strict=True):
        record_id = change.record_id
        assert record_id
        is_known = record_id in seen or any(update.knows(record_id) for update in updates)
        if change.was and not is_known and not _claim(record_id, change, dict(zip(updates, its_steps, strict=True))):
            not_found.append(change.was)
        if change.qso:
            seen.add(record_id)
    return not_found


def _claim(record_id: str, change: LoggerChange, steps: dict[FeedUpdate, LogbookStep]) -> bool:
    """False if the sender has to look for the old QSO himself."""
    assert change.was
    entries = {update: step.entry for update, step in steps.items() if step.entry}
    is_there = any(update.has(entry) for update, entry in entries.items())
    if is_there and change.qso and _is_same_call_and_minute(change.was, change.qso):
        return True  # only a detail has changed
    fits = _fits({update: steps[update] for update in entries}, change.was.band)
    if not fits and not is_there:
        # An operator may work a hunter under two calls in a minute, so in another log the band has to agree too.
        fits = _fits(steps, (change.qso or change.was).band)
    fits = [fit for fit in fits if not fit.stored.is_deleted] or fits
    # A station that is in two awards has the QSO in the logbook of each.
    if len({(fit.update.growth.logbook.call, fit.stored.entry.qso.key) for fit in fits}) == 1:
        for update, stored in fits:
            update.claim(record_id, stored)
        return True
    if fits:
        return False
    is_of_another_station = not entries and (change.qso or not any(step.was for step in steps.values()))
    return is_there or bool(is_of_another_station)


def _is_same_call_and_minute(old: Qso, new: Qso) -> bool:
    return (old.call, old.time // 60) == (new.call, new.time // 60)


def _fits(steps: dict[FeedUpdate, LogbookStep], band: str) -> list[_Fit]:
    """Bands and seconds have to agree only where both sides have them."""
    fits = []
    for update, step in steps.items():
        if not step.was:
            continue
        for stored in update.unclaimed_at(step.was):
            qso = stored.entry.qso
            seconds = {qso.time % 60, step.was.qso.time % 60} - {0}
            if len(seconds) < 2 and band in ("", qso.band):
                fits.append(_Fit(update, stored))
    return fits
