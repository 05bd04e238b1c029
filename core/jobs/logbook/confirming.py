"""Holding a LoTW report or an eQSL inbox against a logbook. It is never taken for the log sent again."""

from typing import NamedTuple

from core.jobs.logbook.prepared import LogbookWriter
from core.logs.second_sources import WITHIN, pair_confirmations, with_confirmation
from core.radio.entry import Entry, merge_entries
from core.rules.model.values import Span
from core.store.logbook import logbooks, versions
from core.store.logbook.logbooks import StoredQso, entry_of
from core.store.logbook.qsos import ALWAYS
from core.store.logbook.versions import VersionKind
from core.store.sqlite.connections import Sql


class Confirmed(NamedTuple):
    confirmed: list[Entry]  # the stored QSOs to which it adds something
    new: list[Entry]
    unmatched: list[Entry]  # other stations' cards for QSOs that aren't in the log


async def confirm(sql: Sql, writer: LogbookWriter, records: list[Entry], *, are_cards: bool) -> Confirmed:
    confirmations = list(merge_entries(records).values())
    times = [entry.qso.time for entry in confirmations]
    forms = await _forms_near(sql, writer, times)
    pairs = pair_confirmations([entry for entry, _ in forms], confirmations)
    may_add = not are_cards or not await _has_log(sql, writer)
    outcome = Confirmed([], [], [])
    for number, confirmation in enumerate(confirmations):
        if number in pairs:
            form, stored = forms[pairs[number]]
            if _add_to(writer, stored, form, confirmation):
                outcome.confirmed.append(stored.entry)
        elif may_add:
            outcome.new.append(confirmation)
        else:
            outcome.unmatched.append(confirmation)
    writer.add_qsos(outcome.new, VersionKind.CONFIRMED)
    size = len(confirmations) - len(outcome.unmatched)
    writer.finish(Span(min(times), max(times)), size, len(outcome.new) + len(outcome.confirmed))
    return outcome


async def _forms_near(sql: Sql, writer: LogbookWriter, times: list[int]) -> list[tuple[Entry, StoredQso]]:
    """Each QSO as it is, and as it was before its call, band or mode was corrected: LoTW may still have it so."""
    half_hours = {time // WITHIN + step for time in times for step in (-1, 0, 1)}
    in_use = await versions.minutes_in_use(sql, writer.logbook, Span(min(times) - WITHIN, max(times) + WITHIN))
    minutes = [minute for minute in in_use if minute * 60 // WITHIN in half_hours]
    forms = []
    for stored in await logbooks.ever_in(sql, writer.logbook, minutes):
        entries = {entry_of(version).key: entry_of(version) for version in stored.versions}
        entries[stored.entry.key] = stored.entry
        forms += [(entry, stored) for entry in entries.values()]
    return forms


async def _has_log(sql: Sql, writer: LogbookWriter) -> bool:
    async for stored in logbooks.during(sql, writer.logbook, ALWAYS):
        if not stored.is_only_confirmed:
            return True
    return False


def _add_to(writer: LogbookWriter, stored: StoredQso, form: Entry, confirmation: Entry) -> bool:
    """False if it tells nothing new."""
    if stored.is_deleted or form.key != stored.entry.key:
        return False
    both = stored.entry._replace(qso=with_confirmation(stored.entry.qso, confirmation.qso))
    if both.qso._replace(own_call="") != stored.entry.qso._replace(own_call=""):
        writer.add_version(stored, both, VersionKind.CONFIRMED)
        return True
    for version in stored.versions:
        if version.kind == VersionKind.CONFIRMED:
            writer.repeat(version.id)
    return False
