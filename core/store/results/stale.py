"""Which standings have to be worked out again. Whatever changes a score marks it here, in the same transaction."""

from collections.abc import Iterable
from typing import NamedTuple

from core.rules.model.values import Span
from core.store.logbook.qsos import minutes
from core.store.sqlite.connections import Sql, fields, packed

_MARK = "INSERT OR REPLACE INTO stale (award, hunter)"
_HAS_OWN_QSOS = (
    "EXISTS (SELECT 1 FROM qsos WHERE qsos.award = '' AND qsos.hunter = upload_hunters.hunter"
    " AND minute BETWEEN ?2 AND ?3)"
)
_IS_UP_TO_DATE = (
    "NOT EXISTS (SELECT 1 FROM stale WHERE stale.award = ?1 AND stale.hunter = upload_hunters.hunter)"
    " AND NOT EXISTS (SELECT 1 FROM unscored WHERE unscored.award = ?1 AND unscored.hunter = upload_hunters.hunter)"
)
_EVERYONE = (
    "SELECT hunter FROM station_qsos WHERE award = ?1 GROUP BY hunter"
    " UNION SELECT hunter FROM standings WHERE award = ?1 UNION SELECT hunter FROM places WHERE award = ?1"
    f" UNION SELECT hunter FROM upload_hunters WHERE award = '' AND {_HAS_OWN_QSOS}"
)


class StaleMark(NamedTuple):
    id: int
    award: str
    hunter: str
    added_by: int | None = None  # the upload that is all that his standing lacks


async def newest(sql: Sql) -> int:
    """Every later mark has a higher id."""
    return int(await sql.value("SELECT seq FROM sqlite_sequence WHERE name = 'stale'") or 0)


async def between(sql: Sql, after: int, last: int, most: int) -> list[StaleMark]:
    query = "SELECT * FROM stale WHERE id > ? AND id <= ? ORDER BY id LIMIT ?"
    return [StaleMark(*row) for row in await sql.rows(query, after, last, most)]


async def still_there(sql: Sql, ids: Iterable[int]) -> set[int]:
    return set(await sql.column("SELECT id FROM stale WHERE id IN (SELECT value FROM json_each(?))", packed(ids)))


async def clear(sql: Sql, ids: Iterable[int]) -> None:
    await sql.run("DELETE FROM stale WHERE id IN (SELECT value FROM json_each(?))", packed(ids))


async def any_in(sql: Sql, award: str) -> bool:
    return bool(await sql.value("SELECT 1 FROM stale WHERE award = ? LIMIT 1", award))


async def everyone(sql: Sql, award: str, span: Span) -> list[str]:
    """All who have a standing in an award, or could have one."""
    return await sql.column(_EVERYONE, award, *minutes(span))


async def mark_everyone(sql: Sql, award: str, span: Span) -> None:
    await sql.run(f"{_MARK} SELECT ?1, hunter FROM ({_EVERYONE})", award, *minutes(span))


async def mark_upload(sql: Sql, upload: int, award: str, span: Span, *, is_new: bool = False) -> None:
    """`is_new` says that the upload has just been shown, and that nothing else has changed."""
    await sql.run(
        "INSERT OR REPLACE INTO stale (award, hunter, added_by)"
        f" SELECT ?1, hunter, iif(?5 AND {_IS_UP_TO_DATE}, ?4, NULL)"
        " FROM upload_hunters WHERE upload = ?4 AND award = ?1"
        f" UNION ALL SELECT ?1, hunter, NULL FROM upload_hunters WHERE upload = ?4 AND award = '' AND {_HAS_OWN_QSOS}",
        award,
        *minutes(span),
        upload,
        is_new,
    )


async def mark_holder(sql: Sql, holder: str) -> None:
    """Also where he has no standing yet, but is being scored for his first."""
    await sql.run(f"{_MARK} SELECT award, hunter FROM standings WHERE holder = ?", holder)
    its_hunters = "(SELECT hunter FROM upload_hunters WHERE award = '' AND holder = ?)"
    for table in ("stale", "unscored"):
        awards = "(SELECT id FROM awards)"  # lets the table's key be used
        await sql.run(
            f"{_MARK} SELECT award, hunter FROM {table} WHERE award IN {awards} AND hunter IN {its_hunters}", holder
        )


async def mark_hunter(sql: Sql, award: str, hunter: str) -> None:
    await sql.run(f"{_MARK} VALUES (?, ?)", award, hunter)


async def mark_hunters(sql: Sql, awards_and_hunters: Iterable[tuple[str, str]]) -> None:
    await sql.run(f"{_MARK} SELECT {fields(2)} FROM json_each(?)", packed(awards_and_hunters))


async def mark_active_since(sql: Sql, award: str, time: int) -> None:
    await sql.run(f"{_MARK} SELECT award, hunter FROM standings WHERE award = ? AND last_qso >= ?", award, time)


async def set_aside(sql: Sql, award: str, hunters: Iterable[str], now: int) -> None:
    """For hunters whose scoring has failed."""
    query = "INSERT OR REPLACE INTO unscored SELECT ?, value, ? FROM json_each(?)"
    await sql.run(query, award, now, packed(hunters))


async def take_back_in(sql: Sql, award: str, hunters: Iterable[str]) -> None:
    query = "DELETE FROM unscored WHERE award = ? AND hunter IN (SELECT value FROM json_each(?))"
    await sql.run(query, award, packed(hunters))


async def unscored(sql: Sql, award: str) -> list[str]:
    return await sql.column("SELECT hunter FROM unscored WHERE award = ? ORDER BY hunter", award)


async def try_again(sql: Sql, failed_before: int, now: int) -> None:
    await sql.run(f"{_MARK} SELECT award, hunter FROM unscored WHERE at < ?", failed_before)
    await sql.run("UPDATE unscored SET at = ? WHERE at < ?", now, failed_before)
