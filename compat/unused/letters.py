"""Letters made of a kind and loose facts. The bot makes them from the classes of core/jobs/base/notices.py."""

from typing import Any

from core.jobs.base.context import Core
from core.store.messages import outbox
from core.store.messages.clubs import Club
from core.store.messages.outbox import Address, Letter, Priority
from core.store.people import users
from core.store.people.users import User
from core.store.sqlite.connections import Sql

Facts = dict[str, Any]


def to_user(
    user: User, kind: str, facts: Facts, priority: Priority = Priority.PERSONAL, expires: int | None = None
) -> Letter:
    to = Address(user.platform, user.remote_id, direct=True)
    return Letter(to, user.id, user.language, kind, facts, priority, expires)


def to_club(club: Club, about: User, kind: str, facts: Facts, expires: int | None = None) -> Letter:
    to = Address(club.platform, club.chat, club.thread)
    return Letter(to, about.id, club.language, kind, facts, Priority.CLUB, expires)


async def tell_owners(sql: Sql, core: Core, kind: str, facts: Facts) -> bool:
    by_account = {}
    for identity in sorted(core.owners):
        if owner := await users.known_as(sql, identity):
            by_account[owner.account] = owner
    await outbox.post(sql, [to_user(owner, kind, facts) for owner in by_account.values()])
    return bool(by_account)
