"""Small random awards and logs, and their score worked out the slow way, without the engine."""

from fractions import Fraction
from itertools import combinations
from typing import NamedTuple

from core.radio.qso import Qso
from tests.making import at
from tests.rules.awards import made_up

STATIONS, BANDS, MODES = ("SP50A", "SP50B"), ("80m", "40m", "20m"), ("CW", "SSB", "FT8", "RTTY")
START, DAY = at("2027-04-03 00:00"), 86_400  # a Saturday, so the third day begins a week
ASPECTS = {
    "station": lambda qso: qso.call,
    "band": lambda qso: qso.band,
    "mode": lambda qso: qso.mode if qso.mode in ("CW", "SSB") else "DIGI",
    "day": lambda qso: (qso.time - START) // DAY,
    "week": lambda qso: qso.time >= START + 2 * DAY,
    "place": lambda qso: qso.exchange_rcvd,
}
VALUES = (0, 1, 2, 3, 7, Fraction(1, 3), Fraction(1, 10))
CONDITIONS = (
    "",
    'all_of = ["SP50A", "SP50B"]',
    "different.bands = 2",
    "any = [{ different.modes = 3 }, { different.days = 2 }]",
    'any_of = ["SP50A", "SP50B"]\neach.any = [{ different.bands = 2 }, { different.modes = 2 }]',
    'all_of = "SP50B"\neach.points = 2',
    'all = [{ only.modes = "CW", points = 2 }]',
    'spell = { word = "AA", jokers = "SP50B" }',
)


class Rule(NamedTuple):
    per: list
    differ: list
    most: int | None

    def allows(self, qsos):
        def same(names, pair):
            return [ASPECTS[name](pair[0]) == ASPECTS[name](pair[1]) for name in names]

        pairs = [pair for pair in combinations(qsos, 2) if all(same(self.per, pair))]
        clash = any(not self.differ or any(same(self.differ, pair)) for pair in pairs)
        return not clash and len(qsos) <= (self.most or len(qsos))


class RandomAward:
    def __init__(self, random, *, places=True, bands=BANDS, modes=MODES, days=3):
        self._random, self._places, self._bands, self._modes, self._days = random, places, bands, modes, days
        aspects = ["band", "mode", "day", "week", *["place"] * places]
        self.values = {(call, mode): random.choice(VALUES) for call in STATIONS for mode in ("CW", "SSB", "DIGI")}
        self.rules = {call: self._rule(aspects) for call in STATIONS}
        self.bonus = random.choice([None, None, ["station"], ["band", "mode"]])
        self.multiplier = random.choice([None, None, None, ["band"], ["station", "day"]])
        self.required = random.choice([1, 3, 6, 10, 15])
        self.text = "\n".join(self._lines())
        self.award = made_up(self.text, head=f'title = "Test"\nstart = 2027-04-03\nend = 2027-04-0{2 + days}\n')

    def _rule(self, aspects):
        names, cut = self._random.sample(aspects, 4), self._random.choice([0, 1, 2, 2])
        return Rule(names[cut:][: self._random.randrange(3)], names[:cut], self._random.choice([None, None, 1, 2, 3]))

    def _lines(self):
        yield f"bands = {list(self._bands)}\nmodes = {list(self._modes)}"
        yield '[places]\nK.name = "K"\nL.name = "L"' * self._places
        for (call, mode), value in self.values.items():
            yield f'[[points]]\nstations = "{call}"\nmodes = "{mode}"\nvalue = "{value}"'
        yield '[[multipliers]]\ndates = 2027-04-04\nbands = "40m"\ntimes = 2.5'
        for call, (per, differ, most) in self.rules.items():
            yield f'[[repeat]]\nstations = "{call}"\nper = {per}\ndiffer = {differ}\n' + (
                f"most = {most}" if most else ""
            )
        yield f"[[bonuses]]\nper = {self.bonus}\nvalue = 0.5" if self.bonus else ""
        yield f"[[multipliers]]\nper = {self.multiplier}" if self.multiplier else ""
        yield f"[need]\npoints = {self.required}\n{self._random.choice(CONDITIONS)}"

    def log(self, size):
        """QSOs in different minutes, in order of time."""
        pick, places = self._random.choice, ("", "K", "L") if self._places else ("",)
        return [
            Qso(pick(STATIONS), START + 60 * minute, pick(self._bands), pick(self._modes), exchange_rcvd=pick(places))
            for minute in sorted(self._random.sample(range(self._days * 1440), size))
        ]

    def points(self, qsos):
        def different(names):
            return len({tuple(ASPECTS[name](qso) for name in names) for qso in qsos})

        best = sum(self._best(call, [qso for qso in qsos if qso.call == call]) for call in STATIONS)
        bonus = Fraction(different(self.bonus), 2) if self.bonus else 0
        return (best + bonus) * (different(self.multiplier) if self.multiplier else 1)

    def _best(self, call, qsos):
        sets = (chosen for size in range(len(qsos) + 1) for chosen in combinations(qsos, size))
        return max(sum(map(self._value, chosen)) for chosen in sets if self.rules[call].allows(chosen))

    def _value(self, qso):
        doubled = qso.band == "40m" and ASPECTS["day"](qso) == 1
        return self.values[qso.call, ASPECTS["mode"](qso)] * (Fraction(5, 2) if doubled else 1)
