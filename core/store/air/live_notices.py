"""Who hears of live QSOs, and which faults of a logger's records its user has been told of."""

from collections.abc import Iterable

from core.store.people import users
from core.store.people.users import IN_ACCOUNT, User
from core.store.sqlite.connections import Sql, packed


async def is_muted(sql: Sql, account: int) -> bool:
    return bool(await sql.value(f"SELECT 1 FROM live_muted WHERE user IN {IN_ACCOUNT}", account))


async def mute(sql: Sql, account: int) -> None:
    await sql.run("INSERT OR IGNORE INTO live_muted SELECT id FROM users WHERE account = ?", account)


async def unmute(sql: Sql, account: int) -> None:
    await sql.run(f"DELETE FROM live_muted WHERE user IN {IN_ACCOUNT}", account)


async def listening(sql: Sql, holders: Iterable[str]) -> dict[str, User]:
    """For each of these calls that is claimed by an account which isn't muted, its user who was last active."""
    account = "(SELECT account FROM users AS claimant WHERE claimant.id = calls.user)"
    muted = "SELECT 1 FROM users AS linked JOIN live_muted ON user = linked.id WHERE linked.account = users.account"
    rows = await sql.rows(
        f"SELECT holder, {users.COLUMNS} FROM calls CROSS JOIN users ON account = {account}"
        f" WHERE holder IN (SELECT value FROM json_each(?)) AND NOT EXISTS ({muted}) ORDER BY active_at, id DESC",
        packed(holders),
    )
    return {holder: User(*user) for holder, *user in rows}


async def note_problem(sql: Sql, user: int, reason: str, now: int, again_after: int) -> bool:
    """True if he is to be told: he hasn't been, or was more than so many seconds ago."""
    query = (
        "INSERT INTO feed_problems SELECT id, ?2, ?3 FROM users WHERE id = ?1"
        " ON CONFLICT DO UPDATE SET told_at = ?3 WHERE told_at < ?3 - ?4 RETURNING 1"
    )
    return bool(await sql.value(query, user, reason, now, again_after))


async def forget_problems(sql: Sql, account: int) -> None:
    await sql.run(f"DELETE FROM feed_problems WHERE user IN {IN_ACCOUNT}", account)
