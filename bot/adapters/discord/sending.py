"""Ordinary Discord messages, in a server's channel or a direct one."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from hashlib import sha256

import discord

from bot.adapters.discord.direct_channels import DirectChannels
from bot.adapters.discord.events import NAME
from bot.adapters.discord.messages import OutgoingMessage, UnknownChannel, translated_errors
from bot.adapters.pace import Pace
from bot.platform import TryLater, Unreachable, persistently
from bot.request import Request
from core.store.messages.outbox import Address


class DiscordSender:
    def __init__(self, client: Callable[[], discord.Client], pace: Pace, direct_channels: DirectChannels) -> None:
        """`client` gives the present one, since it is replaced after a lost connection."""
        self._client = client
        self._pace = pace
        self._direct_channels = direct_channels

    async def answer(self, request: Request, messages: list[OutgoingMessage]) -> None:
        """In the channel if it is public and reachable, else as direct messages."""
        direct = Address(NAME, request.visitor.remote_id, direct=True)
        for number, message in enumerate(messages):
            nonce = sha256(repr((request.key, number, message.text)).encode()).hexdigest()[:20]
            if not request.private:
                with suppress(Unreachable):
                    await persistently(partial(self.post, request.chat, message, nonce))
                    continue
            await persistently(partial(self.post, direct, message, nonce))

    async def post(self, to: Address, message: OutgoingMessage, nonce: str | None) -> None:
        try:
            await self._post(to, message, nonce)
        except UnknownChannel:
            if not to.direct:
                raise
            # It was kept for another bot, before the token was changed.
            await self._direct_channels.forget(to.chat)
            await self._post(to, message, nonce)

    async def _post(self, to: Address, message: OutgoingMessage, nonce: str | None) -> None:
        client = self._client()
        if not client.user or client.is_closed():
            raise TryLater("not logged in")
        if to.direct:
            channel = await self._direct_channels.channel_of(client, to.chat)
        else:
            channel = int(to.chat)
        await self._pace.wait(to)
        with translated_errors(with_file=message.file is not None):
            await client.get_partial_messageable(channel).send(suppress_embeds=True, **message.arguments(nonce=nonce))
