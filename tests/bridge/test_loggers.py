"""What each logger's datagrams mean."""

import json
import struct

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bot.bridge.loggers import changes_in
from bot.bridge.records import as_adif
from core.logs import read_log
from core.refusal import Refusal
from tests.bridge.checks import check_datagram
from tests.bridge.making import CAPTURES, adif, capture, n1mm, qlog

FT8 = "SP9XYZ SP900CPZ 20261220 043309 20m FT8 14.0755"
FT4 = "SP900CPZ SP9XYZ 20261220 043326 40m FT4 7.049"
JTDX = "SP9XYZ SP900CPZ 20261220 043523 20m FT8 14.0755"
JS8 = "SP9XYZ SP900CPZ 20261220 043600 20m JS8 14.0795"
# What was typed into each program, and the name as that datagram spells it.
QSOS = {
    "wsjtx_type5_qso_ft8": (FT8, None),
    "wsjtx_type12_adif_ft8": (FT8, None),
    "wsjtx_secondary_adif_ft8": (FT8, None),
    "wsjtx_type5_qso_ft4_event_polish": (FT4, "Józef Łęcki"),
    "wsjtx_type12_adif_ft4_event_polish": (FT4, "Józef ??cki"),
    "wsjtx_secondary_adif_ft4_event_polish": (FT4, "Józef ??cki"),
    "jtdx_type5_qso": (JTDX, "Józef Łęcki"),
    "jtdx_type12_adif": (JTDX, "Józef Łęcki"),
    "jtdx_secondary_adif": (JTDX, "Józef Łęcki"),
    "jtdx_tcp_log_command": (JTDX, "Józef Łęcki"),
    "js8call_json_log_qso": (JS8, "Józef Łęcki"),
    "js8call_secondary_adif": (JS8, "Józef ??cki"),
    "not1mm_1_contactinfo_wrong_call": ("SP9XYZ SP900CPX 20261220 043718 20m CW 14.032", None),
    "not1mm_2_contactreplace": ("SP9XYZ SP900CPZ 20261220 043718 20m CW 14.032", None),
}
NO_QSOS = [
    "js8call_json_ping",
    "js8call_json_rig_freq",
    "js8call_json_station_status",
    "jtdx_type0_heartbeat",
    "jtdx_type1_status",
    "not1mm_radioinfo",
    "wsjtx_type0_heartbeat",
    "wsjtx_type1_status_20m_ft8",
    "wsjtx_type1_status_40m_ft4_event",
    "wsjtx_type1_status_startup",
    "wsjtx_type6_close",
]
DATAGRAMS = [path.read_bytes() for path in sorted(CAPTURES.glob("*.bin"))]


def record_in(datagram):
    (change,) = changes_in(datagram)
    return change.record


def as_the_bot_reads(record):
    (qso,) = read_log(as_adif(record).encode()).qsos
    return qso


def test_no_capture_is_left_out():
    assert {path.stem for path in CAPTURES.glob("*.bin")} == {*QSOS, *NO_QSOS, "not1mm_3_contactdelete"}


@pytest.mark.parametrize("name", QSOS)
def test_a_captured_qso(name):
    record = record_in(capture(name))
    qso = as_the_bot_reads(record)
    facts = f"{qso.own_call} {qso.call} {record['QSO_DATE']} {record['TIME_ON']} {qso.band} {qso.mode} {qso.freq}"
    assert (facts, record.get("NAME")) == QSOS[name]


@pytest.mark.parametrize("name", NO_QSOS)
def test_a_capture_that_is_no_qso(name):
    assert changes_in(capture(name)) == []


def test_type_5_says_all_that_type_12_does():
    assert record_in(capture("wsjtx_type5_qso_ft8")) == record_in(capture("wsjtx_type12_adif_ft8"))


def test_type_5_may_grow_new_fields():
    datagram = capture("wsjtx_type5_qso_ft8")
    assert record_in(datagram + b"\0\0\0\3new") == record_in(datagram)


def test_type_5_with_a_time_that_is_an_hour_ahead_of_utc():
    datagram = capture("wsjtx_type5_qso_ft8").replace(b"\x14\xb4\x01", b"\x14\xb4\x02" + struct.pack(">i", 3600))
    assert record_in(datagram)["TIME_ON"] == "033309"


