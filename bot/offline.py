"""`score`, `convert` and `check`: the commands that need no database."""

import json
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from bot.award_files import read_file
from bot.reply import Line, Reply, plain_text
from bot.views.chat.qsos import extras_lines, qso_lines, reason_text
from bot.views.rule_text.mistakes import mistake_texts
from bot.views.rule_text.rules import rules_lines
from bot.words import Words
from core.logs import Log, read_log
from core.logs.applicant import applicant_and_qsos
from core.logs.limits import MAX_UNPACKED
from core.radio.moments import iso_text
from core.radio.qso import merge
from core.refusal import Refusal
from core.rules.engine.judge import judge_of
from core.rules.engine.scoring import Score, score
from core.rules.model.award import Award
from core.rules.model.credit import Credit
from core.rules.model.names import Names
from core.rules.model.values import Number, Span

_MOST_SKIPPED = 20


class Scored(NamedTuple):
    call: str
    logs: dict[Path, Log]
    scores: list[Score]


def open_log(path: Path, keep: Sequence[Span] | None = None) -> Log:
    try:
        return read_log(read_file(path, MAX_UNPACKED), keep)
    except Refusal as refusal:
        if refusal.key.startswith("setup."):  # it names the file already
            raise refusal from None
        raise Refusal("setup.in_file", path=str(path), problem=refusal) from None


def score_logs(logs: dict[Path, Log], awards: Sequence[Award], call: str | None, *, touched_only: bool) -> Scored:
    if not call and not any(log.own_calls for log in logs.values()):
        _say_why_if_all_skipped(logs)
    applicant, qsos = applicant_and_qsos(list(logs.values()), call)
    scores = []
    for award in awards:
        concerned = []
        if any(_reaches(log, award.nearby) for log in logs.values()):
            concerned = judge_of(award).sift(qsos)
        result = score(award, applicant, merge(concerned).values())
        if result.credits or not touched_only:
            scores.append(result)
    return Scored(applicant, logs, scores)


def _reaches(log: Log, period: Span) -> bool:
    if log.span is None:
        return False
    first, last = log.span
    return first <= period.end and period.start <= last


def _say_why_if_all_skipped(logs: dict[Path, Log]) -> None:
    """Rather than ask whose log it is."""
    for path, log in logs.items():
        if cause := log.why_no_qsos():
            raise Refusal("setup.in_file", path=str(path), problem=cause)


def as_text(say: Words, scored: Scored) -> str:
    from bot.views.chat.status import score_lines  # it brings the planner along, which --json doesn't need

    lines: list[Line] = []
    for path, log in scored.logs.items():
        lines.append(f"{path.name}: {say('upload.read', count=log.read)}.")
        lines += log_problems(say, log)
    for result in scored.scores:
        lines.append("")
        lines += score_lines(say, result, int(time.time()))
        lines.append("")
        lines += qso_lines(say, result, result.credits)
        lines += extras_lines(say, result)
    spans = [log.span for log in scored.logs.values() if log.span]
    if spans and not scored.scores:
        lines.append(say("setup.no_award", dates=_dates_text(say, spans)))
    return plain_text(Reply(lines))


def _dates_text(say: Words, spans: list[tuple[int, int]]) -> str:
    first = say.day(min(start for start, _ in spans))
    last = say.day(max(end for _, end in spans))
    if first == last:
        return first
    return f"{first} – {last}"


def log_problems(say: Words, log: Log, most: int | None = _MOST_SKIPPED) -> list[str]:
    lines = []
    if log.skipped:
        lines.append(say("upload.skipped", count=len(log.skipped)))
    for record, reason, value in log.skipped[:most]:
        lines.append(say("upload.skipped_reason", count=1, numbers=record, reason=say(reason, value=value)))
    if most and len(log.skipped) > most:
        lines.append(say("rules.more", count=len(log.skipped) - most))
    for note in log.notes:
        lines.append(say.refusal(note))
    return lines


def as_json(scored: Scored) -> str:
    say = Words("en")
    notes = []
    for log in scored.logs.values():
        notes += [say.refusal(note) for note in log.notes]
    return json.dumps(
        {
            "call": scored.call,
            "region": _region(scored),
            "read": sum(log.read for log in scored.logs.values()),
            "skipped": _skipped_json(say, scored.logs),
            "notes": notes,
            "awards": [_award_json(say, result) for result in scored.scores],
        }
    )


def _region(scored: Scored) -> str:
    """The applicant's region in the one award that was scored, or else among the default regions."""
    if len(scored.scores) == 1:
        return scored.scores[0].award.region_of(scored.call)
    return Names.model_construct().region_of(scored.call)


def _skipped_json(say: Words, logs: dict[Path, Log]) -> list[dict[str, Any]]:
    skipped = []
    for path, log in logs.items():
        for record, reason, value in log.skipped:
            entry = {"record": record, "reason": say(reason, value=value)}
            if len(logs) > 1:
                entry["file"] = str(path)
            skipped.append(entry)
    return skipped


def _award_json(say: Words, score: Score) -> dict[str, Any]:
    counted = set(score.tally.total.counted)
    levels = [goal.id for goal in score.earned("level")]
    qualified_at = None
    if score.qualified_at is not None:
        qualified_at = iso_text(score.qualified_at)
    return {
        "id": score.award.id,
        "region": score.region,
        "points": _number(score.points),
        "required": _number(score.required),
        "missing": score.missing,
        "qualified": score.qualified,
        "qualified_at": qualified_at,
        "level": levels[-1] if levels else None,
        "levels": levels,
        "stickers": sorted(goal.id for goal in score.earned("sticker")),
        "diplomas": sorted(goal.id for goal in score.earned("diploma")),
        "bonus": _number(score.tally.total.bonus),
        "multiplier": _number(score.tally.total.multiplier),
        "qsos": [_qso_json(say, score, credit, counted) for credit in score.credits],
    }


def _qso_json(say: Words, score: Score, credit: Credit, counted: set[Credit]) -> dict[str, Any]:
    points: Number = 0
    if credit in counted:
        points = score.tally.total.points_of(credit)
    return {
        "call": credit.qso.call,
        "time": iso_text(credit.time),
        "band": credit.band,
        "mode": credit.qso.mode,
        "points": _number(points),
        "reason": reason_text(say, score, credit, counted),
    }


def _number(value: Number) -> int | float:
    if value.denominator == 1:
        return int(value)
    return float(value)


def checked_text(say: Words, award: Award) -> str:
    from core.rules.loading.lint import doubts_about

    doubts = [say("check.warning", text=text) for text in mistake_texts(say, doubts_about(award))]
    return plain_text(Reply([say("check.good", award=award.id), *doubts, "", *rules_lines(say, award)]))
