"""A bot whose settings name no owner gives itself to whoever sends the code from its log."""

import secrets

from core.jobs.base.codes import new_code, tidy_code
from core.jobs.base.context import Core
from core.store.people import roles, settings
from core.store.people.users import User

CODE_LENGTH = 14  # too long to guess, so tries needn't be counted
_LOCAL = "terminal:"  # whoever runs `awardbot chat` is an owner anyway


async def load_owner(core: Core) -> None:
    """At the start. AWARDBOT_OWNERS, once it is set, takes the place of an owner by code."""
    if not _has_owner(core) and (identity := await settings.value_of(core.read, "owner")):
        core.owners |= {identity}


def owner_code(core: Core) -> str | None:
    """None if there is an owner. The code is held in memory only, so each start has a new one."""
    if _has_owner(core):
        return None
    if not core.owner_code:
        core.owner_code = new_code(CODE_LENGTH)
    return core.owner_code


def is_owner_code(core: Core, code: str) -> bool:
    return bool(core.owner_code) and secrets.compare_digest(tidy_code(code).encode(), core.owner_code.encode())


async def become_owner(core: Core, user: User, code: str) -> bool:
    """False if that isn't the code."""
    async with core.transaction() as sql:
        if not is_owner_code(core, code):
            return False
        await settings.save(sql, "owner", user.identity)
        await roles.record(sql, core.now(), user.id, "", "owner")
        core.owner_code = ""
    core.owners |= {user.identity}
    return True


def _has_owner(core: Core) -> bool:
    return any(not identity.startswith(_LOCAL) for identity in core.owners)
