"""ADX, the XML form of ADIF. It is parsed a few records at a time, so that damage in one costs no other."""

import re
from collections.abc import Iterable, Iterator
from html import unescape
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring

from core.logs.batch import Batch, Memo, Origin, Record, batch_of, field_named, in_runs
from core.logs.limits import OverLimit, check_marks, check_records
from core.logs.text import Decoder
from core.refusal import Refusal

_LONGEST_RECORD = 50_000
# A comment or a quotation is matched only to be stepped over.
_MARKS = re.compile(rb"(?is)<(?:(RECORD[\s>])|(/RECORDS)|!--.*?(?:-->|\Z)|!\[CDATA\[.*?(?:\]\]>|\Z))")
_WHOLE_FIELD = re.compile(r"<(\w{1,80})>([^<]*+)</")


def read_adx(data: bytes) -> Iterator[Batch | Refusal]:
    if b"<!ENTITY" in data:
        raise OverLimit("logs.xml_entities")
    check_records(data.count(b"<RECORD>"))
    check_marks(data, b"<record>")
    # A file that was saved again no longer matches the encoding that it declares.
    decoder, fields = Decoder(data), Memo(field_named)
    for texts in in_runs(map(decoder.lines, _record_texts(data)), 100):
        yield batch_of([_record(pairs, fields) for pairs in _parse(texts)], Origin())
    if b"</ADX" not in data[-10_000:].upper():
        yield Refusal("logs.cut_short")


def _record_texts(data: bytes) -> Iterator[bytes]:
    start = None
    for mark in _MARKS.finditer(data):
        if mark.lastindex:
            if start is not None:
                yield _record_text(data, start, mark.start())
            start = mark.start() if mark[1] else None
    if start is not None:
        yield _record_text(data, start, len(data))


def _record_text(data: bytes, start: int, end: int) -> bytes:
    if end - start > _LONGEST_RECORD:
        raise OverLimit("logs.too_tangled")
    return data[start:end]


def _parse(texts: list[str]) -> list[list[tuple[str, str]]]:
    """Each record's names and values. From one that is not well formed, those fields that are whole."""
    try:
        records = fromstring(f"<RECORDS>{''.join(texts)}</RECORDS>", forbid_dtd=True)
    except (ParseError, ValueError):
        if len(texts) > 1:
            return [record for text in texts for record in _parse([text])]
        return [[(name, unescape(value)) for name, value in _WHOLE_FIELD.findall(texts[0])]]
    return [
        [(_name(field), field.text or "") for field in record] for record in records if record.tag.upper() == "RECORD"
    ]


def _name(field: Element) -> str:
    own_name = field.get("FIELDNAME")
    return f"APP_{own_name}" if own_name else field.tag


def _record(pairs: Iterable[tuple[str, str]], fields: Memo[str, str | None]) -> Record:
    record: Record = {}
    for name, value in pairs:
        if (field := fields[name]) and value.strip():
            record.setdefault(field, value.strip())
    return record
