"""Keeping a user's direct channel for an adapter. On a full disk it isn't kept, and is opened again when needed."""

from contextlib import suppress

from core.jobs.base.context import Core
from core.store.database import StorageFailure
from core.store.messages import direct_channels


async def kept(core: Core, platform: str, remote_id: str) -> str | None:
    return await direct_channels.find(core.read, platform, remote_id)


async def keep(core: Core, platform: str, remote_id: str, channel: str) -> None:
    with suppress(StorageFailure):
        async with core.db.transaction() as sql:
            await direct_channels.save(sql, platform, remote_id, channel)


async def forget(core: Core, platform: str, remote_id: str) -> None:
    with suppress(StorageFailure):
        async with core.db.transaction() as sql:
            await direct_channels.delete(sql, platform, remote_id)
