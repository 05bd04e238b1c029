"""Handing a hunter's log back as ADIF."""

from core.jobs import accounts
from core.jobs.context import Core
from core.jobs.scores import score_many
from core.jobs.shelf import Action
from core.logs.export import to_adif
from core.radio.callsigns import base_call
from core.radio.qso import merge
from core.store import qsos, uploads
from core.store.database import Sql
from core.store.users import User


async def export(core: Core, user: User, action: Action | None) -> tuple[bytes, int]:
    """The account's own log as ADIF, or its extract for one award, and how many QSOs that is."""
    calls = await accounts.calls_of(core, user)
    hunters = await uploads.own_hunters(core.read, map(base_call, calls))
    hunters += [one.hunter for one in await accounts.standings_of(core, calls) if one.hunter not in hunters]
    return await core.workers.read(core.db.path, _export, list(dict.fromkeys(hunters)), action)


async def _export(sql: Sql, hunters: list[str], action: Action | None) -> tuple[bytes, int]:
    if action:
        logs = {
            hunter: [credit.qso for credit in scores.claimed.tally.credits]
            for hunter, scores in await score_many(sql, action, hunters)
        }
    else:
        logs = {hunter: list(merge(await qsos.own(sql, hunter)).values()) for hunter in hunters}
    found = [qso if qso.own_call else qso._replace(own_call=hunter) for hunter, log in logs.items() for qso in log]
    return to_adif(sorted(found, key=lambda qso: qso.time)).encode(), len(found)
