"""Laying a hunter's log beside the stations' logs, for a score and a confirmed score."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from core.radio.adif_fields import fields_of, with_fields
from core.radio.callsigns import base_call
from core.radio.qso import Qso, QsoKey, merge
from core.rules.crosscheck.evidence import Contact, Evidence, Stay
from core.rules.crosscheck.rulings import contacts_of
from core.rules.engine.judge import judge_of
from core.rules.engine.scoring import Score, score, score_credits
from core.rules.model.award import Award
from core.rules.model.credit import Credit, InvalidReason
from core.rules.model.fields import as_confirmed

NO_ROOM_FOR_A_CODE = ("FT8", "FT4")


class Scores(NamedTuple):
    claimed: Score  # the own log and the stations' logs together
    confirmed: Score
    contacts: dict[Qso, Contact]  # by the version that `claimed` scored; empty if only the stations logged any
    in_doubt: frozenset[QsoKey] = frozenset()  # of the QSOs that `claimed` scored
    without_doubts: "Scores | None" = None  # None if there are none

    @property
    def sure(self) -> "Scores":
        """What an official diploma or a congratulation may rest on."""
        return self.without_doubts or self


def score_evidence(award: Award, applicant: str, evidence: Evidence, stays: Sequence[Stay] = ()) -> Scores:
    scores = _score_all(award, applicant, evidence, stays)
    if not evidence.own_in_doubt and not evidence.logged_in_doubt:
        return scores
    own = set()
    logged = set()
    in_doubt = set()
    for credit in scores.claimed.credits:
        contact = scores.contacts.get(credit.qso, Contact(logged=credit.qso))
        if credit.fault or contact.ruling:  # a manager who has ruled on it has answered
            continue
        if contact.own and contact.own.key in evidence.own_in_doubt:
            own.add(contact.own.key)
            in_doubt.add(credit.qso.key)
        if contact.logged and contact.logged.key in evidence.logged_in_doubt:
            logged.add(contact.logged.key)
            in_doubt.add(credit.qso.key)
    if not in_doubt:
        return scores
    sure = replace(
        evidence,
        own=[qso for qso in evidence.own if qso.key not in own],
        logged=[qso for qso in evidence.logged if qso.key not in logged],
    )
    return scores._replace(in_doubt=frozenset(in_doubt), without_doubts=_score_all(award, applicant, sure, stays))


def _score_all(award: Award, applicant: str, evidence: Evidence, stays: Sequence[Stay]) -> Scores:
    logged = _with_places(award, _merged(evidence.logged), stays)
    if award.reads_qsls:  # the station's own log is as good as its card
        logged = [as_confirmed(qso) for qso in logged]
    if not evidence.own and not evidence.rulings:
        only = score(award, applicant, logged)
        return Scores(only, only, {})
    own = _with_places(award, _merged(evidence.own), stays)
    contacts = {}
    confirmed = []
    for contact in contacts_of(replace(evidence, own=own, logged=logged), award.class_of):
        claimed = _claimed_version(award, contact)
        if contact.ruling and contact.ruling.accepted:
            claimed = _accepted(award, claimed)
        contacts[claimed] = contact
        if version := _confirmed_version(award, applicant, contact):
            confirmed.append(version)
    credits = credits_of(award, applicant, contacts)
    return Scores(score_credits(award, applicant, credits), score(award, applicant, confirmed), contacts)


def _merged(qsos: list[Qso]) -> list[Qso]:
    """Records from different minutes are different QSOs, which is quick to see and nearly always so."""
    if len({qso.time // 60 for qso in qsos}) == len(qsos):
        return qsos
    return list(merge(qsos).values())


def _with_places(award: Award, qsos: list[Qso], stays: Sequence[Stay]) -> list[Qso]:
    """Give FT8 and FT4 QSOs the location code of the station's check-in."""
    if not stays:
        return qsos
    places = judge_of(award).places
    if not places:
        return qsos

    def with_place(qso: Qso) -> Qso:
        if qso.mode in NO_ROOM_FOR_A_CODE and not places.in_qso(qso):
            for stay in stays:
                is_during = stay.start // 60 * 60 <= qso.time <= stay.end
                if is_during and stay.band == qso.band and stay.station == base_call(qso.call):
                    return qso._replace(exchange_rcvd=stay.place)
        return qso

    return [with_place(qso) for qso in qsos]


def _claimed_version(award: Award, contact: Contact) -> Qso:
    """The station's version wins, but a code or a field that only the hunter noted is kept."""
    own = contact.own
    logged = contact.logged
    if not own or not logged:
        return contact.qso
    both = logged._replace(qth=own.qth or logged.qth, county=own.county or logged.county)
    if own.extras:
        both = with_fields(both, fields_of(own) | fields_of(logged))
    places = judge_of(award).places
    if places and places.in_qso(logged):
        return both
    exchange = logged.exchange_rcvd or own.exchange_rcvd
    if places and (code := places.in_qso(own)):
        exchange = code
    return both._replace(exchange_rcvd=exchange, comment=own.comment, notes=own.notes)


def _confirmed_version(award: Award, applicant: str, contact: Contact) -> Qso | None:
    """An accepted QSO counts as it stood when it was accepted, so the hunter can't improve it afterwards."""
    if contact.ruling and contact.ruling.accepted:
        return _accepted(award, _claimed_version(award, Contact(contact.ruling.qso, contact.logged)))
    if contact.ruling:
        return None
    if award.trusted and is_trusted(award, applicant, contact):
        return _claimed_version(award, contact)
    if award.fields_read and contact.logged and contact.own:
        return _with_hunters_side(contact.logged, contact.own)
    return contact.logged


def is_trusted(award: Award, applicant: str, contact: Contact) -> bool:
    """Whether the award takes the hunter's word for a QSO."""
    if not award.trusted or not contact.own:
        return False
    region = award.region_of(applicant)
    return award.trusted.fits(judge_of(award).described(contact.own, region), region)


def _accepted(award: Award, qso: Qso) -> Qso:
    """A manager's word is as good as a card."""
    if award.reads_qsls:
        return as_confirmed(qso)
    return qso


def _with_hunters_side(logged: Qso, own: Qso) -> Qso:
    """A station's log seldom knows the hunter's power or locator, so for those his own is believed."""
    his = {name: value for name, value in fields_of(own).items() if name == "TX_PWR" or name.startswith("MY_")}
    return with_fields(logged, his | fields_of(logged))


def credits_of(award: Award, applicant: str, contacts: dict[Qso, Contact]) -> list[Credit]:
    credits = judge_of(award).credits(applicant, contacts)
    for credit in credits:
        if contacts[credit.qso].struck:
            credit.fault = InvalidReason.STRUCK
            credit.value = 0
    return credits
