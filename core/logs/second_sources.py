"""A LoTW report or an eQSL inbox beside a log. It confirms QSOs and fills in what they lack, and changes nothing."""

from collections.abc import Hashable, Mapping, Sequence

from core.logs.log import Log
from core.radio.callsigns import base_call
from core.radio.entry import Entry
from core.radio.modes import mode_class
from core.radio.qso import Qso, QsoKey, merge

WITHIN = 30 * 60  # by which LoTW lets two times of one QSO differ
_MOST_RIVALS = 50
_VOICE = ("SSB", "FM", "AM")  # all PHONE to LoTW


def pair_confirmations(logged: Sequence[Entry], confirmations: Sequence[Entry]) -> dict[int, int]:
    """For the confirmations that have a QSO, its place among those logged. The nearest in time are paired first."""
    by_slot: dict[Hashable, list[int]] = {}
    for place, entry in enumerate(logged):
        by_slot.setdefault((_slot_of(entry), entry.qso.time // WITHIN), []).append(place)
    candidates = []
    for number, confirmation in enumerate(confirmations):
        time = confirmation.qso.time
        for half_hour in range(time // WITHIN - 1, time // WITHIN + 2):
            for place in by_slot.get((_slot_of(confirmation), half_hour), [])[:_MOST_RIVALS]:
                apart = abs(logged[place].qso.time - time)
                if apart <= WITHIN:
                    candidates.append((logged[place].key != confirmation.key, apart, number, place))
    pairs: dict[int, int] = {}
    taken = set()
    for _, _, number, place in sorted(candidates):
        if number not in pairs and place not in taken:
            pairs[number] = place
            taken.add(place)
    return pairs


def _slot_of(entry: Entry) -> Hashable:
    mode = mode_class(entry.qso.mode)
    if mode in _VOICE:
        mode = "PHONE"
    return base_call(entry.hunter), base_call(entry.qso.call), entry.qso.band, mode


def with_confirmation(logged: Qso, confirmation: Qso) -> Qso:
    """Where both have a field the log's stands, unless the confirmation's is the same but more exact."""
    confirmation = confirmation._replace(time=logged.time)
    if confirmation.key != logged.key:
        confirmation = confirmation._replace(mode=logged.mode)
    return confirmation.corrected_by(logged)


def confirmed(records: Sequence[Qso], confirmations: Mapping[Qso, bool]) -> list[Qso]:
    """Some records, with those that are confirmations worked into the others. See Log.confirmations."""
    qsos = list(merge(qso for qso in records if qso not in confirmations).values())
    for are_cards in (False, True):
        has_log = bool(qsos)
        theirs = list(merge(qso for qso in records if confirmations.get(qso) is are_cards).values())
        pairs = pair_confirmations([Entry("", qso) for qso in qsos], [Entry("", qso) for qso in theirs])
        for number, confirmation in enumerate(theirs):
            if number in pairs:
                qsos[pairs[number]] = with_confirmation(qsos[pairs[number]], confirmation)
            elif not (are_cards and has_log):  # anyone can send a card, but LoTW has what he has uploaded himself
                qsos.append(confirmation)
    return qsos


def read_together(logs: Sequence[Log], own_calls_left_out: frozenset[str] = frozenset()) -> list[Qso]:
    """The records of one applicant's files, of which a later one corrects an earlier one."""
    if len(logs) == 1 and not logs[0].confirmations and not own_calls_left_out:
        return logs[0].qsos
    logged: dict[QsoKey, Qso] = {}
    confirmations: dict[Qso, bool] = {}
    for log in logs:
        confirmations |= {
            qso: card for qso, card in log.confirmations.items() if qso.own_call not in own_calls_left_out
        }
        his = (qso for qso in log.qsos if qso.own_call not in own_calls_left_out and qso not in log.confirmations)
        for key, qso in merge(his).items():
            if key in logged:
                logged[key] = logged[key].corrected_by(qso)
            else:
                logged[key] = qso
    return confirmed([*logged.values(), *confirmations], confirmations)
