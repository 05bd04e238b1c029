"""Places by points, and the order of qualifying."""

from collections import Counter
from fractions import Fraction
from typing import NamedTuple

from core.jobs.base.context import Core
from core.jobs.base.hosted_award import Action
from core.radio.callsigns import base_call
from core.store.results import places, standings
from core.store.results.places import EVERYONE, LISTENERS, RankingEntry

PAGE = 10
_Numbered = tuple[int, RankingEntry]


class RankingRow(NamedTuple):
    number: int
    place: RankingEntry
    claimed: Fraction  # the score with the hunter's own log, to show beside a confirmed one


class Ranking(NamedTuple):
    category: str
    categories: list[str]  # those that have anyone in them
    size: int
    lines: list[RankingRow]  # the page, then the asker's own places if they are not on it


async def ranking(
    core: Core,
    action: Action,
    category: str | None,
    page: int,
    mine: list[str],
    club: tuple[str, str] | None = None,
    side: str = "",
) -> Ranking:
    """A page of one category's ranking, by default the asker's own category. `mine` are the asker's calls.

    `club` is a platform and a chat. With it, only those who use the bot in that chat are ranked.
    `side` names a ranking for one mode or band.
    """
    key = places.side_key(action.id, side)
    own = await places.find(core.read, key, mine)
    members: list[RankingEntry] = []
    if club:
        platform, chat = club
        members = await places.in_chat(core.read, action.id, platform, chat, side)
        sizes: dict[str, int] = Counter(place.category for place in members)
    else:
        sizes = await places.sizes(core.read, key)

    categories = [name for name in (EVERYONE, *action.award.regions, LISTENERS) if name in sizes]
    if category is None:
        category = next(iter([place.category for place in own] or categories), EVERYONE)
    size = sizes.get(category, 0)
    last_page = max(size - 1, 0) // PAGE
    skip = min(page, last_page) * PAGE

    if club:
        numbered = _club_page(members, category, skip, own)
    else:
        numbered = await _open_page(core, key, category, skip, own)
    return Ranking(category, categories, size, await _lines(core, action, numbered))


def _club_page(members: list[RankingEntry], category: str, skip: int, own: list[RankingEntry]) -> list[_Numbered]:
    in_category = [place for place in members if place.category == category]
    numbered = []
    for number, place in enumerate(in_category, start=1):
        if skip < number <= skip + PAGE or place in own:
            numbered.append((number, place))
    return numbered


async def _open_page(core: Core, key: str, category: str, skip: int, own: list[RankingEntry]) -> list[_Numbered]:
    shown = await places.page(core.read, key, category, skip, PAGE)
    numbered = list(enumerate(shown, skip + 1))
    for place in own:
        if place not in shown:
            number = await places.number_of(core.read, place)
            numbered.append((number, place))
    return numbered


async def qualifying_order(core: Core, action: Action, page: int, mine: list[str]) -> tuple[list[RankingRow], bool]:
    """A page and the asker's own places, and whether more follow."""
    skip = page * PAGE
    found = await places.by_qualifying(core.read, action.id, skip, PAGE + 1)
    shown = found[:PAGE]
    more_follow = len(found) > PAGE
    numbered = list(enumerate(shown, skip + 1))
    for place in await places.find(core.read, action.id, mine):
        if place.qualified_at is not None and place.category != LISTENERS and place not in shown:
            number = await places.qualifying_number_of(core.read, place)
            numbered.append((number, place))
    return await _lines(core, action, numbered), more_follow


async def _lines(core: Core, action: Action, numbered: list[_Numbered]) -> list[RankingRow]:
    holders = [base_call(place.hunter) for _, place in numbered]
    stored = await standings.of_holders(core.read, holders, action.id)
    claimed = {standing.hunter: standing.points for standing in stored}
    return [RankingRow(number, place, Fraction(claimed.get(place.hunter, 0))) for number, place in numbered]
