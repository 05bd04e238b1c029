"""Questions, long commands and pasted text, through the real libraries. What one platform alone has is in adapters/."""

import re

import pytest

from bot.reply import Button, Reply
from core.jobs.base import chats
from core.radio.qso import DAY
from core.store.database import StorageFailure
from core.store.messages.outbox import Address
from tests.platforms.people import person, short_log
from tests.platforms.process import Bot

PAPER_LOG = "SP900CPZ 80m SSB 10.06 10:00\nSP900CPZ 40m SSB 10.06 11:00"
LONG_COMMAND = f"qso SP900CPZ 40m SSB 2024-06-10 10:00{' and' * 30}"


@pytest.fixture
async def adapter(serving, fake):
    async with serving(fake) as running:
        yield running
    assert [why for _, why in fake.rejected] == []


@pytest.fixture
async def ann(adapter, fake):
    ann = person(fake, "ann")
    await ann.writes("/call SP9ANN", "SP9ANN")
    return ann


@pytest.mark.parametrize("in_club", [False, True], ids=["in private", "in a club"])
async def test_a_command_without_arguments_asks_and_takes_words_and_taps(ann, in_club):
    if in_club:
        ann.goes_to(ann.found_club())
    await ann.writes("/qso", "Write the QSO")
    await ann.answers("SP900CPZ", "On which band?")
    await ann.taps("40m", "In which mode?")
    assert "300 / 900" in (await ann.answers("ssb")).text


async def test_an_answer_in_a_club_may_have_several_lines(ann):
    ann.goes_to(ann.found_club())
    await ann.writes("/qso")
    await ann.answers(PAPER_LOG, "I read 2 QSOs")
    await ann.taps("Add these 2", "600 / 900")


async def test_two_people_in_a_club_answer_their_own_questions(ann, fake):
    bob = person(fake, "bob")
    await bob.writes("/call SP9BOB")
    club = ann.found_club()
    for hunter in (ann, bob):
        hunter.goes_to(club)
    await ann.writes("/qso SP900CPZ 40m", "ann")
    await bob.writes("/qso HF1OTTON SSB", "bob")
    assert "300 / 900" in (await ann.answers("CW")).text
    assert "100 / 900" in (await bob.answers("80m")).text


async def test_a_pasted_paper_log_and_polish_names_of_commands(adapter, fake):
    jan = person(fake, "jan", language="pl")
    await jan.writes("/pomoc", "/status")
    await jan.writes("/znak SP9JAN", "SP9JAN")
    await jan.writes(PAPER_LOG, "Odczytuję 2")
    await jan.taps("Dodaj te 2")
    await jan.writes("/wynik", "600 / 900")
    jan.goes_to(jan.found_club())
    await jan.writes("/punkty", "600 / 900")


async def test_the_way_to_answer_is_told_in_the_language_that_he_chose(ann):
    await ann.writes("/lang pl")
    ann.goes_to(ann.found_club())
    assert re.search("odpowiedz na|odpowiada ann", (await ann.writes("/qso")).text)


async def test_a_pasted_invitation_is_accepted(ann, fake, core):
    core.owners |= {ann.identity}
    invitation = await ann.ask("manage", "/join", action="manager", award="otton")
    await person(fake, "bob").writes(invitation.text, "You are now")


async def offer(adapter, user, *buttons):
    await user.writes("/lang en")
    await adapter.send(Address(user.platform, str(user.id), direct=True), Reply(["Choose"], list(buttons)))
    return await user.hears("Choose")


@pytest.mark.parametrize("command", [LONG_COMMAND, "qso SP900CPZ 40m SSB 2024-06-10 10:00\n"], ids=["long", "lines"])
async def test_a_command_that_no_button_can_hold_works_after_a_restart(serving, fake, command):
    ann = person(fake, "ann")
    async with serving(fake) as adapter:
        await ann.writes("/call SP9ANN")
        await offer(adapter, ann, Button("Add", command))
    async with serving(fake):
        await ann.taps("Add", "300 / 900")


