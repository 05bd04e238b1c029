"""The letters in the outbox, put into words when they are delivered."""

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from bot.command_table import ACTIVE, CALL, DIPLOMA, EDIT, LINK, MANAGE, NEXT, QRT, QSOS, RANKING, WATCH
from bot.reply import Button, Heading, Line, Reply
from bot.views.chat.air import activity_text, benefit_text
from bot.views.chat.station import qrv_command
from bot.views.chat.status import time_left_text
from bot.views.rule_text.conditions import goal_text
from bot.views.rule_text.rules import figure_text
from bot.views.rule_text.selectors import selector_text
from bot.words import Words
from core.jobs.base.hosted_award import Action, Basis
from core.radio.spots import Activity
from core.rules.engine.goals import goal_named
from core.rules.planning.next_qso import Benefit
from core.store.messages.outbox import Letter

Facts = dict[str, Any]
_UNCONFIRMED = {Basis.CONFIRMED: "awaiting", Basis.SELF_DECLARED: "self_declared", Basis.LOGS: "by_log"}


def letter_reply(letter: Letter, actions: Mapping[str, Action], now: int) -> Reply | None:
    """None if what it is about has since gone."""
    say = Words(letter.language)
    kind = letter.kind
    facts = letter.facts
    if "award" not in facts:
        return _personal(say, kind, facts)
    action = actions.get(facts["award"])
    if not action:
        return None
    match kind:
        case "earned" | "announced":
            return _achievement(say, action, facts, public=kind == "announced")
        case "lost":
            return _loss(say, action, facts)
        case "points_lost" | "points_back":
            return _confirmed_points(say, action, kind, facts)
        case "manager_left":
            text = say("notices.manager_left", title=say.choose(action.award.title))
            return Reply([text], [Button(say("buttons.invite_manager"), MANAGE.line("manager", action.id))])
        case "doubles":
            text = say("notices.doubles", title=say.choose(action.award.title), count=facts["count"])
            return Reply([text], [Button(say("buttons.doubles"), MANAGE.line("doubles", action.id))])
        case "alert" | "checked_in" | "checkin_ends":
            return _on_air(say, action, kind, facts)
        case "joined":
            role = role_text(say, facts["station"])
            text = say(
                "notices.joined", name=facts["name"], platform=facts["platform"].title(), role=role, award=action.id
            )
            return Reply([text], [Button(say("buttons.roles"), MANAGE.line("roles", action.id))])
    return _calendar(say, action, kind, facts["number"], now)


def role_text(say: Words, station: str) -> str:
    if station:
        return say("manage.role_operator", station=station)
    return say("manage.role_manager")


def link_buttons(say: Words, other: int) -> list[Button]:
    return [Button(say("buttons.link_yes"), LINK.line("yes", other)), Button(say("buttons.no"), LINK.line("no", other))]


def dispute_button(say: Words, call: str) -> Button:
    return Button(say("buttons.dispute", call=call), CALL.line("dispute", call))


def _personal(say: Words, kind: str, facts: Facts) -> Reply:
    if kind == "call_disputed":
        return _dispute(say, facts)
    facts = {**facts, "platform": facts.get("platform", "").title()}
    reply = Reply([say(f"notices.{kind}", **facts)])
    if kind == "link_asked":
        reply.buttons = link_buttons(say, facts["id"])
    if kind == "doubts":
        reply.buttons = [Button(say("buttons.doubles"), EDIT.line("doubts"))]
    if kind == "call_taken_away":
        reply.buttons = [dispute_button(say, facts["call"])]
    return reply


def _dispute(say: Words, facts: Facts) -> Reply:
    key = "notices.call_disputed" if facts["claimant"] else "notices.call_wanted_back"
    lines: list[Line] = [say(key, **facts)]
    command = MANAGE.line("move", facts["call"], facts["identity"])
    if count := int(facts.get("diplomas", 0)):
        lines.append(say("diploma.would_void", count=count, calls=facts["call"]))
        command = command.plus("yes")  # to what he has just read
    return Reply(lines, [Button(say("buttons.give_call", call=facts["call"]), command)])


def _goal_title(say: Words, action: Action, facts: Facts) -> str | None:
    """None if the award's file no longer has the goal."""
    goal = goal_named(action.award, facts["hunter"], facts["goal"])
    if not goal:
        return None
    title = say.choose(action.award.title)
    if goal.kind == "award":
        return title
    return f"{title} – {goal_text(say, goal)}"


def _qsos_button(say: Words, action: Action, hunter: str) -> Button:
    return Button(say("buttons.qsos"), QSOS.line(action.id, hunter))


