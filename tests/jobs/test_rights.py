"""Each job refuses a stranger by itself, with no command in front of it."""

from functools import partial

import pytest

from bot.views.chat.results_csv import write_results
from core.jobs.logbook import station_logs
from core.jobs.organising import awards, confirmations, diplomas, results
from core.jobs.people import accounts, announcements, own_results, roles
from core.refusal import Refusal
from core.store.messages.outbox import Address
from core.store.people.roles import MANAGER

HUNTER = "SP9XYZ"
CLUB = Address("telegram", "club")
APPLICANT = partial(own_results.from_scores_with_qsos, use=lambda scores: scores.claimed.applicant)
DIPLOMA = partial(own_results.diploma, describe=lambda score, _: score.points)
FOR_HOLDERS = [
    APPLICANT,
    partial(own_results.qso_list, choose=list, write=len),
    own_results.advice,
    own_results.grid,
    DIPLOMA,
]
FOR_MANAGERS = {
    "file": awards.source_of,
    "results": partial(results.export, write=partial(write_results, "en")),
    "final": partial(awards.set_final, final=True),
    "background": partial(diplomas.set_background, picture=None),
    "ruling": partial(confirmations.rule, hunter=HUNTER, which=confirmations.QsoFilter(), reason="QSL", accept=True),
    "duty": partial(results.duty_reports, station=None),
    "logs": station_logs.received_logs,
    "withdraw": partial(station_logs.withdraw_log, upload=1),
    "invite": partial(roles.invite, station="SN0OTTO"),
    "roles": roles.roles_in,
    "remove": partial(roles.remove, number=1),
    "history": partial(roles.history, skip=0, most=1),
}


async def user(rig, name):
    return await accounts.meet(rig.core, rig.person(name).visitor, None)


async def manager_of(rig, award):
    manager = await user(rig, "Manager")
    code = await roles.invite(rig.core, await user(rig, "owner"), rig.core.actions[award], MANAGER)
    await roles.join(rig.core, manager, code)
    return manager


async def refusal(job):
    with pytest.raises(Refusal) as refused:
        await job
    return refused.value.key


@pytest.fixture
def action(rig):
    return rig.core.actions["otton-2024"]


@pytest.mark.parametrize("job", FOR_HOLDERS)
async def test_only_the_holder_of_a_call_gets_what_is_drawn_from_its_log(rig, action, job):
    await accounts.claim_call(rig.core, await user(rig, "Ann"), HUNTER)
    bob = await user(rig, "Bob")
    await accounts.claim_call(rig.core, bob, "SP9BOB")
    for stranger in (bob, accounts.stranger(rig.person("Nobody").visitor), await manager_of(rig, "pip-2019")):
        assert await refusal(job(rig.core, stranger, action, HUNTER)) == "account.holder_only"


async def test_the_holder_gets_past_the_check_with_any_prefix(rig, action):
    ann = await user(rig, "Ann")
    await accounts.claim_call(rig.core, ann, HUNTER)
    abroad = f"DL/{HUNTER}"
    assert await APPLICANT(rig.core, ann, action, abroad) == abroad
    assert (await own_results.advice(rig.core, ann, action, abroad)).steps
    assert (await own_results.grid(rig.core, ann, action, abroad)).hunter == abroad
    assert await refusal(DIPLOMA(rig.core, ann, action, abroad)) == "diploma.not_earned"


async def test_a_manager_sees_a_hunters_qsos_and_nothing_else_of_his(rig, action):
    manager = await manager_of(rig, action.id)
    assert await APPLICANT(rig.core, manager, action, HUNTER) == HUNTER
    for job in (own_results.advice, own_results.grid, DIPLOMA):
        assert await refusal(job(rig.core, manager, action, HUNTER)) == "account.holder_only"


@pytest.mark.parametrize("name", FOR_MANAGERS)
async def test_another_awards_manager_is_a_stranger(rig, action, name):
    stranger = await manager_of(rig, "pip-2019")
    assert await refusal(FOR_MANAGERS[name](rig.core, stranger, action)) == "manage.managers_only"


async def test_a_manager_is_no_owner(rig, action):
    manager = await manager_of(rig, action.id)
    for job in (
        awards.restorable,
        awards.discard,
        partial(awards.propose, name="a.toml", data=action.source.encode()),
        partial(awards.confirm, tag=""),
        partial(awards.retire, action=action),
        partial(awards.restore, action=action),
        partial(accounts.move_call, hunter=HUNTER, to=None),
        partial(roles.invite, action=action, station=MANAGER),
    ):
        assert await refusal(job(rig.core, manager)) in (
            "manage.owners_only",
            "staff.organisers_only",
            "staff.authors_only",
        )


async def test_only_a_chats_admin_switches_its_announcements(rig):
    async def is_admin():
        return admin

    ann = await user(rig, "Ann")
    switch_on = partial(announcements.switch, rig.core, ann, CLUB, "awards", on=True, is_admin=is_admin)
    admin = False
    assert await refusal(switch_on()) == "account.admins_only"
    assert not (await announcements.settings_of(rig.core, ann, CLUB)).awards
    admin = True
    await switch_on()
    assert (await announcements.settings_of(rig.core, ann, CLUB)).awards
