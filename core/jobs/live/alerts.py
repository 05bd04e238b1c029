"""Telling watchers when a station that they need is on the air, and of an award's big days."""

from collections.abc import Iterator
from zoneinfo import ZoneInfo

from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action
from core.jobs.base.notices import Alert, AwardDay, AwardEnds, AwardStarts, BonusDay
from core.jobs.standings.scores import score_many
from core.radio.callsigns import base_call
from core.radio.moments import datetime_of
from core.radio.qso import DAY, Qso
from core.radio.spots import LIVE_SECONDS, Activity
from core.refusal import Refusal
from core.rules.engine.judge import judge_of
from core.rules.planning.next_qso import benefit_of
from core.store.air import checkins, watches
from core.store.air.watches import Watch, Watcher
from core.store.messages import outbox
from core.store.messages.outbox import Letter, Priority
from core.store.people import users
from core.store.people.users import User
from core.store.results import stale, standings
from core.store.sqlite.connections import Sql

STALE_SECONDS = 10 * 60  # an alert that can't go out by then is dropped
_AGAIN_SECONDS = 5 * 60  # how often an activation is judged anew, for those not yet told
_BREAK_SECONDS = 60 * 60  # silence after which a station's return is a new activation
_LAST_CALL_SECONDS = 2 * DAY
_MINUTES_A_DAY = 24 * 60


async def watch_of(core: Core, user: User) -> Watch:
    return await watches.of_account(core.read, user.account)


async def set_watch(core: Core, user: User, watch: Watch) -> None:
    if watch.alerts and not await users.calls_of(core.read, user.account):
        raise Refusal("account.no_call")
    async with core.transaction() as sql:
        await watches.save(sql, user, watch)
        if not watch.alerts:
            await outbox.drop_alerts(sql, user.account)


def is_quiet(watch: Watch, now: int) -> bool:
    start, end = watch.quiet
    if start == end:
        return False
    local = datetime_of(now, ZoneInfo(watch.zone))
    minute = local.hour * 60 + local.minute
    # Counted round the clock, since quiet hours usually run past midnight.
    since_start = (minute - start) % _MINUTES_A_DAY
    length = (end - start) % _MINUTES_A_DAY
    return since_start < length


def qso_with(activity: Activity, now: int) -> Qso:
    """The QSO that a hunter would make there now."""
    return Qso(activity.station, now, activity.band, activity.mode, exchange_rcvd=activity.place)


def alert_watchers(core: Core, activity: Activity, but: int | None = None) -> None:
    """In the background, alert the watchers who need this station. `but` is the operator's account, left out."""
    if core.air.is_news(activity, core.now(), _AGAIN_SECONDS):
        core.in_background(_alert(core, activity, but))


async def _alert(core: Core, activity: Activity, but: int | None) -> None:
    # One at a time, so that a flood of spots takes one worker, and nobody is told twice.
    async with core.alerting:
        now = core.now()
        action = core.actions.get(activity.award)
        if action and now - activity.time < LIVE_SECONDS and await watches.anyone(core.read):
            letters = await core.workers.read(core.db.path, _judge, action, activity, but, now)
            await _post(core, activity.key, letters, now + _BREAK_SECONDS)


async def _judge(sql: Sql, action: Action, activity: Activity, but: int | None, now: int) -> list[Letter]:
    """An alert for each watcher whom a QSO with this station would help."""
    if not activity.place:
        activity = activity._replace(place=await _checked_in_place(sql, activity, now))
    qso = qso_with(activity, now)
    any_region = next(iter(action.award.regions))
    credit = judge_of(action.award).credit(qso, any_region)
    if not credit:
        return []

    waiting = []
    for watcher in await _awake(sql, action, activity.key, now):
        is_operator = watcher.user.account == but or base_call(watcher.hunter) == activity.station
        if watcher.watch.gear.covers(credit) and not is_operator:
            waiting.append(watcher)

    scored = await score_many(sql, action, [watcher.hunter for watcher in waiting])
    gains = {hunter: benefit_of(scores.claimed, qso) for hunter, scores in scored}
    letters = []
    for watcher in waiting:
        gain = gains[watcher.hunter]
        if gain.is_useful or gain.depends_on:
            letters.append(Alert(action.id, activity, gain).to_user(watcher.user, Priority.ALERT, now + STALE_SECONDS))
    return letters


async def _checked_in_place(sql: Sql, activity: Activity, now: int) -> str:
    """The place that the station's operator has given for this band, or an empty string."""
    for checkin in await checkins.unfinished(sql, now):
        same_station = checkin.award == activity.award and checkin.station == activity.station
        if same_station and checkin.band == activity.band and not checkin.planned:
            return checkin.place
    return ""


async def _awake(sql: Sql, action: Action, subject: str, now: int) -> list[Watcher]:
    """The watchers who haven't been told of a subject, and aren't in their quiet hours."""
    not_told = await watches.not_told_of(sql, action.id, subject, now)
    unscored = await stale.unscored(sql, action.id)  # one of them would fail the scoring of all
    return [watcher for watcher in not_told if not is_quiet(watcher.watch, now) and watcher.hunter not in unscored]


async def _post(core: Core, subject: str, letters: list[Letter], until: int) -> None:
    async with core.transaction() as sql:
        await watches.prolong(sql, subject, core.now(), until)
        watching = await watches.set_told(sql, subject, (letter.user or 0 for letter in letters), until)
        await outbox.post(sql, [letter for letter in letters if letter.user in watching])


async def announce_award_days(core: Core) -> None:
    """Tell watchers that an award starts, has a bonus day or is about to end. Quiet hours put the message off."""
    now = core.now()
    for action in core.running():
        for day, until in _occasions(action, now):
            await _announce(core, action, day, until, now)


async def _announce(core: Core, action: Action, day: AwardDay, until: int, now: int) -> None:
    subject = f"{action.id} {day.kind} {day.number} {until}"
    awake = await _awake(core.read, action, subject, now)
    waiting = [watcher for watcher in awake if action.award.admits(watcher.hunter)]
    if isinstance(day, AwardEnds) and waiting:
        waiting = await _not_qualified(core.read, action, waiting)
    if waiting:
        letters = [day.to_user(watcher.user, Priority.ALERT, until) for watcher in waiting]
        await _post(core, subject, letters, until + 1)


async def _not_qualified(sql: Sql, action: Action, watchers: list[Watcher]) -> list[Watcher]:
    holders = [base_call(watcher.hunter) for watcher in watchers]
    stored = await standings.of_holders(sql, holders, action.id)
    qualified = {standing.hunter for standing in stored if standing.qualified_at is not None}
    return [watcher for watcher in watchers if watcher.hunter not in qualified]


def _occasions(action: Action, now: int) -> Iterator[tuple[AwardDay, int]]:
    """The days of an award that are worth a message now, each with its end."""
    award = action.award
    if now < award.start + DAY:
        yield AwardStarts(action.id), award.start + DAY
    for number, multiplier in enumerate(award.multipliers):
        if multiplier.times and not multiplier.per and max(multiplier.times.values()) > 1:
            for start, end in multiplier.dates:
                if start <= now <= end:
                    yield BonusDay(action.id, number), end
    quarter = (award.end - award.start) // 4  # so that a short award's last call doesn't come at its start
    if award.end - now < min(_LAST_CALL_SECONDS, quarter):
        yield AwardEnds(action.id), award.end
