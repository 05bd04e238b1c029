"""The letter about a record that needs its sender's attention. Loggers hide errors, so he hears in chat."""

from core.jobs.base.notices import UnusableRecord
from core.refusal import Refusal
from core.store.air import live_notices
from core.store.messages import outbox
from core.store.people.users import User
from core.store.sqlite.connections import Sql


async def tell_sender(sql: Sql, user: User, cause: Refusal, call: str, at: int, again_after: int) -> None:
    """Unless he has heard of the same cause in the last `again_after` seconds."""
    if await live_notices.note_problem(sql, user.id, cause.key, at, again_after):
        await outbox.post(sql, [UnusableRecord(cause.key, cause.facts, call, at).to_user(user)])
