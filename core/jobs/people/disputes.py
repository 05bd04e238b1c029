"""A call that somebody else has claimed: taking that to the bot's owner, who can move it."""

from core.jobs.base.context import Core
from core.jobs.base.log_locks import changing_logs_of
from core.jobs.base.message_queue import notify_owners
from core.jobs.base.notices import CallDisputed, CallGiven, CallTakenAway
from core.jobs.base.rights import require_owner
from core.jobs.people.accounts import strip_call, take_call
from core.jobs.standings.rescoring import changing_scores
from core.jobs.standings.telling import take_back_letters_about
from core.jobs.standings.voiding import sparing_diplomas
from core.radio.callsigns import base_call
from core.radio.qso import DAY
from core.refusal import Refusal
from core.store.logbook import set_aside
from core.store.logbook.qsos import ALWAYS
from core.store.logbook.set_aside import Bundle
from core.store.logbook.uploads import OWN
from core.store.logbook.versions import Logbook
from core.store.messages import outbox
from core.store.people import roles, tickets, users
from core.store.people.tickets import Ticket
from core.store.people.users import User
from core.store.results import diplomas
from core.store.sqlite.connections import Sql

_DISPUTES_A_DAY = 3


async def dispute(core: Core, user: User, hunter: str) -> None:
    holder = base_call(hunter)
    async with core.transaction() as sql:
        claimant = await users.holding(sql, holder)
        if claimant and claimant.account == user.account:
            raise Refusal("account.dispute_yours", call=holder)
        if not claimant and not await users.barred_from(sql, user.account, [holder]):
            raise Refusal("account.dispute_free", call=holder)
        asked = await tickets.get(sql, "dispute", user.id, core.now())
        disputed = []
        if asked:
            disputed = asked.facts["calls"]
        if holder in disputed or len(disputed) >= _DISPUTES_A_DAY:
            raise Refusal("account.dispute_waiting")
        held_by = ""
        if claimant:
            held_by = f"{claimant.name} ({claimant.identity})"
        at_stake = len(await diplomas.official_of(sql, holder))
        if not await notify_owners(sql, core, CallDisputed(holder, user.name, user.identity, held_by, at_stake)):
            raise Refusal("account.dispute_no_owner", identity=user.identity)
        await tickets.put(sql, "dispute", user.id, Ticket(user.id, {"calls": [*disputed, holder]}), core.now() + DAY)


async def move_call(core: Core, owner: User, hunter: str, to: str | None) -> User | None:
    """Take a call from whoever claimed it; `to` is the rightful holder as platform:id. Returns that holder."""
    require_owner(core, owner)
    holder = base_call(hunter)
    rightful = None
    if to:
        rightful = await _user_known_as(core.read, to)
    concerned = [person for person in (await users.holding(core.read, holder), rightful) if person]
    if not concerned:
        raise Refusal("manage.call_is_free", call=holder)
    async with changing_logs_of(core, *concerned):
        own_log = await core.workers.bulk.read(core.db.path, set_aside.bundle, Logbook(OWN, holder), ALWAYS)
        async with changing_scores(core) as sql, sparing_diplomas(sql, core, owner):
            return await _move(sql, core, owner, own_log, to)


async def _move(sql: Sql, core: Core, owner: User, own_log: Bundle, to: str | None) -> User | None:
    holder = own_log.logbook.call
    claimant = await users.holding(sql, holder)
    rightful = None
    if to:
        rightful = await _user_known_as(sql, to)
    if claimant and rightful and rightful.account == claimant.account:
        return rightful
    await diplomas.revoke(sql, holder, claimant.id if claimant else None)
    if claimant:
        await set_aside.add(sql, own_log, claimant.id, by_manager=True)
        await take_back_letters_about(sql, claimant, holder)
        await strip_call(sql, holder)
        await users.bar(sql, holder, claimant.account)
        await outbox.post(sql, [CallTakenAway(holder).to_user(claimant)])
    if rightful:
        await users.lift_bar(sql, holder, rightful.account)
        await take_call(sql, rightful, holder, current=True)
        await diplomas.reinstate(sql, holder, rightful.account)
        await outbox.post(sql, [CallGiven(holder).to_user(rightful)])
    await roles.record(sql, core.now(), owner.id, "", "move", holder, rightful.id if rightful else None)
    return rightful


async def _user_known_as(sql: Sql, identity: str) -> User:
    user = await users.known_as(sql, identity)
    if not user:
        raise Refusal("manage.unknown_user", identity=identity[:40])
    return user
