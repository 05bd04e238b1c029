"""Users who do the same things on either platform."""

import re

from tests.making import adi
from tests.platforms.fake_discord import CHANNEL, FakeDiscord

NOW = "2024-06-20T12:00"  # while otton-2024 runs
_MANAGE_GUILD = 1 << 5


def short_log(call):
    """100 points in otton-2024."""
    return adi(call, "HF1OTTON 40m SSB 2024-06-10 10:00 59")


def winning_log(call):
    """900 points in otton-2024, with its mandatory station."""
    return adi(call, *(f"SP900CPZ {band} SSB 2024-06-10 1{n}:00 59" for n, band in enumerate(("80m", "40m", "20m"))))


def person(fake, name, **traits):
    return (OnDiscord if isinstance(fake, FakeDiscord) else OnTelegram)(fake, name, **traits)


class Person:
    """A command's arguments are given by their names on Discord; `club` is a chat other than the private one."""

    def __init__(self, fake, user, platform):
        self.fake, self.user, self.id, self.platform = fake, user, user["id"], platform
        self.identity = f"{platform}:{self.id}"

    async def ask(self, command, expected="", *, club=None, **arguments):
        await self.send(command, club=club, **arguments)
        return await self.fake.expect(club or self.id, expected)

    async def upload(self, name, data, *, club=None):
        return await self.ask("upload", name, club=club, file=(name, data))

    async def press(self, sent, label, expected=""):
        await self.push(sent, label)
        return await self.fake.expect(sent.chat, expected)

    async def hears(self, text):
        return await self.fake.expect(self.id, text)

    def heard(self, text=""):
        return self.fake.seen_in(self.id, text)

    async def invite(self, guest, award, station=None):
        """As a station's operator, or else as a manager."""
        role = (
            {"action": "operator", "award": award, "call": station}
            if station
            else {"action": "manager", "award": award}
        )
        invitation = await self.ask("manage", "/join", **role)
        await guest.ask("join", "You are now", code=re.search(r"/join ([\w-]+)", invitation.text)[1])


class OnTelegram(Person):
    def __init__(self, fake, name, language="en"):
        super().__init__(fake, fake.user(name, language), "telegram")

    def found_club(self):
        return self.fake.group("club", self.user)

    async def send(self, command, *, club=None, file=None, **arguments):
        text = " ".join([f"/{command}", *arguments.values()])
        if file and club:  # privacy mode hides the file until a command replies to it
            self.fake.send(self.user, text, chat=club, reply_to_message=self.fake.send(self.user, chat=club, file=file))
        else:
            self.fake.send(self.user, "" if file and command == "upload" else text, chat=club or 0, file=file)

    async def push(self, sent, label):
        self.fake.press(self.user, sent, label)


class OnDiscord(Person):
    def __init__(self, fake, name, language="en-US"):
        super().__init__(fake, fake.user(name) | {"locale": language}, "discord")

    def found_club(self):
        self.user["permissions"] = _MANAGE_GUILD
        return CHANNEL

    async def send(self, command, *, club=None, **arguments):
        return await self.fake.slash(self.user, command, dm=not club, **arguments)

    async def push(self, sent, label):
        return await self.fake.press(self.user, sent, label)
