from core.store.messages import outbox
from tests.commands.qsos import AAA, BBB, CHOJNA, CHOJNA_DOUBLE, DEBNO, ENOUGH, SPRING

LEVELS = (
    SPRING.replace("[need]\npoints = 20", "")
    + """
[[levels]]
id = "bronze"
need.points = 10
[[levels]]
id = "gold"
need.points = 30
[[diplomas]]
id = "cw"
modes = "CW"
"""
)


async def test_the_award_is_told_once_when_all_conditions_hold(ann):
    await ann.log("SP9XYZ", *(f"SN1OTTON {band} CW 2024-06-15 10:00" for band in ("80m", "40m", "30m", "20m", "17m")))
    assert await ann.letters() == []  # 1000 points, but not the mandatory station
    await ann.log("SP9XYZ", CHOJNA)
    (letter,) = await ann.letters()
    assert "Congratulations, SP9XYZ" in letter
    assert "1300 points. Self-declared" in letter
    await ann.say("/undo")
    await ann.log("SP9XYZ", CHOJNA, DEBNO)
    assert await ann.letters() == []


async def test_each_sticker_has_a_message_of_its_own(ann):
    calls = [f"{prefix}{number}VD" for prefix in ("3Z", "HF") for number in range(1, 10)]
    calls += [f"{prefix}60VD" for prefix in ("3Z", "HF", "SN", "SP", "SQ")]
    await ann.log("SP9XYZ", *(f"{call} 40m SSB 2005-05-02 10:00" for call in calls))
    assert [letter.splitlines()[1] for letter in await ann.letters()] == [
        "Victory Day",
        "Victory Day – sticker Excellent",
    ]
    await ann.log("SP9XYZ", *(f"{call} 80m SSB 2005-05-02 11:00" for call in calls))
    assert [letter.splitlines()[1] for letter in await ann.letters()] == ["Victory Day – sticker Splendid"]


async def test_each_level_and_single_mode_diploma_is_told_once(rig, ann):
    await rig.add_award(LEVELS)
    for qsos, told in (
        ([AAA], ["level bronze"]),
        ([BBB], []),
        ([AAA.replace("SSB", "CW")], ["level gold", "diploma cw"]),
    ):
        await ann.log("SP9XYZ", *qsos)
        assert [letter.splitlines()[1] for letter in await ann.letters()] == [f"Spring – {goal}" for goal in told]


async def test_a_club_hears_of_those_who_have_used_the_bot_there(rig, ann, bob):
    assert "Only this chat's admins" in await bob.say("/announce on", club="club")
    assert "is for a club's chat" in await bob.say("/announce on", admin=True)
    await rig.person("Admin", language="pl").say("/announce on", club="club", admin=True)
    await ann.say("/status", club="club")
    await ann.say("/status", club="quiet club")
    await ann.log("SP9XYZ", *ENOUGH)
    await rig.person("Cyd").log("SQ9CYD", *ENOUGH)
    (heard,) = await ann.platform.letters("club")
    assert "Gratulacje! SP9XYZ" in heard
    assert await ann.platform.letters("quiet club") == []
    await bob.say("/announce off", club="club", admin=True)
    await bob.log("SQ9BOB", *ENOUGH)
    assert await ann.platform.letters("club") == []


async def test_a_blocked_bot_stops_nothing_and_the_letter_waits(ann):
    await ann.say("/announce on", club="club", admin=True)
    ann.platform.closed.add("Ann")
    await ann.log("SP9XYZ", *ENOUGH, club="club")
    assert await ann.letters() == []
    assert len(await ann.platform.letters("club")) == 1
    ann.platform.closed.clear()
    await ann.say("/start")
    assert len(await ann.letters()) == 1


async def test_the_score_and_its_notification_are_stored_together_or_not_at_all(rig, ann, monkeypatch):
    async def failing(*_):
        raise RuntimeError("no room for the letter")

    await ann.log("SP9XYZ", CHOJNA)
    with monkeypatch.context() as patch:
        patch.setattr(outbox, "post", failing)
        await ann.log("SP9XYZ", CHOJNA_DOUBLE)
    assert await rig.core.read.column("SELECT points FROM standings") == ["300"]
    await rig.go_to("2024-06-20 12:01")
    assert await rig.core.read.column("SELECT points FROM standings") == ["900"]
    assert len(await ann.letters()) == 1


async def test_claiming_a_call_again_repeats_no_congratulations(rig, ann):
    operator = await rig.appoint("Operator", "otton", "SP900CPZ")
    await operator.log("SP900CPZ", *(one.replace("SP900CPZ", "SP9XYZ") for one in ENOUGH))
    for line in ("/call SP9XYZ", "/call remove SP9XYZ", "/call SP9XYZ"):
        await ann.say(line)
    assert len(await ann.letters()) == 1
