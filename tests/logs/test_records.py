"""What a record's fields mean, in any format."""

import pytest

from bot.words import LANGUAGES, Words
from core.logs import read_log
from tests.logs.samples import at, only_qso, read, record


@pytest.mark.parametrize(
    ("fields", "expected"),
    [
        ({"CALL": "sn8øfl/p"}, {"call": "SN80FL/P"}),
        ({"CALL": "SP1 ABC"}, {"call": "SP1ABC"}),
        ({"CALL": "ＳＰ１ＡＢＣ\0", "MODE": "CW.", "BAND": "20m."}, {"call": "SP1ABC", "mode": "CW", "band": "20m"}),
        ({"QTH": "Torun\N{COMBINING ACUTE ACCENT}"}, {"qth": "Toruń"}),
        ({"CALL": "LM1814"}, {"call": "LM1814"}),
        ({"BAND": "", "FREQ": "7,144"}, {"band": "40m", "freq": "7.144"}),
        ({"BAND": "", "FREQ": "14074000"}, {"band": "20m", "freq": "14.074"}),
        ({"BAND": "KF", "FREQ": "3710"}, {"band": "80m", "freq": "3.71"}),
        ({"BAND": "20M", "FREQ": "7.100"}, {"band": "20m", "freq": "7.1"}),
        ({"MODE": "MFSK", "SUBMODE": "FT4"}, {"mode": "FT4"}),
        ({"MODE": "FT8", "SUBMODE": "USB"}, {"mode": "FT8"}),
        ({"MODE": "", "SUBMODE": "LSB"}, {"mode": "SSB"}),
        ({"MODE": "CW", "SUBMODE": "whatever"}, {"mode": "CW"}),
        ({"MODE": "SSB (USB)"}, {"mode": "SSB"}),
        ({"MODE": "NewMode9"}, {"mode": "NEWMODE9"}),
        ({"TIME_ON": "123456"}, {"time": at("2024-06-15 12:34:56")}),
        ({"TIME_ON": "9:05", "QSO_DATE": "2024-06-15"}, {"time": at("2024-06-15 09:05")}),
        ({"TIME_ON": "", "TIME_OFF": "0001", "QSO_DATE_OFF": "20240616"}, {"time": at("2024-06-16 00:01")}),
        ({"QSO_DATE": "19650101"}, {"time": at("1965-01-01 12:30")}),
        ({"STATION_CALLSIGN": "sp9kaa", "OPERATOR": "SP9XYZ"}, {"own_call": "SP9KAA"}),
        ({"OPERATOR": "Jan", "OWNER_CALLSIGN": "SP9XYZ"}, {"own_call": "SP9XYZ"}),
        ({"SRX": "12", "SRX_STRING": "TK"}, {"exchange_rcvd": "TK"}),
        ({"SRX": "12", "PROP_MODE": "rpt"}, {"exchange_rcvd": "12", "propagation": "RPT"}),
        ({"CNTY": "TO", "APP_LOGGER_PGA": "TM01", "MY_PGA": "KR01"}, {"county": "TO TM01"}),
        ({"SIG": "PGA", "SIG_INFO": "TM01"}, {"county": "TM01"}),
        ({"SIG": "POTA", "SIG_INFO": "PL-0001"}, {"county": ""}),
        ({"OPERATOR": "SP9-1234", "SWL": "Y", "QSLMSG": "You wkd dl1abc | 73"}, {"correspondent": "DL1ABC"}),
        ({"STATION_CALLSIGN": "SP9-1234", "COMMENT": "DL1ABC"}, {"own_call": "SP9-1234", "correspondent": "DL1ABC"}),
        ({"STATION_CALLSIGN": "SP9XYZ", "COMMENT": "with DL1ABC"}, {"correspondent": ""}),
    ],
)
def test_a_field_is_understood(fields: dict[str, str], expected: dict[str, object]) -> None:
    qso = only_qso(record(**fields))
    assert {name: getattr(qso, name) for name in expected} == expected


@pytest.mark.parametrize(
    ("fields", "reason", "value"),
    [
        ({"CALL": ""}, "no_call", ""),
        ({"CALL": "SP1AB\nSP2CD"}, "bad_call", "SP1AB SP2CD"),
        ({"CALL": "?" * 99}, "bad_call", "?" * 29 + "…"),
        ({"QSO_DATE": ""}, "no_date", ""),
        ({"QSO_DATE": "20240231"}, "bad_date", "20240231"),
        ({"QSO_DATE": "03/04/2019"}, "unclear_date", "03/04/2019"),
        ({"TIME_ON": ""}, "no_time", ""),
        ({"TIME_ON": "2561"}, "bad_time", "2561"),
        ({"BAND": ""}, "no_band", ""),
        ({"BAND": "", "FREQ": "27.555"}, "bad_band", "27.555"),
        ({"MODE": ""}, "no_mode", ""),
        ({"MODE": "59"}, "bad_mode", "59"),
        ({"SWL": "Y", "OPERATOR": "SP9XYZ"}, "listeners_card", "SP1ABC"),
    ],
)
def test_a_bad_record_is_reported_and_the_rest_is_read(fields: dict[str, str], reason: str, value: str) -> None:
    log = read(record() + record(**fields) + record())
    assert (log.skipped, log.read, list(log.numbers)) == ([(2, f"logs.{reason}", value)], 2, [1, 3])
    assert all(value in Words(language)(f"logs.{reason}", value=value) for language in LANGUAGES)


def test_a_log_of_only_bad_records_is_still_a_log() -> None:
    log = read(record(CALL="", OPERATOR="SP9XYZ") * 2)
    assert (log.qsos, log.span, log.own_calls, len(log.skipped)) == ([], None, set(), 2)


def test_keep_leaves_qsos_out_but_counts_them() -> None:
    text = "".join(record(TIME_ON=f"12{minute}", OPERATOR=f"SP{minute}A") for minute in range(10, 20)) + record(MODE="")
    windows = [("12:16", "12:17"), ("12:11", "12:13"), ("12:12", "12:12")]
    log = read_log(text.encode(), [(at(f"2024-06-15 {first}"), at(f"2024-06-15 {last}")) for first, last in windows])
    assert [qso.time // 60 % 60 for qso in log.qsos] == [11, 12, 13, 16, 17]
    assert (log.read, len(log.skipped), len(log.own_calls)) == (10, 1, 10)
    assert log.span == (at("2024-06-15 12:10"), at("2024-06-15 12:19"))
