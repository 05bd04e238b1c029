"""A file, /upload, /qso, /undo and /export."""

from collections.abc import Sequence
from fractions import Fraction

from bot.commands.authoring import propose
from bot.commands.status import standing_lines, status_buttons
from bot.commands.turn import Turn
from bot.reply import Button, File, Line, Reply
from bot.views.qsos import qso_text, reason_text
from bot.views.uploads import question_reply, report_lines
from core.jobs import exports, results, roles, uploads
from core.jobs.intake import Report
from core.jobs.scores import scores_of
from core.jobs.whose import Question
from core.logs.paper import parse_qso
from core.radio.callsigns import base_call
from core.radio.qso import Qso
from core.refusal import Refusal
from core.rules.schedule import overlaps
from core.rules.values import Span

_MOST_SCORES = 6


async def upload(turn: Turn) -> Reply:
    core, request = turn.core, turn.request
    if request.foreign_file:
        raise Refusal("upload.own_files_only")
    if not request.file:
        return Reply([turn.say("upload.how" if request.chat.direct else "upload.how_in_club")], wants_file=True)
    if request.file.name.lower().endswith((".toml", ".toml.txt")):
        return await propose(turn)
    outcome = await uploads.receipt_of(core, request.key) or await uploads.add_log(
        core, turn.user, request.key, *await turn.file()
    )
    return await outcomes_reply(turn, [outcome])


async def outcomes_reply(turn: Turn, outcomes: Sequence[Report | Question]) -> Reply:
    replies = [
        question_reply(turn.say, one) if isinstance(one, Question) else await _report_reply(turn, one)
        for one in outcomes
    ]
    return sum(replies[1:], replies[0])


async def _report_reply(turn: Turn, report: Report) -> Reply:
    scores = await _scores_reply(turn, report)
    lines: list[Line] = [*report_lines(turn.say, report), *await _role_notes(turn, report)]
    if report.hunters and not report.touched and not report.stations and report.span:
        first, last = map(turn.say.day, report.span)
        lines.append(turn.say("upload.no_award", dates=first if first == last else f"{first} – {last}"))
        scores.buttons.insert(0, turn.button("awards", "awards"))
    return Reply(lines + scores.lines, scores.buttons)


async def _scores_reply(turn: Turn, report: Report) -> Reply:
    touched = [(turn.core.actions[award], hunter) for award, hunter in report.touched if award in turn.core.actions]
    before = {(award, hunter): Fraction(points) for award, hunter, points in report.before}
    lines: list[Line] = []
    for action, hunter in touched[:_MOST_SCORES]:
        lines += ["", *await standing_lines(turn, action, hunter, own=True, before=before.get((action.id, hunter)))]
        if report.upload and action.managed and results.is_late(action, hunter, turn.core.now()):
            lines.append(turn.say("upload.late"))
    if len(touched) > _MOST_SCORES:
        lines += ["", turn.say("status.more_awards", awards=[action.id for action, _ in touched[_MOST_SCORES:]])]
    if len(touched) == 1:
        buttons = status_buttons(turn, *touched[0], own=True)[:3]
    else:
        buttons = [
            Button(f"QSO: {action.id}", f"qsos {action.id} {hunter}") for action, hunter in touched[:_MOST_SCORES]
        ]
    buttons += [turn.button("ranking", f"ranking {award}") for award, *_ in report.stations[: int(not touched)]]
    return Reply(lines, buttons + ([turn.button("undo", f"undo {report.upload}")] if report.upload else []))


async def _role_notes(turn: Turn, report: Report) -> list[str]:
    """Where an event station's log was sent by someone who isn't its operator, whom to ask."""
    notes, confirming = [], {(award, station) for award, station, *_ in report.stations}
    for action in turn.core.actions.values():
        award = action.award
        if not report.span or not overlaps((Span(*report.span),), Span(award.start, award.end)):
            continue
        for station in dict.fromkeys(map(base_call, report.hunters)):
            if station in award.event_stations and (action.id, station) not in confirming:
                managers = await roles.managers_of(turn.core, action)
                whom = turn.say("upload.ask_manager", names=managers) if managers else turn.say("upload.ask_owner")
                notes.append(turn.say("upload.not_operator", station=station, award=action.id, whom=whom))
        if any(action.id == logged for logged, _ in confirming) and results.is_station_log_late(
            action, turn.core.now()
        ):
            notes.append(turn.say("upload.late"))
    return notes


async def qso(turn: Turn) -> Reply:
    core, say = turn.core, turn.say
    typed = parse_qso(turn.words, core.now())
    report = await uploads.receipt_of(core, turn.request.key) or await uploads.add_paper_qso(
        core, turn.user, turn.request.key, typed
    )
    heard = [say("qsos.heard_with", call=typed.correspondent)] if typed.correspondent else []
    understood = " · ".join(
        filter(None, (qso_text(say, typed), f"{typed.rst_rcvd} {typed.exchange_rcvd}".strip(), *heard))
    )
    key = "paper_corrected" if report.corrected else "paper_added" if report.upload else "paper_known"
    scores = await _scores_reply(turn, report)
    verdicts = (
        await _verdicts(turn, report, typed)
        if report.touched
        else []
        if report.stations
        else [say("upload.paper_no_award")]
    )
    return Reply([say(f"upload.{key}", qso=understood), *verdicts, *scores.lines], scores.buttons)


async def _verdicts(turn: Turn, report: Report, typed: Qso) -> list[str]:
    """Why the QSO gives no points, wherever that is so."""
    verdicts = []
    for award, hunter in report.touched[:_MOST_SCORES]:
        score = (await scores_of(turn.core, turn.core.actions[award], hunter)).claimed
        counted = set(score.tally.total.counted)
        verdicts += [
            turn.say("upload.paper_no_points", reason=reason_text(turn.say, score, credit, counted))
            for credit in score.credits
            if credit.qso.key == typed.key and credit not in counted
        ]
    return verdicts


async def undo(turn: Turn) -> Reply:
    undone = await uploads.undo(turn.core, turn.user, turn.request.key, turn.take_number())
    key = "upload.paper_undone" if undone.name == uploads.PAPER else "upload.undone"
    text = turn.say(key, name=undone.name, count=undone.records, moment=turn.say.moment(undone.sent_at))
    return Reply([text], [turn.button("status", "status")])


async def export(turn: Turn) -> Reply:
    action = turn.take_award("export {}")
    file, count = await exports.export(turn.core, turn.user, action)
    text = (
        turn.say("upload.extract", count=count, award=turn.title(action))
        if action
        else turn.say("upload.exported", count=count)
    )
    return Reply([text], file=File(*file))
