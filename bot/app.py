"""From a Request to its answer: the one path that every platform's events take."""

import asyncio
import logging
from collections import Counter
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress
from weakref import WeakValueDictionary

from bot.commands.base.turn import MOST_WORDS, Identity, Turn
from bot.commands.table import command_called
from bot.conversation import Conversation
from bot.delivery import Delivery, Respond
from bot.platform import ChatPlatform, Rejected, TryLater, Unreachable
from bot.reply import Reply
from bot.request import Request
from bot.words import Words
from core.jobs.base.context import Core
from core.jobs.people import accounts, first_owner
from core.store.people.users import User

_SLOW_SECONDS = 3.0
log = logging.getLogger(__name__)


class App:
    """The bot on one platform."""

    def __init__(self, core: Core, sender: ChatPlatform) -> None:
        self.core = core
        self.sender = sender
        self.identity = Identity()
        self.busy: Counter[str] = Counter()  # chats that await an answer, which their notifications must follow
        self._turns: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()

    def introduce(self, identity: Identity) -> None:
        """For the adapter, once it knows the bot's name."""
        is_new = identity != self.identity
        self.identity = identity
        if is_new and (code := first_owner.owner_code(self.core)):
            how = f"send /join {code} to {identity.name}"
            if identity.start_link:
                how = f"open {identity.start_link}j_{code} or {how}"
            log.info("This bot has no owner yet. To become its owner, %s", how)

    async def serve(self, request: Request, respond: Respond, *, shows_progress: bool = False) -> None:
        """Answer a request. One user's requests are taken in order, and nobody waits for anyone else's."""
        chats = Counter({request.chat.chat, request.visitor.remote_id})
        tell_slow = None if shows_progress else respond
        delivery = Delivery(self.core, self.sender, self.identity.name, request, respond)
        self.busy += chats
        try:
            async with self._turns.setdefault(request.visitor.remote_id, asyncio.Lock()):
                if reply := await self._answer(request, delivery, tell_slow):
                    await delivery.answer(reply)
        except (Unreachable, Rejected, TryLater) as error:
            log.warning("An answer on %s could not be delivered: %s", self.sender.name, error)
        finally:
            self.busy -= chats
            self.core.wake_couriers()

    async def _answer(self, request: Request, delivery: Delivery, tell_slow: Respond | None) -> Reply | None:
        """None for talk in a club's chat that answers no question of the bot's."""
        say = _client_words(request)
        try:
            user = await self._user_of(request)
            say = Words(user.language)
            turn = Turn(self.core, user, request, self.identity, say, request.text.split()[:MOST_WORDS])
            turn.tell = delivery.tell_ahead
            async with _telling_if_slow(turn, tell_slow):
                return await Conversation(turn, self.sender).answer()
        except Exception:
            log.exception("/%s failed", request.command)
            if request.file:
                return Reply([say("errors.unexpected_file")])
            return Reply([say("errors.unexpected")])

    async def _user_of(self, request: Request) -> User:
        if request.anonymous:
            return accounts.stranger(request.visitor)
        if request.chat.direct:
            return await accounts.meet(self.core, request.visitor, club=None)
        return await accounts.meet(self.core, request.visitor, club=request.chat.chat)


def _client_words(request: Request) -> Words:
    """In the language of the user's app, for where his own choice isn't known."""
    return Words(request.visitor.language or "en")


@asynccontextmanager
async def _telling_if_slow(turn: Turn, tell_slow: Respond | None) -> AsyncIterator[None]:
    command = command_called(turn.request.command)
    may_be_slow = turn.request.file is not None or (command is not None and command.slow)
    if not tell_slow or not may_be_slow:
        yield
        return

    async def show_work() -> None:
        await asyncio.sleep(_SLOW_SECONDS)
        with suppress(Unreachable, Rejected, TryLater):
            await tell_slow(Reply([turn.say("errors.working")]))

    notice = asyncio.create_task(show_work())
    try:
        yield
    finally:
        notice.cancel()
