"""Handing a hunter's log back as ADIF."""

from collections.abc import AsyncIterator

from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action
from core.jobs.base.zip_if_large import ZipIfLarge
from core.jobs.people import accounts
from core.jobs.standings.scores import score_many
from core.logs.export import to_adif
from core.radio.callsigns import base_call
from core.radio.qso import Qso, merge
from core.refusal import Refusal
from core.store.logbook import qsos, uploads
from core.store.people.users import User
from core.store.sqlite.connections import Sql


async def export(core: Core, user: User, action: Action | None) -> tuple[tuple[str, bytes], int]:
    """The account's own log, or its extract for one award: the file's name and content, and how many QSOs it has."""
    calls = await accounts.calls_of(core, user)
    if not calls:
        raise Refusal("upload.nothing_to_export")
    hunters = set(await uploads.own_hunters(core.read, map(base_call, calls)))
    hunters.update(one.hunter for one in await accounts.standings_of(core, calls))
    name = base_call(calls[0])
    if action:
        name += f"-{action.id}"
    file, count = await core.workers.bulk.read(core.db.path, _export, f"{name}.adi", sorted(hunters), action)
    if not count:
        raise Refusal("upload.nothing_to_export")
    return file, count


async def _export(sql: Sql, name: str, hunters: list[str], action: Action | None) -> tuple[tuple[str, bytes], int]:
    file = ZipIfLarge(name)
    file.write(to_adif([]))
    count = 0
    async for hunter, page in _pages(sql, hunters, action):
        file.write(to_adif((qso._replace(own_call=qso.own_call or hunter) for qso in page), header=False))
        count += len(page)
    return file.finish(), count


async def _pages(sql: Sql, hunters: list[str], action: Action | None) -> AsyncIterator[tuple[str, list[Qso]]]:
    if action:
        for hunter, scores in await score_many(sql, action, hunters):
            yield hunter, [credit.qso for credit in scores.claimed.tally.credits]
    else:
        for hunter in hunters:
            async for page in qsos.own_in_pages(sql, hunter):
                yield hunter, list(merge(page).values())
