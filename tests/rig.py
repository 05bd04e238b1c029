"""The whole bot in this process, on real SQLite and real workers, with people who talk to it as an adapter would."""

import re
from collections import defaultdict
from contextlib import asynccontextmanager
from functools import cache
from uuid import uuid4

from bot.app import App
from bot.award_files import load_awards
from bot.courier import Courier
from bot.platform import Unreachable
from bot.reply import plain_text
from bot.request import Attachment, Request, split_command
from bot.settings import Settings
from bot.words import Words
from core.jobs.base.context import Clock
from core.jobs.base.hosted_award import Action
from core.jobs.lifecycle import do_chores, open_core
from core.jobs.people.accounts import Visitor
from core.store.messages.outbox import Address
from tests.making import adi, at


@cache
def bundled():
    return {award: Action(award, source) for award, (_, source) in load_awards(Settings(), Words("en"))[0].items()}


class StillClock(Clock):
    """It moves only when a test moves it."""

    def __init__(self, time):
        self.time = time

    def __call__(self):
        return self.time


class Answer(str):
    """A reply's text, with its buttons and file."""

    def __new__(cls, reply):
        self = super().__new__(cls, plain_text(reply))
        self.reply, self.file, self.buttons = reply, reply.file, dict(reply.buttons)
        return self

    @property
    def code(self):
        return re.search(r"/(?:link|join) ([A-Z0-9]{8,})", self)[1]


class Platform:
    def __init__(self, core, name):
        self.name, self.sent, self.closed = name, defaultdict(list), set()
        self.app = App(core, self)
        self.courier = Courier(core, self, self.app.busy)

    async def send(self, to, reply, nonce=""):
        if to.chat in self.closed:
            raise Unreachable("blocked")
        self.sent[to.chat].append(Answer(reply))

    async def letters(self, chat):
        """What has come to a chat unasked since the last look."""
        await self.app.core.finish_background()
        await self.courier.deliver_now(chat)
        return self.sent.pop(chat, [])


class Person:
    def __init__(self, rig, name, platform, language):
        self.rig, self.visitor = rig, Visitor(platform, name, name, language)

    @property
    def platform(self):
        return self.rig.platforms[self.visitor.platform]

    async def say(self, line, *, club=None, file=None, admin=False, key=None, **facts):
        async def read():
            return file[1]

        async def is_admin():
            return admin

        async def respond(reply):
            answers.append(Answer(reply))

        name, answers = self.visitor.platform, []
        chat = Address(name, club) if club else Address(name, self.visitor.remote_id, direct=True)
        attachment = Attachment(file[0], len(file[1]), read) if file else None
        request = Request(
            key or uuid4().hex, self.visitor, chat, *split_command(line), attachment, is_admin=is_admin, **facts
        )
        await self.platform.app.serve(request, respond, shows_progress=True)
        (answer,) = answers
        assert "went wrong on my side" not in answer
        return answer

    async def send(self, data, name="log.adi", **facts):
        return await self.say("/upload", file=(name, data), **facts)

    async def log(self, own_call, *qsos, **facts):
        return await self.send(adi(own_call, *qsos), **facts)

    async def press(self, answer, label, **facts):
        return await self.say(f"/{answer.buttons[label]}", pressed=True, **facts)

    async def letters(self):
        return await self.platform.letters(self.visitor.remote_id)


class Rig:
    def __init__(self, path, workers, now, files=None):
        self.path, self.workers, self.clock = path, workers, StillClock(at(now))
        self.files = bundled() if files is None else files
        self.owner = self.person("owner")

    @asynccontextmanager
    async def running(self):
        async with open_core(self.path, self.files, frozenset({"telegram:owner"}), self.clock, self.workers) as core:
            self.core = core
            self.platforms = {name: Platform(core, name) for name in ("telegram", "discord")}
            yield self

    def person(self, name, platform="telegram", language="en"):
        return Person(self, name, platform, language)

    async def go_to(self, moment):
        self.clock.time = at(moment)
        await do_chores(self.core)
        await self.core.finish_background()

    async def add_award(self, text, name="test.toml"):
        return await self.owner.press(await self.owner.send(text.encode(), name), "Confirm")

    async def appoint(self, name, award, station=None, platform="telegram"):
        """A manager, or with a station its operator."""
        person = self.person(name, platform)
        invitation = await self.owner.say(
            f"/manage operator {award} {station}" if station else f"/manage manager {award}"
        )
        assert "You are now" in await person.say(f"/join {invitation.code}")
        return person

    async def link(self, first, second):
        question = await second.say(f"/link {(await first.say('/link')).code}")
        await second.press(question, "Yes, that's me")
        asked = [letter for letter in await first.letters() if "Yes, that's me" in letter.buttons]
        return await first.press(asked[-1], "Yes, that's me")
