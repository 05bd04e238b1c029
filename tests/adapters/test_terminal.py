"""Questions and buttons in the terminal."""

from io import StringIO

import pytest

from bot.adapters.terminal import NAME, Terminal
from bot.reply import Button, Reply
from core.store.messages.outbox import Address

HERE = Address(NAME, "ann", direct=True)


@pytest.fixture
def out():
    return StringIO()


@pytest.fixture
def terminal(core, out):
    return Terminal(core, "ann", "en", out)


async def test_a_question_takes_the_next_line_or_a_buttons_number(terminal, out):
    await terminal.converse(StringIO("/call SP9ANN\n/qso\nSP900CPZ\n2\nssb\n"))
    assert "SP900CPZ 40m SSB" in out.getvalue()
    assert out.getvalue().count("For several lines") == 1


@pytest.mark.parametrize("opening", ['/qso\n"""', '/qso """', '"""'])
async def test_several_lines_are_one_message(terminal, out, opening):
    lines = "SP900CPZ 80m SSB 10.06 10:00\n\nSP900CPZ 40m SSB 10.06 11:00"
    await terminal.converse(StringIO(f'/call SP9ANN\n{opening}\n{lines}\n"""\n1\n'))
    assert "600 / 900" in out.getvalue()


async def test_lines_whose_quotes_are_never_closed_are_still_read(terminal, out):
    await terminal.converse(StringIO('"""\nSP900CPZ 80m SSB 10.06 10:00\nSP900CPZ 40m SSB 10.06 11:00'))
    assert "I read 2 QSOs" in out.getvalue()


@pytest.mark.parametrize(("typed", "answer"), [("1", "diploma"), ("#1", "Cancelled")])
async def test_where_a_number_may_be_the_answer_only_a_marked_one_presses(terminal, out, typed, answer):
    await terminal.enter("/verify")
    assert "[#1] Cancel" in out.getvalue()
    asked = out.tell()
    await terminal.enter(typed)
    assert answer in out.getvalue()[asked:]


@pytest.mark.parametrize(("label", "shown"), [("900 points", "[#1]"), ("SSB", "[1]"), ("40m", "[1]")])
async def test_a_number_among_the_choices_shows_that_one_may_be_the_answer(terminal, out, label, shown):
    await terminal.send(HERE, Reply(["Which?"], [Button(label, "help")], asks="qso"))
    assert f"{shown} {label}" in out.getvalue()


@pytest.mark.parametrize(
    ("typed", "presses"), [("100", True), ("1000", False), ("1" * 5000, False)], ids=["100", "1000", "huge"]
)
async def test_a_buttons_number_is_read_whole(terminal, out, typed, presses):
    await terminal.send(HERE, Reply(["Which?"], [Button("x", "cancel")] * 120))
    await terminal.enter(typed)
    assert ("Cancelled" in out.getvalue()) == presses
