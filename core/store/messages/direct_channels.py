"""The channel in which each user gets direct messages."""

from core.store.sqlite.connections import Sql

_OF_USER = "user = (SELECT id FROM users WHERE platform = ? AND remote_id = ?)"


async def find(sql: Sql, platform: str, remote_id: str) -> str | None:
    channel: str | None = await sql.value(f"SELECT channel FROM direct_channels WHERE {_OF_USER}", platform, remote_id)
    return channel


async def save(sql: Sql, platform: str, remote_id: str, channel: str) -> None:
    """Nothing is saved for someone who is no user."""
    query = "INSERT OR REPLACE INTO direct_channels SELECT id, ? FROM users WHERE platform = ? AND remote_id = ?"
    await sql.run(query, channel, platform, remote_id)


async def delete(sql: Sql, platform: str, remote_id: str) -> None:
    await sql.run(f"DELETE FROM direct_channels WHERE {_OF_USER}", platform, remote_id)
