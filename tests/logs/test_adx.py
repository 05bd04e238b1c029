import pytest

from tests.logs.samples import USUAL, notes, only_qso, read, refusal


def adx(*extras: str, prolog: str = '<?xml version="1.0" encoding="UTF-8"?>') -> str:
    usual = "".join(f"<{name}>{value}</{name}>" for name, value in USUAL.items())
    records = "".join(f"<RECORD>{usual}{extra}</RECORD>\n" for extra in extras)
    return f"{prolog}\n<ADX><HEADER><CALL>XX0XX</CALL></HEADER><RECORDS>\n{records}</RECORDS></ADX>"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1250"])
def test_the_real_encoding_counts_rather_than_the_declared_one(encoding: str) -> None:
    assert only_qso(adx("<QTH>Toruń</QTH>").encode(encoding)).qth == "Toruń"


@pytest.mark.parametrize("written", ["R&amp;D", "R&D", "<![CDATA[R&D]]>", "R&#38;D"])
def test_an_ampersand(written: str) -> None:
    assert only_qso(adx(f"<COMMENT>{written}</COMMENT>")).comment == "R&D"


def test_a_programs_own_field_in_a_namespace() -> None:
    text = adx('<APP PROGRAMID="X" FIELDNAME="PGA">TM01</APP>').replace("<ADX>", '<ADX xmlns="urn:adx">')
    assert only_qso(text).county == "TM01"


def test_a_file_that_breaks_off_gives_what_it_has() -> None:
    log = read(adx("", "", "")[:-60])
    assert (log.read, [skip.record for skip in log.skipped], notes(log)) == (2, [3], ["cut_short"])


def test_damage_in_one_record_costs_no_other() -> None:
    log = read(adx("", "<COMMENT>a < b</COMMENT>", "<NAME>x</NAMES>", ""))
    assert (log.read, log.skipped, log.notes) == (4, [], [])


def test_a_record_in_a_comment_or_a_quotation_is_none() -> None:
    assert only_qso(adx("<!-- <RECORD> --><NOTES><![CDATA[<RECORD>]]></NOTES>")).notes == "<RECORD>"


def test_a_file_without_records() -> None:
    assert refusal("<ADX><RECORDS></ADX>") == "no_records"


@pytest.mark.parametrize("entity", ['"laugh"', 'SYSTEM "entity.txt"'])
def test_entities_are_refused(entity: str) -> None:
    assert refusal(adx("<QTH>&a;</QTH>", prolog=f"<!DOCTYPE ADX [<!ENTITY a {entity}>]>")) == "xml_entities"
