"""Reading ADI a tag at a time, however it was written."""

import re

from compat.format_2.frozen.logs.adi.tags import HEADER_ENDS, Fields, Scan, Scanner, Trust
from compat.format_2.frozen.logs.batch import OWN_CALLS, WORDS, Batch, Origin, Record, batch_of
from compat.format_2.frozen.logs.limits import MAX_FILES, OverLimit
from compat.format_2.frozen.logs.text import Decoder
from compat.format_2.frozen.logs.values import own_call

# How eQSL, Club Log and xlog say whose log it is.
_WHOSE = rb"(?im)(?:Received eQSLs for|eQSL\.cc\s+For|Log export of|^Callsign:) +(\S+)"
_INBOX = rb"(?i)Received eQSLs for|DownloadInBox"
_SERVICES = {"LOTW": rb"(?i)<PROGRAMID:4>LoTW", "EQSL": rb"(?i)<PROGRAMID:[0-9]+>eQSL\.cc|Received eQSLs for"}
# A QSO needs one field of each group.
_NEEDED = (("CALL",), ("QSO_DATE",), ("TIME_ON", "TIME_OFF"), ("BAND", "FREQ"), ("MODE",))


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
            scan = self._best_scan(at)
            named = dict(scan.fields)
            if scan.closer in HEADER_ENDS:
                # The log before this header may have lost its last <EOR>.
                if "CALL" in named and "QSO_DATE" in named:
                    records += _records(scan.fields)
                    named = {}
                self._take_header(self._data[max(at, scan.end - 10_000) : scan.end], named)
            elif scan.closer or named.keys() - OWN_CALLS:
                records += _records(scan.fields)
                self._headers = 0
            at = scan.end
        return batch_of(records, origin), at

    def _take_header(self, text: bytes, fields: Record) -> None:
        self._headers += 1
        if self._headers > MAX_FILES:
            raise OverLimit("logs.too_tangled")
        calls = [fields.get(field, "") for field in OWN_CALLS]
        calls += [call.decode("latin-1") for call in re.findall(_WHOSE, text)]
        usable = filter(None, map(own_call, calls))
        services = (service for service, mark in _SERVICES.items() if re.search(mark, text))
        self.origin = Origin(next(usable, ""), inbox=bool(re.search(_INBOX, text)), service=next(services, ""))

    def _best_scan(self, at: int) -> Scan:
        """Where lengths can be taken in several ways, the right one makes a whole QSO of the record."""
        scan = self._scanner.scan(at, "bytes")
        if scan.closer is None:
            raise OverLimit("logs.too_tangled")
        # Scanning again may take about as long as the reading so far, and no longer.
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
    filled = [field for field, value in scan.fields if value and field in WORDS]
    distinct = set(filled)
    if scan.closer != "EOR" or len(distinct) < len(filled):
        return False
    return all(distinct.intersection(group) for group in _NEEDED)


def _records(fields: Fields) -> list[Record]:
    """Usually one. Of a repeated field the first value counts, but a second call and time mean a lost <EOR>."""
    filled = [(field, value) for field, value in fields if value]
    record = dict(reversed(filled))
    if len(record) < len(filled) and _holds_several_qsos(filled, record):
        return _split_qsos(filled)
    return [record]


def _holds_several_qsos(fields: Fields, first_values: Record) -> bool:
    names = [field for field, _ in fields]
    repeated = [field for field in ("CALL", "QSO_DATE", "TIME_ON") if names.count(field) > 1]
    differing = {field for field, value in fields if value != first_values[field]}
    return len(repeated) >= 2 and bool(differing & WORDS)


def _split_qsos(fields: Fields) -> list[Record]:
    record: Record = {}
    records = [record]
    for field, value in fields:
        if field in record and (field in WORDS or ("CALL" in record and "QSO_DATE" in record)):
            record = {}
            records.append(record)
        record.setdefault(field, value)
    return records
