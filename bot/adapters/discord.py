"""Discord: slash commands, buttons and direct messages. An upload is in the inbox before it is acknowledged."""

import asyncio
import json
import logging
import time
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial

import discord
import yarl
from discord import app_commands

from bot.adapters.adapter import Adapter
from bot.adapters.discord_menu import Translator, slash_commands
from bot.adapters.discord_messages import CommandButton, Message, messages_of, translated_errors
from bot.commands.table import COMMANDS
from bot.commands.turn import Identity
from bot.platform import Rejected, TryLater, Unreachable, pause, persistently
from bot.reply import Reply
from bot.request import Attachment, Request, split_command
from bot.words import language_of
from core.jobs import mail
from core.jobs.accounts import Visitor
from core.jobs.context import Core
from core.refusal import Refusal
from core.store.database import StorageFailure
from core.store.outbox import Address

NAME = "discord"
# Past 1000 logins a day Discord resets the token, so a bot that keeps restarting has to slow down.
_MANY_LOGINS, _LOGIN_PAUSE = 500, 300
_ACKNOWLEDGE_SECONDS = 1.5  # of Discord's 3
log = logging.getLogger(__name__)


def point_at(api: str, gateway: str) -> None:
    """Use another server. discord.py has no public way to do it, which is why its version is capped."""
    discord.http.Route.BASE = api.rstrip("/")
    discord.gateway.DiscordWebSocket.DEFAULT_GATEWAY = yarl.URL(gateway)


class Client(discord.Client):
    """Hands discord.py's events to the adapter. No privileged intent is needed."""

    def __init__(self, adapter: "Discord") -> None:
        intents = discord.Intents(guilds=True, dm_messages=True)
        super().__init__(intents=intents, allowed_mentions=discord.AllowedMentions.none(), max_messages=None)
        self.adapter, self.connected = adapter, False
        self.tree = app_commands.CommandTree(self)

    async def setup_hook(self) -> None:
        self.add_dynamic_items(CommandButton)
        await self.tree.set_translator(Translator())
        for command in slash_commands(self.adapter.core, self.adapter.on_interaction):
            self.tree.add_command(command)
        await self.tree.sync()
        self.adapter.on_login(self)

    async def on_connect(self) -> None:
        self.connected = True
        await mail.count_login(self.adapter.core, NAME)

    async def on_resumed(self) -> None:
        self.connected = True

    async def on_disconnect(self) -> None:
        self.connected = False

    async def on_message(self, message: discord.Message) -> None:
        if not message.guild and not message.author.bot:
            await self.adapter.on_direct_message(message)

    async def on_press(self, interaction: discord.Interaction, command: str) -> None:
        await self.adapter.on_interaction(interaction, *split_command(command), None)


