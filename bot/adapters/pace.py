"""The platforms' rate limits, for replies and queued messages together."""

import asyncio
from collections import defaultdict, deque
from weakref import WeakValueDictionary

from core.store.messages.outbox import Address

# Telegram's limits, which are within Discord's.
_ALL_A_SECOND = 30
_GROUP_A_MINUTE = 20
_KEPT_FOR_ANSWERS = 7
_MARGIN = 0.05  # seconds, since messages travel at different speeds


class Pace:
    """One message a second in a chat, 20 a minute in a group, and 30 a second in all."""

    def __init__(self) -> None:
        self._free_at: dict[str, float] = {}
        self._in_groups: defaultdict[str, deque[float]] = defaultdict(lambda: deque(maxlen=_GROUP_A_MINUTE))
        self._in_all: deque[float] = deque(maxlen=_ALL_A_SECOND)
        self._queues: WeakValueDictionary[str, asyncio.Lock] = WeakValueDictionary()
        self._gate = asyncio.Lock()

    async def wait(self, to: Address) -> None:
        """Wait until one more message may go to a chat. Waiting for one chat doesn't hold up the others."""
        async with self._queues.setdefault(to.chat, asyncio.Lock()):
            await asyncio.sleep(self._free_at.get(to.chat, 0) - _now())
            async with self._gate:
                await asyncio.sleep(_room_at(self._in_all, 1) - _now())
                self._count(to)

    def crowded(self) -> list[str]:
        """The chats in which a message would have to wait. Those that have long been quiet are forgotten."""
        now = _now()
        self._free_at = {chat: moment for chat, moment in self._free_at.items() if moment > now}
        for chat, sent in list(self._in_groups.items()):
            if sent[-1] + 60 + _MARGIN < now:
                del self._in_groups[chat]
        return list(self._free_at)

    def has_room_to_spare(self) -> bool:
        """Whether a notification may go now, and still leave room for answers."""
        since = _now() - 1 - _MARGIN
        return sum(sent > since for sent in self._in_all) < _ALL_A_SECOND - _KEPT_FOR_ANSWERS

    def _count(self, to: Address) -> None:
        now = _now()
        self._in_all.append(now)
        self._free_at[to.chat] = now + 1 + _MARGIN
        if not to.direct:
            self._in_groups[to.chat].append(now)
            self._free_at[to.chat] = max(self._free_at[to.chat], _room_at(self._in_groups[to.chat], 60))


def _room_at(sent: deque[float], seconds: float) -> float:
    """When there is room for another message, if `sent.maxlen` of them are allowed in so many seconds."""
    if len(sent) == sent.maxlen:
        return sent[0] + seconds + _MARGIN
    return 0


def _now() -> float:
    return asyncio.get_running_loop().time()
