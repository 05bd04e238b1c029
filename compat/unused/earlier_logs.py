"""Reading as little of a sender's earlier files and feed as it takes to tell whether a new one mends them."""

from itertools import chain
from typing import NamedTuple

from compat.unused.mends import CLOCK_ERROR, FURTHEST_ZONE, EarlierLog, Findings, NewLog, find_mends, outline_of
from core.radio.entry import Entry
from core.rules.model.values import Span
from core.store.logbook import logbooks, versions
from core.store.logbook.sources import Source, said_by_any
from core.store.logbook.versions import Logbook
from core.store.sqlite.connections import Sql

_A_FEW = 20  # records; around so few, the stored QSOs of the nearest half hour are looked at too


class NewFile(NamedTuple):
    span: Span
    size: int  # in QSOs
    modes: set[str]  # their classes
    unknown: list[Entry]  # the records that no stored QSO has
    matched_versions: list[int]  # of the stored QSOs that the others are


async def compare_with_earlier(sql: Sql, logbook: Logbook, his_sources: list[Source], file: NewFile) -> Findings:
    """An old outline's number is its QSO's id, and a new one's its place among the unknown records."""
    files = await _earlier_files(sql, logbook, his_sources, file)
    feeds = await _feed_meanwhile(sql, logbook, his_sources, file.span, set(file.matched_versions))
    if not files and not feeds:
        return Findings()
    outlines = [outline_of(number, entry) for number, entry in enumerate(file.unknown)]
    new = NewLog(file.size, outlines, file.span.start // 60, file.span.end // 60)
    findings = find_mends(new, files + feeds)
    # A feed goes on after the export, and may join several loggers, such as one for FT8 and one for the rest.
    in_files = {outline.number for outline in chain.from_iterable(log.missing for log in files)}
    findings.missing = [
        outline
        for outline in findings.missing
        if outline.number in in_files or (new.spans(outline) and outline.mode in file.modes)
    ]
    return findings


async def _feed_meanwhile(
    sql: Sql, logbook: Logbook, his_sources: list[Source], span: Span, matched: set[int]
) -> list[EarlierLog]:
    """What he fed in the file's hours, as if it were one earlier file. Empty if the file has all of that."""
    fed = said_by_any(source for source in his_sources if source.kind == "feed")
    if not fed.runs:
        return []
    hours = Span(span.start - CLOCK_ERROR * 60, span.end + CLOCK_ERROR * 60)
    same = 0
    missing = []
    async for stored in logbooks.during(sql, logbook, hours):
        if not fed.has_any(stored.version_ids):
            continue
        if stored.versions[-1].id in matched:
            same += 1
        else:
            missing.append(outline_of(stored.id, stored.entry))
    if not missing:
        return []
    return [EarlierLog(same + len(missing), same, missing, hours.end // 60, is_latest=False)]


async def _earlier_files(sql: Sql, logbook: Logbook, his_sources: list[Source], file: NewFile) -> list[EarlierLog]:
    """Those with QSOs that the new one lacks, the latest first."""
    logs = [source for source in his_sources if source.kind in ("file", "typed")]
    matched_versions = sorted(file.matched_versions)
    same = {source.upload: source.says.count_among(matched_versions) for source in logs}
    incomplete = [source for source in logs if same[source.upload] < source.qsos]
    if not incomplete:
        return []

    minutes = _minutes_near(file.unknown)
    spans = []
    for source in incomplete:
        if wanted := _span_to_read(source, file.span, file.size, same[source.upload], is_latest=source is logs[-1]):
            spans.append(wanted)
    for wanted in _joined(spans):
        minutes.update(await versions.minutes_in_use(sql, logbook, wanted))

    earlier = [
        EarlierLog(source.qsos, same[source.upload], [], source.span.end // 60, source is logs[-1])
        for source in incomplete
    ]
    matched = set(matched_versions)
    async for stored in logbooks.now_in(sql, logbook, sorted(minutes)):
        if stored.versions[-1].id not in matched:
            outline = outline_of(stored.id, stored.entry)
            for source, log in zip(incomplete, earlier, strict=True):
                if source.says.has_any(stored.version_ids):
                    log.missing.append(outline)
    return [log for log in reversed(earlier) if log.missing]


def _minutes_near(unknown: list[Entry]) -> set[int]:
    minutes = {entry.qso.time // 60 for entry in unknown}
    if len(unknown) <= _A_FEW:
        for minute in list(minutes):
            minutes.update(range(minute - CLOCK_ERROR, minute + CLOCK_ERROR + 1))
    return minutes


def _span_to_read(source: Source, span: Span, size: int, same: int, *, is_latest: bool) -> Span | None:
    """All of an earlier file that the new one could be; of a larger one, the part that it could be taken from."""
    reach = Span(span.start - FURTHEST_ZONE * 60, span.end + FURTHEST_ZONE * 60)
    is_in_reach = source.span.start <= reach.end and source.span.end >= reach.start
    if source.qsos <= 2 * size and (same or is_in_reach or is_latest):
        return source.span
    if same:
        return reach
    return None


def _joined(spans: list[Span]) -> list[Span]:
    """Logs that are sent again each day overlap nearly whole."""
    joined: list[Span] = []
    for span in sorted(spans):
        if joined and span.start <= joined[-1].end:
            joined[-1] = Span(joined[-1].start, max(span.end, joined[-1].end))
        else:
            joined.append(span)
    return joined
