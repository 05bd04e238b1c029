"""Reading as little of a logbook as it takes to hold new records against the rule of evidence."""

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from core.logs.sent_again import EarlierLog, NewFile, Outline, Pair, all_but_time, outline_of
from core.radio.entry import Entry
from core.radio.qso import DAY
from core.rules.model.values import Span
from core.store.logbook import logbooks, rulings, versions
from core.store.logbook.logbooks import StoredQso
from core.store.logbook.sources import Source
from core.store.logbook.uploads import LOG_KINDS
from core.store.logbook.versions import HunterMinute, Logbook, VersionKind
from core.store.sqlite.connections import Sql


class Records(NamedTuple):
    """The records of one file, each numbered by its place there."""

    span: Span
    known: dict[int, Entry]  # those that are stored QSOs
    unknown: dict[int, Entry]
    known_as: dict[int, tuple[int, int]]  # by each version of those QSOs: the QSO's id, and the record's number


async def stored_near(sql: Sql, logbook: Logbook, entries: Iterable[Entry]) -> list[StoredQso]:
    """The same hunters' QSOs within a day."""
    places = {HunterMinute(entry.hunter, entry.qso.time // 60) for entry in entries}
    return await logbooks.ever_at(sql, logbook, await versions.places_within_a_day(sql, logbook, places))


async def hold_against_logbook(
    sql: Sql, logbook: Logbook, all_sources: Sequence[Source], records: Records, lacked: dict[int, StoredQso]
) -> NewFile:
    """`lacked` has, by id, the other QSOs of the records' minutes and those `stored_near`. More are added to it."""
    unknown = [outline_of(number, entry) for number, entry in records.unknown.items()]
    known_versions = sorted(records.known_as)
    related = _related(all_sources, known_versions, unknown, lacked)
    size = len(records.known) + len(unknown)
    await _read_the_rest(
        sql, logbook, [_span_to_read(source, records.span, size) for source in related], records, lacked
    )

    known = {number: outline_of(number, entry) for number, entry in records.known.items()}
    file = NewFile(list(known.values()), unknown)
    outlines = outlines_by_version(lacked.values())
    lacked_versions = sorted(outlines)
    for source in reversed(related):
        its_lacked = list(dict.fromkeys(outlines[version] for version in source.says.among(lacked_versions)))
        if any(map(file.is_open, its_lacked)):
            matches = dict.fromkeys(records.known_as[version] for version in source.says.among(known_versions))
            repeated = [Pair(known[number]._replace(number=qso_id), known[number]) for qso_id, number in matches]
            file.hold_against(earlier_log(source, repeated, its_lacked))
    file.hold_against_qsos(dict.fromkeys(outlines.values()))
    return file


async def taken_as_mends(
    sql: Sql, file: NewFile, lacked: Mapping[int, StoredQso]
) -> tuple[dict[int, StoredQso], dict[int, StoredQso]]:
    """The stored QSOs that are mended, and those that are in doubt, by the numbers of their new records.

    That a file lacks a QSO which was deleted or struck shows nothing, so neither passes to the record in its place.
    """
    if not (file.shifted or file.mends or file.doubts):
        return {}, {}
    struck = await rulings.struck_among(sql, (pair.old.number for pair in file.mends + file.doubts))
    mends = {new.number: lacked[old.number] for old, new in file.shifted}
    for pair in file.mends:
        stored = lacked[pair.old.number]
        if not stored.is_deleted and (pair.is_close or stored.id not in struck):
            mends[pair.new.number] = stored
    doubts = {}
    for old, new in file.doubts:
        if not lacked[old.number].is_deleted and old.number not in struck:
            doubts[new.number] = lacked[old.number]
    return mends, doubts


def outlines_by_version(stored_qsos: Iterable[StoredQso]) -> dict[int, Outline]:
    """As the logs have them. What only LoTW or eQSL knows of is in no log."""
    outlines: dict[int, Outline] = {}
    for stored in stored_qsos:
        if not stored.is_only_confirmed:
            said = [version.id for version in stored.logged_versions if version.kind != VersionKind.CONFIRMED]
            outlines.update(dict.fromkeys(said, outline_of(stored.id, stored.logged_entry)))
    return outlines


def earlier_log(source: Source, repeated: list[Pair], lacked: list[Outline]) -> EarlierLog:
    if source.kind != "feed":
        return EarlierLog(source.qsos, source.span.start // 60, source.span.end // 60, repeated, lacked)
    # A feed has no beginning or end, so the part of it that is near the file stands for it.
    minutes = [pair.old.minute for pair in repeated] + [old.minute for old in lacked]
    return EarlierLog(len(minutes), min(minutes), max(minutes), repeated, lacked, is_feed=True)


def _related(
    all_sources: Sequence[Source], known_versions: list[int], unknown: list[Outline], lacked: Mapping[int, StoredQso]
) -> list[Source]:
    """The logs of which the file repeats a part, or may repeat one with another clock."""
    come_again = set(map(all_but_time, unknown))
    outlines = outlines_by_version(lacked.values())
    twins = sorted(version for version, outline in outlines.items() if all_but_time(outline) in come_again)
    related = []
    for source in all_sources:
        repeated = source.says.count_among(known_versions)
        may_be_shifted = source.says.count_among(twins) >= max(2, min(source.qsos, len(unknown)) / 2)
        # A feed says several versions of a QSO, so the count doesn't show that it is repeated whole.
        is_whole = repeated == source.qsos and source.kind != "feed"
        if source.kind in LOG_KINDS and not is_whole and (repeated or may_be_shifted):
            related.append(source)
    return related


def _span_to_read(source: Source, span: Span, size: int) -> Span:
    """All of a file that the new one could be; of a larger one, the part that it could be taken from."""
    if source.qsos <= 2 * size and source.kind != "feed":
        return source.span
    return Span(max(source.span.start, span.start - DAY), min(source.span.end, span.end + DAY))


async def _read_the_rest(
    sql: Sql, logbook: Logbook, spans: list[Span], records: Records, lacked: dict[int, StoredQso]
) -> None:
    minutes: set[int] = set()
    read_until = None
    for start, end in sorted(spans):  # logs that are sent again each day overlap nearly whole
        if read_until is not None:
            start = max(start, read_until)
        if start <= end:
            minutes.update(await versions.minutes_in_use(sql, logbook, Span(start, end)))
            read_until = end
    for entries in (records.known, records.unknown):
        minutes.difference_update(entry.qso.time // 60 for entry in entries.values())
    async for stored in logbooks.now_in(sql, logbook, sorted(minutes)):
        if stored.versions[0].id not in records.known_as:
            lacked[stored.id] = stored
