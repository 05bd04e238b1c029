"""Joining two users into one account, with a yes from each, and parting them again."""

from core.jobs.base.codes import new_code, redeem
from core.jobs.base.context import Core
from core.jobs.base.log_locks import changing_logs_of
from core.jobs.base.notices import LinkAsked, Linked, LinkRefused, Unlinked
from core.refusal import Refusal
from core.store.air import watches
from core.store.logbook import uploads
from core.store.messages import outbox
from core.store.people import roles, tickets, users
from core.store.people.tickets import Ticket
from core.store.people.users import User
from core.store.sqlite.connections import Sql

LINK_MINUTES = 10


async def linked_to(core: Core, user: User) -> list[User]:
    return await users.linked_with(core.read, user.id)


async def offer(core: Core, user: User) -> str:
    code = new_code()
    async with core.transaction() as sql:
        await tickets.drop_all_of(sql, "link_code", user.id)
        await tickets.put(sql, "link_code", code, Ticket(user.id, {}), core.now() + LINK_MINUTES * 60)
    return code


async def ask(core: Core, user: User, code: str) -> User:
    """Use a code, and put the question to both sides. Returns the other one."""
    ticket = await redeem(core, user, "link_code", code)
    expires = core.now() + LINK_MINUTES * 60
    async with core.transaction() as sql:
        other = await users.by_id(sql, ticket.user)
        if not other or other.account == user.account:
            raise Refusal("account.link_same")
        for one, two in ((user, other), (other, user)):
            await tickets.put(sql, "link", one.id, Ticket(one.id, {"other": two.id, "yes": False}), expires)
        await outbox.post(sql, [LinkAsked(user.name, user.platform, user.id).to_user(other, expires=expires)])
    return other


async def _question(sql: Sql, user: User, now: int, about: int | None) -> tuple[User, Ticket]:
    """The other side, and its ticket. Each side's ticket has to name the other."""
    nothing_asked = Refusal("account.link_nothing_asked")
    mine = await tickets.get(sql, "link", user.id, now)
    if not mine:
        raise nothing_asked
    theirs = await tickets.get(sql, "link", mine.facts["other"], now)
    if not theirs or theirs.facts["other"] != user.id:
        raise nothing_asked
    other = await users.by_id(sql, theirs.user)
    if not other or about not in (None, other.id):
        raise nothing_asked
    return other, theirs


async def answer(core: Core, user: User, about: int | None, *, yes: bool) -> tuple[User, bool]:
    """Returns the other side, and whether the two are now one account."""
    now = core.now()
    other, _ = await _question(core.read, user, now, about)
    async with changing_logs_of(core, user, other) as present, core.transaction() as sql:
        other, theirs = await _question(sql, user, now, other.id)
        if yes and not theirs.facts["yes"]:
            await tickets.put(
                sql, "link", user.id, Ticket(user.id, {"other": other.id, "yes": True}), now + LINK_MINUTES * 60
            )
            return other, False
        for side in (user, other):
            await tickets.drop_all_of(sql, "link", side.id)
        if yes:
            await _record_roles(sql, now, "link", present, other)
            await _join(sql, present, other)
            await outbox.post(sql, [Linked(user.name, user.platform, user.id).to_user(other)])
        else:
            await outbox.post(sql, [LinkRefused(user.name, user.platform, user.id).to_user(other)])
    return other, yes


async def _record_roles(sql: Sql, now: int, act: str, user: User, other: User) -> None:
    """Linked accounts share their roles, so linking gives a role and unlinking ends it. The two are apart here."""
    for giver, taker in ((user, other), (other, user)):
        for role in await roles.of_account(sql, giver.account):
            await roles.record(sql, now, role.user, role.award, act, role.station, taker.id)
        if await roles.is_organiser(sql, giver.account):
            await roles.record(sql, now, giver.id, "", f"organiser_{act}", whom=taker.id)


async def _join(sql: Sql, user: User, other: User) -> None:
    mine = await watches.of_account(sql, user.account)
    theirs = await watches.of_account(sql, other.account)
    await users.join_accounts(sql, other.account, user.account)
    if watches.Watch() in (mine, theirs):
        return
    # Both have set up /watch, and an account has only one such setting.
    if theirs.alerts:
        await watches.save(sql, other, theirs)
    else:
        await watches.save(sql, user._replace(account=other.account), mine)


async def unlink(core: Core, user: User) -> list[User]:
    """Each side keeps the calls that it claimed, with their logs. Returns who was left."""
    async with changing_logs_of(core, user) as present, core.transaction() as sql:
        others = await linked_to(core, present)
        if not others:
            raise Refusal("account.not_linked")
        await users.leave_account(sql, present)
        await _record_roles(
            sql, core.now(), "unlink", user._replace(account=user.id), others[0]._replace(account=others[0].id)
        )
        for account in (user.id, others[0].id):
            await uploads.follow_calls(sql, account)
        await outbox.post(sql, [Unlinked(user.name, user.platform, user.id).to_user(other) for other in others])
    return others
