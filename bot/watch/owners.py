"""Reaching the bot's owners without the outbox, which can't be written on a full disk."""

import asyncio
import logging
from collections.abc import Iterable
from typing import NamedTuple

from bot.adapters.adapter import Adapter
from bot.platform import Rejected, TryLater, Unreachable
from bot.reply import Reply
from core.jobs.base.context import Core
from core.store.messages.outbox import Address
from core.store.people import users

_SEND_SECONDS = 30
log = logging.getLogger(__name__)


class Owner(NamedTuple):
    identity: str
    language: str
    chats: list[Address]  # his own first, then those of his linked accounts


async def owners_of(core: Core) -> list[Owner]:
    """One for each account."""
    owners = []
    accounts = set()
    for identity in sorted(core.owners):
        platform, _, remote_id = identity.partition(":")
        chats = [Address(platform, remote_id, direct=True)]
        user = await users.known_as(core.read, identity)
        if not user:
            owners.append(Owner(identity, "en", chats))
        elif user.account not in accounts:
            accounts.add(user.account)
            for linked in await users.in_account(core.read, user.account):
                if linked.id != user.id:
                    chats.append(Address(linked.platform, linked.remote_id, direct=True))
            owners.append(Owner(identity, user.language, chats))
    return owners


async def tell(owner: Owner, reply: Reply, adapters: Iterable[Adapter], nonce: str) -> bool:
    """By the first of his platforms that works. False if it is worth trying again."""
    by_name = {adapter.name: adapter for adapter in adapters}
    may_work_later = False
    for chat in owner.chats:
        adapter = by_name.get(chat.platform)
        if not adapter:
            continue
        if not adapter.is_serving:
            may_work_later = True
            continue
        try:
            async with asyncio.timeout(_SEND_SECONDS):
                await adapter.send(chat, reply, nonce)
            return True
        except (Unreachable, Rejected) as error:
            log.warning("Can't write to the owner %s on %s: %s", owner.identity, chat.platform, error)
        except (TryLater, TimeoutError):
            may_work_later = True
    return not may_work_later
