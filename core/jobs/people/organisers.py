"""Organisers: those whom an owner allows to make awards of their own."""

from core.jobs.base.changes import note_change
from core.jobs.base.codes import INVITATION_CODE_LENGTH, look_up, new_code, tidy_code
from core.jobs.base.context import Core
from core.jobs.base.notices import OrganiserJoined
from core.jobs.base.rights import require_owner
from core.jobs.people import invitations
from core.jobs.people.roles import INVITATION_DAYS
from core.radio.qso import DAY
from core.refusal import Refusal
from core.store.messages import outbox
from core.store.people import roles, tickets, users
from core.store.people.roles import Organiser
from core.store.people.tickets import Ticket
from core.store.people.users import User

_NO_AWARD = ""


async def invite(core: Core, user: User) -> str:
    """A one-time code."""
    require_owner(core, user)
    code = new_code(INVITATION_CODE_LENGTH)
    now = core.now()
    async with core.transaction() as sql:
        ticket = Ticket(user.id, {"award": _NO_AWARD, "station": ""})
        await tickets.put(sql, "invitation", code, ticket, now + INVITATION_DAYS * DAY)
        await roles.record(sql, now, user.id, _NO_AWARD, "organiser_invite")
    return code


async def is_invitation(core: Core, code: str) -> bool:
    """Whether a code is for an organiser, rather than for a role in one award."""
    ticket = await tickets.get(core.read, "invitation", tidy_code(code), core.now())
    if not ticket:
        ticket = await invitations.accepted(core, code)
    return ticket is not None and ticket.facts["award"] == _NO_AWARD


async def join(core: Core, user: User, code: str) -> None:
    receipt = await invitations.accepted(core, code)
    if receipt and receipt.user == user.id and await roles.is_organiser(core.read, user.account):
        return
    ticket = await look_up(core, user, "invitation", code)
    inviter = await users.by_id(core.read, ticket.user)
    if ticket.facts["award"] != _NO_AWARD or not inviter or not core.is_owner(inviter):
        raise Refusal("account.wrong_code")
    async with core.transaction() as sql:
        await invitations.accept(sql, core, user, code)
        await roles.add_organiser(sql, user.id)
        await roles.record(sql, core.now(), user.id, _NO_AWARD, "organiser_join")
        await outbox.post(sql, [OrganiserJoined(user.name, user.platform).to_user(inviter)])
    note_change()


async def everyone(core: Core, user: User) -> list[Organiser]:
    require_owner(core, user)
    return await roles.organisers(core.read)


async def sharing(core: Core, user: User, organiser: Organiser) -> list[User]:
    """The other users who are organisers because they are linked with this one."""
    require_owner(core, user)
    return await users.linked_with(core.read, organiser.user)


async def numbered(core: Core, user: User, number: int) -> Organiser:
    for organiser in await everyone(core, user):
        if organiser.id == number:
            return organiser
    raise Refusal("staff.no_such_organiser")


async def remove(core: Core, user: User, number: int) -> Organiser:
    """He stays a manager of his awards, so that their results keep their basis."""
    organiser = await numbered(core, user, number)
    async with core.transaction() as sql:
        await roles.remove_organiser(sql, organiser.user)
        await roles.record(sql, core.now(), user.id, _NO_AWARD, "organiser_remove", whom=organiser.user)
    return organiser
