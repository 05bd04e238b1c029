"""The checkpointer that ran beside the writer. That could lose commits, so the writer now does its work."""

import asyncio

import aiosqlite


class Checkpoints:
    def __init__(self, connection: aiosqlite.Connection, bulk_turn: asyncio.Lock) -> None:
        """Neither is used: a second connection must not checkpoint."""

    def start_if_due(self, changes: int) -> None:
        """None is ever due, since each commit makes the checkpoint that it needs."""

    async def wait(self) -> None:
        """None is ever running."""
