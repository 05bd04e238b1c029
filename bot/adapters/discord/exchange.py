"""One interaction, from its acknowledgement to the last message of its answer."""

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial

import discord

from bot.adapters.discord.messages import OutgoingMessage, translated_errors
from bot.adapters.discord.sending import DiscordSender
from bot.platform import Rejected, TryLater, Unreachable, persistently
from bot.request import Request

# Left alone, discord.py waits five minutes for an answer.
_DEFER_SECONDS = 4
_FOLLOW_UP_SECONDS = 60


class Exchange:
    def __init__(self, interaction: discord.Interaction, sender: DiscordSender) -> None:
        self.interaction = interaction
        self._sender = sender
        self._is_deferred = False
        self._is_thinking = False  # Discord shows a placeholder, which the first message is to replace

    async def defer(self, *, ephemeral: bool, thinking: bool) -> None:
        """Only the first call counts."""
        if self._is_deferred:
            return
        self._is_deferred = True
        self._is_thinking = thinking
        await _acknowledge(partial(self.interaction.response.defer, ephemeral=ephemeral, thinking=thinking))

    async def open_form(self, form: discord.ui.Modal) -> None:
        await _acknowledge(partial(self.interaction.response.send_modal, form))

    async def answer(self, request: Request, messages: list[OutgoingMessage], *, in_place: bool = False) -> None:
        """With `in_place`, a lone text replaces the message whose button was pressed."""
        replaces = in_place and len(messages) == 1 and not messages[0].file
        for number, message in enumerate(messages):
            attempt = partial(self._show, message, ephemeral=request.ephemeral, replaces=replaces)
            try:
                await persistently(attempt, most=4)
            except (Unreachable, TryLater):  # the interaction has run out, or was never acknowledged
                await self._sender.answer(request, messages[number:])
                return

    async def _show(self, message: OutgoingMessage, *, ephemeral: bool, replaces: bool) -> None:
        with translated_errors(with_file=message.file is not None):
            async with asyncio.timeout(_FOLLOW_UP_SECONDS):
                if self._is_thinking or replaces:
                    await self.interaction.edit_original_response(**message.arguments_of_edit())
                else:
                    await self.interaction.followup.send(
                        ephemeral=ephemeral, suppress_embeds=True, **message.arguments()
                    )
        self._is_thinking = False


async def _acknowledge(first_response: Callable[[], Awaitable[object]]) -> None:
    """If it fails, the answer finds another way, or Discord tells the user to try again."""
    with suppress(TryLater, Rejected, Unreachable), translated_errors():
        async with asyncio.timeout(_DEFER_SECONDS):
            await first_response()