def test_the_adif_of_wsjtx_is_latin_1_and_that_of_others_may_be_polish():
    danish = capture("wsjtx_secondary_adif_ft4_event_polish").replace(b"J\xf3zef ??cki", b"S\xf8ren Dansk")
    assert record_in(danish)["NAME"] == "Søren Dansk"
    assert record_in(adif(QTH="Łódź").decode().encode("cp1250"))["QTH"] == "Łódź"


def test_bare_adif_with_a_header_and_several_records():
    changes = changes_in(b"<PROGRAMID:4>MSHV<EOH>" + adif("SP1AAA") + adif("SP2BBB") + b"\0")
    assert [change.record["CALL"] for change in changes] == ["SP1AAA", "SP2BBB"]


def test_what_the_bot_has_no_use_for_stays_at_home():
    assert record_in(adif(EMAIL="jan@example.org", ADDRESS="Polna 1")) == record_in(adif())


def test_not1mm_logs_corrects_and_deletes_one_record():
    names = ["not1mm_1_contactinfo_wrong_call", "not1mm_2_contactreplace", "not1mm_3_contactdelete"]
    changes = [changes_in(capture(name))[0] for name in names]
    assert [change.action for change in changes] == ["logged", "corrected", "deleted"]
    assert {change.id for change in changes} == {"n1mm:b82849af5ef04246bb8cc2242f65aa64"}


def test_the_station_is_the_mycall_of_n1mm_and_the_stationprefix_of_not1mm():
    calls = {"mycall": "SQ9ABC", "stationprefix": "SP900CPZ"}
    assert record_in(n1mm(**calls))["STATION_CALLSIGN"] == "SQ9ABC"
    assert record_in(n1mm(app="NOT1MM", **calls))["STATION_CALLSIGN"] == "SP900CPZ"


def test_what_not1mm_repeats_from_its_last_edit_is_not_given_to_a_new_qso():
    edited = {"app": "NOT1MM", "name": "Jan", "gridsquare": "JO90", "exchange1": "KR01", "misctext": "73"}
    fields = {"NAME", "GRIDSQUARE", "SRX_STRING", "COMMENT"}
    assert fields <= record_in(n1mm("contactreplace", **edited)).keys()
    assert not fields & record_in(n1mm(**edited)).keys()


def test_a_contest_qso_of_n1mm():
    datagram = n1mm(contestname="SPDX", snt="59", rcv="57", sntnr="12", rcvnr="0", exchange1="M", operator="SQ9ABC")
    qso = as_the_bot_reads(record_in(datagram))
    assert (qso.own_call, qso.call, qso.band, qso.freq, qso.mode) == ("SP900CPZ", "SP9XYZ", "80m", "3.7125", "SSB")
    assert (qso.contest, qso.rst_sent, qso.exchange_sent, qso.rst_rcvd, qso.exchange_rcvd) == (
        "SPDX",
        "59",
        "12",
        "57",
        "M",
    )


@pytest.mark.parametrize("name", ["DX", "GeneralLogging", ""])
def test_everyday_logging_is_no_contest(name):
    assert "CONTEST_ID" not in record_in(n1mm(contestname=name))


@pytest.mark.parametrize(
    ("written", "band"),
    [("3,5", "80m"), ("1.8", "160m"), ("10", "30m"), ("24", "12m"), ("420", "70cm"), ("1.2G", "23cm")],
)
def test_without_a_frequency_the_band_is_in_megahertz(written, band):
    assert record_in(n1mm(band=written, txfreq="0", rxfreq=""))["BAND"] == band


@pytest.mark.parametrize(
    ("written", "meant"), [("R&amp;D &lt;3", "R&D <3"), ("Ola&notes", "Ola&notes"), ("&#321;ask", "Łask")]
)
def test_xml_text_whether_escaped_or_not(written, meant):
    assert record_in(n1mm(comment=written))["COMMENT"] == meant


def test_a_call_that_is_only_looked_up_is_no_qso():
    assert changes_in(n1mm("lookupinfo")) == []


@pytest.mark.parametrize("no_id", ["", "0" * 32])
def test_without_ids_a_qso_is_known_by_its_time_and_call(no_id):
    (logged,) = changes_in(n1mm(ID=no_id, call="SP9XYY"))
    gone, corrected = changes_in(n1mm("contactreplace", ID=no_id, oldcall="SP9XYY"))
    (deleted,) = changes_in(n1mm("contactdelete", ID=no_id))
    assert (gone.action, gone.id) == ("deleted", logged.id)
    assert deleted.id == corrected.id != logged.id


