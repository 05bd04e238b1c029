"""Links and e-mail addresses arrive whole, while a user's text still pings nobody and makes no markup."""

import pytest

from bot.reply import Copyable, Heading, Reply
from core.store.messages.outbox import Address
from tests.commands.qsos import SPRING
from tests.platforms.fake_discord import FakeDiscord
from tests.platforms.fake_telegram import pinged_by
from tests.platforms.people import person

LINKS = [
    "https://example.org/a_b",
    "https://example.org/~sp9xyz/_rules_.pdf?a=1&b=2#top",
    "https://example.org/wiki/Otto_(bishop)",
    "https://www.youtube.com/@sp9xyz",
]
ADDRESSES = ["sp9xyz@example.org", "jan_kowalski@poczta.example.pl"]


async def shown(adapter, fake, *lines):
    ann = person(fake, "ann")
    await ann.ask("start", "Hello")
    await adapter.send(Address(adapter.name, str(ann.id), direct=True), Reply(list(lines)))
    return ann.heard()[-1]


async def test_an_awards_url_and_notes_arrive_whole(serving, fake, core):
    notes = "".join(f'[[notes]]\nen = "See {text}, please."\n' for text in LINKS + ADDRESSES)
    award = f'url = "https://example.org/the_award"\n{SPRING}{notes}'
    async with serving(fake):
        owner = person(fake, "owner")
        core.owners |= {owner.identity}
        await owner.sends("spring.toml", award.encode())
        await owner.taps("Confirm")
        rules = await owner.writes("/rules spring", "the_award")
    for link in LINKS:
        if isinstance(fake, FakeDiscord):
            link = f"<{link}>"  # Discord shows no brackets, and then no preview either
        assert f"See {link}, please." in rules.text
    for address in ADDRESSES:
        assert f"See {address}, please." in rules.text


async def test_on_telegram_nothing_that_looks_like_a_link_pings(serving, telegram):
    tricks = ["@victim", "(@victim", "a.@victim", "@@victim", "http://x/@victim", "xhttp://a.org/@victim"]
    tricks += ["https://a.org/«@victim", "https://a.org/<@victim", "https://a.org @victim", "https://a.1/@victim"]
    assert all(pinged_by(trick.replace("<", "&lt;")) for trick in tricks)
    async with serving(telegram) as adapter:
        sent = await shown(adapter, telegram, *tricks, *map(Heading, tricks), Copyable("/qrt SP9XYZ @1718"))
    assert pinged_by(sent.params["text"]) == []
    assert sent.text.endswith("/qrt SP9XYZ @1718")


@pytest.mark.parametrize(
    ("line", "source"),
    [
        ("(https://a.org/x_y).", "(<https://a.org/x_y>)."),
        ("„https://a.org/x”", "„<https://a.org/x>”"),
        ("[bank](https://a.org)", r"\[bank\](<https://a.org>)"),
        ("https://a.org/<@1>", r"<https://a.org/>\<@" + "\u200b" + r"1\>"),
        ("https://a.org/`x` _i_ a__b__c", r"<https://a.org/>\`x\` \_i\_ a\_\_b\_\_c"),
        (Heading("https://a.org/**x**"), r"**<https://a.org/*%2Ax>\*\***"),
        ("https://. @here", "https://. @\u200bhere"),
    ],
)
async def test_on_discord_a_link_hides_no_markup(serving, discord, line, source):
    async with serving(discord) as adapter:
        sent = await shown(adapter, discord, line)
    assert sent.text == source
    assert sent.params["allowed_mentions"] == {"parse": []}
