"""The letters about QSOs in doubt, and about a logger's record that needs its sender's attention."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from core.jobs.base.hosted_award import Action
from core.jobs.base.message_queue import waiting
from core.jobs.base.notices import AwardDoubts, OwnDoubts, UnusableRecord
from core.radio.entry import Entry
from core.refusal import Refusal
from core.rules.engine.judge import judge_of
from core.store.air import live_notices
from core.store.logbook.versions import Logbook
from core.store.messages import outbox
from core.store.people import roles, users
from core.store.people.users import User
from core.store.sqlite.connections import Sql


def awards_concerned(logbook: Logbook, entry: Entry, actions: Iterable[Action]) -> list[str]:
    """Those for which a QSO of this logbook is valid."""
    concerned = []
    for action in actions:
        if logbook.is_own or logbook.award == action.id:
            credits = judge_of(action.award).credits(entry.hunter, [entry.qso])
            if any(credit.fault is None for credit in credits):
                concerned.append(action.id)
    return concerned


async def tell_managers(sql: Sql, counts: Mapping[str, int], asked: User | None = None) -> None:
    """`counts` has the new doubts by award. Whoever has just been `asked` needs no letter."""
    for award, count in counts.items():
        for role in await roles.in_award(sql, award):
            manager = await users.by_id(sql, role.user)
            if role.station == roles.MANAGER and manager and not (asked and asked.account == manager.account):
                await _post(sql, manager, AwardDoubts(award, count))


async def tell_sender(sql: Sql, sender: User, count: int) -> None:
    await _post(sql, sender, OwnDoubts(count))


async def _post(sql: Sql, user: User, notice: AwardDoubts | OwnDoubts) -> None:
    """A letter that is still waiting, and differs only in its count, is replaced by one that counts both."""
    for queued, old in await waiting(sql, user.account, type(notice)):
        assert isinstance(old, AwardDoubts | OwnDoubts)
        if queued.letter.user == user.id and replace(old, count=notice.count) == notice:
            notice = replace(notice, count=notice.count + old.count)
            await outbox.delete(sql, queued.id)
    await outbox.post(sql, [notice.to_user(user)])


async def tell_of_record(sql: Sql, user: User, cause: Refusal, call: str, at: int, again_after: int) -> None:
    """Loggers hide errors, so he hears in chat: of one cause once in `again_after` seconds."""
    if await live_notices.note_problem(sql, user.id, cause.key, at, again_after):
        await outbox.post(sql, [UnusableRecord(cause.key, cause.facts, call, at).to_user(user)])
