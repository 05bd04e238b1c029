"""The keys with which logging programs send QSOs, and what their holders may send."""

import json
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

from core.store.logbook.uploads import USAGE
from core.store.people import users
from core.store.people.users import IN_ACCOUNT, User
from core.store.sqlite.connections import Sql, packed

_LINKED = "(SELECT id FROM users AS linked WHERE linked.account = users.account)"
_CALLS = f"(SELECT json_group_array(json_array(turn, hunter)) FROM calls WHERE user IN {_LINKED})"
_ROLES = f"(SELECT json_group_array(json_array(award, station)) FROM roles WHERE user IN {_LINKED} AND station != '')"
_COLUMNS = f"{_CALLS}, {_ROLES}, {users.COLUMNS}"


class KeyHolder(NamedTuple):
    user: User
    calls: list[str]  # the current one first
    operates: list[tuple[str, str]]  # award and station
    used_bytes: int = 0
    used_records: int = 0


class KeysInUse(NamedTuple):
    keys: int
    last_qso_at: int | None


def _key_holder(row: Sequence[Any]) -> KeyHolder:
    calls, roles, *user = row
    latest_first = [call for _, call in sorted(json.loads(calls), reverse=True)]
    operates = {(award, station) for award, station in json.loads(roles)}
    return KeyHolder(User(*user), latest_first, sorted(operates))


async def holders_of_keys(sql: Sql, digests: Iterable[str]) -> dict[str, KeyHolder]:
    """By the key's digest, each with his usage."""
    usage = f"(SELECT json_array({USAGE}) FROM uploads WHERE uploads.user IN {_LINKED})"
    rows = await sql.rows(
        f"SELECT digest, {usage}, {_COLUMNS} FROM logger_keys CROSS JOIN users ON users.id = logger_keys.user"
        " WHERE digest IN (SELECT value FROM json_each(?))",
        packed(digests),
    )
    found = {}
    for digest, used, *holder in rows:
        size, records = json.loads(used)
        found[digest] = _key_holder(holder)._replace(used_bytes=int(size), used_records=int(records))
    return found


async def holders(sql: Sql, user_ids: Iterable[int]) -> list[KeyHolder]:
    """In the order given, without their usage."""
    in_order = list(user_ids)
    rows = await sql.rows(
        f"SELECT {_COLUMNS} FROM users WHERE id IN (SELECT value FROM json_each(?))", packed(in_order)
    )
    by_id = {holder.user.id: holder for holder in map(_key_holder, rows)}
    return [by_id[user] for user in in_order if user in by_id]


async def add(sql: Sql, user: User, digest: str, now: int, most: int) -> None:
    """Beyond `most` keys an account loses the oldest that never brought a QSO, or else the one longest unused."""
    surplus = (
        f"SELECT digest FROM logger_keys WHERE user IN {IN_ACCOUNT}"
        " ORDER BY used_at DESC NULLS LAST, rowid DESC LIMIT -1 OFFSET ?"
    )
    await sql.run(f"DELETE FROM logger_keys WHERE digest IN ({surplus})", user.account, most - 1)
    await sql.run("INSERT INTO logger_keys VALUES (?, ?, ?, NULL)", digest, user.id, now)


async def revoke(sql: Sql, account: int) -> int:
    """Returns how many there were."""
    return len(await sql.rows(f"DELETE FROM logger_keys WHERE user IN {IN_ACCOUNT} RETURNING 1", account))


async def note_use(sql: Sql, digests: Iterable[str], now: int) -> None:
    query = "UPDATE logger_keys SET used_at = ? WHERE digest IN (SELECT value FROM json_each(?))"
    await sql.run(query, now, packed(digests))


async def in_use(sql: Sql, account: int) -> KeysInUse:
    query = f"SELECT count(*), max(used_at) FROM logger_keys WHERE user IN {IN_ACCOUNT}"
    return KeysInUse(*await sql.row(query, account))
