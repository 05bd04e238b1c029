"""Working out, in a worker, what a file adds: whose QSOs they are, and which of them are news."""

import zlib
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

from core.jobs.shelf import Action
from core.logs import Log, Skipped, read_log
from core.radio.callsigns import base_call, is_applicant
from core.radio.countries import applicant_of
from core.radio.qso import Qso, merge
from core.refusal import Refusal
from core.rules.confirming import turned_round
from core.rules.judge import judge_of
from core.rules.values import Span
from core.store import qsos, station_logs, uploads, users
from core.store.database import Sql
from core.store.station_logs import StationLog

ALL = "*"  # as an answer: every call that the log names is the sender's
CLOCK_ERROR = 5 * 60
_CHUNK, _EXAMPLES = 2500, 5
T = TypeVar("T")


class Sender(NamedTuple):
    account: int
    calls: list[str]  # the current one first
    operates: list[tuple[str, str]]  # award and station
    says: str | None = None  # his answer to whose log it is


class Question(NamedTuple):
    """The log names no call, or several."""

    named: list[str]
    suggested: list[str]
    data: bytes  # compressed, to be kept meanwhile


@dataclass
class Report:
    """What a sender is told. It is stored as JSON, in case the request comes twice."""

    name: str
    read: int = 0
    new: int = 0
    corrected: int = 0
    skipped: int = 0
    reasons: list[tuple[str, str, int, list[int]]] = field(default_factory=list)  # cause, example, count, records
    notes: list[tuple[str, dict[str, object]]] = field(default_factory=list)
    span: tuple[int, int] | None = None
    hunters: list[str] = field(default_factory=list)  # whose own log it is, the one with most QSOs first
    touched: list[tuple[str, str]] = field(default_factory=list)  # award and hunter
    stations: list[tuple[str, str, int, int]] = field(default_factory=list)  # award, station, new QSOs, hunters
    before: list[tuple[str, str, str]] = field(default_factory=list)  # award, hunter, points
    upload: int | None = None


@dataclass
class Intake:
    """Ready to be written, in pieces small enough for short transactions."""

    report: Report
    data: bytes = b""
    records: int = 0
    hunters: list[str] = field(default_factory=list)
    own_rows: list[str] = field(default_factory=list)
    station_rows: list[str] = field(default_factory=list)
    station_logs: list[StationLog] = field(default_factory=list)


async def take_in(
    sql: Sql, name: str, data: bytes, sender: Sender, actions: list[Action], now: int
) -> Intake | Question:
    log = read_log(data)
    whose = await _whose(sql, log, sender)
    if isinstance(whose, Question):
        return whose._replace(data=zlib.compress(data, 3))
    by_call, skipped = _sort_out(log, whose, now)
    intake = Intake(_report(name, log, skipped))
    kept = await _add_own(
        sql, intake, {call: found for call, found in by_call.items() if base_call(call) in whose.own}, actions
    )
    kept += await _add_stations(sql, intake, by_call, sender)
    intake.hunters = [uploads.pack_hunters(chunk) for chunk in _chunks(kept)]
    intake.data = zlib.compress(data, 3) if intake.records else b""
    return intake


class _Whose(NamedTuple):
    own: set[str]  # base calls that are, or become, the sender's
    stations: set[str]
    taken: set[str]
    default: str  # for records that name no call


async def _whose(sql: Sql, log: Log, sender: Sender) -> _Whose | Question:
    mine, operated = {base_call(call) for call in sender.calls}, {station for _, station in sender.operates}
    counts = Counter(qso.own_call for qso in log.qsos)
    nameless = counts.pop("", 0)
    named = list(dict.fromkeys(base_call(call) for call, _ in counts.most_common()))
    taken = await users.claimed(sql, set(named) - mine - operated)
    free = [call for call in named if call not in mine | operated | taken]
    says = sender.says if sender.says == ALL or nameless or base_call(sender.says or "") in named else None
    only_call = counts.most_common(1)[0][0] if len(named) == 1 and not taken else ""
    default = (says if says != ALL else "") or (only_call if operated else next(iter(sender.calls), only_call))
    if (nameless and not default) or (free and len(named) > 1 and not says):
        offered = [call for call in named if call not in taken] or [*sorted(operated), *sender.calls]
        return Question(named[:10], offered[:10], b"")
    if taken and len(taken) == len(named) and not nameless:
        raise Refusal("account.call_taken", call=named[0])
    accepted = free if says == ALL or len(named) == 1 else []
    return _Whose(mine | ({*accepted, base_call(default)} - operated - {""}), operated, taken, default)


