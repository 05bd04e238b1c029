"""Reading what a logger has sent, and putting it on disk before it is answered."""

import asyncio
from collections.abc import Sequence
from typing import NamedTuple

from core.jobs.base.context import Core
from core.jobs.base.rounds import answer_of_next_round
from core.jobs.logbook.feeds.filing import file_arrivals_of
from core.jobs.logbook.feeds.own_call import call_for_nameless, station_ids
from core.jobs.logbook.log_owner import CLOCK_ERROR
from core.jobs.logbook.telling import tell_of_record
from core.jobs.logbook.uploads import why_no_room
from core.jobs.people.keys import digest_of
from core.logs import Log
from core.logs.adi import read_adi
from core.logs.batch import in_runs
from core.logs.collector import Collector
from core.radio.callsigns import base_call
from core.radio.qso import DAY, Qso
from core.refusal import Refusal
from core.store.logbook import arrivals, logger_keys
from core.store.logbook.arrivals import Arrival, LoggerChange
from core.store.logbook.logger_keys import KeyHolder
from core.store.people.users import User
from core.store.sqlite.connections import Sql

_QUICK_BYTES = 4000  # of ADIF that can be read between two messages
_CHANGES_AN_ARRIVAL = 100
_MOST_EARLY = 5000  # QSOs of one user that wait for their time
_TELL_AGAIN_SECONDS = 7 * DAY


class Sent(NamedTuple):
    """One thing that a logger says: some records, one record with its id, or that the record with an id is deleted."""

    record_id: str | None
    adif: bytes | None
    was: Qso | None = None  # as in a LoggerChange


class Problem(NamedTuple):
    number: int  # of the Sent that it was in
    cause: Refusal
    call: str = ""  # the station worked, if the record got that far


class Receipt(NamedTuple):
    changes: list[LoggerChange]
    problems: list[Problem]


class _Delivery(NamedTuple):
    user: User
    key_digest: str
    at: int
    receipt: Receipt


async def examine(core: Core, holder: KeyHolder, sent: Sequence[Sent], station_id: str = "") -> Receipt:
    """What can be used of it, and why the rest can't. Nothing is stored."""
    receipt = Receipt([], [])
    examiner = _Examiner(holder, station_id, core.now(), receipt)
    for number, (record_id, adif, was) in enumerate(sent):
        if adif is None:
            receipt.changes.append(LoggerChange(record_id, None, was))
            continue
        try:
            examiner.take(number, record_id, await _read(core, adif), was)
        except Refusal as refusal:
            receipt.problems.append(Problem(number, refusal))
    return receipt


async def keep(core: Core, holder: KeyHolder, key: str, receipt: Receipt) -> None:
    """Returns once it is on disk, or raises StorageFailure."""
    if receipt.changes or receipt.problems:
        await answer_of_next_round(core, _store, _Delivery(holder.user, digest_of(key), core.now(), receipt))


async def _read(core: Core, adif: bytes) -> Log:
    if len(adif) > _QUICK_BYTES:
        return await core.workers.run(_read_adif, adif)
    await asyncio.sleep(0)  # a request may hold hundreds
    return _read_adif(adif)


def _read_adif(adif: bytes) -> Log:
    """Not `read_log`, which would also unpack archives and open workbooks."""
    collector = Collector(None)
    for batch in read_adi(adif):
        collector.add(batch)
    return collector.log


