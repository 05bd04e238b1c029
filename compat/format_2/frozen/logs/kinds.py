"""What a file is, going by its content."""

import re
from typing import Literal

from compat.format_2.frozen.refusal import Refusal

Format = Literal["adi", "adx", "cabrillo", "edi", "table"]

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
GZIP = b"\x1f\x8b"
OLD_OFFICE = b"\xd0\xcf\x11\xe0"

_HEAD = 1 << 16
# What people send by mistake, by how it starts.
_NO_LOGS = {
    "pdf": rb"\s*%PDF-",
    "picture": rb"\xff\xd8\xff|\x89PNG|GIF8[79]a|II\*\0|MM\0\*|BM....\0\0\0\0|RIFF....WEBP|....ftyp(?:hei|mif|avi)",
    "recording": rb"ID3[\0-\4]|OggS|fLaC|RIFF....(?:WAVE|AVI )|....ftyp|\x1aE\xdf\xa3",
    "document": rb"\{\\rtf",
    "database": rb"SQLite format 3|....Standard (?:Jet|ACE) DB",
    "other_archive": rb"Rar!|7z\xbc\xaf|BZh[1-9]1AY|\xfd7zXZ|\x28\xb5\x2f\xfd|.{257}ustar[\0 ]",
}
_ADI_FIELD = rb"(?i)<(?:call|qso_date|time_on|band|mode):[0-9]"
_ADI_MARK = rb"(?i)<(?:eo[hr]>|adif_ver:)"
_CABRILLO = rb"(?im)(?:^|\r)[ \t]{0,9}(?:START-OF-LOG:|QSO:[ \t]{1,9}[0-9])"
_EDI = rb'(?im)(?:^|\r)[ \t"]{0,9}\[(?:REG[1I]TEST|QSORecords);'
# Texts that are about QSOs, but can't be scored as they stand.
_NOT_YET_LOGS = {
    # Its keywords, or a band and a mode on a line of their own. Most of its times are left to be filled in.
    "fast_log_entry": rb"(?im)^[ \t]{0,9}(?:my(?:call|grid|sota|wwff|pota) +[\w/-]+|date +[0-9]{2,4}[-/.][0-9/.-]+"
    rb"|[0-9]{1,3}c?m +(?:cw|ssb|fm))[ \t]{0,99}(?:#|\r|$)",
    # ALL.TXT of WSJT-X and JTDX.
    "decodes": rb"(?m)^[0-9]{6,8}_[0-9]{6} {1,9}[0-9.-]+ ",
}


def refuse_other_kinds(data: bytes) -> None:
    for kind, start in _NO_LOGS.items():
        if re.match(start, data[:1024], re.DOTALL):
            raise Refusal(f"logs.{kind}")


def refuse_other_texts(data: bytes) -> None:
    for kind, mark in _NOT_YET_LOGS.items():
        if re.search(mark, data[:_HEAD]):
            raise Refusal(f"logs.{kind}")


def format_of(data: bytes) -> Format:
    """The format of a text. A remark in one format may quote another, so what comes first decides."""
    if not re.search(rb"[^\s\0\x1a]", data):
        raise Refusal("logs.empty")
    head = data[:_HEAD]
    field = re.search(_ADI_FIELD, data)
    before = head
    if field:
        before = head[: field.start()]
    if before.lstrip().startswith(b"<") and re.search(rb"(?i)<ADX[\s>]|<!ENTITY", before):
        return "adx"
    if re.search(_EDI, before):
        return "edi"
    if re.search(_CABRILLO, before):
        return "cabrillo"
    if field:
        if _has_headings(before):
            return "table"
        return "adi"
    if re.search(rb"(?i)<(?:!doctype html|html|head|body|table|script)[\s>]", head) and not _has_headings(head):
        raise Refusal("logs.web_page")
    if re.search(_ADI_MARK, head) and not _has_headings(head):
        return "adi"
    control_characters = re.findall(rb"[\0-\x08\x0e-\x19]", head.rstrip(b"\0"))
    if len(control_characters) > 2 + len(head) // 50:
        raise Refusal("logs.binary")
    return "table"


def _has_headings(text: bytes) -> bool:
    # Without three delimiters on a line, the table reader needn't even be imported.
    if not re.search(rb"(?:[;,\t|][^;,\t|\n]*+){3}", text):
        return False
    from compat.format_2.frozen.logs.tables.delimited import find_table

    return find_table(text) is not None
