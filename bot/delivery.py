"""Getting an answer to the user, by another way where its chat won't take the file or the message."""

import logging
from collections.abc import Awaitable, Callable
from contextlib import suppress
from dataclasses import replace

from bot.platform import ChatPlatform, FilesForbidden, FileTooLarge, Rejected, TryLater, Unreachable, persistently
from bot.reply import File, Reply
from bot.request import Request
from bot.words import Words
from core.jobs.base import chats
from core.jobs.base.context import Core
from core.jobs.people.accounts import Visitor
from core.store.messages.outbox import Address

Respond = Callable[[Reply], Awaitable[None]]
log = logging.getLogger(__name__)


async def words_for(core: Core, visitor: Visitor) -> Words:
    """In the language that he has chosen, or else that of his app."""
    chosen = await chats.language_of_user(core, visitor.platform, visitor.remote_id)
    return Words(chosen or visitor.language or "en")


class Delivery:
    def __init__(self, core: Core, platform: ChatPlatform, bot_name: str, request: Request, respond: Respond) -> None:
        self._core = core
        self._platform = platform
        self._bot_name = bot_name
        self._request = request
        self._respond = respond

    async def answer(self, reply: Reply) -> None:
        try:
            await self._answer_in_the_chat(reply)
        except Unreachable:
            if self._request.private or not await self._answer_in_private(reply):
                raise

    async def tell_ahead(self, reply: Reply) -> bool:
        """Send the user alone a message ahead of the answer. False if it didn't reach him."""
        if self._request.ephemeral:  # he may take no direct messages
            with suppress(Unreachable, Rejected, TryLater):
                await self._respond(reply)
                return True
        return await send_in_private(self._platform, self._request, reply)

    async def _answer_in_the_chat(self, reply: Reply) -> None:
        try:
            await self._respond(reply)
        except Rejected as error:
            if not reply.file:
                raise
            note = await self._make_up_for(reply, reply.file, error)
            await self._respond(replace(reply, lines=[*reply.lines, "", note], file=None))

    async def _make_up_for(self, reply: Reply, file: File, error: Rejected) -> str:
        """Send a rejected file in private if that can help, and say what became of it."""
        say = await words_for(self._core, self._request.visitor)
        if isinstance(error, FileTooLarge):
            return say(error.explanation, name=file.name)
        if not isinstance(error, FilesForbidden):
            log.warning("%s rejected a file: %s", self._platform.name, error)
            return say("errors.file_rejected", name=file.name)
        if await send_in_private(self._platform, self._request, Reply(reply.lines, file=file)):
            return say("platforms.file_in_private")
        return say("platforms.files_forbidden", bot=self._bot_name)

    async def _answer_in_private(self, reply: Reply) -> bool:
        say = await words_for(self._core, self._request.visitor)
        if reply.asks and not reply.may_ignore:  # a question is open only in the chat where it arose
            return await send_in_private(self._platform, self._request, Reply([say("platforms.muted_ask_here")]))
        return await send_in_private(
            self._platform, self._request, replace(reply, lines=[say("platforms.muted"), "", *reply.lines])
        )


async def send_in_private(platform: ChatPlatform, request: Request, reply: Reply) -> bool:
    if request.anonymous:
        return False
    to = Address(platform.name, request.visitor.remote_id, direct=True)
    try:
        await persistently(lambda: platform.send(to, reply), most=6)
    except (Unreachable, Rejected, TryLater) as error:
        log.warning("A private message on %s could not be delivered: %s", platform.name, error)
        return False
    return True
