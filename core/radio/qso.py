"""One contact, and what makes two records the same contact."""

from collections.abc import Iterable
from typing import NamedTuple

from core.radio.callsigns import base_call
from core.radio.extras import pack, unpack
from core.radio.modes import adif_mode, mode_class

HOUR = 3600
DAY = 86_400  # seconds, in which a QSO's time is kept

# The fields in which one QSO may have several references.
_LISTS = frozenset(("POTA_REF", "SOTA_REF", "WWFF_REF", "SIG_INFO", "MY_POTA_REF", "MY_WWFF_REF", "MY_SIG_INFO"))

# The base call, band, mode class and minute. A plain tuple, because one is made for every QSO and is only compared.
QsoKey = tuple[str, str, str, int]


class Qso(NamedTuple):
    """A contact as one side logged it. A field that the log doesn't give is empty."""

    call: str  # the other station, in capitals, with its strokes
    time: int  # the start, in seconds since 1970 UTC
    band: str  # ADIF's name, in lower case
    mode: str  # the most exact name known, in capitals: FT4 rather than MFSK, but SSB for USB and LSB
    own_call: str = ""
    rst_rcvd: str = ""
    rst_sent: str = ""
    exchange_rcvd: str = ""
    exchange_sent: str = ""
    freq: str = ""  # MHz
    qth: str = ""
    county: str = ""
    comment: str = ""
    notes: str = ""
    propagation: str = ""  # ADIF's PROP_MODE, in capitals
    contest: str = ""
    correspondent: str = ""  # in a listener's log: whom the heard station was working
    extras: str = ""  # the other standard ADIF fields; core.radio.adif_fields reads and sets them

    @property
    def key(self) -> QsoKey:
        """The same station, band, mode class and minute is one QSO."""
        return base_call(self.call), self.band, mode_class(self.mode), self.time // 60

    def corrected_by(self, later: "Qso") -> "Qso":
        """Take every field that the later record fills in, unless it only says the same less exactly."""
        merged = Qso._make(new or old for old, new in zip(self, later, strict=True))
        if self.extras and self.extras != merged.extras:
            fields = unpack(self.extras)
            for name, value in unpack(later.extras).items():
                if not _is_coarser(name, value, fields.get(name, "")):
                    fields[name] = value
            merged = merged._replace(extras=pack(fields))
        # A log without seconds has left them empty, not set them to zero.
        if later.time % 60 == 0:
            merged = merged._replace(time=self.time)
        if merged.mode != self.mode and later.mode in (mode_class(self.mode), adif_mode(self.mode)):
            merged = merged._replace(mode=self.mode)
        if merged.freq != self.freq and self.freq.startswith(later.freq) and "." in self.freq:
            merged = merged._replace(freq=self.freq)
        if merged.county != self.county and later.county in self.county.split(":"):
            merged = merged._replace(county=self.county)
        return merged

    def joined_with(self, other: "Qso") -> "Qso":
        """For two records of one QSO in one log, as for each of two parks or counties. Neither takes anything back."""
        joined = self.corrected_by(other)
        if self.county and other.county:
            joined = joined._replace(county=_both_lists(self.county, other.county, ":"))
        if self.extras and other.extras:
            ours = unpack(self.extras)
            theirs = unpack(other.extras)
            lists = {name: _both_lists(ours[name], theirs[name], ",") for name in _LISTS & ours.keys() & theirs.keys()}
            joined = joined._replace(extras=pack(unpack(joined.extras) | lists))
        if other.call == base_call(self.call):
            joined = joined._replace(call=self.call)
        return joined


def _is_coarser(name: str, new: str, old: str) -> bool:
    if name in ("LOTW_QSL_RCVD", "EQSL_QSL_RCVD"):
        return old in ("Y", "V") and new not in ("Y", "V")  # a logger's N means that it hasn't heard yet
    if name in _LISTS:
        return new in old.split(",")
    return name.endswith("GRIDSQUARE") and old.startswith(new)


def _both_lists(first: str, second: str, separator: str) -> str:
    return separator.join(dict.fromkeys([*first.split(separator), *second.split(separator)]))


def merge(qsos: Iterable[Qso]) -> dict[QsoKey, Qso]:
    """Fold a log's records, oldest first, into one per contact."""
    merged: dict[QsoKey, Qso] = {}
    for qso in qsos:
        key = qso.key
        if key in merged:
            merged[key] = merged[key].joined_with(qso)
        else:
            merged[key] = qso
    return merged
