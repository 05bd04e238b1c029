"""A program that writes and withdraws logs through release 1.0's store functions still can."""

from core.store.logbook import qsos, station_logs, uploads
from core.store.people import users
from core.store.results import standings
from tests.commands.qsos import CHOJNA, STARGARD
from tests.making import qso

AWARD, STATION = "otton-2024", "SP900CPZ"


async def test_an_own_log_is_written_and_read(rig, ann):
    await ann.say("/call SP9XYZ")
    user = await users.find(rig.core.read, "telegram", "Ann")
    async with rig.core.transaction() as sql:
        upload = await uploads.add(sql, user.id, "ready", "x.adi", 0, 2, b"")
        await uploads.add_hunters(sql, upload, uploads.pack_hunters([(uploads.OWN, "SP9XYZ")]))
        await qsos.add(sql, upload, qsos.pack([("SP9XYZ", 0, qso(STARGARD)), ("SP9XYZ", 0, qso(CHOJNA))]))
    assert await qsos.own(rig.core.read, "SP9XYZ", qsos.ALWAYS) == [qso(STARGARD), qso(CHOJNA)]
    assert await uploads.holders_only_in(rig.core.read, upload) == ["SP9XYZ"]
    assert "400 / 900" in await ann.say("/status")


async def test_a_station_log_is_written_handed_over_and_withdrawn(rig, operator, ann):
    user = await users.find(rig.core.read, "telegram", "Operator")
    logged = qso(CHOJNA)
    async with rig.core.transaction() as sql:
        for hunter in ("SP9XYZ", "SQ9BOB"):
            upload = await uploads.add(sql, user.id, "ready", "x.adi", 0, 1, b"")
            await uploads.add_hunters(sql, upload, uploads.pack_hunters([(AWARD, hunter)]))
            await station_logs.add_qsos(sql, upload, station_logs.pack(AWARD, STATION, [(0, (hunter, logged))]))
            await station_logs.add(sql, upload, user.account, station_logs.StationLog(AWARD, STATION, 0, 0, 1))
        assert len(await station_logs.sent_before(sql, AWARD, STATION, user.account, [logged.time])) == 2
        (heir,) = await station_logs.later_of_sender(sql, AWARD, 1)
        await station_logs.hand_over(sql, AWARD, 1, heir, await station_logs.rows_of(sql, AWARD, 1))
        await station_logs.withdraw(sql, AWARD, 1)
    assert "300 / 900" in await ann.say("/status otton SP9XYZ")
    await rig.owner.say("/manage withdraw otton 2")
    assert " 0 / 900" in await ann.say("/status otton SP9XYZ")


async def test_what_was_told_is_set_and_read(rig, ann):
    await ann.log("SP9XYZ", CHOJNA)
    (standing,) = await standings.of_award(rig.core.read, AWARD)
    async with rig.core.transaction() as sql:
        await standings.set_told(sql, standing, "award", confirmed=True)
        assert await standings.told(sql, standing, (await users.holding(sql, "SP9XYZ")).account) == {"award": True}
