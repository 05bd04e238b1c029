"""Which QSO a manager's ruling is about.

It stays with the stored QSOs that it was made on, however they are corrected. Where one side had no record then, or
that record has gone, it takes the nearest one in time, but never one that was there beside it and wasn't meant.
"""

from collections.abc import Iterable, Mapping
from functools import partial

from core.grouping import grouped
from core.radio.qso import Qso, QsoKey
from core.rules.crosscheck.evidence import TOLERANCE, Contact, Evidence, Ruling
from core.rules.crosscheck.pairing import ClassOf, by_slot, pair_up, slot_of


def pin_all(drafts: Iterable[Ruling], evidence: Evidence, class_of: ClassOf) -> list[tuple[Contact, Ruling]]:
    """Give rulings that are being made all that it takes to find their QSOs again. Each comes with its contact."""
    in_slot = grouped(contacts_of(evidence, class_of), lambda contact: slot_of(contact.qso, class_of))
    made = []
    for draft in drafts:
        beside = in_slot.get(slot_of(draft.qso, class_of), [])
        meant = min(beside, key=partial(_seconds_from, draft.qso), default=None)
        if meant and _seconds_from(draft.qso, meant) <= TOLERANCE:
            made.append((meant, _pinned(draft, meant, beside, evidence)))
        else:
            made.append((Contact(), draft))  # its QSO has gone meanwhile
    return made


def _seconds_from(qso: Qso, contact: Contact) -> int:
    return min(abs(record.time - qso.time) for record in (contact.own, contact.logged) if record)


def _pinned(ruling: Ruling, meant: Contact, beside: Iterable[Contact], evidence: Evidence) -> Ruling:
    spared: set[int] = set()
    for other in beside:
        if other is not meant and abs(other.qso.time - meant.qso.time) <= 2 * TOLERANCE:
            spared.update(qso.time for qso in (other.own, other.logged) if qso)
    if meant.own:
        ruling = ruling._replace(own_id=evidence.own_ids.get(meant.own.key))
    if meant.logged:
        ruling = ruling._replace(logged_id=evidence.logged_ids.get(meant.logged.key))
    return ruling._replace(spared=tuple(sorted(spared)))


def contacts_of(evidence: Evidence, class_of: ClassOf) -> list[Contact]:
    """Both sides' records paired up, with the rulings on them. The evidence has one record a QSO."""
    if not evidence.rulings:
        return pair_up(evidence.own, evidence.logged, class_of)
    rulings = [_following_the_station(ruling, evidence) for ruling in evidence.rulings]
    on_own = _rulings_on(evidence.own, evidence.own_ids, [(one, one.own_id) for one in rulings], class_of)
    on_logged = _rulings_on(evidence.logged, evidence.logged_ids, [(one, one.logged_id) for one in rulings], class_of)
    own_strikes = {qso: ruling for qso, ruling in on_own.items() if not ruling.accepted}
    logged_strikes = {qso: ruling for qso, ruling in on_logged.items() if not ruling.accepted}

    # Struck records are paired apart, so that a strike can't pass to a good QSO by way of its partner.
    good_own = [qso for qso in evidence.own if qso not in own_strikes]
    good_logged = [qso for qso in evidence.logged if qso not in logged_strikes]
    strikes = [ruling for ruling in rulings if not ruling.accepted]
    contacts = []
    for contact in pair_up(good_own, good_logged, class_of):
        strike = None
        if not contact.logged and contact.qso not in on_own:
            strike = _strike_reaching(contact.qso, strikes, class_of)
        if strike:
            own_strikes[contact.qso] = strike
        else:
            contacts.append(contact)
    _attach_acceptances(contacts, on_own, on_logged)

    for contact in pair_up(own_strikes, logged_strikes, class_of):
        if contact.logged:
            contact.ruling = logged_strikes[contact.logged]
        else:
            contact.ruling = own_strikes[contact.qso]
        contacts.append(contact)
    return contacts


def _following_the_station(ruling: Ruling, evidence: Evidence) -> Ruling:
    """Where the station has mended a struck QSO, the hunter's record is looked for beside the mended one."""
    if ruling.logged_id and not ruling.accepted:
        for qso in evidence.logged:
            if evidence.logged_ids.get(qso.key) == ruling.logged_id:
                return ruling._replace(qso=qso)
    return ruling


def _rulings_on(
    qsos: list[Qso], ids: Mapping[QsoKey, int], rulings: list[tuple[Ruling, int | None]], class_of: ClassOf
) -> dict[Qso, Ruling]:
    """The ruling on each record of one side. Each ruling comes with its id on that side, and a later one wins."""
    by_id = {ids[qso.key]: qso for qso in qsos if qso.key in ids}
    named = {by_id[qso_id] for _, qso_id in rulings if qso_id in by_id}
    unnamed = by_slot((qso for qso in qsos if qso not in named), class_of)
    found = {}
    for ruling, qso_id in rulings:
        if qso_id in by_id:
            found[by_id[qso_id]] = ruling
        elif nearest := _nearest(ruling, unnamed.get(slot_of(ruling.qso, class_of), [])):
            found[nearest] = ruling
    return found


def _nearest(ruling: Ruling, in_slot: list[Qso]) -> Qso | None:
    reached = [qso for qso in in_slot if _reaches(ruling, qso)]
    return min(reached, key=lambda qso: abs(qso.time - ruling.qso.time), default=None)


def _reaches(ruling: Ruling, qso: Qso) -> bool:
    gap = abs(qso.time - ruling.qso.time)
    return gap <= TOLERANCE and all(gap < abs(qso.time - time) for time in ruling.spared)


def _strike_reaching(qso: Qso, strikes: list[Ruling], class_of: ClassOf) -> Ruling | None:
    """Logging a struck QSO again, a minute off, doesn't bring it back."""
    for strike in reversed(strikes):
        if _reaches(strike, qso) and slot_of(strike.qso, class_of) == slot_of(qso, class_of):
            return strike
    return None


def _attach_acceptances(contacts: list[Contact], on_own: dict[Qso, Ruling], on_logged: dict[Qso, Ruling]) -> None:
    """An acceptance confirms one QSO, even if its two records have since drifted apart."""
    on_station_side = set(on_logged.values())
    for contact in contacts:
        if contact.logged in on_logged:
            contact.ruling = on_logged[contact.qso]
        elif contact.own and contact.own in on_own and on_own[contact.own] not in on_station_side:
            contact.ruling = on_own[contact.own]
