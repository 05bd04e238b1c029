"""The event stations' QSOs in figures. These are public, so no hunter's own log and no account has a part in them."""

from collections import Counter
from datetime import date, timedelta
from typing import NamedTuple

from core.jobs.base.hosted_award import Action
from core.radio.adif_fields import field_of
from core.radio.bands import BANDS
from core.radio.callsigns import base_call
from core.radio.countries import country_of
from core.rules.model.award import Award
from core.store.logbook import station_pages
from core.store.logbook.station_pages import LogPart
from core.store.sqlite.connections import Sql

_QUARTER = 15 * 60  # in every time zone a day begins at a full quarter of an hour


class QsoCounts(NamedTuple):
    """Of the QSOs in the stations' logs within the award's dates, repeats too."""

    qsos: int
    hunters: int
    countries: int
    by_day: dict[date, int]  # in the award's time zone: every day from the first QSO to the last, in order
    by_station: dict[str, int]  # most first
    by_operator: dict[str, int]  # most first; only the QSOs whose log names an operator
    by_band: dict[str, int]  # in the order of the bands
    by_mode: dict[str, int]  # by the award's mode classes, most first
    last_qso: dict[str, int]  # its time, by station
    by_hour: tuple[int, ...] = ()  # for each of the 24 hours of the day, in UTC


async def activity_of(sql: Sql, action: Action) -> QsoCounts:
    """For a worker."""
    award = action.award
    hunters: set[str] = set()
    by_quarter: Counter[int] = Counter()
    by_station: Counter[str] = Counter()
    by_operator: Counter[str] = Counter()
    by_band: Counter[str] = Counter()
    by_logged_mode: Counter[str] = Counter()
    last_qso: dict[str, int] = {}
    async for part in station_pages.log_parts(sql, action.id, award.window):
        hunters.update(part.hunters)
        by_quarter.update([qso.time // _QUARTER for qso in part.qsos])
        by_station[part.station] += len(part.qsos)
        by_operator.update(_operators_in(part))
        by_band.update([qso.band for qso in part.qsos])
        by_logged_mode.update([qso.mode for qso in part.qsos])
        latest = max([qso.time for qso in part.qsos])
        last_qso[part.station] = max(latest, last_qso.get(part.station, latest))

    by_mode: Counter[str] = Counter()
    for mode, count in by_logged_mode.items():
        by_mode[award.class_of(mode)] += count
    return QsoCounts(
        qsos=by_station.total(),
        hunters=len(hunters),
        countries=_count_countries(hunters),
        by_day=_by_day(award, by_quarter),
        by_station=_most_first(by_station),
        by_operator=_most_first(by_operator),
        by_band={band: by_band[band] for band in BANDS if band in by_band},
        by_mode=_most_first(by_mode),
        last_qso=last_qso,
        by_hour=_by_hour(by_quarter),
    )


def _operators_in(part: LogPart) -> Counter[str]:
    # A station's record is stored as its hunter would have logged it, so its OPERATOR is the CONTACTED_OP.
    as_logged = Counter([field_of(qso, "CONTACTED_OP") for qso in part.qsos if qso.extras])
    operators: Counter[str] = Counter()
    for call, count in as_logged.items():
        operator = base_call(call)
        if operator not in ("", part.station):  # many loggers write the station's call there
            operators[operator] += count
    return operators


def _count_countries(hunters: set[str]) -> int:
    prefixes = set()
    for hunter in hunters:
        if country := country_of(hunter):
            prefixes.add(country.prefix)
    return len(prefixes)


def _by_day(award: Award, by_quarter: Counter[int]) -> dict[date, int]:
    counts: Counter[date] = Counter()
    for quarter, count in by_quarter.items():
        counts[award.date_of(quarter * _QUARTER)] += count
    if not counts:
        return {}
    first = min(counts)
    length = (max(counts) - first).days + 1
    days = [first + timedelta(days=number) for number in range(length)]
    return {day: counts[day] for day in days}


def _by_hour(by_quarter: Counter[int]) -> tuple[int, ...]:
    counts = [0] * 24
    for quarter, count in by_quarter.items():
        counts[quarter // 4 % 24] += count
    return tuple(counts)


def _most_first(counts: Counter[str]) -> dict[str, int]:
    """Equals are in the order of the alphabet."""
    names = sorted(counts, key=lambda name: (-counts[name], name))
    return {name: counts[name] for name in names}