class _Examiner:
    def __init__(self, holder: KeyHolder, station_id: str, now: int, receipt: Receipt) -> None:
        self._station_ids = station_ids(holder)
        self._allowed = {base_call(call) for call in holder.calls} | {station for _, station in holder.operates}
        self._default = call_for_nameless(holder, station_id)
        self._now = now
        self._no_room = why_no_room(holder.used_bytes, holder.used_records + 1)
        self._receipt = receipt

    def take(self, number: int, record_id: str | None, log: Log, was: Qso | None) -> None:
        if not log.records:
            raise Refusal("live.no_record")
        if record_id and log.records > 1:
            raise Refusal("live.several_records")
        for skipped in log.skipped:
            self._receipt.problems.append(Problem(number, Refusal(skipped.reason, value=skipped.value)))
        for qso in log.qsos:
            named = qso
            if not qso.own_call:
                named = qso._replace(own_call=self._default)
            fault = self._fault_of(named)
            if fault:
                self._receipt.problems.append(Problem(number, fault, qso.call))
            elif _due_at(named) > self._now:
                self._receipt.problems.append(Problem(number, Refusal("live.early"), qso.call))
            # A record that is now another station's goes into none of his logs, and has to leave the one it was in.
            if not fault or (record_id and fault.key == "live.not_yours"):
                self._receipt.changes.append(LoggerChange(record_id, named, was))

    def _fault_of(self, qso: Qso) -> Refusal | None:
        if not self._allowed:
            return Refusal("live.no_call")
        if not qso.own_call:
            choices = [f"{call}: {station_id}" for station_id, call in self._station_ids.items()]
            return Refusal("live.nameless", choices=choices)
        if base_call(qso.own_call) not in self._allowed:
            return Refusal("live.not_yours", value=base_call(qso.own_call))
        return self._no_room


async def _store(core: Core, deliveries: list[_Delivery]) -> list[None]:
    with_changes = [delivery for delivery in deliveries if delivery.receipt.changes]
    async with core.db.transaction(brief=True) as sql:
        await _queue(sql, with_changes)
        await logger_keys.note_use(sql, {one.key_digest for one in with_changes if _is_of_use(one)}, core.now())
        for delivery in deliveries:
            await _tell_of_problems(sql, delivery)
    file_arrivals_of(core, [delivery.user.id for delivery in with_changes])
    if any(delivery.receipt.problems for delivery in deliveries):
        core.wake_couriers()
    return [None] * len(deliveries)


def _is_of_use(delivery: _Delivery) -> bool:
    """Not if all its changes are other stations' records, which are kept only with an id."""
    changes, problems = delivery.receipt
    of_others = sum(problem.cause.key == "live.not_yours" for problem in problems)
    return len(changes) > of_others or not all(change.record_id for change in changes)


def _due_at(qso: Qso) -> int:
    return qso.time - CLOCK_ERROR


async def _queue(sql: Sql, deliveries: list[_Delivery]) -> None:
    """An early QSO waits aside, since it may be the bot's clock that is wrong. Its next change replaces it."""
    named = {
        (one.user.id, change.record_id) for one in deliveries for change in one.receipt.changes if change.record_id
    }
    replaced: dict[int, Arrival] = {}
    if named and (found := await arrivals.early_ones(sql, named)):
        replaced = await arrivals.read(sql, found)
    early: dict[tuple[int, object], Arrival] = {(one.user, one.changes[0].record_id): one for one in replaced.values()}
    due = []
    for user, _, at, receipt in deliveries:
        changes = []
        for sent in receipt.changes:
            change = sent
            if unfiled := early.pop((user.id, sent.record_id), None):
                change = sent._replace(was=unfiled.changes[0].was)
            if change.qso and _due_at(change.qso) > at:
                early[user.id, change.record_id or change.qso] = Arrival(user.id, _due_at(change.qso), [change])
            else:
                changes.append(change)
        # A long log is cut up, to be filed in turns with other people's QSOs.
        due += [Arrival(user.id, at, run) for run in in_runs(changes, _CHANGES_AN_ARRIVAL)]
    await arrivals.add(sql, due, early.values())
    if replaced:  # only now, or a new row could get the id of one that is just being filed
        await arrivals.delete(sql, replaced)
    with_early = {one.user for one in early.values()}
    for user, _, at, _ in deliveries:
        if user.id in with_early and await arrivals.drop_latest_early(sql, user.id, _MOST_EARLY):
            await tell_of_record(sql, user, Refusal("live.too_many_early"), "", at, _TELL_AGAIN_SECONDS)


async def _tell_of_problems(sql: Sql, delivery: _Delivery) -> None:
    """Once for each kind."""
    examples: dict[str, Problem] = {}
    for problem in delivery.receipt.problems:
        examples.setdefault(problem.cause.key, problem)
    for problem in examples.values():
        await tell_of_record(sql, delivery.user, problem.cause, problem.call, delivery.at, _TELL_AGAIN_SECONDS)
