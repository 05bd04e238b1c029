"""Logging programs' keys. A key may do what its holder could with a file, but claims no call."""

import hashlib
import secrets

from core.jobs.base.context import Core
from core.jobs.base.rounds import answer_of_next_round
from core.refusal import Refusal
from core.store.air import live_notices
from core.store.logbook import logger_keys
from core.store.logbook.logger_keys import KeyHolder, KeysInUse
from core.store.people import users
from core.store.people.users import User

MOST_KEYS = 10


def digest_of(key: str) -> str:
    """A key is too random to be guessed, so a plain hash is enough."""
    return hashlib.sha256(key.strip().encode(errors="replace")).hexdigest()


def in_force(core: Core, holder: KeyHolder) -> KeyHolder:
    """Without his roles in retired awards."""
    return holder._replace(operates=[(award, station) for award, station in holder.operates if award in core.actions])


async def holder_of(core: Core, key: str) -> KeyHolder | None:
    holder = await answer_of_next_round(core, _look_up, digest_of(key))
    if not holder:
        return None
    return in_force(core, holder)


async def _look_up(core: Core, digests: list[str]) -> list[KeyHolder | None]:
    """Many at once, so that busy loggers leave the reading connection to people's commands."""
    found = await logger_keys.holders_of_keys(core.read, set(digests))
    return [found.get(digest) for digest in digests]


async def as_key_holder(core: Core, user: User) -> KeyHolder:
    for holder in await logger_keys.holders(core.read, [user.id]):
        return in_force(core, holder)
    return KeyHolder(user, [], [])


async def new_key(core: Core, user: User) -> str:
    """Earlier keys go on working, so that asking again never silences a logger."""
    holder = await as_key_holder(core, user)
    if not holder.calls and not holder.operates:
        raise Refusal("account.no_call")
    key = f"ab_{secrets.token_hex(16)}"
    async with core.transaction() as sql:
        await logger_keys.add(sql, user, digest_of(key), core.now(), MOST_KEYS)
        await live_notices.forget_problems(sql, user.account)
        await users.mark_active(sql, user)
    return key


async def revoke_keys(core: Core, user: User) -> int:
    """All of the account's. Returns how many there were."""
    async with core.transaction() as sql:
        return await logger_keys.revoke(sql, user.account)


async def keys_in_use(core: Core, user: User) -> KeysInUse:
    return await logger_keys.in_use(core.read, user.account)
