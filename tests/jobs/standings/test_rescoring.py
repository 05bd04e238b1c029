import asyncio
import random

import pytest

from core.jobs.standings.scores import results_of
from core.store.results import places, standings
from tests.commands.qsos import SPRING
from tests.rig import Rig

HUNTERS = ["SP9AAA", "SP9BBB", "DL1CCC", "K1DDD", "DL/SP9AAA"]


async def do_anything(rig, chance, people):
    def some(calls):
        days, times = ["2024-06-01", "2024-06-02"], [f"10:{minute:02}" for minute in range(60)]
        parts = (calls, ["40m", "80m"], ["CW", "SSB"], days, times)
        return [" ".join(map(chance.choice, parts)) for _ in range(chance.randint(1, 5))]

    hunter, station = chance.choice(HUNTERS), chance.choice(["SP1AAA", "SP1BBB"])
    acts = [
        lambda: people[hunter.removeprefix("DL/")].log(hunter, *some(["SP1AAA", "SP1BBB"])),
        lambda: people[station].log(station, *some(HUNTERS)),
        lambda: chance.choice(list(people.values())).say("/undo"),
        lambda: rig.owner.say(f"/manage accept spring {hunter} all fine"),
        lambda: rig.owner.say(f"/manage strike spring {hunter} {station} 40m no"),
        lambda: rig.owner.say(f"/manage move {hunter}"),
        lambda: rig.owner.say(f"/manage withdraw spring {chance.randrange(30)}"),
    ]
    await chance.choices(acts, [5, 5, 2, 1, 1, 0.5, 1])[0]()


@pytest.mark.parametrize("seed", range(4))
async def test_stored_standings_equal_a_fresh_scoring_whatever_happens_at_once(seed, tmp_path, workers):
    chance, award = random.Random(seed), "confirmation = true\n" * (seed % 2) + SPRING
    async with Rig(tmp_path / "bot.db", workers, "2024-06-20", {}).running() as rig:
        await rig.add_award(award)
        await rig.appoint("Manager", "spring")
        people = {call: rig.person(call) for call in HUNTERS[:4]}
        people |= {call: await rig.appoint(call, "spring", call) for call in ("SP1AAA", "SP1BBB")}
        for round_ in range(8):
            change = [rig.add_award(award.replace("value = 10", f"value = {5 + round_}"))] if round_ % 3 == 2 else []
            await asyncio.gather(*change, *(do_anything(rig, chance, people) for _ in range(5)))
            await rig.core.finish_background()
            sql = rig.core.read
            fresh = await results_of(sql, rig.core.actions["spring"], HUNTERS)
            assert set(await standings.of_award(sql, "spring")) == {one.standing for one in fresh} - {None}
            ranked = await places.page(sql, "spring", places.EVERYONE, 0, 99)
            assert set(ranked) == {one.place for one in fresh} - {None}
            assert [await places.number_of(sql, place) for place in ranked] == list(range(1, len(ranked) + 1))
        assert ranked
