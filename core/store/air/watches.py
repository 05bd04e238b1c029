"""Who wants alerts, for which bands and modes, and what each has been told."""

from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from core.rules.planning.candidate_qsos import Gear
from core.store.people import users
from core.store.people.users import IN_ACCOUNT, User
from core.store.sqlite.connections import Sql, packed

_COLUMNS = "alerts, bands, modes, quiet_from, quiet_to, zone"


class Watch(NamedTuple):
    alerts: bool = False
    gear: Gear = Gear()
    quiet: tuple[int, int] = (0, 0)  # minutes into the day
    zone: str = "UTC"


class Watcher(NamedTuple):
    user: User
    hunter: str
    watch: Watch


def _watch(alerts: int, bands: str, modes: str, quiet_from: int, quiet_to: int, zone: str) -> Watch:
    gear = Gear(bands=tuple(bands.split()), modes=tuple(mode for mode in modes.split(",") if mode))
    return Watch(bool(alerts), gear, (quiet_from, quiet_to), zone)


def _watcher(row: Sequence[Any]) -> Watcher:
    hunter, alerts, bands, modes, quiet_from, quiet_to, zone, *user = row
    return Watcher(User(*user), hunter, _watch(alerts, bands, modes, quiet_from, quiet_to, zone))


async def of_account(sql: Sql, account: int) -> Watch:
    return await sql.one(_watch, f"SELECT {_COLUMNS} FROM watches WHERE user IN {IN_ACCOUNT}", account) or Watch()


async def save(sql: Sql, user: User, watch: Watch) -> None:
    """An account has one watch, whose alerts go to where it was last set."""
    await sql.run(f"DELETE FROM watches WHERE user IN {IN_ACCOUNT}", user.account)
    bands = " ".join(watch.gear.bands)
    modes = ",".join(watch.gear.modes)
    quiet_from, quiet_to = watch.quiet
    query = "INSERT INTO watches VALUES (?, ?, ?, ?, ?, ?, ?)"
    await sql.run(query, user.id, watch.alerts, bands, modes, quiet_from, quiet_to, watch.zone)


async def anyone(sql: Sql) -> bool:
    return bool(await sql.value("SELECT 1 FROM watches WHERE alerts LIMIT 1"))


async def not_told_of(sql: Sql, award: str, subject: str, now: int) -> list[Watcher]:
    """Watchers not yet told of a subject, each with his call that has QSOs in the award, or his current one."""
    call = (
        "SELECT coalesce(standings.hunter, calls.hunter) FROM calls JOIN users AS linked ON linked.id = calls.user"
        " LEFT JOIN standings ON standings.holder = calls.holder AND award = ? WHERE linked.account = users.account"
        " ORDER BY standings.hunter IS NULL, turn DESC, standings.hunter != calls.hunter LIMIT 1"
    )
    query = (
        f"SELECT ({call}) AS hunter, {_COLUMNS}, {users.COLUMNS} FROM watches JOIN users ON users.id = watches.user"
        " WHERE alerts AND hunter NOT NULL"
        " AND users.id NOT IN (SELECT user FROM alerted WHERE subject = ? AND until > ?)"
    )
    return [_watcher(row) for row in await sql.rows(query, award, subject, now)]


async def set_told(sql: Sql, subject: str, told: Iterable[int], until: int) -> set[int]:
    """Returns those of the users who are still watching."""
    query = (
        "INSERT OR REPLACE INTO alerted SELECT ?, user, ? FROM watches"
        " WHERE alerts AND user IN (SELECT value FROM json_each(?)) RETURNING user"
    )
    return set(await sql.column(query, subject, until, packed(told)))


async def prolong(sql: Sql, subject: str, now: int, until: int) -> None:
    await sql.run("UPDATE alerted SET until = ? WHERE subject = ? AND until > ?", until, subject, now)


async def drop_expired(sql: Sql, now: int) -> None:
    await sql.run("DELETE FROM alerted WHERE until <= ?", now)
