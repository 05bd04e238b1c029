"""People send, feed, mend, edit, delete, undo, withdraw, strike, move, link and leave at random, some at once."""

import asyncio
import random
import re
from collections import Counter
from datetime import date, timedelta
from itertools import count

import pytest

from core.jobs.standings.scores import score_one
from core.radio.qso import Qso
from core.store.results import standings
from tests.jobs.logbook.model import Form, Log
from tests.logging_program import api_on, delete, put, record
from tests.making import at
from tests.rig import Rig

AWARD = """
id = "year"
title = "Year"
start = 2023-01-01
end = 2023-12-31
repeat = "always"
confirmation = true
points = { stations = ["SP1AAA", "SP1BBB"], value = 1 }
need.points = 5
"""
STATIONS, HUNTERS, BANDS = ("SP1AAA", "SP1BBB"), ("SP9AAA", "DL1BBB", "K1CCC"), ("80m", "40m", "20m", "15m", "10m")
START = at("2023-01-01")
HIS_UPLOADS = (
    "SELECT id FROM uploads WHERE user IN"
    " (SELECT id FROM users WHERE account = (SELECT account FROM users WHERE remote_id = ?))"
)


def as_qso(form):
    return Qso(form.call, START + form.day * 86_400 + form.minute * 60, form.band, "CW")


def date_of(form):
    return date(2023, 1, 1) + timedelta(days=form.day)


