"""Hunters and stations who send a log each, and don't wait for the answer."""

from collections import Counter
from itertools import count, product
from string import ascii_uppercase
from typing import NamedTuple

from core.store.logbook.versions import VersionKind
from tests.making import adi, qso
from tests.platforms.killing.stage import UPLOADING_STATIONS
from tests.platforms.people import OnDiscord, Person, person

CROWD = [f"DL1{''.join(letters)}" for letters in product(ascii_uppercase[:11], repeat=3)]


class Upload(NamedTuple):
    sender: Person
    name: str
    qsos: int
    interaction: object  # on Discord

    @property
    def owed(self):
        """Telegram keeps an update until the bot takes it. Discord shows an unacknowledged command as failed."""
        return not self.interaction or self.interaction.acked_after is not None

    @property
    def asked_again(self):
        return any("send it again" in sent.text for sent in self.sender.heard(self.name))

    @property
    def answered(self):
        return any("QSO" in sent.text for sent in self.sender.heard(self.name))


class Uploaders:
    def __init__(self, bot, chance):
        self.bot = bot
        self.chance = chance
        self.uploads = []
        self.hunters = {}  # people by their calls
        self.operators = {}
        self._numbers = count()

    async def set_up(self, owner):
        for fake, station in zip(self.bot.fakes, UPLOADING_STATIONS, strict=True):
            self.operators[station] = person(fake, station)
            await owner.invite(self.operators[station], "trial", station)

    async def send_logs(self):
        for fake in self.bot.fakes:
            for qsos in (1, 2):  # the first needs a station's log to earn the award
                call = f"SP9{CROWD[len(self.hunters)][3:]}"
                self.hunters[call] = person(fake, call)
                worked = [f"{station} 40m SSB 2023-03-01 10:00" for station in UPLOADING_STATIONS[:qsos]]
                await self._upload(self.hunters[call], call, worked)
        station = self.chance.choice(UPLOADING_STATIONS)
        calls = [*self.hunters, *self.chance.sample(CROWD, self.chance.choice((20, len(CROWD))))]
        first = qso("DL1AAA 20m CW 2023-03-02 00:00")
        time = first.time + next(self._numbers) * 3600
        worked = [first._replace(call=call, band=band, time=time) for call in calls for band in ("20m", "15m")]
        await self._upload(self.operators[station], station, worked)

    async def _upload(self, sender, call, qsos):
        name = f"log{next(self._numbers):04}.adi"
        interaction = await sender.send("upload", file=(name, adi(call, *qsos)))
        self.uploads.append(Upload(sender, name, len(qsos), interaction))

    def lost_uploads(self):
        wrong = []
        for upload in self.uploads:
            stored = self.bot.query("SELECT state, records FROM uploads WHERE name = ?", upload.name)
            if stored not in ([], [("ready", upload.qsos)]):
                wrong.append(f"{upload.name} is stored as {stored}")
            elif upload.answered and not stored:
                wrong.append(f"{upload.name} was answered, but isn't stored")
            elif upload.owed and not upload.answered and (stored or not upload.asked_again):
                wrong.append(f"{upload.name} got no answer")
        # A log that repeats an earlier one whole hours later is a mend, which also marks where each QSO was.
        ((rows,),) = self.bot.query(
            "SELECT count(*) FROM (SELECT * FROM qsos WHERE hunter LIKE 'SP9%'"
            " UNION ALL SELECT * FROM station_qsos WHERE station IN (?, ?)) WHERE kind != ?",
            *UPLOADING_STATIONS,
            VersionKind.MOVED,
        )
        ((records,),) = self.bot.query("SELECT total(records) FROM uploads WHERE name LIKE 'log%.adi'")
        if rows != records:
            wrong.append(f"{rows} QSOs are stored for {records} in the uploads")
        return wrong

    def missed_notifications(self, results):
        """Discord can tell a repeat, so there it has to be exactly one."""
        earned = {result.hunter for result in results if result.standing and result.standing.goals}
        registered = {call for (call,) in self.bot.query("SELECT holder FROM calls")}
        wrong = []
        for call, hunter in self.hunters.items():
            times = len(hunter.heard(f"Congratulations, {call}!"))
            is_due = call in earned & registered
            if bool(times) != is_due or (times > 1 and isinstance(hunter, OnDiscord)):
                wrong.append(f"{call} was congratulated {times} times")
        return wrong

    def figures(self):
        figures = Counter()
        for upload in self.uploads:
            if upload.answered:
                outcome = "answered"
            elif upload.owed:
                outcome = "asked for again"
            else:
                outcome = "never acknowledged"
            figures[f"{upload.sender.platform} uploads {outcome}"] += 1
        for hunter in self.hunters.values():
            times = len(hunter.heard("Congratulations"))
            if times == 1:
                figures[f"{hunter.platform} notifications delivered once"] += 1
            elif times:
                figures[f"{hunter.platform} notifications repeated"] += 1
        return figures
