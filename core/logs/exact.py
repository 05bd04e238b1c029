"""Values that ADIF doesn't allow, such as Toruń. An export has a stand-in, and the exact value in a field of our own.

<QTH:5>Torun <APP_AWARDBOT_QTH:10>Toru%C5%84
"""

import re
import unicodedata
from functools import partial

from core.logs.batch import EXACT, Batch
from core.logs.limits import MAX_VALUE

_BARE = str.maketrans("łŁøØđĐ–—„“”‘’", 'lLoOdD--"""\'\'') | {ord("ß"): "ss"}
_TO_ENCODE = re.compile(r"[^ -~]+|[%<>]")
# The fields that take one value where a QSO may have several, each with its separator.
_SINGLE = {"CNTY": ":", "SOTA_REF": ",", "WWFF_REF": ","}


def stand_in(field: str, value: str) -> str:
    """The nearest to a value that ADIF may allow. Reading an export relies on getting the same as writing it did."""
    if field in _SINGLE:
        value = value.partition(_SINGLE[field])[0].strip()
    elif field.endswith("GRIDSQUARE"):
        value = value[:8].strip()
    elif field.endswith("QSL_RCVD") and value == "V":  # "verified", which ADIF has retired
        return "Y"
    if value.isascii() and value.isprintable():
        return value
    line_break = "\r\n" if field == "NOTES" else " "
    return line_break.join(map(_in_ascii, value.splitlines()))[:MAX_VALUE].strip()


def _in_ascii(line: str) -> str:
    letters = unicodedata.normalize("NFKD", " ".join(line.split()).translate(_BARE))
    return re.sub(r"[^ -~]", "?", "".join(letter for letter in letters if not unicodedata.combining(letter)))


def encoded(value: str) -> str:
    """Percent-encoded as in a web address, but with most signs left as they are."""
    return _TO_ENCODE.sub(lambda found: "%" + found[0].encode(errors="replace").hex("%").upper(), value)


def with_exact_values(batch: Batch) -> Batch:
    columns = {}
    for name in batch.places:
        field = name.removeprefix(EXACT)
        # The mode is essential, so it has been read already.
        if field not in (name, "MODE"):
            columns[field] = list(map(partial(_restored, field), batch.column(field), batch.column(name)))
    if not columns:
        return batch
    return batch.with_columns(columns)


def _restored(field: str, written: str, exact: str) -> str:
    if not exact:
        return written
    from urllib.parse import unquote  # slow to load, and seldom needed

    value = unquote(exact)
    # Somebody has corrected the field since, in a program that kept ours as it was.
    if written and written != stand_in(field, value):
        return written
    # What looks like an HTML entity in an exact value is not to be read as one.
    return re.sub(r"&(?=#?\w+;)", "&amp;", value)
