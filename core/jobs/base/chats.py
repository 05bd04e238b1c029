"""What the adapters look up and keep for themselves. None of it makes an account for a visitor."""

from collections.abc import Mapping

from core.jobs.base import dialogs
from core.jobs.base.context import Core
from core.jobs.base.dialogs import OpenQuestion
from core.radio.qso import DAY
from core.store.database import StorageFailure
from core.store.messages import chats
from core.store.messages.outbox import Address
from core.store.people import users

_LONG_COMMAND_DAYS = 30


async def claim_greeting(core: Core, platform: str, chat: str) -> bool:
    """True only the first time for a chat. On a full disk it is False, since silence is better than a repeat."""
    try:
        async with core.db.transaction() as sql:
            return await chats.mark_greeted(sql, platform, chat)
    except StorageFailure:
        return False


async def keep_commands(core: Core, platform: str, remote_id: str, by_key: Mapping[str, str]) -> None:
    """They go with the account of the user to whom they were shown. Raises StorageFailure."""
    now = core.now()
    async with core.db.transaction() as sql:
        user_id = None
        if user := await users.find(sql, platform, remote_id):
            user_id = user.id
        await chats.drop_expired(sql, now)
        await chats.keep_commands(sql, by_key, user_id, now + _LONG_COMMAND_DAYS * DAY)


async def kept_command(core: Core, key: str) -> str | None:
    return await chats.command_at(core.read, key, core.now())


async def question_for(core: Core, remote_id: str, chat: Address) -> OpenQuestion | None:
    user = await users.find(core.read, chat.platform, remote_id)
    if not user:
        return None
    return await dialogs.open_question(core, user, chat.chat)


async def language_of_user(core: Core, platform: str, remote_id: str) -> str | None:
    user = await users.find(core.read, platform, remote_id)
    if not user:
        return None
    return user.language