class Discord(Adapter):
    name = NAME

    def __init__(self, core: Core, token: str) -> None:
        super().__init__(core)
        self._token = token
        self.client = Client(self)
        self._connection: asyncio.Task[None] | None = None
        self._accepting, self._recovered = True, False

    @property
    def is_serving(self) -> bool:
        return self.client.connected and not self.client.is_closed()

    async def listen(self) -> None:
        attempts = 0
        try:
            while True:
                if await mail.logins_today(self.core, NAME) > _MANY_LOGINS:
                    log.warning("Discord has seen many logins today; waiting %s s", _LOGIN_PAUSE)
                    await asyncio.sleep(_LOGIN_PAUSE)
                began = time.monotonic()
                await self._stay_connected()
                attempts = attempts + 1 if time.monotonic() - began < 600 else 0
                await asyncio.sleep(pause(attempts))
                self.client = Client(self)
        finally:
            self._accepting = False

    async def _stay_connected(self) -> None:
        # Shielded: the work in hand still needs the connection after listening has stopped.
        self._connection = asyncio.create_task(self.client.start(self._token))
        try:
            await asyncio.shield(self._connection)
        except discord.LoginFailure:
            raise Refusal("setup.bad_discord_token") from None
        except Exception as error:
            if isinstance(error, discord.ConnectionClosed) and error.code == 4004:
                raise Refusal("setup.bad_discord_token") from None
            log.warning("Discord can't be reached (%s); trying again", error or type(error).__name__)
        await self.client.close()

    async def disconnect(self) -> None:
        if self._connection:
            self._connection.cancel()
            await asyncio.gather(self._connection, return_exceptions=True)
        await self.client.close()

    def on_login(self, client: Client) -> None:
        self.app.identity = Identity(f"{client.user} (Discord)")
        self.start_courier()
        log.info("Serving Discord as %s", client.user)
        if not self._recovered:
            self._recovered = True
            self.take_in_hand(self._recover())

    async def _recover(self) -> None:
        """Uploads that a stop cut short: give the answer if the log is stored, or ask for the file again."""

        async def gone() -> bytes:
            raise Refusal("upload.send_again")

        for key, event in (await mail.unanswered(self.core, NAME)).items():
            visitor, chat, command, text, name = json.loads(event)
            request = Request(key, Visitor(*visitor), Address(*chat), command, text, Attachment(name, 0, gone))
            self.take_in_hand(self._serve(request, partial(self._write, request)))

    async def on_interaction(
        self, interaction: discord.Interaction, command: str, text: str, file: discord.Attachment | None
    ) -> None:
        if self._accepting:
            await asyncio.wait([self.take_in_hand(self._interact(interaction, command, text, file))])

    async def _interact(
        self, interaction: discord.Interaction, command: str, text: str, file: discord.Attachment | None
    ) -> None:
        async def is_admin() -> bool:
            permissions = interaction.permissions
            return permissions.administrator or permissions.manage_guild or permissions.manage_channels

        user, source = interaction.user, interaction.message
        direct = interaction.guild_id is None and not interaction.context.private_channel
        chat = Address(NAME, str(user.id if direct else interaction.channel_id), direct=direct)
        visitor = Visitor(NAME, str(user.id), user.global_name or user.name, language_of(interaction.locale.value))
        request = Request(
            f"{NAME}:{interaction.id}",
            visitor,
            chat,
            command,
            text,
            _attachment(file),
            pressed=source is not None,
            is_admin=is_admin,
        )
        request.ephemeral = not direct and (
            (command in COMMANDS and COMMANDS[command].private)
            or bool(source and source.flags.ephemeral and command != "diploma")
        )
        if file:
            await asyncio.wait([self.take_in_hand(self._note(request))], timeout=_ACKNOWLEDGE_SECONDS)
        # A press is deferred as an update, so that a page can take the place of the one before it.
        turning = source is not None and request.ephemeral == source.flags.ephemeral
        with suppress(TryLater, Rejected, Unreachable), translated_errors():  # then the answer finds another way
            await interaction.response.defer(ephemeral=request.ephemeral, thinking=not turning)
        await self._serve(request, partial(self._follow_up, interaction, request, turning), shows_progress=True)

    async def on_direct_message(self, message: discord.Message) -> None:
        user, (command, text) = message.author, split_command(message.content.strip())
        visitor, chat = (
            Visitor(NAME, str(user.id), user.global_name or user.name, None),
            Address(NAME, str(user.id), direct=True),
        )
        requests = [
            Request(f"{NAME}:{file.id}", visitor, chat, command or "upload", text if command else "", _attachment(file))
            for file in message.attachments
        ] or [Request(f"{NAME}:{message.id}", visitor, chat, command, text)]
        if self._accepting:
            await asyncio.wait([self.take_in_hand(self._answer_directly(request)) for request in requests])

    async def _answer_directly(self, request: Request) -> None:
        if request.file:
            await self._note(request)
        await self._serve(request, partial(self._write, request))

    async def _note(self, request: Request) -> None:
        assert request.file
        event = (request.visitor, request.chat, request.command, request.text, request.file.name)
        with suppress(StorageFailure):  # the upload will be refused for the same reason
            await mail.receive(self.core, NAME, {request.key: json.dumps(event)})

    async def _serve(
        self, request: Request, respond: Callable[[Reply], Awaitable[None]], *, shows_progress: bool = False
    ) -> None:
        await self.app.serve(request, respond, shows_progress=shows_progress)
        if request.file:
            await mail.answered(self.core, NAME, request.key)

    async def _follow_up(self, interaction: discord.Interaction, request: Request, turning: bool, reply: Reply) -> None:
        messages = messages_of(reply)

        async def follow_up(message: Message) -> None:
            with translated_errors():
                if turning and reply.in_place and len(messages) == 1:
                    await interaction.edit_original_response(**message.arguments(view=None))
                else:
                    await interaction.followup.send(
                        ephemeral=request.ephemeral, suppress_embeds=True, **message.arguments()
                    )

        try:
            for message in messages:
                await persistently(partial(follow_up, message), most=8)
        except (Unreachable, TryLater):  # the interaction has run out, or was never acknowledged
            await self._write(request, reply)

    async def _write(self, request: Request, reply: Reply) -> None:
        """Answer with an ordinary message: where it was asked if that may be, else directly."""
        direct = Address(NAME, request.visitor.remote_id, direct=True)
        nonce = f"{request.key.partition(':')[2][-14:]}{len(str(reply.lines)) % 10**6}"
        if not request.private:
            with suppress(Unreachable):
                return await persistently(partial(self.send, request.chat, reply, nonce))
        return await persistently(partial(self.send, direct, reply, nonce))

    async def send(self, to: Address, reply: Reply, nonce: str = "") -> None:
        if not self.client.user or self.client.is_closed():
            raise TryLater("not logged in")
        with translated_errors():
            channel = (
                await self.client.create_dm(discord.Object(to.chat))
                if to.direct
                else self.client.get_partial_messageable(int(to.chat))
            )
            for number, message in enumerate(messages_of(reply)):
                await channel.send(
                    suppress_embeds=True, **message.arguments(nonce=f"{nonce}-{number}" if nonce else None)
                )


def _attachment(file: discord.Attachment | None) -> Attachment | None:
    if not file:
        return None

    async def download() -> bytes:
        with translated_errors():
            return await file.read()

    async def read() -> bytes:
        try:
            return await persistently(download, most=4)
        except (Rejected, Unreachable, TryLater):
            raise Refusal("upload.send_again") from None

    return Attachment(file.filename, file.size, read)
