"""Which column of a table holds what, by its Polish or English heading."""

import re
import unicodedata
from collections.abc import Sequence
from typing import NamedTuple

from compat.format_2.frozen.logs.batch import field_named
from compat.format_2.frozen.logs.log import shorten
from compat.format_2.frozen.logs.times import Order
from compat.format_2.frozen.refusal import Refusal

Places = dict[str, int]

# Without accents, spaces and signs, and without what _IDLE matches. Of two in one table, the earlier here counts.
_HEADINGS = {
    "CALL": "call callsign znak znakwywolawczy znakstacji znakwywolawczystacji worked "
    "stationworked workedstation callworked workedcall hiscall theircall hiscallsign theircallsign dxcall "
    "heard stationheard heardstation callheard heardcall stacjaslyszana slyszanastacja znakslyszany slyszany "
    "znakstacjislyszanej stacjanasluchiwana rufzeichen stacja station",
    "CORRESPONDENT": "korespondent znakkorespondenta znakwywolawczykorespondenta correspondent with working wkd wkg "
    "workedwith workingwith incontactwith zkim pracowalz pracowalaz",
    "QSO_DATE": "date data datum dateon datetime dateandtime dataczas dataiczas datagodzina dataigodzina "
    "timestamp startdate datestart datarozpoczecia day dzien",
    "TIME_ON": "time czas godzina godz timeon start starttime timestart poczatek czasrozpoczecia godzinarozpoczecia "
    "czasod zeit",
    "TIME_OFF": "timeoff end endtime timeend koniec czaszakonczenia godzinazakonczenia czasdo",
    "BAND": "band pasmo zakres txband bandtx pasmotx",
    "FREQ": "freq frequency qrg czestotliwosc czest czestotl bandfreq bandfrequency pasmoczestotliwosc "
    "txfreq freqtx txfrequency frequencytx czestotliwosctx",
    "MODE": "mode emisja rodzajemisji modulacja tryb mod emission txmode modetx emisjatx",
    "SUBMODE": "submode",
    "RST_RCVD": "rstrcvd rstreceived rstrecv rstrcv rstrx rstr rstin rxrst rcvdrst receivedrst myrst "
    "reportrcvd reportreceived receivedreport raportodebrany raportotrzymany rstodebrany rstodebrane rstodebr rstodb "
    "raportodebr raportodb odebrany odebrane odebrano rsodebrany rsrcvd rcvd received",
    "REPORT": "rst rs report raport",
    "RST_SENT": "rstsent rsttx rsts rstout txrst sentrst hisrst reportsent sentreport raportnadany raportwyslany "
    "rstnadany rstnadane rstnad raportnad nadany nadane nadano rsnadany rssent sent",
    "SRX_STRING": "exchange exch exchangercvd exchangereceived exchrcvd wymiana wymianaodebrana grupakontrolna "
    "grupaodebrana code kod kodlokalizacji",
    "STX_STRING": "exchangesent exchsent wymiananadana grupanadana",
    "QTH": "qth location town city miejscowosc miasto lokalizacja miejsce",
    "CNTY": "county powiat",
    "PGA": "pga gmina kodpga",
    "COMMENT": "comment comments remarks remark uwagi uwaga komentarz opis",
    "NOTES": "notes note notatki notatka",
    "PROP_MODE": "propagation propagacja prop",
    "CONTEST_ID": "contest zawody",
    "STATION_CALLSIGN": "mycall mycallsign owncall owncallsign mojznak znakwlasny wlasnyznak listener nasluchowiec "
    "swlnumber swlcall numerswl nrswl znakswl znaknasluchowy",
    "GRIDSQUARE": "locator lokator grid loc qthlocator qthloc qra wwl wwloc maidenhead hislocator lokatorkorespondenta",
    "MY_GRIDSQUARE": "mylocator mygrid myloc ownlocator mojlokator lokatorwlasny wlasnylokator",
    "DARC_DOK": "dok",
    "IOTA": "iota iotaref iotareference nriota",
    "SOTA_REF": "sota sotareference summit summitref hissummit szczyt",
    "MY_SOTA_REF": "mysota mysummit mojszczyt",
    "POTA_REF": "pota potareference park parkref",
    "MY_POTA_REF": "mypota mypark mojpark",
    "WWFF_REF": "wwff wwffreference spff",
    "MY_WWFF_REF": "mywwff",
    "STATE": "state province voivodeship wojewodztwo woj stan",
    "COUNTRY": "country kraj panstwo",
    "CONT": "continent kontynent",
    "CQZ": "cqzone strefacq waz",
    "ITUZ": "ituzone strefaitu itu",
    "NAME": "name imie",
    "TX_PWR": "power pwr txpower mypower moc mocnadajnika mocwlasna",
    "RX_PWR": "rxpower hispower mockorespondenta",
    "DISTANCE": "distance qrb km odleglosc dystans",
    "SAT_NAME": "satellite sat satellitename satelita nazwasatelity",
    "BAND_RX": "rxband pasmorx pasmoodbioru",
    "FREQ_RX": "rxfreq rxfrequency frequencyrx czestotliwoscrx czestotliwoscodbioru",
    "MODE_RX": "rxmode emisjarx emisjaodbioru",
    "QSL_RCVD": "qslreceived qslr qslin qslotrzymana qslodebrana kartaotrzymana",
    "QSL_SENT": "qsls qslout qslwyslana kartawyslana",
    "LOTW_QSL_RCVD": "lotwrcvd lotwreceived lotwconfirmed lotwr lotwpotwierdzona",
    "EQSL_QSL_RCVD": "eqslrcvd eqslreceived eqslconfirmed eqslr eqslotrzymana",
    "QSO_COMPLETE": "complete completed ukonczona",
}
_IDLE = r"\b(?:utc?|gmt|[kmg]hz|qso|lacznosci|nasluchu|local|lokalny|lokalna|lt|cest|cet)\b"
_LOCAL = r"(?i)\b(?:local|lokaln\w+|lt|cest|cet)\b|(?:utc|gmt) ?[+-] ?0?[1-9]"
_UNITS = {"utc": "TIME_ON", "gmt": "TIME_ON", "mhz": "FREQ", "khz": "FREQ"}
_NEEDED = {
    "call": ("CALL",),
    "date": ("QSO_DATE",),
    "time": ("TIME_ON", "TIME_OFF"),
    "band": ("BAND", "FREQ"),
    "mode": ("MODE", "SUBMODE"),
}


