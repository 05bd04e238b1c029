"""Reading the bodies that loggers post."""

import json
import re
from datetime import UTC, datetime
from typing import Any, NamedTuple

from core.jobs.logbook.feeds.receiving import Sent
from core.logs import values
from core.radio.qso import Qso
from core.refusal import Refusal

MAX_BRIDGE_BYTES = 1 << 20
MAX_CHANGES = 200
_MAX_ID = 100
_OLD_FIELDS = ("CALL", "QSO_DATE", "TIME_ON", "BAND", "STATION_CALLSIGN")
_HEAD = 2000  # bytes, in which a body that is no JSON has to name its key
_KEY = re.compile(rb'"key"\s{0,9}:\s{0,9}"([^"]{1,200})"')
_STATION_ID = re.compile(rb'"station_profile_id"\s{0,9}:\s{0,9}"?([0-9]{1,9})')
_ADIF_START = re.compile(rb'"string"\s{0,9}:\s{0,9}"')


class CloudlogPost(NamedTuple):
    key: str
    station_id: str
    adif: bytes


class BridgePost(NamedTuple):
    key: str
    changes: list[Sent]


def cloudlog_post(body: bytes) -> CloudlogPost:
    encoding = _encoding_of(body)
    fields = _json_object(body.decode(encoding))
    if fields is None:
        return _unescaped_post(body)
    adif = _text(fields.get("string"))
    return CloudlogPost(_text(fields.get("key")), _text(fields.get("station_profile_id")), _as_bytes(adif, encoding))


def _unescaped_post(body: bytes) -> CloudlogPost:
    """WSJT-X pastes its record between quotes as it is, so a quote in a comment breaks the JSON."""
    start = _ADIF_START.search(body, 0, _HEAD)
    end = body.rfind(b'"')
    if not start or end < start.end() or body[end + 1 :].strip() != b"}":
        raise Refusal("live.not_json")
    before = body[: start.start()]
    return CloudlogPost(_found(_KEY, before), _found(_STATION_ID, before), body[start.end() : end])


def _found(pattern: re.Pattern[bytes], text: bytes) -> str:
    found = pattern.search(text)
    if not found:
        return ""
    return found[1].decode("latin-1")


def bridge_post(body: bytes) -> BridgePost:
    fields = _json_object(body.decode(_encoding_of(body)))
    if fields is None:
        raise Refusal("live.not_json")
    changes = fields.get("changes")
    if not isinstance(changes, list) or len(changes) > MAX_CHANGES or len(body) > MAX_BRIDGE_BYTES:
        raise Refusal("live.bad_changes", most=MAX_CHANGES)
    return BridgePost(_text(fields.get("key")), [_change(change) for change in changes])


def _change(change: object) -> Sent:
    """One that makes no sense is read as an empty record, to be reported without holding up the rest."""
    match change:
        case {"op": "delete", "id": str(record_id), **others} if _is_id(record_id):
            return Sent(record_id, None, _old_qso(others.get("was")))
        case {"op": "put", "id": str(record_id), "adif": str(adif), **others} if _is_id(record_id):
            return Sent(record_id, _as_bytes(adif, "utf-8"), _old_qso(others.get("was")))
        case {"op": "put", "adif": str(adif), **others} if others.get("id") is None:
            return Sent(None, _as_bytes(adif, "utf-8"))
    return Sent(None, b"")


def _old_qso(was: object) -> Qso | None:
    """None unless it has a call and a time. Its band and own call may be empty, and its mode is."""
    if not isinstance(was, dict):
        return None
    call, day, clock, band, own_call = (_text(was.get(field))[:_MAX_ID] for field in _OLD_FIELDS)
    try:
        time = datetime.strptime(f"{day} {clock:0<6}", "%Y%m%d %H%M%S").replace(tzinfo=UTC)
    except ValueError:
        return None
    if not clock or not values.own_call(call):
        return None
    return Qso(values.own_call(call), int(time.timestamp()), values.band(band), "", values.own_call(own_call))


def _is_id(text: str) -> bool:
    return 0 < len(text) <= _MAX_ID and text.isprintable()


def _encoding_of(body: bytes) -> str:
    try:
        body.decode()
    except UnicodeDecodeError:
        return "latin-1"  # it keeps every byte, for the ADIF reader to tell the real one
    return "utf-8"


def _as_bytes(text: str, encoding: str) -> bytes:
    return text.encode(encoding, errors="replace")


def _json_object(text: str) -> dict[str, Any] | None:
    try:
        value = json.loads(text.removeprefix("\ufeff"), strict=False)  # not strict: a line break may stand unescaped
    except (ValueError, RecursionError):
        return None
    if not isinstance(value, dict):
        return None
    return value


def _text(value: object) -> str:
    if isinstance(value, str | int):
        return str(value)
    return ""
