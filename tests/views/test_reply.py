import html
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.reply import Bar, Heading, Markup, Reply, Table, plain_text, render
from bot.words import Words

BRACKETS = Markup(
    html.escape, lambda text: f"<b>{html.escape(text)}</b>", html.escape, lambda text: f"<pre>{text}</pre>"
)


@given(st.lists(st.text("ab ż", max_size=400), max_size=20))
def test_a_long_reply_is_split_within_the_limit_and_loses_nothing(lines):
    messages = render(Reply([*lines]), BRACKETS, 200)
    assert all(len(message) <= 200 for message in messages)
    assert "".join("".join(messages).split()) == "".join("".join(lines).split())


def test_markup_is_closed_in_each_message():
    reply = Reply([Heading("x" * 300), Table([[str(number), "SP9XYZ"] for number in range(60)], "><")])
    messages = render(reply, BRACKETS, 200)
    assert len(messages) > 3
    assert all(
        text.count("<b>") == text.count("</b>") and text.count("<pre>") == text.count("</pre>") for text in messages
    )


@pytest.mark.parametrize(("share", "filled"), [(0, 0), (Fraction(1, 100), 1), (Fraction(99, 100), 9), (1, 10), (3, 10)])
def test_the_bar_is_empty_only_at_nothing_and_full_only_when_done(share, filled):
    assert str(Bar(Fraction(share), "")).count("▰") == filled


def test_a_users_text_cannot_drive_the_terminal():
    assert plain_text(Reply(["a\x1b[2Jb\nc"])) == "a [2Jb\nc"


@pytest.mark.parametrize(
    ("count", "text"),
    [
        (1, "1 punkt"),
        (2, "2 punkty"),
        (5, "5 punktów"),
        (12, "12 punktów"),
        (22, "22 punkty"),
        (Fraction(91, 10), "9,1 punktu"),
        (Fraction(10, 3), "10/3 punktu"),
    ],
)
def test_polish_plurals(count, text):
    assert Words("pl")("common.points", count=count) == text
