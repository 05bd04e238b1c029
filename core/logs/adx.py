"""ADX, the XML form of ADIF."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import ParseError

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import XMLParser

from core.logs.batch import Batch, Memo, Origin, Record, batch_of, field_named
from core.logs.limits import MAX_TAGS, MAX_VALUE, MIB, OverLimit, check_marks
from core.logs.text import Decoder
from core.refusal import Refusal

# Loggers forget to escape these, and XML allows no control characters.
_BARE_AMPERSAND = re.compile(r"(<!\[CDATA\[[^<]{0,2000}?\]\]>)|&(?!#?\w{1,12};)")
_CONTROLS = bytes(set(range(32)) - set(b"\t\r\n"))


class _Records:
    """The parser's target: keeps the wanted fields of each record, and builds no tree."""

    def __init__(self) -> None:
        self.finished: list[Record] = []
        self.events = 0
        self._record: Record | None = None
        self._text = ""
        self._field: str | None = None
        self._tags = 0
        self._names = Memo[str, str](lambda tag: tag.rpartition("}")[2].upper())
        self._fields = Memo(field_named)

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        self.events += 1
        self._tags += 1
        name = self._names[tag]
        if self._tags > MAX_TAGS or (name == "RECORD" and self._record is not None):
            raise OverLimit("logs.too_tangled")
        if name == "RECORD":
            self._record, self._tags = {}, 0
        elif name in ("APP", "USERDEF"):
            name = f"APP_{attributes.get('FIELDNAME', '')}"
        self._field, self._text = self._fields[name], ""

    def data(self, text: str) -> None:
        if self._field and len(self._text) < MAX_VALUE:
            self._text += text

    def end(self, tag: str) -> None:
        if self._record is not None and self._names[tag] == "RECORD":
            self.finished.append(self._record)
            self._record = None
        elif self._record is not None and self._field and self._text.strip():
            self._record.setdefault(self._field, self._text.strip())
        self._field = None

    def take(self) -> Batch:
        batch, self.finished = batch_of(self.finished, Origin()), []
        return batch


def read_adx(data: bytes) -> Iterator[Batch | Refusal]:
    check_marks(data, b"<RECORD>", b"<record>")
    records, any_read = _Records(), False
    parser = XMLParser(target=records)
    try:
        for text in _blocks(data):
            events = records.events
            parser.feed(text)
            # The parser would hold an endless tag or comment whole, and scan it again with every block.
            if len(text) > MIB // 8 and records.events == events:
                raise OverLimit("logs.too_tangled")
            any_read = any_read or bool(records.finished)
            yield records.take()
        parser.close()
    except DefusedXmlException as error:
        raise OverLimit("logs.xml_entities") from error
    except ParseError as error:
        line = error.position[0]
        if not any_read and not records.finished:
            raise Refusal("logs.damaged_xml", line=line) from error
        yield Refusal("logs.cut_short", line=line)
    yield records.take()


def _blocks(data: bytes) -> Iterator[str]:
    """The text, decoded here because files that were saved again no longer match the encoding that they declare."""
    decoder = Decoder(data)
    at, end = data.find(b"<"), data.rfind(b">") + 1
    while at < end:
        cut = data.find(b"</", at + MIB, at + 2 * MIB)
        stop = min(cut if cut > 0 else at + 2 * MIB, end)
        text = decoder.lines(data[at:stop].translate(None, _CONTROLS))
        yield _BARE_AMPERSAND.sub(lambda found: found[1] or "&amp;", text) if "&" in text else text
        at = stop
