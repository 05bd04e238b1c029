"""discord.py's client, reduced to the events that the adapter needs."""

from typing import Any, Protocol

import discord
import yarl
from discord import app_commands

from bot.adapters.discord.menu import Translator, slash_commands
from bot.adapters.discord.messages import CommandButton
from bot.adapters.discord.questions import text_in
from bot.request import split_command
from core.jobs.base.context import Core


class EventHandler(Protocol):
    core: Core

    def on_login(self) -> None: ...

    async def on_session(self) -> None: ...

    async def on_direct_message(self, message: discord.Message) -> None: ...

    async def on_interaction(
        self, interaction: discord.Interaction, command: str, text: str, file: discord.Attachment | None
    ) -> None: ...

    async def on_submission(self, interaction: discord.Interaction, form: str, text: str) -> None: ...

    async def on_join(self, guild: discord.Guild) -> None: ...


def point_at(api: str, gateway: str) -> None:
    """Use another server. discord.py has no public way to do it, which is why its version is capped."""
    discord.http.Route.BASE = api.rstrip("/")
    discord.gateway.DiscordWebSocket.DEFAULT_GATEWAY = yarl.URL(gateway)


class DiscordClient(discord.Client):
    """Passes Discord's events on to a listener. It needs no privileged intent."""

    def __init__(self, listener: EventHandler) -> None:
        intents = discord.Intents(guilds=True, dm_messages=True)
        super().__init__(intents=intents, allowed_mentions=discord.AllowedMentions.none(), max_messages=None)
        self._listener = listener
        self.connected = False
        self.tree = app_commands.CommandTree(self)

    async def setup_hook(self) -> None:
        self.add_dynamic_items(CommandButton)
        await self.tree.set_translator(Translator())
        for command in slash_commands(self._listener.core, self._listener.on_interaction):
            self.tree.add_command(command)
        await self.tree.sync()
        self._listener.on_login()

    async def on_connect(self) -> None:
        self.connected = True
        await self._listener.on_session()

    async def on_resumed(self) -> None:
        self.connected = True

    async def on_disconnect(self) -> None:
        self.connected = False

    async def on_message(self, message: discord.Message) -> None:
        if not message.guild and not message.author.bot and not message.is_system():
            await self._listener.on_direct_message(message)

    async def on_guild_join(self, guild: discord.Guild) -> None:
        await self._listener.on_join(guild)

    async def on_interaction(self, interaction: discord.Interaction) -> None:
        """Selects and forms. Slash commands come through the tree, and presses through CommandButton."""
        data: dict[str, Any] = dict(interaction.data or {})
        if interaction.type is discord.InteractionType.modal_submit:
            await self._listener.on_submission(interaction, data["custom_id"], text_in(data))
        elif interaction.type is discord.InteractionType.component and data.get("values"):
            await self.on_press(interaction, data["values"][0])

    async def on_press(self, interaction: discord.Interaction, command: str) -> None:
        name, text = split_command(command)
        await self._listener.on_interaction(interaction, name, text, None)
