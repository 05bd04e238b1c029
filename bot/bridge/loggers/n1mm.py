"""The XML of N1MM Logger+, which not1mm, TR4W, DXLog, QARTest and others imitate.

It is one flat list of elements. Patterns read it, since a parser would refuse a whole QSO for one unescaped "&".
A copy from another computer of the station (IsOriginal is false) is carried too: it has the original's ID.
"""

import html
import re

from bot.bridge.change import Action, Change, record_id
from bot.bridge.records import frequency_fields, mode_fields, tidy
from core.logs.batch import Record
from core.logs.text import decode
from core.logs.values import contest
from core.radio.bands import band_of_frequency, parse_band
from core.refusal import Refusal

Elements = dict[str, str]  # by their names in small letters

_ROOT = re.compile(rb"(?:<\?xml[^>]*>\s*)?<(\w+)[\s/>]")
_ELEMENT = re.compile(r"<(\w+)>([^<]*)</\1>")
_ENTITY = re.compile(r"&#?\w{1,8};")
_TIMESTAMP = re.compile(r"([0-9]{4})-([0-9]{2})-([0-9]{2})[ T]+([0-9]{1,2})[:.]([0-9]{2})(?:[:.]([0-9]{2}))?Z?")
_ACTIONS: dict[str, Action] = {"contactinfo": "logged", "contactreplace": "corrected", "contactdelete": "deleted"}
_TEXTS = {
    "call": "CALL",
    "mycall": "STATION_CALLSIGN",
    "operator": "OPERATOR",
    "snt": "RST_SENT",
    "rcv": "RST_RCVD",
    "exchange1": "SRX_STRING",
    "gridsquare": "GRIDSQUARE",
    "name": "NAME",
    "qth": "QTH",
    "comment": "COMMENT",
}
_SERIALS = {"sntnr": "STX", "nr": "STX", "rcvnr": "SRX"}
_EXCHANGE_PARTS = ("exch1", "exch2", "exch3", "exch4")  # of DXLog and QARTest
_NAMING_FIELDS = ("CALL", "QSO_DATE", "TIME_ON", "BAND", "STATION_CALLSIGN")


def is_xml(datagram: bytes) -> bool:
    return _ROOT.match(datagram) is not None


def changes_in(datagram: bytes) -> list[Change]:
    root = _root_of(datagram)
    action = _ACTIONS.get(root)
    if action is None:
        return []
    text = decode(datagram)
    if f"</{root}>" not in text.lower():
        raise Refusal("bridge.damaged_message")
    elements = {name.lower(): _unescape(value) for name, value in _ELEMENT.findall(text)}
    if action == "logged" and elements.get("newqso", "").lower() == "false":  # DXLog's edit
        action = "corrected"
    if _is_from(elements, "not1mm"):
        _mend_not1mm(elements, action)
    if _is_from(elements, "tr4w") and action == "corrected":
        # These hold the new call and time, and where the rig is now.
        for name in ("oldcall", "oldtimestamp", "txfreq", "rxfreq"):
            elements.pop(name, None)
    change = Change(action, _record(elements), was=_old_record(action, elements))
    own_id = elements.get("id") or elements.get("guid", "")
    if own_id.strip("0-"):
        return [change._replace(id=record_id("n1mm", own_id))]
    return _changes_without_id(change, elements)


def _is_from(elements: Elements, *loggers: str) -> bool:
    return (elements.get("app") or elements.get("logger", "")).lower().startswith(loggers)


def _root_of(datagram: bytes) -> str:
    root = _ROOT.match(datagram)
    if not root:
        return ""
    return root[1].decode().lower()


def _unescape(value: str) -> str:
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), value).strip()


def _mend_not1mm(elements: Elements, action: Action) -> None:
    # Its mycall is the operator.
    if elements.get("stationprefix"):
        elements["mycall"] = elements["stationprefix"]
    if action == "corrected":
        elements["comment"] = elements.get("misctext", "")
        return
    # It fills these in only for an edit, and then repeats them in every new QSO.
    for name in ("name", "gridsquare", "exchange1"):
        elements.pop(name, None)


def _old_record(action: Action, elements: Elements) -> Record | None:
    if action == "deleted":
        return {field: value for field, value in _record(elements).items() if field in _NAMING_FIELDS}
    if action == "logged" or not (elements.get("oldcall") or elements.get("oldtimestamp")):
        return None
    return _record({name: elements.get(f"old{name}") or elements.get(name, "") for name in ("call", "timestamp")})


def _changes_without_id(change: Change, elements: Elements) -> list[Change]:
    """Older programs know a QSO by its time and call, so an edit of either is a deletion and a new QSO."""
    call = elements.get("call", "")
    timestamp = elements.get("timestamp", "")
    change = change._replace(id=record_id("n1mm", f"{timestamp} {call}"))
    old_call = elements.get("oldcall") or call
    old_timestamp = elements.get("oldtimestamp") or timestamp
    old_id = record_id("n1mm", f"{old_timestamp} {old_call}")
    if change.action != "corrected" or old_id == change.id:
        return [change]
    return [Change("deleted", change.was or {}, old_id, change.was), change._replace(was=None)]


def _record(elements: Elements) -> Record:
    record = {field: elements.get(name, "") for name, field in _TEXTS.items()}
    if parts := [elements[name] for name in _EXCHANGE_PARTS if elements.get(name)]:
        record["SRX_STRING"] = " ".join(parts)
    for name, field in _SERIALS.items():
        if re.fullmatch("0*[1-9][0-9]*", elements.get(name, "")):
            record[field] = elements[name]
    record["CONTEST_ID"] = contest(elements.get("contestname", ""))
    record |= _time_fields(elements.get("timestamp", ""))
    record |= _band_fields(elements)
    record |= mode_fields(elements.get("mode", ""))
    return tidy(record)


def _time_fields(timestamp: str) -> Record:
    found = _TIMESTAMP.fullmatch(timestamp)
    if not found:
        return {"QSO_DATE": timestamp}  # for the bot to quote when it refuses the record
    year, month, day, hour, minute, second = found.groups(default="")
    return {"QSO_DATE": f"{year}{month}{day}", "TIME_ON": f"{hour:0>2}{minute}{second}"}


def _band_fields(elements: Elements) -> Record:
    written = re.sub("(?i)G$", "GHz", elements.get("band", ""))  # microwaves may be written as 1.2G
    band = band_of_frequency(written)  # it is in MHz, so 10 is 30 m
    if _is_from(elements, "qartest") or written.lower().endswith("m"):
        band = parse_band(written)  # here 10 is 10 m
    unit_hertz = 10
    if _is_from(elements, "bblogger"):
        unit_hertz = 100
    # What other programs mean by a figure such as 10 is not known, so there the frequency decides.
    is_band_sure = band and _is_from(elements, "tr4w", "bblogger", "qartest")
    for name in ("txfreq", "rxfreq"):
        if re.fullmatch("[0-9]{1,12}", elements.get(name, "")):
            fields = frequency_fields(unit_hertz * int(elements[name]))
            if fields and (fields["BAND"] == band or not is_band_sure):
                return fields
    return {"BAND": band or written}