async def test_a_long_command_is_kept_for_30_days_or_until_its_reader_is_forgotten(adapter, ann, core, monkeypatch):
    sent = await offer(adapter, ann, Button("Add", LONG_COMMAND))
    key = sent.buttons["Add"].partition("#")[2]
    now = core.now()
    with monkeypatch.context() as later:
        later.setattr(core, "now", lambda: now + 29 * DAY)
        assert await chats.kept_command(core, key) == LONG_COMMAND
        later.setattr(core, "now", lambda: now + 31 * DAY)
        assert await chats.kept_command(core, key) is None
    await ann.writes("/forgetme", "Delete everything?")
    await ann.taps("Yes, delete everything")
    assert await core.read.value("SELECT count(*) FROM long_commands") == 0
    assert "too old" in await ann.is_turned_away(sent, "Add")


async def test_on_a_full_disk_a_long_command_is_written_out(adapter, ann, monkeypatch):
    async def fail(*_):
        raise StorageFailure("errors.storage")

    monkeypatch.setattr(chats, "keep_commands", fail)
    sent = await offer(adapter, ann, Button("Add", LONG_COMMAND), Button("Help", "help"))
    assert f"/{LONG_COMMAND}" in sent.text
    assert list(sent.buttons) == ["Help"]


async def test_long_labels_have_a_row_each(adapter, ann):
    labels = ["Yes", "SP900CPZ 2024-06-06 10:00 40m SSB", "SP900CPZ 2024-06-06 11:00 80m SSB", "No", "Help"]
    sent = await offer(adapter, ann, *(Button(label, f"rules {number}") for number, label in enumerate(labels)))
    assert sent.rows == [labels[:1], labels[1:2], labels[2:3], labels[3:]]


@pytest.mark.parametrize("label", ["40m", "Cancel"])
async def test_someone_elses_tap_leaves_a_question_alone(ann, fake, core, label):
    ann.goes_to(ann.found_club())
    question = await ann.writes("/qso SP900CPZ SSB", "On which band?")
    assert "for someone else" in await person(fake, "bob").is_turned_away(question, label)
    assert [sent for sent in fake.seen_in(ann.club) if not getattr(sent, "ephemeral", False)] == [question]
    assert await core.read.value("SELECT count(*) FROM users") == 1
    await ann.answers("80m", "300 / 900")


async def test_in_a_club_only_ones_own_question_is_replaced_in_place(ann):
    await ann.sends("a.adi", short_log("SP9ANN"))
    await ann.writes("\n".join(f"SP900CPZ 40m SSB 11.06 10:{minute}0" for minute in range(6)) + f"\n{PAPER_LOG}")
    await ann.taps("Add these 8")
    ann.goes_to(ann.found_club())
    first_page = await ann.writes("/edit", "Which QSO?")
    second_page = await ann.taps("More ▶", "Which QSO?")
    assert second_page.id == first_page.id
    card = await ann.taps(next(iter(second_page.buttons)), "What should I correct?")
    assert (await ann.taps("Band", "Choose the right band")).id != card.id


async def test_the_first_owner_comes_from_the_log_and_a_dialog_outlasts_a_restart(fake, tmp_path):
    ann = person(fake, "ann")
    with Bot(tmp_path, fake) as bot:
        await bot.start()
        await bot.logs("To become its owner")
        await ann.writes(bot.owners_message(), "You are now this bot's owner")
        await ann.writes("/call SP9ANN")
        ann.goes_to(ann.found_club())
        await ann.writes("/qso SP900CPZ 40m", "In which mode?")
        assert await bot.stop() == 0

        await bot.start()
        await ann.answers("SSB", "300 / 900")
        await ann.invite(person(fake, "bob"), "otton")
        assert await bot.stop() == 0
    assert bot.log.count("To become its owner") == 1
    assert fake.rejected == []
