"""Taking back all that a user's loggers have sent. /undo passes feeds by, so this is the way out of a wrong one."""

from core.jobs.base.context import Core
from core.jobs.base.log_locks import changing_logs_of
from core.jobs.logbook.final_results import closed_to
from core.jobs.logbook.finding import keeper_of
from core.jobs.logbook.removal import carry_out, plan_removal
from core.jobs.logbook.storing import mark_stale, purge
from core.jobs.standings.rescoring import changing_scores
from core.jobs.standings.voiding import sparing_diplomas
from core.refusal import Refusal
from core.store.logbook import feeds, set_aside, uploads
from core.store.logbook.feeds import Feed
from core.store.people import roles
from core.store.people.users import User


async def feeds_of(core: Core, user: User) -> list[Feed]:
    """To the logbooks that he still keeps."""
    kept = (await keeper_of(core, user)).logbooks
    return [feed for feed in await feeds.of_accounts(core.read, [user.account]) if feed.logbook in kept]


async def erase_feed(core: Core, user: User, upload: int) -> Feed:
    """What his files or other operators also say stays."""
    async with changing_logs_of(core, user) as sender:
        feed = next((feed for feed in await feeds_of(core, sender) if feed.upload == upload), None)
        if not feed:
            raise Refusal("live.nothing_to_erase")
        logbook = feed.logbook
        keep = None
        if not logbook.is_own:
            keep = core.actions[logbook.award].award.nearby
        final = await closed_to(core, sender)
        removal = await core.workers.bulk.read(core.db.path, plan_removal, logbook, [upload], final, keep)
        async with changing_scores(core) as sql, sparing_diplomas(sql, core, sender):
            if removal.set_aside:
                await set_aside.add(sql, removal.set_aside, sender.id, by_manager=False)
            await carry_out(sql, removal)
            await uploads.set_state(sql, upload, "hidden")
            await mark_stale(sql, core, upload)
            if not logbook.is_own:
                await roles.record(sql, core.now(), sender.id, logbook.award, "log_undo", f"{logbook.call} #{upload}")
        await purge(core, upload)
    return feed
