"""/live: the address and a key for a logging program, and the steps to enter them."""

from bot.command_table import LIVE
from bot.commands.base.turn import Turn
from bot.reply import Button, Copyable, Heading, Line, Reply
from core.jobs.live import fresh_qsos
from core.jobs.logbook.feeds import erasing
from core.jobs.logbook.feeds.own_call import call_for_nameless, station_ids
from core.jobs.people import keys
from core.refusal import Refusal
from core.store.logbook.feeds import Feed

# The loggers that have steps of their own, and what each wants after the bot's address.
_ADDRESS_ENDINGS = {
    "wsjtx": "",
    "gridtracker": "",
    "qlog": "",
    "fldigi": "",
    "waveloggate": "/index.php",
    "fdlogger": "/index.php/api/",
}
_BY_BRIDGE = ("n1mm", "bridge")
# For each logger, the bridge's commands: the words before each, and its ports.
# Only WSJT-X and its kin get 2237, since QLog and not1mm listen there themselves.
_BRIDGE_COMMANDS = {
    "n1mm": {"live.run_bridge": "--udp 12060"},
    "qlog": {"live.run_bridge_qlog": "--udp 2333"},
    "bridge": {"live.run_bridge": "--udp 2333 --udp 2242", "live.run_bridge_wsjtx": "--udp 2237"},
}


@LIVE.runs
async def live(turn: Turn) -> Reply:
    if turn.take_word("messages"):
        return await _switch_messages(turn)
    if turn.take_word("erase"):
        return await _erase(turn)
    if turn.take_meaning("off"):
        return await _revoke(turn)
    if not turn.core.public_url:
        return Reply([turn.say("live.no_http")])
    if logger := turn.take_word(*_ADDRESS_ENDINGS, *_BY_BRIDGE):
        return await _steps(turn, logger)
    if turn.take_word("status"):
        return await _status(turn)
    turn.take_meaning("on")
    if turn.words:
        raise Refusal("live.usage")
    return await _new_key(turn)


def _button(turn: Turn, label: str, words: str) -> Button:
    return Button(turn.say(f"live.button_{label}"), LIVE.line(words))


async def _new_key(turn: Turn) -> Reply:
    say = turn.say
    before = await keys.keys_in_use(turn.core, turn.user)
    key = await keys.new_key(turn.core, turn.user)
    lines: list[Line] = [Heading(say("live.title"))]
    if before.keys:
        lines += [_last_qso_text(turn, before.last_qso_at), say("live.earlier_keys_work"), ""]
    lines += [say("live.address"), Copyable(turn.core.public_url), say("live.key"), Copyable(key)]
    lines += [say("live.keep_it"), "", say("live.in_short"), say("live.choose_logger")]
    buttons = [_button(turn, logger, logger) for logger in (*_ADDRESS_ENDINGS, *_BY_BRIDGE)]
    return Reply(lines, [*buttons, _button(turn, "status", "status"), await _messages_button(turn)])


def _last_qso_text(turn: Turn, at: int | None) -> str:
    if at is None:
        return turn.say("live.no_qso_yet")
    return turn.say("live.last_qso", moment=turn.say.moment(at))


async def _messages_button(turn: Turn) -> Button:
    if await fresh_qsos.wants_messages(turn.core, turn.user):
        return _button(turn, "messages_off", "messages off")
    return _button(turn, "messages_on", "messages on")


async def _steps(turn: Turn, logger: str) -> Reply:
    say = turn.say
    url = turn.core.public_url
    lines: list[Line] = [Heading(say(f"live.button_{logger}")), say(f"live.steps_{logger}")]
    if logger in _ADDRESS_ENDINGS:
        lines += [say("live.address"), Copyable(url + _ADDRESS_ENDINGS[logger]), await _station_id_text(turn)]
    for words, ports in _BRIDGE_COMMANDS.get(logger, {}).items():
        lines += [say(words), Copyable(f"awardbot bridge --url {url} --key {say('live.key_here')} {ports}")]
    lines.append(say("live.then_try"))
    return Reply(lines, [_button(turn, "status", "status")])


async def _station_id_text(turn: Turn) -> str:
    holder = await keys.as_key_holder(turn.core, turn.user)
    if call_for_nameless(holder, "1") or not holder.operates:
        return turn.say("live.any_station_id")
    choices = [f"{call}: {station_id}" for station_id, call in station_ids(holder).items()]
    return turn.say("live.station_ids", choices=choices)


async def _status(turn: Turn) -> Reply:
    in_use = await keys.keys_in_use(turn.core, turn.user)
    if in_use.keys:
        text = _last_qso_text(turn, in_use.last_qso_at)
        buttons = [turn.button("refresh", LIVE.line("status")), _button(turn, "off", "off")]
    else:
        text = turn.say("live.no_key")
        buttons = []
    if await erasing.feeds_of(turn.core, turn.user):
        buttons.append(_button(turn, "erase", "erase"))
    return Reply([text], [*buttons, await _messages_button(turn)])


async def _revoke(turn: Turn) -> Reply:
    if not await keys.revoke_keys(turn.core, turn.user):
        return Reply([turn.say("live.no_key")], [await _messages_button(turn)])
    reply = Reply([turn.say("live.revoked")])
    if await erasing.feeds_of(turn.core, turn.user):
        reply.buttons.append(_button(turn, "erase", "erase"))
    return reply


async def _switch_messages(turn: Turn) -> Reply:
    if choice := turn.take_meaning("on", "off"):
        await fresh_qsos.set_messages(turn.core, turn.user, wanted=choice == "on")
    text = turn.say("live.messages_off")
    if await fresh_qsos.wants_messages(turn.core, turn.user):
        text = turn.say("live.messages_on")
    return Reply([text], [await _messages_button(turn)])


async def _erase(turn: Turn) -> Reply:
    upload = turn.take_number()
    if upload is not None:
        erased = await erasing.erase_feed(turn.core, turn.user, upload)
        return Reply([turn.say("live.erased", log=_log_name(erased))])
    feeds = await erasing.feeds_of(turn.core, turn.user)
    if not feeds:
        raise Refusal("live.nothing_to_erase")
    buttons = [Button(turn.say("live.erase_log", log=_log_name(one)), LIVE.line("erase", one.upload)) for one in feeds]
    return Reply([turn.say("live.erase_which")], [*buttons[:9], turn.button("no", LIVE.line("status"))])


def _log_name(feed: Feed) -> str:
    if feed.logbook.is_own:
        return feed.logbook.call
    return f"{feed.logbook.call} ({feed.logbook.award})"
