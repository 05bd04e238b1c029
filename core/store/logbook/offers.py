"""The QSOs that the buttons under an upload's answer are about."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from core.store.logbook.versions import Logbook
from core.store.sqlite.connections import Sql, fields, packed

# mended: the upload replaced it. missing: it lacks it. deleted: it has it, but that changed nothing.
# kept: its sender has said that it stays, and isn't asked about it again.
OfferKind = Literal["mended", "missing", "deleted", "kept"]


class Offer(NamedTuple):
    award: str
    call: str
    qso: int
    minute: int  # one that the QSO has had, by which it is found
    kind: OfferKind


async def add(sql: Sql, upload: int, offers: str) -> None:
    await sql.run(f"INSERT OR REPLACE INTO offers SELECT ?, {fields(5)} FROM json_each(?)", upload, offers)


def pack(offers: Iterable[Offer]) -> str:
    return packed(offers)


async def of_upload(sql: Sql, upload: int, logbook: Logbook, kind: OfferKind) -> dict[int, int]:
    """Each QSO's id, and its minute."""
    query = "SELECT qso, minute FROM offers WHERE (upload, award, call, kind) = (?, ?, ?, ?)"
    return dict(await sql.rows(query, upload, *logbook, kind))


async def keep(sql: Sql, upload: int, kind: OfferKind) -> None:
    await sql.run("UPDATE offers SET kind = 'kept' WHERE upload = ? AND kind = ?", upload, kind)


async def kept(sql: Sql, logbook: Logbook) -> set[int]:
    uploads = "(SELECT upload FROM sources WHERE award = ?1 AND call = ?2)"
    query = f"SELECT qso FROM offers WHERE upload IN {uploads} AND award = ?1 AND call = ?2 AND kind = 'kept'"
    return set(await sql.column(query, *logbook))
