"""Placing one item on the club's artwork. The words are the item, perhaps "fine", and then what to do with it."""

import re
from string import ascii_lowercase

from bot.commands.base.turn import NotAnAnswer, Turn
from bot.commands.organiser.design_screens import ITEMS, Screen, overview, screen_of
from bot.reply import Button, Heading, Line, Reply
from bot.views.diplomas.preview import SQUARES
from bot.words import LANGUAGES, Words
from core.jobs.base.hosted_award import Action
from core.jobs.organising import designs
from core.refusal import Refusal
from core.rules.model.exchange import fold
from core.store.results.designs import WHOLE, Placement

_FINE = "fine"
_COARSE_STEP = 40  # thousandths of the page
_FINE_STEP = 5
_COARSE_GROWTH = 20  # percent of the usual size
_FINE_GROWTH = 5
_EDGE = 20
_SMALLEST = 40
_SMALLEST_QR = 70  # or a phone might not read it
_LARGEST = 300
_DIRECTIONS = {"left": (-1, 0), "right": (1, 0), "up": (0, -1), "down": (0, 1)}
_GROWTHS = {"smaller": -1, "bigger": 1}
_COLOURS = {
    "black": "#000000",
    "white": "#ffffff",
    "navy": "#182c54",
    "blue": "#1557b0",
    "red": "#b3141c",
    "green": "#17602f",
    "gold": "#c9a02e",
    "brown": "#5b3618",
    "auto": "",
}
_SQUARE = re.compile(r"([a-z])([0-9]{1,2})")
_COLOUR_CODE = re.compile(r"#?([0-9a-f]{6})")


async def place(turn: Turn, action: Action, item: str) -> Reply:
    mode = []
    if turn.take_word(_FINE):
        mode = [_FINE]
    wish = "".join(turn.words).lower()
    if wish == "colour":
        return _colour_question(await screen_of(turn, action), item, *mode)
    news = ""
    if wish == "undo":
        if not await designs.undo(turn.core, turn.user, action):
            news = turn.say("design.nothing_to_undo")
    elif wish:
        async with designs.changing(turn.core, turn.user, action) as design:
            before = design.spot_of(item)
            after = _within_limits(item, _changed(item, before, wish, fine=bool(mode)))
            if after != before:
                design.choices.spots[item] = after
            elif wish in _DIRECTIONS or wish in _GROWTHS:
                news = turn.say("design.at_limit")
    return await _item_reply(await screen_of(turn, action), item, mode, news)


def _changed(item: str, spot: Placement, wish: str, *, fine: bool) -> Placement:
    step = _COARSE_STEP
    growth = _COARSE_GROWTH
    if fine:
        step = _FINE_STEP
        growth = _FINE_GROWTH
    if wish in _DIRECTIONS:
        across, down = _DIRECTIONS[wish]
        return spot._replace(x=spot.x + across * step, y=spot.y + down * step)
    if wish in _GROWTHS:
        return spot._replace(size=spot.size + _GROWTHS[wish] * growth)
    if wish == "centre":
        return spot._replace(x=WHOLE // 2)
    if wish == "hide" and item == "honours":
        raise Refusal("design.honours_stay")
    if wish in ("hide", "show"):
        return spot._replace(hidden=wish == "hide")
    if wish in ("bare", "worded"):
        return spot._replace(bare=wish == "bare")
    if square := _SQUARE.fullmatch(wish):
        return _in_square(spot, square[1], int(square[2]))
    colour = _read_colour(wish)
    if colour is None:
        raise NotAnAnswer
    if item == "qr":
        raise Refusal("design.qr_stays_black")
    return spot._replace(colour=colour)


def _in_square(spot: Placement, letter: str, row: int) -> Placement:
    column = ascii_lowercase.index(letter) + 1
    if column > SQUARES or not 1 <= row <= SQUARES:
        raise Refusal("design.no_such_square", square=f"{letter.upper()}{row}")
    side = WHOLE // SQUARES
    return spot._replace(x=column * side - side // 2, y=row * side - side // 2, hidden=False)


def _read_colour(text: str) -> str | None:
    """A button's word, a colour's name in any language, or a code."""
    for name, colour in _COLOURS.items():
        labels = [fold(Words(language)(f"design.colour_{name}")) for language in LANGUAGES]
        if text == name or fold(text) in labels:
            return colour
    if code := _COLOUR_CODE.fullmatch(text):
        return f"#{code[1]}"
    if text.startswith("#"):
        raise Refusal("design.bad_colour", text=text[:20])
    return None


def _within_limits(item: str, spot: Placement) -> Placement:
    smallest = _SMALLEST
    if item == "qr":
        smallest = _SMALLEST_QR
    return spot._replace(
        x=max(_EDGE, min(spot.x, WHOLE - _EDGE)),
        y=max(_EDGE, min(spot.y, WHOLE - _EDGE)),
        size=max(smallest, min(spot.size, _LARGEST)),
    )


async def _item_reply(screen: Screen, item: str, mode: list[str], news: str) -> Reply:
    say = screen.turn.say
    lines: list[Line] = [Heading(say(f"design.item_{item}"))]
    if news:
        lines.append(news)
    if screen.look.design.spot_of(item).hidden:
        lines.append(say("design.is_hidden"))
        buttons = [screen.button("show", item, *mode, "show"), screen.button("done")]
        return Reply(lines, buttons, await screen.preview())
    lines.append(say("design.how_to_move"))
    buttons = _item_buttons(screen, item, mode)
    return Reply(lines, buttons, await screen.preview(item), asks=screen.command(item, *mode), may_ignore=True)


def _item_buttons(screen: Screen, item: str, mode: list[str]) -> list[Button]:
    """In this order Telegram shows the arrows as a pad, three in a row."""

    def doing(*wishes: str) -> list[Button]:
        return [screen.button(wish, item, *mode, wish) for wish in wishes]

    other_step = screen.button("fine", item, _FINE)
    if mode:
        other_step = screen.button("coarse", item)
    buttons = [*doing("left", "up", "right", "centre", "down"), other_step, *doing("smaller", "bigger")]
    if item != "qr":
        buttons += doing("colour")
    if item != "honours":
        buttons += doing("hide")
    if item == "serial" and screen.look.design.spot_of(item).bare:
        buttons += doing("worded")
    elif item == "serial":
        buttons += doing("bare")
    if screen.look.design.can_undo:
        buttons.append(screen.turn.button("undo", screen.command(item, *mode, "undo")))
    return [*buttons, screen.button("done")]


def _colour_question(screen: Screen, *words: str) -> Reply:
    """`words` are the step that takes the answer."""
    buttons = [screen.button(f"colour_{name}", *words, name) for name in _COLOURS]
    if words[0] in ITEMS:
        buttons.append(screen.back(*words))
    else:
        buttons.append(screen.back())
    return Reply([screen.turn.say("design.which_colour")], buttons, asks=screen.command(*words), may_ignore=True)


async def colour_all(turn: Turn, action: Action) -> Reply:
    if not turn.words:
        return _colour_question(await screen_of(turn, action), "colours")
    colour = _read_colour("".join(turn.words).lower())
    if colour is None:
        raise NotAnAnswer
    async with designs.changing(turn.core, turn.user, action) as design:
        for item in ITEMS:
            if item != "qr":
                design.choices.spots[item] = design.spot_of(item)._replace(colour=colour)
    return await overview(turn, action, turn.say("design.saved"))


async def reset(turn: Turn, action: Action) -> Reply:
    async with designs.changing(turn.core, turn.user, action) as design:
        design.choices.spots.clear()
    return await overview(turn, action, turn.say("design.was_reset"))
