"""ADX, the XML form of ADIF. It is parsed a few records at a time, so that damage in one costs no other."""

import re
from collections.abc import Iterator
from html import unescape
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring

from compat.format_2.frozen.logs.batch import Batch, Memo, Origin, Record, batch_of, field_named, in_runs
from compat.format_2.frozen.logs.limits import OverLimit, check_marks, check_records
from compat.format_2.frozen.logs.text import Decoder
from compat.format_2.frozen.refusal import Refusal

_LONGEST_RECORD = 50_000
# A comment or a CDATA section is matched only to be stepped over.
_MARKS = re.compile(rb"(?is)<(?:(?P<start>RECORD[\s>])|(?P<end>/RECORDS)|!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z))")
_WHOLE_FIELD = re.compile(r"<(\w{1,80})>([^<]*+)</")

_Pairs = list[tuple[str, str]]  # the name and the value of each field of a record


def read_adx(data: bytes) -> Iterator[Batch | Refusal]:
    if b"<!ENTITY" in data:
        raise OverLimit("logs.xml_entities")
    check_records(data.count(b"<RECORD>"))
    check_marks(data, b"<record>")
    # A file that was saved again no longer matches the encoding that it declares.
    decoder = Decoder(data)
    fields = Memo(field_named)
    for texts in in_runs(map(decoder.lines, _record_texts(data)), 100):
        yield batch_of([_record(pairs, fields) for pairs in _parse(texts)], Origin())
    if b"</ADX" not in data[-10_000:].upper():
        yield Refusal("logs.cut_short")


def _record_texts(data: bytes) -> Iterator[bytes]:
    start = None
    for mark in _MARKS.finditer(data):
        if not mark.lastgroup:
            continue
        if start is not None:
            yield _record_text(data, start, mark.start())
        if mark.lastgroup == "start":
            start = mark.start()
        else:
            start = None
    if start is not None:
        yield _record_text(data, start, len(data))


def _record_text(data: bytes, start: int, end: int) -> bytes:
    if end - start > _LONGEST_RECORD:
        raise OverLimit("logs.too_tangled")
    return data[start:end]


def _parse(texts: list[str]) -> list[_Pairs]:
    """Each record's names and values. From one that is not well formed, those fields that are whole."""
    try:
        records = fromstring(f"<RECORDS>{''.join(texts)}</RECORDS>", forbid_dtd=True)
    except (ParseError, ValueError):
        if len(texts) == 1:
            return [_whole_fields(texts[0])]
        one_by_one = []
        for text in texts:
            one_by_one += _parse([text])
        return one_by_one
    return [_fields(record) for record in records if record.tag.upper() == "RECORD"]


def _whole_fields(text: str) -> _Pairs:
    return [(name, unescape(value)) for name, value in _WHOLE_FIELD.findall(text)]


def _fields(record: Element) -> _Pairs:
    return [(_name(field), field.text or "") for field in record]


def _name(field: Element) -> str:
    own_name = field.get("FIELDNAME")
    if own_name:
        return f"APP_{own_name}"
    return field.tag


def _record(pairs: _Pairs, fields: Memo[str, str | None]) -> Record:
    record: Record = {}
    for name, value in pairs:
        field = fields[name]
        if field and value.strip():
            record.setdefault(field, value.strip())
    return record
