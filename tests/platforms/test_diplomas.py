"""Designing and printing diplomas, through the real libraries."""

import pytest

from bot.commands.organiser import printing
from core.store.results import awards
from tests.commands.diplomas import calls, pages, plain
from tests.making import adi
from tests.platforms.people import person


@pytest.fixture
async def owner(serving, fake, core):
    async with serving(fake):
        owner = person(fake, "owner")
        core.owners = frozenset({owner.identity})
        yield owner
    assert [why for _, why in fake.rejected] == []


async def test_artwork_is_sent_and_an_item_placed_by_taps_and_words(owner, core):
    await owner.ask("manage", "how the diploma looks", action="design", award="otton")
    await owner.ask("manage", "Send me the diploma's artwork", action="background", award="otton")
    await owner.sends("art.jpg", plain(), "now have this picture")
    assert await awards.background_of(core.read, "otton-2024") == plain()
    pad = await owner.taps("Callsign", "Move it with the arrows")
    assert pad.rows[0][:3] == ["← Left", "↑ Up", "Right →"]
    moved = await owner.taps("↑ Up", "Move it")
    typed = await owner.answers("C3", "Move it")
    previews = {data for sent in (pad, moved, typed) for data in sent.files.values()}
    assert [data[:4] for data in previews] == [b"\x89PNG"] * 3


@pytest.mark.parametrize("in_club", [False, True], ids=["in private", "in a club"])
async def test_progress_and_every_part_reach_the_manager_alone(owner, fake, monkeypatch, in_club):
    monkeypatch.setattr(printing, "LARGEST_PLAIN", 150_000)
    await owner.invite(owner, "otton")
    operator = person(fake, "operator")
    await owner.invite(operator, "otton", "SP900CPZ")
    hunters = calls(60)
    qsos = [f"{call} {band} SSB 2024-06-10 10:00" for call in hunters for band in ("80m", "40m", "20m")]
    await operator.upload("log.adi", adi("SP900CPZ", *qsos))
    club = owner.found_club() if in_club else None
    await owner.send("manage", club=club, action="diplomas", award="otton")
    chat = club if in_club and owner.platform == "discord" else owner.id
    await fake.expect(chat, "The diplomas are ready")
    assert fake.seen_in(chat, "I am making the diplomas")
    parts = fake.seen_in(chat, "Part ")
    assert len(parts) > 1
    assert sum(len(pages(pdf)) for part in parts for pdf in part.files.values()) == 60
    if club:
        assert all(sent.ephemeral for sent in fake.seen_in(club) if sent.files)