def _loss(say: Words, action: Action, facts: Facts) -> Reply | None:
    what = _goal_title(say, action, facts)
    if not what:
        return None
    key = "notices.confirmation_lost" if facts["level"] else "notices.award_lost"
    lines: list[Line] = [Heading(say(key, hunter=facts["hunter"])), what, say("notices.why_lost")]
    return Reply(lines, [_qsos_button(say, action, facts["hunter"])])


def _confirmed_points(say: Words, action: Action, kind: str, facts: Facts) -> Reply:
    heading = Heading(f"{facts['hunter']} · {say.choose(action.award.title)}")
    text = say(f"notices.{kind}", points=Fraction(facts["points"]), before=Fraction(facts.get("before", 0)))
    return Reply([heading, text], [_qsos_button(say, action, facts["hunter"])])


def _achievement(say: Words, action: Action, facts: Facts, *, public: bool) -> Reply | None:
    hunter = facts["hunter"]
    what = _goal_title(say, action, facts)
    if not what:
        return None
    if public:
        headline = say("notices.announced", hunter=hunter)
    elif facts["first"]:
        headline = say("notices.earned", hunter=hunter)
    elif facts.get("again") and facts["confirmed"]:
        headline = say("notices.confirmed_again", hunter=hunter)
    elif facts.get("again"):
        headline = say("notices.earned_again", hunter=hunter)
    else:
        headline = say("notices.confirmed", hunter=hunter)
    lines: list[Line] = [Heading(headline), what, _evidence_text(say, action, facts)]
    if public:
        return Reply(lines, [Button(say("buttons.ranking"), RANKING.line(action.id))])
    if action.basis is Basis.CONFIRMED and not facts["confirmed"]:
        return Reply(lines, [_qsos_button(say, action, hunter)])
    return Reply(lines, [Button(say("buttons.diploma"), DIPLOMA.line(action.id, hunter))])


def _evidence_text(say: Words, action: Action, facts: Facts) -> str:
    """The points, and what they rest on."""
    if facts["confirmed"]:
        text = say("notices.by_stations")
    else:
        text = say(f"notices.{_UNCONFIRMED[action.basis]}")
    if points := Fraction(facts["points"]):
        return f"{say('common.points', count=points)}. {text}"
    return text


def _on_air(say: Words, action: Action, kind: str, facts: Facts) -> Reply:
    activity = Activity(*(facts[name] for name in Activity._fields))
    where = activity_text(say, action.award, activity)
    if kind == "checked_in":
        return Reply([say("notices.checked_in", where=where)], [Button(say("buttons.active"), ACTIVE.line(action.id))])
    if kind == "checkin_ends":
        again = qrv_command(activity)
        end = QRT.line(activity.station)
        if "start" in facts:
            end = end.plus(f"@{facts['start']}")
        buttons = [Button(say("buttons.still_on"), again), Button("QRT", end)]
        return Reply([say("notices.checkin_ends", where=where, time=say.clock(activity.time))], buttons)
    return Reply(
        [f"{where}: {_gain_text(say, action, facts)}"], [Button(say("buttons.stop_alerts"), WATCH.line("off"))]
    )


def _gain_text(say: Words, action: Action, facts: Facts) -> str:
    benefit = Benefit(True, Fraction(facts["points"]), facts["mandatory"], facts["fills_condition"])
    gain = benefit_text(say, benefit._replace(depends_on=tuple(facts.get("depends_on", ()))))
    if not benefit.is_useful:
        return gain
    if facts["finishes"] and action.award.gives_only_diplomas:
        return f"{gain}, {say('notices.earns_a_diploma')}"
    if facts["finishes"]:
        return f"{gain}, {say('notices.finishes')}"
    if to_go := Fraction(facts["to_go"]):
        return f"{gain}, {say('notices.to_go', points=to_go)}"
    return gain


def _calendar(say: Words, action: Action, kind: str, number: int, now: int) -> Reply | None:
    award = action.award
    facts = {"left": time_left_text(say, award, now)}
    if kind == "bonus_day":
        if number >= len(award.multipliers):
            return None
        multiplier = award.multipliers[number]
        if not multiplier.times:
            return None
        facts["times"] = figure_text(say, award, multiplier.times, "rules.times")
        facts["qsos"] = selector_text(say, award, multiplier)
    buttons = [Button(say("buttons.next"), NEXT.line(action.id)), Button(say("buttons.stop_alerts"), WATCH.line("off"))]
    return Reply([Heading(say.choose(award.title)), say(f"notices.{kind}", **facts)], buttons)
