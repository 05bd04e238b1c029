"""What the platforms have handed over, kept until it is answered."""

from collections.abc import Mapping

from core.store.sqlite.connections import Sql, fields, packed


async def add(sql: Sql, platform: str, events: Mapping[str, str], now: int) -> set[str]:
    """Returns the keys that are new: a platform may hand one event over twice."""
    query = (
        f"INSERT OR IGNORE INTO inbox (platform, key, event, received_at) SELECT ?, {fields(2)}, ? FROM json_each(?)"
        " RETURNING key"
    )
    return set(await sql.column(query, platform, now, packed(events.items())))


async def answered(sql: Sql, platform: str, key: str) -> None:
    await sql.run("UPDATE inbox SET event = NULL WHERE platform = ? AND key = ?", platform, key)


async def unanswered(sql: Sql, platform: str) -> dict[str, str]:
    query = "SELECT key, event FROM inbox WHERE platform = ? AND event NOT NULL ORDER BY id"
    return dict(await sql.rows(query, platform))


async def drop_answered(sql: Sql, before: int) -> None:
    await sql.run("DELETE FROM inbox WHERE event IS NULL AND received_at < ?", before)


async def count_login(sql: Sql, platform: str, now: int, keep_since: int) -> None:
    await sql.run("DELETE FROM logins WHERE at NOT BETWEEN ? AND ?", keep_since, now)
    await sql.run("INSERT INTO logins VALUES (?, ?)", platform, now)


async def logins_since(sql: Sql, platform: str, since: int) -> int:
    return int(await sql.value("SELECT count(*) FROM logins WHERE platform = ? AND at > ?", platform, since))