class _Meaning(NamedTuple):
    rank: int  # 0 for the surest heading of the field
    field: str


class _Column(NamedTuple):
    """Sorted, the better column for a field comes first."""

    local_time: bool
    meaning: _Meaning
    place: int


def _known_headings() -> dict[str, _Meaning]:
    meanings = {}
    for field, headings in _HEADINGS.items():
        for rank, heading in enumerate(headings.split()):
            meanings[heading] = _Meaning(rank, field)
    return meanings


_MEANINGS = _known_headings()


def places_in(row: Sequence[str]) -> Places:
    """Where the fields are, if this row holds the headings."""
    places: Places = {}
    for column in sorted(_known_columns(row)):
        field = column.meaning.field
        # Two columns headed just "RST" come in a logbook's order: sent, then received.
        if field == "REPORT" and field in places:
            places.setdefault("RST_SENT", places.pop(field))
        places.setdefault(field, column.place)
    # Alone, "Korespondent" is the station worked; beside a call it is whom a listener heard that one work.
    for vague, exact in (("CORRESPONDENT", "CALL"), ("REPORT", "RST_RCVD"), ("TIME_ON", "QSO_DATE")):
        if vague in places:
            places.setdefault(exact, places[vague])
    if places.get("CORRESPONDENT") == places.get("CALL"):
        places.pop("CORRESPONDENT", None)
    places.pop("REPORT", None)
    return places


def _known_columns(row: Sequence[str]) -> list[_Column]:
    columns = []
    for place, cell in enumerate(row):
        if not cell:
            continue
        heading = cell[:80]
        meaning = _meaning(heading)
        if meaning:
            columns.append(_Column(is_local(heading), meaning, place))
    return columns


def are_headings(places: Places) -> bool:
    """Whether at least three columns hold something that a QSO needs."""
    columns: set[int] = set()
    for fields in _NEEDED.values():
        columns.update(places[field] for field in fields if field in places)
    return len(columns) >= 3


def check_headings(row: Sequence[str], places: Places) -> None:
    for essential, fields in _NEEDED.items():
        if places.keys().isdisjoint(fields):
            raise Refusal(f"logs.no_{essential}_column")
    heading = row[places.get("TIME_ON", places.get("TIME_OFF", 0))]
    if is_local(heading[:80]):
        raise Refusal("logs.local_time", heading=shorten(heading))


def order_named(heading: str) -> Order | None:
    """The order of a date's parts, from a heading such as "Date (MM/DD/YYYY)"."""
    letters = re.sub(r"[^a-z]", "", heading[:80].lower()).replace("r", "y")  # Polish writes the year RRRR
    named: dict[str, Order] = {"ddmmyy": "dmy", "mmddyy": "mdy", "yymmdd": "ymd"}
    for spelt, order in named.items():
        if spelt in letters:
            return order
    return None


def is_local(heading: str) -> bool:
    return re.search(_LOCAL, heading) is not None


def _meaning(heading: str) -> _Meaning | None:
    words = unicodedata.normalize("NFKD", heading.lower().replace("ł", "l").replace("_", " "))
    words = words.encode("ascii", "ignore").decode()
    # "RST (sent)" needs its brackets, and "Date (DD.MM.YYYY)" must lose them.
    for text in (words, re.sub(r"[(\[].*|\b(?:dd|mm|yy|rr|hh|gg).*", "", words)):
        key = re.sub(f"{_IDLE}|[^a-z]", "", text)
        if key not in _MEANINGS:
            key = key.removeprefix("qso").removesuffix("utc")
        if key in _MEANINGS:
            meaning = _MEANINGS[key]
            # 10 is another band in megahertz than in metres.
            if meaning.field == "BAND" and "hz" in words:
                return meaning._replace(field="FREQ")
            return meaning
    field = field_named(heading.strip().replace(" ", "_"))
    if not field:
        field = _UNITS.get(re.sub("[^a-z]", "", words))
    if not field:
        return None
    return _Meaning(0, field)
