"""One-time codes that a person can read aloud and type on a phone."""

import secrets

from core.jobs.base.changes import note_change
from core.jobs.base.context import Core
from core.radio.callsigns import is_applicant
from core.refusal import Refusal
from core.store.people import tickets
from core.store.people.tickets import Ticket, TicketKind
from core.store.people.users import User
from core.store.sqlite.connections import Sql

INVITATION_CODE_LENGTH = 10
_ALPHABET = "23456789ABCDEFGHJKMNPQRSTUVWXYZ"  # nothing that looks like something else
_TRIES = 5
_LOCKED_SECONDS = 3600


def new_code(length: int = 8) -> str:
    """Never in the shape of a call, for which it would be taken when it is pasted alone."""
    while True:
        code = "".join(secrets.choice(_ALPHABET) for _ in range(length))
        if not is_applicant(code):
            return code


def tidy_code(text: str) -> str:
    return "".join(filter(str.isalnum, text.upper()))


async def redeem(core: Core, user: User, kind: TicketKind, code: str) -> Ticket:
    """Use a code up."""
    ticket = await look_up(core, user, kind, code)
    async with core.transaction() as sql:
        await use_up(sql, core, kind, code)
    note_change()
    return ticket


async def look_up(core: Core, user: User, kind: TicketKind, code: str) -> Ticket:
    """What a code is for. A few wrong ones lock the user out for a while."""
    now = core.now()
    async with core.transaction() as sql:
        wrong = await tickets.get(sql, "wrong_codes", user.id, now)
        tries = 0
        if wrong:
            tries = wrong.facts["tries"]
        if tries >= _TRIES:
            raise Refusal("account.too_many_tries")
        ticket = await tickets.get(sql, kind, tidy_code(code), now)
        if not ticket:
            await tickets.put(sql, "wrong_codes", user.id, Ticket(user.id, {"tries": tries + 1}), now + _LOCKED_SECONDS)
    if not ticket:
        raise Refusal("account.wrong_code")
    return ticket


async def use_up(sql: Sql, core: Core, kind: TicketKind, code: str) -> Ticket:
    ticket = await tickets.take(sql, kind, tidy_code(code), core.now())
    if not ticket:  # someone else was quicker
        raise Refusal("account.wrong_code")
    return ticket


async def burn(core: Core, kind: TicketKind, code: str) -> None:
    """Cancel a code that others have seen."""
    async with core.transaction() as sql:
        await tickets.take(sql, kind, tidy_code(code), core.now())
