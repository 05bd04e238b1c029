"""One award's stations on the air and in the plan, with what a QSO with each would give a hunter."""

from collections.abc import Iterator
from dataclasses import dataclass

from bot.reply import Heading, Line
from bot.views.chat.air import activity_text, benefit_text, planned_text, source_text
from bot.views.rule_text.selectors import calls_text, pattern_text
from bot.words import Words
from core.grouping import grouped
from core.jobs.base.hosted_award import Action
from core.jobs.live import alerts, on_air
from core.radio.callsigns import base_call, is_call
from core.radio.spots import Activity
from core.rules.crosscheck.match_logs import Scores
from core.rules.engine.scoring import Score
from core.rules.model.schedule import Planned, overlaps, planned, unplaced
from core.rules.model.values import Span
from core.rules.planning.candidate_qsos import Gear
from core.rules.planning.next_qso import benefit_of, benefit_of_planned, best_benefit
from core.store.air.checkins import CheckIn

_MOST_LINES = 30
_MOST_PLAN_LINES = 60


@dataclass(frozen=True)
class AirListing:
    say: Words
    action: Action
    now: int
    during: Span  # the time that it is about
    is_now: bool  # whether that is today, in a running action
    live: list[Activity]
    announced: list[CheckIn]

    def lines_for_hunter(self, gear: Gear, scores: Scores) -> list[Line]:
        return self.lines(scores.claimed, gear)

    def lines(self, score: Score | None, gear: Gear) -> list[Line]:
        award = self.action.award
        lines: list[Line] = []
        announced = [one for one in self.announced if overlaps((Span(one.start, one.end),), self.during)]
        not_placed = unplaced(award)
        if self.is_now:
            lines += self._live_lines(score)
            announced = [checkin for checkin in announced if not self._has_begun(checkin)]
            on_the_air = {activity.station for activity in self.live}
            not_placed = [call for call in not_placed if base_call(call) not in on_the_air]
        entries = planned(award, self.during)
        plan = [self._announced_line(checkin, score) for checkin in announced]
        plan += [self._planned_line(entry, score, gear) for entry in entries]
        if plan:
            lines += [Heading(self.say("air.plan")), *plan[:_MOST_PLAN_LINES]]
        lines += self.say.more(len(plan) - _MOST_PLAN_LINES)
        if any(entry.code and not entry.stations for entry in entries):
            lines.append(self.say("air.no_calls_for_places"))
        return [*lines, *self._unplaced_lines(not_placed, score, gear)]

    def _has_begun(self, announced: CheckIn) -> bool:
        live = {activity.key for activity in self.live}
        return announced.start <= self.now and on_air.activity_of(announced).key in live

    def _live_lines(self, score: Score | None) -> Iterator[Line]:
        say = self.say
        if not self.live:
            yield say("air.nobody_live")
            return
        yield Heading(say("air.live"))
        for one in self.live[:_MOST_LINES]:
            yield f"• {activity_text(say, self.action.award, one)}{self._note(score, one, self.now)}"
            yield f"   {source_text(say, one, self.now)}"
        yield from say.more(len(self.live) - _MOST_LINES)

    def _announced_line(self, checkin: CheckIn, score: Score | None) -> str:
        activity = on_air.activity_of(checkin)
        where = activity_text(self.say, self.action.award, activity)
        note = self._note(score, activity, max(checkin.start, self.now))
        return f"• {self.say.moment(checkin.start)} UTC: {where}{note}"

    def _planned_line(self, entry: Planned, score: Score | None, gear: Gear) -> str:
        line = f"• {planned_text(self.say, self.action.award, entry)}"
        if not score:
            return line
        benefit = benefit_of_planned(score, entry, self.now, gear)
        return f"{line}: {benefit_text(self.say, benefit)}"

    def _unplaced_lines(self, calls: list[str], score: Score | None, gear: Gear) -> list[str]:
        """For a hunter, the stations are grouped by what a QSO would add."""
        say = self.say
        if not calls:
            return []
        if not score or len(calls) > _MOST_LINES or not all(map(is_call, calls)):
            names = [call if is_call(call) else pattern_text(say, call) for call in calls]
            return [say("air.no_place_given", stations=calls_text(say, names))]
        by_benefit = grouped(calls, lambda call: benefit_text(say, best_benefit(score, call, "", self.now, gear)))
        heading = say("air.no_place_given", stations="").strip()
        return [heading, *(f"• {', '.join(same)}: {benefit}" for benefit, same in by_benefit.items())]

    def _note(self, score: Score | None, activity: Activity, time: int) -> str:
        """What a QSO then would give this hunter."""
        if not score:
            return ""
        benefit = benefit_of(score, alerts.qso_with(activity, time))
        return f": {benefit_text(self.say, benefit)}"
