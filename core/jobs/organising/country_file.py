"""A newer country file, sent by the owner in chat."""

from datetime import date

from core.jobs.base.context import Core
from core.jobs.base.hosted_award import award_from
from core.jobs.base.rights import require_owner
from core.jobs.organising.awards import changing_awards
from core.radio.countries import table_date, use_country_table
from core.radio.cty import date_of, table_from_file
from core.radio.prefixes import country_table
from core.refusal import Refusal
from core.rules.engine.judge import judge_of
from core.rules.model.errors import BadAward
from core.store.people import roles, settings
from core.store.people.users import User

_FEWEST_COUNTRIES = 300  # there are 340, so a file with fewer is no whole one


async def replace_country_table(core: Core, user: User, data: bytes) -> None:
    """Everyone is then scored again."""
    require_owner(core, user)
    table = await core.workers.run(_read, data)
    old_table = country_table()
    old = table_date()
    new = date_of(table)
    if not new:
        raise Refusal("manage.countries_undated")
    if old and new <= old:
        raise Refusal("manage.countries_not_newer", new=new.isoformat(), old=old.isoformat())
    try:
        async with changing_awards(core) as sql:
            _use(core, table)
            _check_awards(core)
            await settings.save(sql, "country_table", table)
            await roles.record(sql, core.now(), user.id, "", "countries", new.isoformat())
    except Exception:
        _use(core, old_table)
        raise


async def use_stored_table(core: Core) -> None:
    """At the start. A release or AWARDBOT_CTY may have brought a still newer one since."""
    table = await settings.value_of(core.read, "country_table")
    if table and (date_of(table) or date.min) > (table_date() or date.max):
        _use(core, table)


def _read(data: bytes) -> str:
    try:
        table = table_from_file(data)
    except ValueError:
        raise Refusal("manage.countries_unreadable") from None
    if table.count("\n") < _FEWEST_COUNTRIES:
        raise Refusal("manage.countries_unreadable")
    return table


def _use(core: Core, table: str) -> None:
    use_country_table(table)
    # These hold what the old table said of an award's countries and stations.
    award_from.cache_clear()
    judge_of.cache_clear()
    core.workers.use_country_table(table)


def _check_awards(core: Core) -> None:
    for action in core.actions.values():
        try:
            award_from(action.source, action.id)
        except BadAward:
            raise Refusal("manage.countries_break_award", award=action.id) from None
