"""An export is valid ADIF 3.1.7, and reads back as the same QSOs."""

import adif_io
import pytest

from core.logs import read_log
from core.logs.export import to_adif
from core.radio.adif_fields import field_of
from tests.logs.samples import USUAL, only_qso, read, record


def exported(qso):
    """The record as another program sees it."""
    text = to_adif([qso])
    assert text.isascii()
    assert read(text).qsos == [qso]
    (fields,), header = adif_io.read_from_string(text)
    assert header["ADIF_VER"] == "3.1.7"
    return dict(fields)


def standard(fields):
    return {name: value for name, value in fields.items() if name not in USUAL and not name.startswith("APP_")}


@pytest.mark.parametrize(
    ("logged", "written"),
    [
        ({"QTH": "Łódź", "NAME": "Żaneta"}, {"QTH": "Lodz", "NAME": "Zaneta"}),
        ({"COMMENT": "100% żółć %C5 <EOR>"}, {"COMMENT": "100% zolc %C5 <EOR>"}),
        ({"QTH": "Омск"}, {"QTH": "????"}),
        ({"COMMENT": "📻" * 2000}, {"COMMENT": "?" * 2000}),
        ({"COMMENT": "a\nb\tc", "NOTES": "a\nb"}, {"COMMENT": "a b c", "NOTES": "a\r\nb"}),
        ({"COMMENT": "&amp;lt;"}, {"COMMENT": "&lt;"}),
        ({"GRIDSQUARE": "JO90AB12CD"}, {"GRIDSQUARE": "JO90AB12"}),
        ({"LOTW_QSL_RCVD": "V"}, {"LOTW_QSL_RCVD": "Y"}),
        ({"SOTA_REF": "SP/BZ-001,SP/BZ-002"}, {"SOTA_REF": "SP/BZ-001"}),
        ({"WWFF_REF": "SPFF-0001,SPFF-0002"}, {"WWFF_REF": "SPFF-0001"}),
        ({"STATE": "FL", "DXCC": "269"}, {"DXCC": "269"}),
        ({"STATE": "małopolskie", "TX_PWR": "QRP", "CQZ": "41", "MY_ITU_ZONE": "2.5", "DXCC": "73"}, {}),
        ({"LAT": "50.06", "IOTA": "EU5", "PROP_MODE": "TROPO", "EQSL_QSL_SENT": "X", "POTA_REF": "a park"}, {}),
        ({"CREDIT_GRANTED": "DXCC_15M", "QSL_SENT_VIA": "M", "SILENT_KEY": "?"}, {}),
    ],
)
def test_what_adif_does_not_allow_is_written_another_way_and_not_lost(logged, written):
    assert standard(exported(only_qso(record(**logged)))) == written


def test_valid_values_are_written_once_as_they_are():
    logged = {"STATE": "M", "DXCC": "269", "MY_STATE": "FL", "TX_PWR": "0.5", "CQZ": "40", "LAT": "N050 03.600"}
    logged |= {"POTA_REF": "PL-0001,PL-0002@PL-MA", "CREDIT_GRANTED": "IOTA,WAS:LOTW&CARD", "COMMENT": "100% R&D"}
    assert exported(only_qso(record(**logged))) == USUAL | {"TIME_ON": "123000"} | logged


@pytest.mark.parametrize(
    ("mode", "written"),
    [
        ("DIGI", ("MFSK", None)),
        ("FT9", ("MFSK", None)),
        ("MFSK", ("MFSK", None)),
        ("FT2", ("MFSK", "FT2")),
        ("JTTY", ("MFSK", "JTTY")),
        ("OFDM", ("OFDM", None)),
        ("RIBBIT_PIX", ("OFDM", "RIBBIT_PIX")),
    ],
)
def test_a_mode_is_one_of_adifs_and_reads_back_as_it_was(mode, written):
    qso = only_qso(record(MODE=mode))
    fields = exported(qso)
    assert (qso.mode, fields["MODE"], fields.get("SUBMODE")) == (mode, *written)


def test_a_correction_made_in_another_program_outranks_our_own_field():
    ours = {"APP_AWARDBOT_QTH": "Toru%C5%84", "APP_AWARDBOT_MODE": "DIGI"}
    unchanged = only_qso(record(**ours, QTH="Torun", MODE="MFSK"))
    corrected = only_qso(record(**ours, QTH="Chojna", MODE="MFSK", SUBMODE="FT4"))
    assert (unchanged.qth, unchanged.mode) == ("Toruń", "DIGI")
    assert (corrected.qth, corrected.mode) == ("Chojna", "FT4")


def test_a_county_line_is_written_as_usaca_counties():
    qso = only_qso(record(CNTY="FL,Lee:FL,Collier"))
    assert standard(exported(qso)) == {"CNTY": "FL,Lee", "USACA_COUNTIES": "FL,Lee:FL,Collier"}


def test_two_counties_outside_the_usa_are_not_usaca_counties():
    assert standard(exported(only_qso(record(CNTY="Toruń:Chełmno")))) == {"CNTY": "Torun"}


@pytest.mark.parametrize(
    ("county", "read_as"), [("", "FL,Lee:FL,Collier"), ("FL,LEE", "FL,Lee:FL,Collier"), ("FL,Polk", "FL,Polk")]
)
def test_another_loggers_county_line_is_the_qsos_county(county, read_as):
    qso = only_qso(record(CNTY=county, USACA_COUNTIES="FL,Lee:FL,Collier"))
    assert (qso.county, field_of(qso, "USACA_COUNTIES")) == (read_as, "FL,Lee:FL,Collier")
    assert exported(qso)["USACA_COUNTIES"] == "FL,Lee:FL,Collier"


def test_a_long_export_reads_back_whole_also_when_sifted():
    details = {"NAME": "Żaneta", "TX_PWR": "QRP", "CQZ": "15", "ITUZ": "28", "RST_SENT": "59", "COMMENT": "tnx"}
    kinds = record(**details, MODE="DIGI", QTH="Toruń") + record(**details, QTH="Torun") + record(MODE="MFSK")
    qsos = read(kinds * 1000).qsos
    data = to_adif(qsos).encode()
    assert read_log(data).qsos == qsos
    assert read_log(data, [(0, 2**32)]).qsos == qsos
