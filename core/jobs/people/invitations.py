"""Accepting an invitation, so that a crash neither wastes its code nor makes a success look like a failure."""

from core.jobs.base.codes import tidy_code, use_up
from core.jobs.base.context import Core
from core.radio.qso import DAY
from core.store.people import tickets
from core.store.people.tickets import Ticket
from core.store.people.users import User
from core.store.sqlite.connections import Sql

_REMEMBERED_SECONDS = 2 * DAY  # longer than a platform keeps an event


async def accept(sql: Sql, core: Core, user: User, code: str) -> None:
    """For the transaction that gives him the role."""
    invitation = await use_up(sql, core, "invitation", code)
    receipt = Ticket(user.id, invitation.facts)
    await tickets.put(sql, "receipt", _key(code), receipt, core.now() + _REMEMBERED_SECONDS)


async def accepted(core: Core, code: str) -> Ticket | None:
    """Who has lately used a code, and what it was for."""
    return await tickets.get(core.read, "receipt", _key(code), core.now())


def _key(code: str) -> str:
    return f"invitation {tidy_code(code)}"
