"""Hunters' own QSOs, and reading all the evidence on a hunter."""

from collections.abc import Iterable, Sequence

from core.radio.qso import Qso
from core.rules.confirming import Evidence, Ruling
from core.rules.values import Span
from core.store.database import Sql, fields, packed
from core.store.records import JOINED, from_joined, from_record, to_record

ALWAYS = Span(-(1 << 40), 1 << 40)
# Within a minute the key's order is the order of sending, which is what merging needs.
VISIBLE = "minute BETWEEN ? AND ? AND upload NOT IN (SELECT id FROM uploads WHERE state = 'hidden')"
_THESE = "hunter IN (SELECT value FROM json_each(?))"


def minutes(span: Span) -> tuple[int, int]:
    return span.start // 60, span.end // 60


def pack(rows: Iterable[tuple[str, int, Qso]]) -> str:
    """Rows of hunter, a number that is unique in the upload, and QSO."""
    return packed((hunter, qso.time // 60, number, to_record(qso)) for hunter, number, qso in rows)


async def add(sql: Sql, upload: int, rows: str) -> None:
    await sql.run(f"INSERT INTO qsos SELECT {fields(2)}, ?, {fields(2, 2)} FROM json_each(?)", upload, rows)


async def own(sql: Sql, hunter: str, span: Span = ALWAYS) -> list[Qso]:
    query = f"SELECT record FROM qsos WHERE hunter = ? AND {VISIBLE} ORDER BY minute, upload, number"
    return [from_record(record) for record in await sql.column(query, hunter, *minutes(span))]


async def more_than(sql: Sql, hunter: str, span: Span, count: int) -> bool:
    query = "SELECT 1 FROM qsos WHERE hunter = ? AND minute BETWEEN ? AND ? LIMIT 1 OFFSET ?"
    return bool(await sql.value(query, hunter, *minutes(span), count))


async def delete_own(sql: Sql, hunters: Sequence[str]) -> None:
    await sql.run(f"DELETE FROM qsos WHERE {_THESE}", packed(hunters))


async def purge_some(sql: Sql, upload: int, most: int) -> bool:
    """Delete the records of some of a hidden upload's hunters. False once there are none left."""
    some = await sql.rows("SELECT award, hunter FROM upload_hunters WHERE upload = ? LIMIT ?", upload, most)
    for award in {award for award, _ in some}:
        hunters = packed(hunter for of_award, hunter in some if of_award == award)
        if award:
            await sql.run(
                f"DELETE FROM station_qsos WHERE award = ? AND {_THESE} AND upload = ?", award, hunters, upload
            )
        else:
            await sql.run(f"DELETE FROM qsos WHERE {_THESE} AND upload = ?", hunters, upload)
        await sql.run(f"DELETE FROM upload_hunters WHERE award = ? AND {_THESE} AND upload = ?", award, hunters, upload)
    return bool(some)


def _by_hunter(table: str, where: str) -> str:
    """Each hunter's records as one value. The table is walked by its key, so they come in order."""
    return f"SELECT hunter, {JOINED} FROM {table} WHERE {where} AND {_THESE} AND {VISIBLE} GROUP BY hunter"


async def evidence(sql: Sql, award: str, span: Span, hunters: Sequence[str]) -> dict[str, Evidence]:
    found = {hunter: Evidence() for hunter in hunters}
    these = packed(found)
    for hunter, records in await sql.rows(_by_hunter("station_qsos", "award = ?"), award, these, *minutes(span)):
        found[hunter].logged = from_joined(records)
    for hunter, records in await sql.rows(_by_hunter("qsos", "true"), these, *minutes(span)):
        found[hunter].own = from_joined(records)
    query = f"SELECT hunter, record, accepted, reason FROM rulings WHERE award = ? AND {_THESE} ORDER BY rowid"
    for hunter, record, accepted, reason in await sql.rows(query, award, these):
        found[hunter].rulings.append(Ruling(from_record(record), bool(accepted), reason))
    return found


async def last_sent(sql: Sql, span: Span) -> dict[str, int]:
    """When each hunter last sent QSOs of that time."""
    query = f"SELECT hunter, max(sent_at) FROM qsos JOIN uploads ON id = upload WHERE {VISIBLE} GROUP BY hunter"
    return dict(await sql.rows(query, *minutes(span)))


async def save_ruling(sql: Sql, award: str, hunter: str, ruling: Ruling) -> None:
    values = (award, hunter, packed(ruling.qso.key), to_record(ruling.qso), ruling.accepted, ruling.reason)
    await sql.run("INSERT OR REPLACE INTO rulings VALUES (?, ?, ?, ?, ?, ?)", *values)


async def drop_acceptances(sql: Sql, hunters: Sequence[str]) -> None:
    await sql.run(f"DELETE FROM rulings WHERE accepted AND {_THESE}", packed(hunters))