def _sort_out(log: Log, whose: _Whose, now: int) -> tuple[dict[str, list[Qso]], list[Skipped]]:
    """The QSOs of each own call, and the records that can't be taken."""
    by_call: dict[str, list[Qso]] = {}
    skipped, allowed = list(log.skipped), whose.own | whose.stations
    for number, qso in zip(log.numbers, log.qsos, strict=True):
        call = qso.own_call or whose.default
        if (holder := base_call(call)) not in allowed:
            skipped.append(
                Skipped(number, "upload.call_taken" if holder in whose.taken else "upload.not_yours", holder)
            )
        elif qso.time > now + CLOCK_ERROR:
            skipped.append(Skipped(number, "upload.future", qso.call))
        else:
            by_call.setdefault(call, []).append(qso)
    return by_call, skipped


def _report(name: str, log: Log, skipped: list[Skipped]) -> Report:
    by_reason: dict[str, list[Skipped]] = {}
    for one in sorted(skipped):
        by_reason.setdefault(one.reason, []).append(one)
    return Report(
        name,
        read=log.records - len(skipped),
        skipped=len(skipped),
        reasons=[
            (reason, same[0].value, len(same), [one.record for one in same[:_EXAMPLES]])
            for reason, same in by_reason.items()
        ],
        notes=[(note.key, note.facts) for note in log.notes[:_EXAMPLES]],
        span=log.span,
    )


def _news(known: Sequence[Qso], sent: Sequence[Qso]) -> tuple[list[Qso], int]:
    """The records that are new or change something, and how many of them are new."""
    before, news, new = merge(known), [], 0
    for key, qso in merge(sent).items():
        if key not in before:
            new += 1
        elif before[key].corrected_by(qso._replace(own_call="")) == before[key]:
            continue
        news.append(qso)
    return news, new


def _span(found: Sequence[Qso]) -> Span:
    return Span(min(qso.time for qso in found), max(qso.time for qso in found))


async def _add_own(
    sql: Sql, intake: Intake, by_call: dict[str, list[Qso]], actions: list[Action]
) -> list[tuple[str, str]]:
    by_hunter: dict[str, list[Qso]] = {}
    for call, found in by_call.items():
        by_hunter.setdefault(applicant_of(call), []).extend(found)
    report, kept = intake.report, []
    for hunter, found in sorted(by_hunter.items(), key=lambda item: -len(item[1])):
        report.hunters.append(hunter)
        report.touched += [(action.id, hunter) for action in actions if judge_of(action.award).credits(hunter, found)]
        news, new = _news(await qsos.own(sql, hunter, _span(found)), found)
        report.new, report.corrected = report.new + new, report.corrected + len(news) - new
        news.sort(key=lambda qso: qso.time)
        intake.own_rows += map(qsos.pack, _chunks([(hunter, number, qso) for number, qso in enumerate(news)]))
        intake.records += len(news)
        kept += [(uploads.OWN, hunter)] if news else []
    return kept


async def _add_stations(
    sql: Sql, intake: Intake, by_call: dict[str, list[Qso]], sender: Sender
) -> list[tuple[str, str]]:
    rows: list[tuple[str, str, int, Qso]] = []
    for award, station in sender.operates:
        sent: dict[str, list[Qso]] = {}
        for call, found in by_call.items():
            for qso in found if base_call(call) == station else ():
                if is_applicant(qso.call):
                    sent.setdefault(applicant_of(qso.call), []).append(turned_round(qso, call))
        if not sent:
            continue
        span, known = _span([qso for found in sent.values() for qso in found]), dict[str, list[Qso]]()
        for hunter, qso in await station_logs.qsos_of(sql, award, station, span, sender.account):
            known.setdefault(hunter, []).append(qso)
        news = [(hunter, qso) for hunter, found in sent.items() for qso in _news(known.get(hunter, []), found)[0]]
        rows += [(award, hunter, number, qso) for number, (hunter, qso) in enumerate(news, len(rows))]
        intake.report.stations.append((award, station, len(news), len({hunter for hunter, _ in news})))
        intake.station_logs += [StationLog(award, station, *span, len(news))] if news else []
    # In the table's order, each of its pages is written once.
    rows.sort(key=lambda row: row[:2])
    intake.station_rows = [station_logs.pack(chunk) for chunk in _chunks(rows)]
    intake.records += len(rows)
    return list(dict.fromkeys(row[:2] for row in rows))


def _chunks(rows: list[T]) -> Iterator[list[T]]:
    return (rows[start : start + _CHUNK] for start in range(0, len(rows), _CHUNK))
