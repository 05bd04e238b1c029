"""What particular programs and services write in their own way."""

import pytest

from core.radio.adif_fields import field_of
from tests.logs.samples import HEADINGS, notes, only_qso, read, record

LINE = "2024-06-15,11:00:00,2024-06-15,11:01:00,SP7AAA,JO91,7.075000,FT8,-10,-12,,,\n"


@pytest.mark.parametrize(
    ("content", "calls"),
    [
        (LINE * 2 + record() * 300, ["SP7AAA"] * 2 + ["SP1ABC"] * 300),
        (LINE * 2000 + "WSJT-X ADIF Export<eoh>\n" + record(), ["SP7AAA"] * 2000 + ["SP1ABC"]),
        (record() * 300 + LINE, ["SP1ABC"] * 300 + ["SP7AAA"]),
        ((LINE + record() + LINE).replace("\n", "\r\n"), ["SP7AAA", "SP7AAA", "SP1ABC"]),
    ],
    ids=["lines first", "a header between", "records first", "by turns"],
)
def test_wsjtx_lines_joined_with_adif_are_all_read(content, calls):
    log = read(content)
    assert ([qso.call for qso in log.qsos], log.skipped, notes(log)) == (calls, [], [])


def test_adif_quoted_in_a_remark_is_no_second_log():
    remark = record().strip()
    assert only_qso(LINE.replace(",,,", f",,{remark},")).comment == remark
    assert only_qso(f"{HEADINGS},Comment\n2024-06-15,11:00,SP7AAA,40m,CW,{remark}").call == "SP7AAA"


@pytest.mark.parametrize("name", ["DX", "DXPEDITION", "DXSERIAL", "DXSATELLIT", "VHFDX", "GeneralLogging", "none"])
def test_everyday_logging_is_no_contest(name):
    assert only_qso(record(CONTEST_ID=name)).contest == ""


@pytest.mark.parametrize("name", ["SP-DX", "ARRL-DX-CW", "DX-TEST", "CQ-VHF"])
def test_a_contest_with_a_like_name_is_one(name):
    assert only_qso(record(CONTEST_ID=name)).contest == name


@pytest.mark.parametrize(
    ("others", "exchange", "serial"), [({}, "TK", ""), ({"SRX": "7"}, "TK", "7"), ({"SRX_STRING": "KR"}, "KR", "")]
)
def test_n1mms_exchange(others, exchange, serial):
    qso = only_qso(record(APP_N1MM_EXCHANGE1="TK", **others))
    assert (qso.exchange_rcvd, field_of(qso, "SRX")) == (exchange, serial)


@pytest.mark.parametrize(
    ("fields", "mode"),
    [
        ({"MODE": "", "APP_LoTW_MODE": "DATA"}, "DIGI"),
        ({"MODE": "", "APP_LoTW_MODE": "PHONE"}, "SSB"),
        ({"MODE": "", "APP_LoTW_MODE": "FT4", "APP_LoTW_MODEGROUP": "DATA"}, "FT4"),
        ({"MODE": "", "APP_LoTW_MODE": "NOVEL", "APP_LoTW_MODEGROUP": "DATA"}, "DIGI"),
        ({"MODE": "FM", "APP_LoTW_MODE": "PHONE", "APP_LoTW_MODEGROUP": "PHONE"}, "FM"),
    ],
)
def test_lotws_own_mode_counts_only_where_there_is_no_other(fields, mode):
    assert [qso.mode for qso in read(record(**fields) * 500).qsos] == [mode] * 500


@pytest.mark.parametrize("field", ["QTH", "CNTY", "COMMENT", "NAME", "MY_CITY"])
@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("Krak&#243;w", "Kraków"),
        ("&#x141;&oacute;d&zacute;", "Łódź"),
        ("A &amp; B&nbsp;", "A & B"),
        *[(text, text) for text in ("R&D; tnx", "?a=1&copy=2", "&notes;", "&#;")],
    ],
)
def test_a_callbooks_html_entities_are_decoded(field, written, meant):
    assert field_of(only_qso(record(**{field: written})), field) == meant
