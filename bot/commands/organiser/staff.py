"""/join, and the parts of /manage that are about people: roles, disputed calls, and the record."""

import re
from functools import partial

from bot.command_table import JOIN, MANAGE, NEW, STATION
from bot.commands.award_editor.authoring import menu_button
from bot.commands.base import voiding
from bot.commands.base.asking import ASK_FIRST, ask_first
from bot.commands.base.turn import Ask, NotAnAnswer, Turn
from bot.commands.hunter.account import private_code
from bot.commands.organiser.menu import verb_button
from bot.reply import Button, Heading, Line, Reply
from bot.views.notifications.notices import role_text
from bot.words import Words
from core.jobs.base import rights
from core.jobs.base.hosted_award import Action
from core.jobs.logbook import bringing_back
from core.jobs.organising.overview import overview_of
from core.jobs.people import accounts, disputes, organisers, roles
from core.store.people.roles import MANAGER, Act, Role
from core.store.people.users import User

_ACTS_A_PAGE = 15
_MOST_BUTTONS = 20
_CODE_IN_AN_INVITATION = re.compile(r"(?:/join\s+|start=j_)(\w+)")


async def join(turn: Turn) -> Reply:
    say = turn.say
    if not turn.words:
        return Reply([say("chat.which_invitation")], asks=JOIN.line())
    if pasted := _CODE_IN_AN_INVITATION.search(turn.request.text):
        turn.words = [pasted[1]]
    code = await private_code(turn, "invitation")
    if await organisers.is_invitation(turn.core, code):
        await organisers.join(turn.core, turn.user, code)
        return Reply([say("staff.joined_organiser")], [turn.button("new_award", NEW.line())])
    action, station = await roles.join(turn.core, turn.user, code)
    if station == MANAGER:
        return Reply([say("manage.joined_manager", title=turn.title(action))], [menu_button(say, action.id)])
    card = Button(say("menu.card", station=station), STATION.line(station))
    return Reply([say("manage.joined_operator", station=station, title=turn.title(action))], [card])


async def list_roles(turn: Turn, action: Action) -> Reply:
    say = turn.say
    held = await roles.roles_in(turn.core, turn.user, action)
    lines: list[Line] = [Heading(turn.title(action))]
    for role in held:
        lines.append(_role_text(say, role))
        lines += _shared_texts(say, await roles.sharing(turn.core, turn.user, action, role))
    if not held:
        lines.append(say("manage.no_roles"))
    overview = await overview_of(turn.core, turn.user, action)
    if invited := [call for call in overview.without_operator if call not in overview.uninvited]:
        lines.append(say("staff.invited", stations=invited[:60]))
    if overview.uninvited:
        lines.append(say("staff.uninvited", stations=overview.uninvited[:60]))
    buttons = [verb_button(turn, "operator", action)]
    if await rights.may_change(turn.core, turn.user, action.id):
        buttons.append(turn.button("invite_manager", MANAGE.line("manager", action.id)))
    if await roles.removable_in(turn.core, turn.user, action):
        buttons.append(verb_button(turn, "remove", action))
    return Reply(lines, [*buttons, menu_button(say, action.id)])


def _role_text(say: Words, role: Role) -> str:
    return f"#{role.id} · {role_text(say, role.station)} · {role.name}"


def _shared_texts(say: Words, others: list[User]) -> list[str]:
    return [say("manage.role_shared", name=other.name, platform=other.platform.title()) for other in others]


async def remove(turn: Turn, action: Action) -> Reply:
    say = turn.say
    number = turn.take_number()
    if number is None:
        return await _ask_which_role(turn, action)
    role = await roles.removable(turn.core, turn.user, action, number)
    question = say("staff.really_remove", name=role.name, role=role_text(say, role.station))
    ask_first(turn, MANAGE.line("remove", action.id, number), [question], say("menu.yes_remove"))
    await roles.remove(turn.core, turn.user, action, number)
    reply = Reply([say("manage.removed", name=role.name, role=role_text(say, role.station))])
    now_in_force = turn.core.actions.get(action.id, action)
    if action.managed and not now_in_force.managed:
        reply.lines.append(say("manage.now_self_declared"))
        reply.buttons.append(turn.button("invite_manager", MANAGE.line("manager", action.id)))
    return reply


