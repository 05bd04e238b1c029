import pytest

from tests.logs.samples import notes, only_qso, read, refusal

WHEN = "7041 PH 2024-06-15 1230"


def cabrillo(*lines: str, call: str = "SP9XYZ", contest: str = "SPDX") -> str:
    return "\r\n".join(["START-OF-LOG: 3.0", f"CALLSIGN: {call}", f"CONTEST: {contest}", *lines, "END-OF-LOG:"])


@pytest.mark.parametrize(
    ("stations", "call", "report", "exchange"),
    [
        ("SP9XYZ SP1ABC", "SP1ABC", "", ""),
        ("SP9XYZ 59 SP1ABC 57TK", "SP1ABC", "57TK", ""),
        ("SP9XYZ 59 SP1ABC 57 TK", "SP1ABC", "57", "TK"),
        ("SP9XYZ 59 001 M SP1ABC 57", "SP1ABC", "57", ""),
        ("SP9XYZ 599 15 SP1ABC 579 14 1", "SP1ABC", "579", "14"),
        ("SP9XYZ 0001 U 20 ENY KV0I 0004 U 61 NE", "KV0I", "", "0004 U 61 NE"),
        ("SP9XYZ 59 001 JO90XB SP1ABC 57", "SP1ABC", "57", ""),
        ("SP9XYZ 59 JO90XB HF80FL 57 JO93AA", "HF80FL", "57", "JO93AA"),
        ("sp9xyz\t59\tsp1abc/p\t57", "SP1ABC/P", "57", ""),
    ],
)
def test_exchanges_of_any_width(stations: str, call: str, report: str, exchange: str) -> None:
    qso = only_qso(cabrillo(f"QSO: {WHEN} {stations}"))
    assert (qso.own_call, qso.call, qso.rst_rcvd, qso.exchange_rcvd) == ("SP9XYZ", call, report, exchange)


@pytest.mark.parametrize(
    ("written", "band"),
    [("3500", "80m"), ("03665", "80m"), ("10120", "30m"), ("50", "6m"), ("70", "4m"), ("1.2G", "23cm"), ("10G", "3cm")],
)
def test_bands(written: str, band: str) -> None:
    assert only_qso(cabrillo(f"QSO: {written} DG 2024-06-15 1230 SP9XYZ SP1ABC")).band == band


@pytest.mark.parametrize(("named", "contest"), [("SPDX", "SPDX"), ("AWARD", ""), ("Akcja dyplomowa", ""), ("", "")])
def test_only_a_real_contest_is_one(named: str, contest: str) -> None:
    assert only_qso(cabrillo(f"QSO: {WHEN} SP9XYZ SP1ABC", contest=named)).contest == contest


def test_x_qsos_are_left_out_and_mentioned() -> None:
    log = read(cabrillo(f"X-QSO: {WHEN} SP9XYZ SP2DEF", f"QSO: {WHEN} SP9XYZ SP1ABC"))
    assert (log.records, notes(log)) == (1, ["x_qsos"])


def test_a_broken_line_is_reported() -> None:
    log = read(cabrillo("QSO:", f"QSO: {WHEN} SP9XYZ 59 001 59 002", f"QSO {WHEN} SP9XYZ SP1ABC"))
    assert (log.skipped, log.read) == ([(1, "logs.no_call", ""), (2, "logs.bad_call", "001")], 1)


@pytest.mark.parametrize(
    "stations", ["SP9-1234 SP1ABC 59 TK DL1ABC 57 002", "SP1ABC 59 TK DL1ABC", "SP9-1234 SP1ABC DL1ABC 59 TK"]
)
def test_a_listeners_log(stations: str) -> None:
    qso = only_qso(cabrillo(f"QSO: {WHEN} {stations}", call="SP9-1234"))
    assert (qso.own_call, qso.call, qso.correspondent, qso.exchange_rcvd) == ("SP9-1234", "SP1ABC", "DL1ABC", "TK")


def test_lines_without_a_header_and_a_header_without_lines() -> None:
    assert only_qso(f"QSO: {WHEN} SP9XYZ 59 SP1ABC 59").call == "SP1ABC"
    assert refusal(cabrillo()) == "no_records"


def test_a_soapbox_may_quote_adif() -> None:
    assert only_qso(cabrillo("SOAPBOX: <call:4>K1AB <eor>", f"QSO: {WHEN} SP9XYZ SP1ABC")).call == "SP1ABC"
