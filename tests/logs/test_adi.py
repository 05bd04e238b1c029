import pytest

from core.logs import Log, read_log
from core.logs.adi.careful import CarefulReader
from tests.logs.samples import at, only_qso, read, record, refusal


@pytest.mark.parametrize(
    ("raw", "qth"),
    [
        ("<QTH:9>Nowy Sącz ", "Nowy Sącz"),
        ("<QTH:10>Nowy Sącz", "Nowy Sącz"),
        ("<QTH:8>Żółć abc ", "Żółć abc"),
        ("<QTH:3>Torun ", "Torun"),
        ("<QTH:11>Torun ", "Torun"),
        ("<QTH:999999>Torun ", "Torun"),
        ("<QTH:0>Torun ", "Torun"),
        ("<QTH>Torun ", "Torun"),
        ("<QTH:five>Torun ", "Torun"),
        ("<QTH:5> Torun ", "Torun"),
        ("<QTH:5>Torun, ", "Torun"),
        ("<QTH:5>Torun and words between fields ", "Torun"),
        ("<QTH:7>Łódź // a comment\n", "Łódź"),
        ("<QTH:4>Łódź // a comment\n", "Łódź"),
        ("<QTH:5>a < b ", "a < b"),
        ("<QTH:11>a <eor> end ", "a <eor> end"),
        ("<QTH:10>żółw <eor> ", "żółw <eor>"),
        ("<QTH:13>żółw <eor> ", "żółw <eor>"),
        ("<QTH:18>zażółć gęślą <eor> ", "zażółć gęślą <eor>"),
        ("<QTH:12>Москва<eor>0 ", "Москва<eor>0"),
        ("<QTH:6>żżż<b> ", "żżż<b>"),
        ("<QTH:21>Torun ", "Torun"),  # as far as the end of the call after it
        ("<QTH:0><QTH:5>Torun<QTH:5>Other", "Torun"),
        ("<QTH:5>Torun<QTH_INTL:5>Toruń", "Toruń"),
    ],
)
def test_where_a_value_ends(raw: str, qth: str) -> None:
    assert only_qso(record(raw)).qth == qth
    # A long log is read by a pattern that has to agree.
    assert [qso.qth for qso in read(record(QTH="Łeba") * 99 + record(raw) * 200).qsos] == ["Łeba"] * 99 + [qth] * 200


def test_a_length_in_bytes_is_not_taken_for_characters_that_reach_over_the_eor() -> None:
    named = record().replace("<EOR>", "<QTH:12>Сергей <EOR>")
    assert [qso.qth for qso in read(named + record()).qsos] == ["Сергей", ""]


@pytest.mark.parametrize("length", [2, 5, 7, 27, 400])
def test_a_call_with_a_wrong_length(length: int) -> None:
    assert only_qso(record().replace("<CALL:6>", f"<CALL:{length}>")).call == "SP1ABC"


def test_a_wrong_length_that_ends_at_a_tag_of_the_next_record_loses_no_qso() -> None:
    reaching = record().replace("<EOR>", "<QTH:27>Torun <EOR>")
    assert [(qso.call, qso.qth) for qso in read(reaching + record(CALL="SP2DEF")).qsos] == [
        ("SP1ABC", "Torun"),
        ("SP2DEF", ""),
    ]


def test_a_lost_eor_loses_no_qso() -> None:
    glued = record().replace("<EOR>", "") + record(CALL="SP2DEF", TIME_ON="1240")
    assert [qso.call for qso in read(record() * 200 + glued).qsos[199:]] == ["SP1ABC", "SP1ABC", "SP2DEF"]


def test_a_log_without_its_last_eor_joined_to_another() -> None:
    assert read(record().replace("<EOR>", "") + "Next log <ADIF_VER:5>3.1.4 <EOH>" + record(CALL="SP2DEF")).read == 2


def test_a_call_that_the_end_of_the_file_cuts_is_not_believed() -> None:
    log = read(record() + record(CALL="").replace("<EOR>\n", "<CALL:6>SP2A"))
    assert (log.read, [skip[:2] for skip in log.skipped]) == (1, [(2, "logs.no_call")])


@pytest.mark.parametrize("rubbish", [b"\x1a", b"\0" * 500, b"<EOR><EOR>", b"\xff\xfe<<>> <a href=x>", b"<APP_X:3>abc"])
def test_rubbish_at_the_end_is_no_record(rubbish: bytes) -> None:
    assert only_qso(record().encode() + rubbish).call == "SP1ABC"


def test_a_header_may_talk_about_tags() -> None:
    assert only_qso("Records end in <EOR>. By <jan@example.org>\n<EOH>" + record()).call == "SP1ABC"


def test_a_header_alone() -> None:
    assert refusal("Export <ADIF_VER:5>3.1.4 <OPERATOR:6>SP9XYZ <EOH>\n") == "no_records"


def test_encodings_mixed_in_one_file() -> None:
    towns = [("Toruń", "cp1250"), ("Łódź", "utf-8"), ("Świnoujście", "iso8859-2"), ("Москва", "cp1251")]
    towns += [("PÓŁNOC", "cp1250"), ("Orléans à côté", "cp1252"), ("Žďár", "cp1250"), ("Sącz", "cp1250")]
    data = b"".join(record(QTH=town).encode(page) for town, page in towns)
    assert [qso.qth for qso in read(data).qsos] == [town for town, _ in towns]


INBOX = "Received eQSLs for SP9XYZ\n<PROGRAMID:21>eQSL.cc DownloadInBox\n<EOH>\n"


def test_an_inbox_is_seen_from_the_other_side() -> None:
    qso = only_qso(INBOX + record(RST_SENT="59TK", QSLMSG="tnx"))
    assert (qso.own_call, qso.rst_rcvd, qso.rst_sent, qso.comment) == ("SP9XYZ", "59TK", "", "tnx")


def test_an_inbox_ends_at_the_next_header() -> None:
    log = read(INBOX + record(RST_SENT="57") * 150 + "My log<EOH>" + record(RST_SENT="57") * 150)
    assert [(qso.rst_rcvd, qso.own_call) for qso in log.qsos] == [("57", "SP9XYZ")] * 150 + [("", "")] * 150


def test_a_listeners_card_is_no_qso() -> None:
    log = read(INBOX + record(APP_EQSL_SWL="Y") + record(CALL="F-10828") + record(APP_EQSL_SWL="N"))
    assert log.skipped == [(1, "logs.listeners_card", "SP1ABC"), (2, "logs.listeners_card", "F-10828")]
    assert log.read == 1


def test_a_long_regular_log_is_mostly_read_by_the_pattern(monkeypatch: pytest.MonkeyPatch) -> None:
    read_carefully, original = [], CarefulReader.read

    def counting(self: CarefulReader, start: int, most: int) -> object:
        batch, end = original(self, start, most)
        read_carefully.extend(batch.rows)
        return batch, end

    monkeypatch.setattr(CarefulReader, "read", counting)
    text = "".join(record(QTH="Toruń" * (n % 3), NAME="x" * (n % 7)) for n in range(5000))
    log: Log = read_log(text.encode())
    assert (log.read, log.span) == (5000, (at("2024-06-15 12:30"),) * 2)
    assert len(read_carefully) < 250
