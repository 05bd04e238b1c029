"""One contact, and what makes two records the same contact."""

from typing import NamedTuple

from compat.format_2.frozen.radio.callsigns import base_call
from compat.format_2.frozen.radio.extras import pack, unpack
from compat.format_2.frozen.radio.modes import mode_class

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
        """Take every field that the later record fills in."""
        merged = Qso._make(new or old for old, new in zip(self, later, strict=True))
        if self.extras and self.extras != merged.extras:
            merged = merged._replace(extras=pack(unpack(self.extras) | unpack(later.extras)))
        # A log without seconds has left them empty, not set them to zero.
        if later.time % 60 == 0:
            return merged._replace(time=self.time)
        return merged