def test_long_ids_are_shortened_and_still_differ():
    ids = {changes_in(n1mm(ID="f" * 200 + last))[0].id for last in "12"}
    assert len(ids) == 2
    assert max(map(len, ids)) <= 100


def test_qlog_logs_corrects_and_deletes_one_record():
    changes = [changes_in(qlog(operation, adif(QTH="Łódź")))[0] for operation in ("insert", "update", "delete")]
    assert [change.action for change in changes] == ["logged", "corrected", "deleted"]
    assert {change.id for change in changes} == {"qlog:{2046}:355"}
    assert changes[0].record["QTH"] == "Łódź"


def test_qlog_as_its_manual_spells_it():
    assert record_in(qlog("insert", adif()).replace(b'"qso"', b'"QSO"'))["CALL"] == "SP9XYZ"


def test_a_qlog_record_without_a_row_replaces_no_other():
    assert changes_in(qlog("insert", adif(), row=0))[0].id is None


def test_half_a_surrogate_pair_can_still_be_sent():
    message = json.loads(capture("js8call_json_log_qso"))
    message["params"]["COMMENTS"] = "73 \ud83d"
    assert record_in(json.dumps(message).encode())["COMMENT"] == "73 ?"


@pytest.mark.parametrize(
    ("datagram", "key"),
    [
        (b"hello", "bridge.unknown_format"),
        (capture("wsjtx_type5_qso_ft8")[:40], "bridge.damaged_message"),
        (capture("js8call_json_log_qso")[:-9], "bridge.damaged_message"),
        (n1mm()[:-40], "bridge.damaged_message"),
        (b'{"a":' + b"[" * 5000, "bridge.damaged_message"),
        (qlog("delete", adif(), row=None), "bridge.damaged_message"),
    ],
    ids=range(6),
)
def test_what_cannot_be_read_is_refused(datagram, key):
    with pytest.raises(Refusal, match=key):
        changes_in(datagram)


@given(st.sampled_from(DATAGRAMS), st.integers(0, 400), st.integers(0, 20), st.binary(max_size=12))
def test_any_damage_to_a_capture_is_handled(datagram, at, cut, noise):
    check_datagram(datagram[:at] + noise + datagram[at + cut :])


TR4W = {"app": "TR4W"}
BBLOGGER = {"app": "BBLogger", "ID": ""}
QARTEST = {"app": "", "logger": "QARTest 16.9.1"}
DXLOG = {"app": "", "ID": "", "logger": "DXLog.net v2.6.37", "guid": "d048bc92", "nr": "8"}


@pytest.mark.parametrize(
    ("root", "logger", "written", "frequency", "meant"),
    [
        ("contactreplace", TR4W, "18", "183000", ("17m", "")),
        ("contactreplace", TR4W, "7", "714400", ("40m", "")),
        ("contactinfo", TR4W, "7", "714400", ("40m", "7.144")),
        ("contactinfo", BBLOGGER, "17m", "181000", ("17m", "18.1")),
        ("contactinfo", BBLOGGER, "20m", "142500", ("20m", "14.25")),
        ("contactinfo", BBLOGGER, "70cm", "", ("70cm", "")),
        ("contactinfo", QARTEST, "40", "0", ("40m", "")),
        ("contactinfo", QARTEST, "10", "0", ("10m", "")),
        ("contactinfo", QARTEST, "40", "700000", ("40m", "7")),
        ("contactinfo", QARTEST, "432", "0", ("70cm", "")),
        ("contactinfo", QARTEST, "10G", "0", ("3cm", "")),
        ("contactinfo", {"app": "Other"}, "10", "2850000", ("10m", "28.5")),
    ],
)
def test_the_band_is_the_one_that_was_logged(root, logger, written, frequency, meant):
    qso = as_the_bot_reads(record_in(n1mm(root, band=written, txfreq=frequency, rxfreq=frequency, **logger)))
    assert (qso.band, qso.freq) == meant


def test_an_edit_in_dxlogs_own_format_corrects_the_record_and_keeps_the_exchange():
    (logged,) = changes_in(n1mm(call="K3WX", newqso="True", **DXLOG))
    (edited,) = changes_in(n1mm(call="K3WW", newqso="False", exch1="CHAS", exch2="178", exch3="", **DXLOG))
    assert (logged.action, edited.action, edited.id) == ("logged", "corrected", logged.id)
    qso = as_the_bot_reads(edited.record)
    assert (qso.call, qso.exchange_rcvd, qso.exchange_sent) == ("K3WW", "CHAS 178", "8")
