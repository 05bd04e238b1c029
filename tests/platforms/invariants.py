"""What has to hold after any number of kills. Each check returns what it found wrong."""

from core.jobs.standings.scores import results_of
from core.store.results import stale
from core.store.sqlite.snapshots import snapshot
from tests.platforms.process import query


async def fresh_results(database, action):
    async with snapshot(database) as sql:
        return await results_of(sql, action, await stale.everyone(sql, action.id, action.award.nearby))


def wrong_standings(database, action, results):
    wrong = []
    for table, fresh in (("standings", {one.standing for one in results}), ("places", {one.place for one in results})):
        stored = set(query(database, f"SELECT * FROM {table} WHERE award = ?", action.id))
        wrong += [f"{table} differ in {row}" for row in stored ^ (fresh - {None})]
    return wrong


def damage(database):
    found = query(database, "PRAGMA integrity_check") + query(database, "PRAGMA foreign_key_check")
    return [f"the database is damaged: {row}" for row in found if row != ("ok",)]