class World:
    def __init__(self, rig, api, seed):
        self.api, self.loggers = api, {}
        self.rig, self.chance = rig, random.Random(seed)
        self.logs = {call: Log() for call in (*STATIONS, *HUNTERS)}
        self.keepers = []  # a person, and the call whose log he keeps
        self.sender_of, self.struck, self.tried = {}, set(), set()
        self.days, self.names, self.done = count(), count(), Counter()

    async def add_keeper(self, call):
        name = f"Person{next(self.names)}"
        if call in STATIONS:
            person = await self.rig.appoint(name, "year", call)
        else:
            person = self.rig.person(name)
            await person.say("/start")
            await self.rig.owner.say(f"/manage move {call} telegram:{name}")
        self.keepers.append((person, call))

    def others(self, call):
        return HUNTERS if call in STATIONS else STATIONS

    def fresh(self, call):
        day = next(self.days)
        form = Form(day, self.chance.choice(self.others(call)), self.chance.choice(BANDS), 4 * day)
        self.tried.add(form)
        return form

    def changed(self, call, form):
        """The form with one field changed to what this QSO has never had."""
        choices = [form._replace(call=other) for other in self.others(call)]
        choices += [form._replace(band=band) for band in BANDS]
        choices += [form._replace(minute=4 * form.day + later) for later in range(4)]
        new = self.chance.choice([one for one in choices if one not in self.tried] or [None])
        self.tried.add(new)
        return new

    def files_of(self, person, call):
        return [forms for upload, forms in self.logs[call].files.items() if self.sender_of[upload] is person]

    async def send(self, person, call, forms):
        name = f"{next(self.names)}.adi"
        answer = await person.log(call, *map(as_qso, forms), name=name)
        upload = await self.rig.core.read.value("SELECT id FROM uploads WHERE name = ?", name)
        self.sender_of[upload] = person
        self.logs[call].send(upload, forms)
        return answer

    def note_by_hand(self, person, call, answer, forms, how):
        upload = int(answer.buttons["Undo"].split()[1])
        self.sender_of[upload] = person
        for form in forms:
            self.logs[call].by_hand(upload, form, how)

    async def new_file(self, person, call):
        return await self.send(person, call, [self.fresh(call) for _ in range(self.chance.randint(3, 4))])

    async def copy(self, person, call):
        if files := list(self.logs[call].files.values()):
            return await self.send(person, call, self.chance.choice(files))
        return None

    async def mend(self, person, call):
        if not (files := self.files_of(person, call)):
            return None
        forms = list(self.chance.choice(files))
        number = self.chance.randrange(len(forms))
        past = self.logs[call].about(forms[number].day)
        # What was done by hand, and a strike, each have their own tests of when they follow a mend.
        if any(saying.how != "logged" for saying in past) or forms[number].day in self.struck:
            return None
        if not (mended := self.changed(call, past[-1].form)):
            return None
        forms[number] = mended
        return await self.send(person, call, forms + [self.fresh(call) for _ in range(self.chance.randint(0, 1))])

    async def drop(self, person, call):
        if not (files := [forms for forms in self.files_of(person, call) if len(forms) > 3]):
            return None
        first, _, *rest = self.chance.choice(files)
        forms = [first, *rest]
        question = await self.send(person, call, forms)
        if not (labels := [label for label in question.buttons if label.startswith("Remove")]):
            return None
        listed = re.findall(r"• \S+ · (\S+)", question.split("Remove ")[1])
        gone = [form for form in self.logs[call].standing() if str(date_of(form)) in listed]
        assert not {form.day for form in gone} & {form.day for form in forms}
        self.note_by_hand(person, call, await person.press(question, labels[0]), gone, "deleted")
        return question

    async def feed(self, person, call, *changes):
        """Returns the number of his feed."""
        if person not in self.loggers:
            self.loggers[person] = await self.api.logger_of(person)
        assert await self.loggers[person].bridge(*changes) == []
        upload = await self.rig.core.read.value(f"{HIS_UPLOADS} AND kind = 'feed'", person.visitor.remote_id)
        self.sender_of[upload] = person
        return upload

    async def feed_forms(self, person, call, forms, *first):
        changes = [put(str(form.day), record(call, as_qso(form))) for form in forms]
        upload = await self.feed(person, call, *map(delete, map(str, first)), *changes)
        for day in first:
            self.logs[call].feed_delete(upload, day)
        for form in forms:
            self.logs[call].feed_put(upload, form)
        return upload

    def fed_by(self, person, call):
        his = [records for upload, records in self.logs[call].feeds.items() if self.sender_of[upload] is person]
        return [form for records in his for form in records.values()]

    def standing_fed_by(self, person, call):
        days = {form.day for form in self.logs[call].standing()}
        return [form for form in self.fed_by(person, call) if form.day in days and self.logs[call].sayings_of(form)]

    async def feed_new(self, person, call):
        return await self.feed_forms(person, call, [self.fresh(call) for _ in range(self.chance.randint(1, 3))])

    async def feed_again(self, person, call):
        return self.fed_by(person, call) and await self.feed_forms(person, call, self.fed_by(person, call))

    async def feed_mend(self, person, call):
        """As N1MM does it, with a deletion first, or as others do."""
        form = self.chance.choice(self.fed_by(person, call) or [None])
        if not form or any(saying.how == "edited" for saying in self.logs[call].about(form.day)):
            return None
        if not (mended := self.changed(call, form)):
            return None
        return await self.feed_forms(person, call, [mended], *self.chance.choice(([], [form.day])))

    async def feed_delete(self, person, call):
        form = self.chance.choice(self.standing_fed_by(person, call) or [None])
        return form and await self.feed_forms(person, call, [], form.day)

    async def feed_a_file(self, person, call):
        log = self.logs[call]
        forms = [form for form in self.chance.choice(list(log.files.values()) or [[]]) if log.sayings_of(form)]
        if not forms:
            return None
        upload = await self.feed(person, call, *(put(None, record(call, as_qso(form))) for form in forms))
        for form in forms:
            log.feed_repeat(upload, form)
        return upload

    async def export(self, person, call):
        forms = self.standing_fed_by(person, call)[-4:]
        return len(forms) > 2 and await self.send(person, call, forms)

    def one_of_his(self, person, call):
        days = {form.day for forms in [*self.files_of(person, call), self.fed_by(person, call)] for form in forms}
        return self.chance.choice([form for form in self.logs[call].standing() if form.day in days] or [None])

    async def edit(self, person, call):
        if not (form := self.one_of_his(person, call)) or not (new := self.changed(call, form)):
            return None
        card = await person.say(f"/edit {date_of(form)}")
        typed = {"Call": new.call, "Band": new.band, "Time": f"{new.minute // 60}:{new.minute % 60:02}"}
        (field,) = (name for name, old, now in zip(typed, form[1:], new[1:], strict=True) if old != now)
        await person.press(card, field)
        self.note_by_hand(person, call, await person.say(typed[field]), [new], "edited")
        return card

    async def delete(self, person, call):
        if not (form := self.one_of_his(person, call)):
            return None
        answer = await person.press(await person.say(f"/edit {date_of(form)}"), "Delete")
        self.note_by_hand(person, call, answer, [form], "deleted")
        return answer

    async def undo(self, person, call):
        his = f"{HIS_UPLOADS} AND kind != 'feed' ORDER BY id"
        before = await self.rig.core.read.column(his, person.visitor.remote_id)
        await person.say("/undo")
        after = await self.rig.core.read.column(his, person.visitor.remote_id)
        assert set(after) <= set(before)
        self.logs[call].remove(set(before) - set(after), self.sender_of)
        return before != after

    async def withdraw(self, _, call):
        if call not in STATIONS or not self.logs[call].files:
            return None
        upload = self.chance.choice([*self.logs[call].files, *self.logs[call].feeds])
        assert "no longer counts" in await self.rig.owner.say(f"/manage withdraw year {upload}")
        self.logs[call].remove({upload}, self.sender_of)
        return upload

    async def strike(self, _, call):
        if not (form := self.chance.choice(self.logs[call].standing() or [None])):
            return None
        hunter, station = (form.call, call) if call in STATIONS else (call, form.call)
        assert "Struck" in await self.rig.owner.say(f"/manage strike year {hunter} {station} {date_of(form)} no")
        self.struck.add(form.day)
        return form

    def lose(self, call, people):
        self.keepers = [(person, kept) for person, kept in self.keepers if person not in people]
        if call in HUNTERS:
            self.logs[call] = Log()

    async def move(self, person, call):
        """While the claimant's log is on its way."""
        if call in STATIONS:
            return None
        await asyncio.gather(person.log(call, as_qso(self.fresh(call))), self.add_keeper(call))
        self.lose(call, [one for one, kept in self.keepers[:-1] if kept == call])
        return call

    async def link(self, person, call):
        newcomer = self.rig.person(f"Linked{next(self.names)}", "discord")
        await self.rig.link(person, newcomer)
        self.keepers[self.keepers.index((person, call))] = (newcomer, call)
        self.sender_of = {upload: newcomer if one is person else one for upload, one in self.sender_of.items()}
        return newcomer

    async def forget(self, person, call):
        await person.press(await person.say("/forgetme"), "Yes, delete everything")
        self.lose(call, [person])
        await self.add_keeper(call)
        return call

    async def act(self, person, call):
        weights = {"new_file": 3, "copy": 3, "mend": 5, "drop": 3, "edit": 3, "delete": 2, "undo": 3}
        weights |= {"withdraw": 3, "strike": 2, "move": 1, "link": 0.5, "forget": 0.5}
        weights |= {"feed_new": 3, "feed_again": 2, "feed_mend": 4, "feed_delete": 2, "feed_a_file": 2, "export": 3}
        (name,) = self.chance.choices(list(weights), list(weights.values()))
        if await getattr(self, name)(person, call):
            self.done[name] += 1

    async def step(self):
        """One act in each of two logs, and meanwhile a file from another operator of the same station."""
        calls = self.chance.sample([*STATIONS, *STATIONS, *HUNTERS], 2)
        work = []
        for call in dict.fromkeys(calls):
            keepers = [person for person, kept in self.keepers if kept == call]
            self.chance.shuffle(keepers)
            work.append(self.act(keepers[0], call))
            if len(keepers) > 1 and self.chance.random() < 0.2:
                work.append(self.new_file(keepers[1], call))
        await asyncio.gather(*work)

    async def check(self):
        await self.rig.core.finish_background()
        stored = {one.hunter: one for one in await standings.of_award(self.rig.core.read, "year")}
        for hunter in HUNTERS:
            own = [(form, form.call) for form in self.logs[hunter].standing()]
            logged = [(form, call) for call in STATIONS for form in self.logs[call].standing() if form.call == hunter]
            expected = [(call, as_qso(form).time, form.band, form.day in self.struck) for form, call in own + logged]
            credits = (await score_one(self.rig.core.read, self.rig.core.actions["year"], hunter)).claimed.credits
            assert sorted((one.station, one.time, one.band, bool(one.fault)) for one in credits) == sorted(expected)
            points = [str(sum(form.day not in self.struck for form, _ in forms)) for forms in (own + logged, logged)]
            standing = stored.get(hunter)
            assert ([standing.points, standing.confirmed_points] if standing else ["0", "0"]) == points


@pytest.mark.parametrize("seed", range(4))
async def test_the_qsos_that_stand_are_the_models(seed, tmp_path, workers):
    async with Rig(tmp_path / "bot.db", workers, "2024-01-01", {}).running() as rig, api_on(rig) as api:
        await rig.add_award(AWARD)
        await rig.appoint("Manager", "year")
        world = World(rig, api, seed)
        for call in (*STATIONS, *STATIONS, *HUNTERS):
            await world.add_keeper(call)
        for _ in range(80):
            await world.step()
            await world.check()
        assert len(world.done) >= 15, world.done
        assert await rig.core.read.rows("PRAGMA foreign_key_check") == []
