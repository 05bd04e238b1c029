"""Taking sources out of a logbook, so that just what the others say is left."""

from collections import Counter
from collections.abc import Collection
from typing import NamedTuple

from core.jobs.logbook.final_results import FinalResults
from core.jobs.logbook.revising import is_said_again
from core.rules.model.values import Span
from core.store.logbook import doubts, logbooks, set_aside, sources, uploads, versions
from core.store.logbook.logbooks import StoredQso, entry_of
from core.store.logbook.set_aside import Bundle
from core.store.logbook.sources import BYTES_A_ROW, Source, VersionIds, said_by_any
from core.store.logbook.uploads import LOG_KINDS
from core.store.logbook.versions import HunterMinute, Logbook, Version, VersionKind
from core.store.results import stale
from core.store.sqlite.connections import Sql


class Bequest(NamedTuple):
    """Rows that a source which stays has said too, and keeps from now on."""

    heir: int
    keys: str
    hunters: str
    versions: int
    size: int


class Removal(NamedTuple):
    logbook: Logbook
    bequests: list[Bequest]
    edits: list[Version]  # the rows of edits that lapse with the leaving uploads
    set_aside: Bundle | None = None  # a station's QSOs in them, to be brought back if that was a mistake


async def plan_removal(
    sql: Sql, logbook: Logbook, leaving: Collection[int], final: FinalResults | None = None, keep: Span | None = None
) -> Removal:
    """For a worker. The rest of the leaving uploads' rows are for the caller to hide or delete.

    Refuses if `final` results rest on them. What they say within `keep` is set aside.
    """
    all_sources = await sources.of_logbook(sql, logbook)
    staying = [source for source in all_sources if source.upload not in leaving]
    gone = [source for source in all_sources if source.upload in leaving]
    rows = []
    for upload in leaving:
        rows += await versions.kept_by(sql, logbook, upload)
    ids = VersionIds.of(row.id for row in rows)
    heirs = {source.upload: source.says for source in staying if source.says.overlaps(ids)}
    if final and final.actions:
        inherited = VersionIds(run for says in heirs.values() for run in says.runs)
        lost = [row for row in rows if row.id not in inherited and row.kind != VersionKind.MOVED]
        final.require_untouched(logbook, map(entry_of, lost))
    bundle = None
    logs = [source for source in gone if source.kind in LOG_KINDS]
    if keep and logs:
        bundle = await set_aside.bundle(sql, logbook, keep, said_by_any(logs))
    return Removal(logbook, bequests_of(logbook, rows, heirs), await _lapsing(sql, logbook, staying, gone), bundle)


def bequests_of(logbook: Logbook, rows: list[Version], heirs: dict[int, VersionIds]) -> list[Bequest]:
    """Each row goes to the first upload that says it."""
    bequests = []
    for heir, says in heirs.items():
        his = [row for row in rows if row.id in says]
        rows = [row for row in rows if row.id not in says]
        if his:
            hunters = uploads.pack_hunters({(logbook.award, row.hunter) for row in his})
            count = sum(row.kind != VersionKind.MOVED for row in his)
            size = sum(BYTES_A_ROW + len(row.record.encode()) for row in his)
            bequests.append(Bequest(heir, versions.pack_keys(his), hunters, count, size))
    return bequests


async def _lapsing(sql: Sql, logbook: Logbook, staying: list[Source], gone: list[Source]) -> list[Version]:
    """An edit corrects a QSO, but is no evidence of it. An operator's edit goes when his word on the QSO does."""
    edited = await logbooks.ever_in(sql, logbook, await versions.minutes_changed_by_hand(sql, logbook))
    if not edited:
        return []
    still_said = said_by_any(staying)
    answered = await _deleted_for_a_correction_that_goes(sql, logbook, still_said)
    rows = []
    for stored in edited:
        logged = [version.id for version in stored.logged_versions]
        if not _is_in_a_log(stored, still_said):
            rows += [row for row in stored.rows if row.id in still_said]
            continue
        silenced = _senders_of(logged, gone) - _senders_of(logged, staying)
        edits = [one for one in staying if one.kind not in LOG_KINDS and one.says.has_any(stored.version_ids)]
        if stored.id in answered:
            lapsing = said_by_any(one for one in edits[-1:] if one.kind == "deletion")
        elif logbook.is_own:
            continue
        else:
            lapsing = said_by_any(one for one in edits if one.account in silenced)
        ids = {version.id for version in stored.versions if version.id in lapsing}
        if ids:
            ids.update(one.id for one in stored.versions if one.id > min(ids) and is_said_again(stored, one))
        rows += [row for row in stored.rows if row.id in ids and row.id in still_said]
    return rows


def _senders_of(version_ids: list[int], among: list[Source]) -> set[int | None]:
    return {source.account for source in among if source.kind in LOG_KINDS and source.says.has_any(version_ids)}


async def _deleted_for_a_correction_that_goes(sql: Sql, logbook: Logbook, still_said: VersionIds) -> set[int]:
    """The older QSOs of doubts whose newer ones no log will have any more."""
    rows = [row for row in await doubts.rows_in(sql, logbook) if row.state == "open"]
    places = {HunterMinute(row.new_hunter, row.new_minute) for row in rows}
    going = {one.id for one in await logbooks.ever_at(sql, logbook, places) if not _is_in_a_log(one, still_said)}
    return {row.old for row in rows if row.id in going}


def _is_in_a_log(stored: StoredQso, said: VersionIds) -> bool:
    return said.has_any(version.id for version in stored.logged_versions)


async def carry_out(sql: Sql, removal: Removal) -> None:
    logbook = removal.logbook
    for bequest in removal.bequests:
        await versions.hand_over(sql, logbook, bequest.keys, bequest.heir)
        await uploads.add_hunters(sql, bequest.heir, bequest.hunters)
        await sources.count_in(sql, logbook, bequest.heir, news=bequest.versions, size=bequest.size)
    if not removal.edits:
        return
    for upload, count in Counter(await versions.delete(sql, logbook, versions.pack_keys(removal.edits))).items():
        await sources.count_in(sql, logbook, upload, news=-count)
    if logbook.is_own:
        await stale.mark_holder(sql, logbook.call)
    else:
        for hunter in {row.hunter for row in removal.edits}:
            await stale.mark_hunter(sql, logbook.award, hunter)