async def _ask_which_role(turn: Turn, action: Action) -> Reply:
    removable = await roles.removable_in(turn.core, turn.user, action)
    if turn.take_word(ASK_FIRST) and turn.words:
        raise NotAnAnswer
    if not removable:
        return Reply([turn.say("staff.nobody_to_remove")])
    command = MANAGE.line("remove", action.id)
    buttons = [Button(_role_text(turn.say, role), command.plus(role.id, ASK_FIRST)) for role in removable]
    return Reply([turn.say("staff.which_role")], buttons[:_MOST_BUTTONS], asks=command.plus(ASK_FIRST))


async def list_organisers(turn: Turn) -> Reply:
    say = turn.say
    lines: list[Line] = [say("staff.about_organisers"), ""]
    buttons = [Button(say("menu.organiser"), MANAGE.line("organiser"))]
    everyone = await organisers.everyone(turn.core, turn.user)
    for organiser in everyone:
        lines.append(f"#{organiser.id} · {organiser.name}")
        lines += _shared_texts(say, await organisers.sharing(turn.core, turn.user, organiser))
        label = say("menu.dismiss", name=organiser.name)
        buttons.append(Button(label, MANAGE.line("dismiss", organiser.id, ASK_FIRST)))
    if not everyone:
        lines.append(say("staff.no_organisers"))
    return Reply(lines, buttons[:_MOST_BUTTONS])


async def dismiss(turn: Turn) -> Reply:
    number = turn.take_number()
    if number is None:
        return await list_organisers(turn)
    organiser = await organisers.numbered(turn.core, turn.user, number)
    question = turn.say("staff.really_dismiss", name=organiser.name)
    ask_first(turn, MANAGE.line("dismiss", number), [question], turn.say("menu.yes_remove"))
    await organisers.remove(turn.core, turn.user, number)
    return Reply([turn.say("staff.dismissed", name=organiser.name)])


async def move(turn: Turn) -> Reply:
    say = turn.say
    rights.require_owner(turn.core, turn.user)  # as the job does, but before any question
    identity = turn.take_if(lambda word: ":" in word)
    call = turn.take_if(lambda word: word != ASK_FIRST)
    if not call:
        raise Ask(Reply([say("manage.which_call")], asks=MANAGE.line("move", ASK_FIRST)))
    hunter = accounts.read_call(call)
    command = MANAGE.line("move", hunter, identity)
    # Words that are left over may be a mistyped id, without which the call would only be freed.
    moving = partial(disputes.move_call, turn.core, turn.user, hunter, identity)
    really = say("manage.really_move", call=hunter)
    await voiding.ask_first(turn, command, really, say("menu.yes_move"), moving, always=bool(turn.words))
    hunted = dict.fromkeys(standing.award for standing in await accounts.standings_of(turn.core, [hunter]))
    frozen = [award for award in hunted if turn.core.actions[award].final_at]
    if rightful := await moving():
        await bringing_back.bring_back_own_log(turn.core, turn.user, turn.request.key, hunter, rightful)
        done = say("manage.moved", call=hunter, name=rightful.name)
    else:
        done = say("manage.freed", call=hunter)
    return Reply([done, *(say("manage.places_frozen", award=award) for award in frozen)])


async def history(turn: Turn) -> Reply:
    pager = turn.take_pager(_ACTS_A_PAGE)
    action = turn.take_award(MANAGE.line("history", "{}"))
    # One more than fits tells whether another page follows.
    acts = await roles.history(turn.core, turn.user, action, pager.skip, pager.size + 1)
    lines: list[Line] = [_act_text(turn.say, act) for act in acts[: pager.size]]
    if not acts:
        lines.append(turn.say("manage.no_history"))
    command = MANAGE.line("history", action and action.id)
    return turn.paged(Reply(lines), command, pager.asked, more=len(acts) > pager.size)


def _act_text(say: Words, act: Act) -> str:
    who = act.name or say("manage.forgotten")
    whom = act.subject_name or "–"
    what = say(f"manage.act_{act.act}", subject=act.subject, role=role_text(say, act.subject), whom=whom)
    parts = [say.moment(act.at), who, act.award, what]
    return " · ".join(part for part in parts if part)
