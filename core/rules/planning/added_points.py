"""What one more QSO would add to a tally, without adding everything up again."""

from collections.abc import Hashable

from core.rules.engine.allowances import Allowances, CapInForce
from core.rules.engine.tally import Tally
from core.rules.model.credit import Credit, firsts, things_given
from core.rules.model.repeats import Repeat
from core.rules.model.tables import Bonus, Multiplier
from core.rules.model.values import Number

_KEYS_WORKED_OUT = {"places", "fill_in", "caps", "bonuses", "multipliers.per", "ranking.by"}


class AddedPoints:
    """The points that a QSO would add to one tally. Made once, it answers quickly for many QSOs."""

    def __init__(self, tally: Tally) -> None:
        award = tally.award
        self._award = award
        self._tally = tally
        self._is_worked_out = award.special_keys <= _KEYS_WORKED_OUT
        self._total = tally.total
        self._rule_by_station: dict[str, Repeat] = {}
        self._gain_by_slot_and_value: dict[Hashable, Number] = {}

        # Rivals are QSOs that can keep each other from counting, so a new QSO affects only its own group of them.
        self._rivals: dict[Hashable, list[Credit]] = {}
        for credit in tally.credits:
            group = self._repeat_rule(credit).rivals(credit)
            self._rivals.setdefault(group, []).append(credit)
        self._points_by_group: dict[Hashable, Number] = {}
        for credit in tally.total.counted:
            group = self._repeat_rule(credit).rivals(credit)
            self._points_by_group[group] = self._points_by_group.get(group, 0) + self._total.points_of(credit)

        self._capped = _UnderCaps(tally) if award.caps else None
        self._before_multiplier = sum(self._points_by_group.values()) + tally.total.bonus
        self._bonuses = [_Novelty(rule, rule.value[tally.region], tally) for rule in award.bonuses]
        self._multipliers = [_Novelty(rule, rule.factor(tally.region), tally) for rule in award.total_multipliers]

    def of(self, credit: Credit) -> Number:
        if not self._is_worked_out:
            return self._tally.plus([credit]).points - self._total.points
        if self._capped is None:
            gain = self._under_the_repeat_rule(credit)
        else:
            gain = self._under_the_caps(credit, self._capped)
        if self._award.is_plain_sum:
            return gain
        points = self._before_multiplier + gain + sum(bonus.of(credit) for bonus in self._bonuses)
        multiplier = self._total.multiplier + sum(each.of(credit) for each in self._multipliers)
        return points * multiplier - self._total.points

    def _repeat_rule(self, credit: Credit) -> Repeat:
        if credit.station not in self._rule_by_station:
            self._rule_by_station[credit.station] = self._award.repeat_for(credit.station)
        return self._rule_by_station[credit.station]

    def _under_the_caps(self, credit: Credit, capped: "_UnderCaps") -> Number:
        rule = self._repeat_rule(credit)
        rivals = self._rivals.get(rule.rivals(credit), [])
        if capped.has_room_for(credit, rivals):
            return self._under_the_repeat_rule(credit)
        if capped.is_full_for(credit):
            return 0
        # Without rivals, its slot makes no difference.
        slot = rule.slot(credit) if rivals else None
        return capped.gain(credit, slot)

    def _under_the_repeat_rule(self, credit: Credit) -> Number:
        """What the QSO adds before bonuses and multipliers: it may be a dupe, or take the place of a poorer one."""
        rule = self._repeat_rule(credit)
        group = rule.rivals(credit)
        points_before = self._points_by_group.get(group, 0)
        if rule.is_plain or group not in self._rivals:
            return max(credit.value - points_before, 0)
        key = (rule.slot(credit), credit.value)
        if key not in self._gain_by_slot_and_value:
            counted = rule.best([*self._rivals[group], credit])
            self._gain_by_slot_and_value[key] = sum(one.value for one in counted) - points_before
        return self._gain_by_slot_and_value[key]


class _UnderCaps:
    """Where a cap may bite, the QSOs are added up again, once for each kind of new QSO."""

    def __init__(self, tally: Tally) -> None:
        self._tally = tally
        self._allowances = Allowances(tally.award, tally.region)
        self._drawn_on = {credit: self._allowances.of(credit) for credit in tally.credits}
        self._loads: dict[CapInForce, Number] = {}
        self._poorest: dict[CapInForce, Number] = {}
        for credit, allowances in self._drawn_on.items():
            for allowance in allowances:
                self._loads[allowance] = self._loads.get(allowance, 0) + self._allowances.load(allowance, [credit])
                self._poorest[allowance] = min(self._poorest.get(allowance, credit.value), credit.value)
        self._all_count = _points_of_qsos(tally) == sum(credit.value for credit in tally.credits)
        self._gains: dict[Hashable, Number] = {}

    def is_full_for(self, credit: Credit) -> bool:
        """Whether a QSO could only take the place of one as good, with no other QSO waiting to gain by that."""
        if not self._all_count:
            return False
        for allowance in self._allowances.of(credit):
            if self._loads.get(allowance, 0) < self._allowances.limit(allowance):
                continue
            if not self._allowances.counts_qsos(allowance) or credit.value <= self._poorest.get(
                allowance, credit.value
            ):
                return True
        return False

    def has_room_for(self, credit: Credit, rivals: list[Credit]) -> bool:
        """Whether no cap can cut this QSO or its rivals, whichever of them count."""
        added = {allowance: self._allowances.load(allowance, [credit]) for allowance in self._allowances.of(credit)}
        touched = set(added)
        for rival in rivals:
            touched.update(self._drawn_on[rival])
        return all(self._loads.get(one, 0) + added.get(one, 0) <= self._allowances.limit(one) for one in touched)

    def gain(self, credit: Credit, slot: Hashable) -> Number:
        kind = (slot, credit.value, self._allowances.of(credit))
        if kind not in self._gains:
            self._gains[kind] = _points_of_qsos(self._tally.plus([credit])) - _points_of_qsos(self._tally)
        return self._gains[kind]


def _points_of_qsos(tally: Tally) -> Number:
    """Before bonuses and multipliers."""
    return sum(map(tally.total.points_of, tally.total.counted))


class _Novelty:
    """What a bonus or a multiplier gives for a station, code or the like that the tally doesn't have yet."""

    def __init__(self, rule: Bonus | Multiplier, reward: Number, tally: Tally) -> None:
        self._rule = rule
        self._reward = reward
        self._region = tally.region
        self._things_of = things_given(rule.per)
        self._worked = firsts(tally.only(rule).credits, rule.per)

    def of(self, credit: Credit) -> Number:
        view = self._rule.view_of(credit, self._region)
        if view is None:
            return 0
        reward: Number = 0
        for thing in self._things_of(view):
            if thing not in self._worked:
                reward += self._reward
        return reward
