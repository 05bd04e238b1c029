"""Once an award's results are final, only its managers change the QSOs that they rest on. Anyone may add more."""

from collections.abc import Iterable
from typing import NamedTuple

from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action, Basis
from core.jobs.base.rights import is_manager
from core.jobs.logbook.revising import Revision, says_the_same
from core.jobs.logbook.telling import awards_concerned
from core.radio.callsigns import base_call
from core.radio.entry import Entry
from core.refusal import Refusal
from core.store.logbook import rulings, uploads
from core.store.logbook.logbooks import StoredQso
from core.store.logbook.versions import Logbook
from core.store.people import users
from core.store.people.users import User


class FinalResults(NamedTuple):
    """The awards that are closed to one user. It can be sent to a worker."""

    actions: tuple[Action, ...] = ()
    by_own_log: frozenset[str] = frozenset()  # those of them in which his own log counts

    def resting_on(self, logbook: Logbook, entry: Entry) -> str | None:
        """The id of an award whose results rest on this QSO."""
        for action in self.actions:
            if action.award.is_running(entry.qso.time) and self._counts(action, logbook, entry):
                return action.id
        return None

    def forbids(self, logbook: Logbook, stored: StoredQso, revision: Revision) -> str | None:
        """The award whose results a record would change. It may still add details, such as a confirmation."""
        if not self.actions or not revision.changes_qso:
            return None
        becomes, _ = revision.new_versions[-1]
        if says_the_same(stored.entry, becomes):
            return None
        return self.resting_on(logbook, stored.entry)

    def require_untouched(self, logbook: Logbook, entries: Iterable[Entry]) -> None:
        for entry in entries:
            if award := self.resting_on(logbook, entry):
                raise Refusal("edit.results_final", award=award)

    def declared_after(self, moment: int) -> "FinalResults":
        """The others can't rest on what was sent then."""
        return self._replace(actions=tuple(action for action in self.actions if moment <= (action.final_at or 0)))

    def _counts(self, action: Action, logbook: Logbook, entry: Entry) -> bool:
        if not logbook.is_own:
            return logbook.award == action.id
        return action.id in self.by_own_log and bool(awards_concerned(logbook, entry, [action]))


async def closed_to(core: Core, user: User) -> FinalResults:
    closed = []
    for action in core.actions.values():
        if action.final_at is not None and not await is_manager(core, user, action):
            closed.append(action)
    by_own_log = [action.id for action in closed if await _own_log_counts(core, user, action)]
    return FinalResults(tuple(closed), frozenset(by_own_log))


async def _own_log_counts(core: Core, user: User, action: Action) -> bool:
    """Self-declared results are nobody's to guard, so there he may correct his log for good."""
    if action.basis is not Basis.CONFIRMED:
        return action.basis is Basis.LOGS
    if action.award.trusted:
        return True
    hunters = await uploads.own_hunters(core.read, map(base_call, await users.calls_of(core.read, user.account)))
    return any(filed.ruling.accepted for filed in await rulings.of_hunters(core.read, action.id, hunters))
