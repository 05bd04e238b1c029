"""Reading ADI a tag at a time, however it was written."""

import re

from core.logs.adi.tags import HEADER_ENDS, Fields, Scan, Scanner, Trust
from core.logs.batch import OWN_CALLS, WORDS, Batch, Origin, Record, batch_of
from core.logs.limits import MAX_FILES, OverLimit
from core.logs.text import Decoder
from core.logs.values import own_call

# How eQSL, Club Log and xlog say whose log it is.
_WHOSE = rb"(?im)(?:Received eQSLs for|eQSL\.cc\s+For|Log export of|^Callsign:) +(\S+)"
_INBOX = rb"(?i)Received eQSLs for|DownloadInBox"


class CarefulReader:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._headers = 0  # in a row, with no record between them
        self.decoder = Decoder(data)
        self._scanner = Scanner(data, self.decoder)
        self._reread = 0  # bytes
        self.origin = Origin()
        self.counts_bytes = False  # as the latest value that could tell did

    def read(self, at: int, most: int) -> tuple[Batch, int]:
        """About so many records, and where they end. The header of somebody else's log ends them early."""
        records: list[Record] = []
        origin = self.origin
        while at < len(self._data) and len(records) < most and self.origin == origin:
            fields, closer, end, *_ = self._best_scan(at)
            named = dict(fields)
            if closer not in HEADER_ENDS:
                if closer or named.keys() - OWN_CALLS:
                    records += _records(fields)
                    self._headers = 0
            else:
                # The log before this header may have lost its last <EOR>.
                if "CALL" in named and "QSO_DATE" in named:
                    records += _records(fields)
                    named = {}
                self._take_header(self._data[max(at, end - 10_000) : end], named)
            at = end
        return batch_of(records, origin), at

    def _take_header(self, text: bytes, fields: Record) -> None:
        self._headers += 1
        if self._headers > MAX_FILES:
            raise OverLimit("logs.too_tangled")
        calls = [fields.get(field, "") for field in OWN_CALLS]
        calls += [call.decode("latin-1") for call in re.findall(_WHOSE, text)]
        self.origin = Origin(next(filter(None, map(own_call, calls)), ""), inbox=bool(re.search(_INBOX, text)))

    def _best_scan(self, at: int) -> Scan:
        """Where lengths can be taken in several ways, the right one makes a whole QSO of the record."""
        scan = self._scanner.scan(at, "bytes")
        if scan.closer is None:
            raise OverLimit("logs.too_tangled")
        # Second thoughts may cost about as much again as reading, and no more.
        if scan.doubtful and self._reread < 2 * at + 100_000:
            other = self._scan_again(at, "characters")
            if not _is_whole(other) and not _is_whole(scan):
                other = self._scan_again(at, "tags")
            if _is_whole(other) and (other.end > scan.end or not _is_whole(scan)):
                scan = other
        if scan.counts_bytes is not None:
            self.counts_bytes = scan.counts_bytes
        return scan

    def _scan_again(self, at: int, trust: Trust) -> Scan:
        scan = self._scanner.scan(at, trust)
        self._reread += scan.end - at
        return scan


def _is_whole(scan: Scan) -> bool:
    """Whether it has what a QSO needs, and none of that twice."""
    words = [field for field, value in scan.fields if value and field in WORDS]
    needed = (("CALL",), ("QSO_DATE",), ("TIME_ON", "TIME_OFF"), ("BAND", "FREQ"), ("MODE",))
    once = len(words) == len(set(words))
    return scan.closer == "EOR" and once and all(any(field in words for field in either) for either in needed)


def _records(fields: Fields) -> list[Record]:
    """Usually one. Of a repeated field the first value counts, but a second call and time mean a lost <EOR>."""
    filled = [pair for pair in fields if pair[1]]
    whole = dict(reversed(filled))
    if len(whole) == len(filled):
        return [whole]
    differing = {field for field, value in filled if value != whole[field]}
    names = [field for field, _ in filled]
    if sum(names.count(field) > 1 for field in ("CALL", "QSO_DATE", "TIME_ON")) < 2 or not differing & WORDS:
        return [whole]
    records: list[Record] = [{}]
    for field, value in filled:
        if field in records[-1] and (field in WORDS or {"CALL", "QSO_DATE"} <= records[-1].keys()):
            records.append({})
        records[-1].setdefault(field, value)
    return records
