"""The rest of a QSO: reports, exchanges, places and remarks. Only the QSOs that are kept get this far."""

from collections.abc import Iterator
from itertools import repeat

from core.logs import values
from core.logs.batch import TEXTS, Batch, Memo
from core.logs.columns import FrequencyReader
from core.logs.essentials import Essentials
from core.logs.exact import with_exact_values
from core.logs.extra_fields import ExtrasMaker
from core.radio.callsigns import is_listener
from core.radio.qso import Qso

# A card tells the QSO from the sender's side.
_INBOX_TEXTS = TEXTS | {
    "rst_rcvd": TEXTS["rst_sent"],
    "rst_sent": TEXTS["rst_rcvd"],
    "exchange_rcvd": TEXTS["exchange_sent"],
    "exchange_sent": TEXTS["exchange_rcvd"],
    "comment": (*TEXTS["comment"], "QSLMSG"),
}


class QsoMaker:
    def __init__(self) -> None:
        self._extras = ExtrasMaker()
        self._plain = Memo(values.plain)
        self._frequencies = FrequencyReader()
        self._satellites = Memo(values.by_satellite)
        self._remarks = Memo(values.correspondent_in)
        self._meanings = {
            "propagation": Memo(values.propagation),
            "contest": Memo(values.contest),
            "correspondent": Memo(lambda text: values.any_call(values.plain(text))),
        }

    def qsos(self, batch: Batch, found: Essentials) -> Iterator[Qso]:
        batch = _with_county_lines(with_exact_values(batch))
        sources = TEXTS
        if batch.origin.inbox:
            sources = _INBOX_TEXTS
        texts = {name: batch.first(fields, self._meanings.get(name, self._plain)) for name, fields in sources.items()}
        texts["freq"] = self._frequencies.over(batch.column("FREQ"))
        if "SAT_NAME" in batch.places:
            implied = batch.first(["SAT_NAME"], self._satellites)
            texts["propagation"] = [given or sat for given, sat in zip(texts["propagation"], implied, strict=True)]
        if "PGA" in batch.places or "SIG" in batch.places:
            counties = map(_county, texts["county"], batch.column("PGA"), batch.column("SIG"), batch.column("SIG_INFO"))
            texts["county"] = list(counties)
        if "SWL" in batch.places or any(map(is_listener, set(found.own_calls))):
            texts["correspondent"] = self._correspondents(batch, found, texts["correspondent"])
        texts["extras"] = self._extras.extras(batch, texts["freq"])
        details = [texts[name] for name in Qso._fields[len(found) :]]
        rows = zip(*found, *details, strict=True)
        # What Qso._make does, without a Python call for each.
        return map(tuple.__new__, repeat(Qso), rows)

    def _correspondents(self, batch: Batch, found: Essentials, given: list[str]) -> list[str]:
        remarked = batch.first(("QSLMSG", *TEXTS["comment"], *TEXTS["notes"]), self._remarks)
        return list(map(_correspondent, given, remarked, batch.column("SWL"), found.own_calls))


def _correspondent(given: str, in_remark: str, swl_mark: str, own_call: str) -> str:
    """A call in a remark is the correspondent only in a listener's record."""
    if given:
        return given
    if in_remark and (values.is_yes(swl_mark) or is_listener(own_call)):
        return in_remark
    return ""


def _with_county_lines(batch: Batch) -> Batch:
    """CNTY has room for one county, so ADIF lists a county line's in USACA_COUNTIES. A Qso has them as its county."""
    counties = batch.column("USACA_COUNTIES")
    if ":" not in "".join(counties):
        return batch
    columns = {"CNTY": batch.column("CNTY"), "USACA_COUNTIES": counties}
    for row, (county, listed) in enumerate(zip(columns["CNTY"], counties, strict=True)):
        if ":" in listed and county.upper() in ("", listed.upper(), *listed.upper().split(":")):
            columns["CNTY"][row] = listed
            counties[row] = ""
    return batch.with_columns(columns)


def _county(county: str, pga: str, programme: str, reference: str) -> str:
    """ADIF has no field for a Polish commune's square, so it comes in a program's own field or in SIG_INFO."""
    square = pga.strip()
    if not square and programme.upper() == "PGA":
        square = reference
    if square in county:
        return county
    return values.plain(f"{county} {square}")
