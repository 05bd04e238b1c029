"""A reply's buttons in the five rows of a Discord message. What doesn't fit as buttons goes into selects."""

from functools import cache
from math import ceil
from typing import NamedTuple

from bot.reply import Button
from bot.words import LANGUAGES, Words
from core.logs.batch import in_runs

_MOST_ROWS = 5
_MOST_IN_A_ROW = 5
_MOST_IN_A_SELECT = 25
_ROW_WIDTH = 40  # characters that a phone shows in a row of buttons
_MOST_IN_A_MESSAGE = (_MOST_ROWS - 1) * _MOST_IN_A_SELECT  # one row is kept for Back, More and Cancel


class ButtonRow(NamedTuple):
    buttons: list[Button]
    is_select: bool = False


def in_messages(buttons: list[Button]) -> list[list[Button]]:
    """Each message's share, and at least one."""
    return list(in_runs(buttons, _MOST_IN_A_MESSAGE)) or [[]]


def rows_of(buttons: list[Button]) -> list[ButtonRow]:
    """The first choices, which are the likeliest, stay buttons, and so do Back, More and Cancel."""
    rows = _button_rows(buttons)
    if len(rows) <= _MOST_ROWS:
        return rows
    ways_out = [button for button in buttons if button.label in _labels_of_ways_out()][:_MOST_IN_A_ROW]
    choices = [button for button in buttons if button not in ways_out]
    last_rows = []
    if ways_out:
        last_rows.append(ButtonRow(ways_out))
    return _choice_rows(choices, _MOST_ROWS - len(last_rows)) + last_rows


def _choice_rows(choices: list[Button], room: int) -> list[ButtonRow]:
    rows = _button_rows(choices)[:room]
    rest = choices[sum(len(row.buttons) for row in rows) :]
    while len(rows) + ceil(len(rest) / _MOST_IN_A_SELECT) > room:
        rest = rows.pop().buttons + rest
    return rows + [ButtonRow(options, is_select=True) for options in in_runs(rest, _MOST_IN_A_SELECT)]


def _button_rows(buttons: list[Button]) -> list[ButtonRow]:
    rows: list[ButtonRow] = []
    for button in buttons:
        if not rows or not _fit_a_row([*rows[-1].buttons, button]):
            rows.append(ButtonRow([]))
        rows[-1].buttons.append(button)
    return rows


def _fit_a_row(buttons: list[Button]) -> bool:
    widths = [len(button.label) for button in buttons]
    return len(buttons) <= _MOST_IN_A_ROW and sum(widths) <= _ROW_WIDTH and max(widths) <= _ROW_WIDTH * 2 // 3


@cache
def _labels_of_ways_out() -> set[str]:
    labels: set[str] = set()
    for language in LANGUAGES:
        say = Words(language)
        labels.update((say("buttons.back"), say("buttons.more"), say("buttons.cancel")))
    return labels
