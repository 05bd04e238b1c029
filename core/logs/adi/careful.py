"""Reading ADI a tag at a time, however it was written."""

import re
from typing import NamedTuple

from core.logs.adi.lengths import FAR, TAG, end_beyond_tag, value_in
from core.logs.batch import OWN_CALLS, WORDS, Batch, Memo, Origin, Record, batch_of, field_named
from core.logs.limits import MAX_FILES, MAX_TAGS, OverLimit
from core.logs.text import Decoder
from core.logs.values import own_call

Fields = list[tuple[str, str]]

_HEADER_ENDS = ("EOH", "EH")
# How eQSL, Club Log and xlog say whose log it is.
_WHOSE = rb"(?im)(?:Received eQSLs for|eQSL\.cc\s+For|Log export of|^Callsign:) +(\S+)"
_INBOX = rb"(?i)Received eQSLs for|DownloadInBox"


class Tag(NamedTuple):
    name: str
    field: str | None
    length: int | None


class CarefulReader:
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._tags = Memo(parse_tag)
        self._headers = 0  # in a row, with no record between them
        self.decoder = Decoder(data)
        self.origin = Origin()
        self.counts_bytes = False  # as the latest value that could tell did

    def read(self, at: int, most: int) -> tuple[Batch, int]:
        """About so many records, and where they end. The header of somebody else's log ends them early."""
        records: list[Record] = []
        origin = self.origin
        while at < len(self._data) and len(records) < most and self.origin == origin:
            fields, closer, end = self._fields(at)
            named = dict(fields)
            if closer not in _HEADER_ENDS:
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

    def _fields(self, at: int) -> tuple[Fields, str, int]:
        """The wanted fields up to the tag that closes a record or a header, its name, and its end."""
        data, fields, empty = self._data, Fields(), True
        found = TAG.search(data, at)
        for _ in range(MAX_TAGS):
            if not found:
                return fields, "", len(data)
            name, field, length = self._tags[found[1]]
            start = found.end()
            if name in _HEADER_ENDS or (name == "EOR" and not empty):
                return fields, name, start
            empty = empty and length is None and not field
            found = TAG.search(data, start)
            raw = data[start : min(found.start(), start + FAR) if found else start + FAR]
            if length and found and field not in WORDS and (len(raw) < length or not raw.isascii()):
                if end := end_beyond_tag(data, start, found.start(), length):
                    raw, found = data[start:end], TAG.search(data, end)
                self._note_unit(raw, length)
            # Half a call, where the file breaks off, would pass for another station.
            if field and (found or len(raw) >= (length or 0)):
                fields.append((field, value_in(raw, FAR if length is None else length, self.decoder)))
        raise OverLimit("logs.too_tangled")

    def _note_unit(self, raw: bytes, length: int) -> None:
        if not raw.isascii():
            self.counts_bytes = len(raw.rstrip()) == length


def parse_tag(text: bytes) -> Tag:
    """From what stands between the angle brackets."""
    name, length, *_ = (part.strip() for part in (*text.decode("latin-1").upper().split(":"), ""))
    return Tag(name, field_named(name), int(length) if length.isascii() and length.isdigit() else None)


def _records(fields: Fields) -> list[Record]:
    """Usually one. Of a repeated field the first value counts, but a second call and time mean a lost <EOR>."""
    filled = [pair for pair in fields if pair[1]]
    whole = dict(reversed(filled))
    if len(whole) == len(filled):
        return [whole]
    differing = {field for field, value in filled if value != whole[field]}
    names = [field for field, _ in filled]
    if names.count("CALL") < 2 or names.count("QSO_DATE") < 2 or not differing & WORDS:
        return [whole]
    records: list[Record] = [{}]
    for field, value in filled:
        if field in records[-1] and (field in WORDS or {"CALL", "QSO_DATE"} <= records[-1].keys()):
            records.append({})
        records[-1].setdefault(field, value)
    return records
