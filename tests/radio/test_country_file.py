import codecs
from datetime import date

import pytest

from core.radio.callsigns import base_call
from core.radio.countries import applicant_of, country_of, find_country, table_date, use_country_file, use_country_table
from core.radio.cty import date_of, looks_like_country_file, table_from_cty, table_from_file
from core.radio.prefixes import BUNDLED, country_table
from core.refusal import Refusal

DAT = """\
Antarctica:               13:  74:  SA:  -90.00:     0.00:     0.0:  CE9:
    ZS7(38)[67],=DP0GVN(38)[67];
Juan de Nova, Europa:     39:  53:  AF:  -17.05:   -42.72:    -3.0:  FT/j:
    FT4J,=VER20270102;
Asiatic Turkey:           20:  39:  AS:   39.18:   -35.65:    -2.0:  TA:
    TA,TB,
    =TC9X/P<41.0/-29.0>{EU}~-2.0~,SP9X;
European Turkey:          20:  39:  EU:   41.02:   -28.97:    -2.0:  *TA1:
    TA1;
"""
CSV = """\
CE9,Antarctica,13,SA,13,74,-90.00,0.00,0.0,ZS7(38)[67] =DP0GVN(38)[67];
FT/j,"Juan de Nova, Europa",124,AF,39,53,-17.05,-42.72,-3.0,FT4J =VER20270102;
TA,Asiatic Turkey,390,AS,20,39,39.18,-35.65,-2.0,TA TB =TC9X/P{EU} SP9X;
*TA1,European Turkey,390,EU,20,39,41.02,-28.97,-2.0,TA1;
"""
TABLE = """\
CE9\tAN\tAntarctica\tZS7 =DP0GVN
FT/j\tAF\tJuan de Nova, Europa\tFT4J =VER20270102
TA\tAS\tAsiatic Turkey\tTA TB SP9X
TA\tEU\tAsiatic Turkey\t=TC9X/P TA1
"""
WAYS_TO_SAVE = {
    "plain": lambda text: text.encode(),
    "windows": lambda text: codecs.BOM_UTF8 + text.replace("\n", "\r\n").encode(),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "dos": lambda text: text.replace("\n", "\r\n").encode() + b"\x1a",
    "commented": lambda text: f"# Note: changed by José; see below\n\n{text}".encode("latin-1"),
}


@pytest.fixture(autouse=True)
def bundled_table_afterwards():
    yield
    use_country_table(None)


def published_entries():
    """The bundled table as the entries of a cty.dat."""
    entries = {}
    for line in BUNDLED.read_text(encoding="utf-8").splitlines():
        prefix, continent, name, aliases = line.split("\t")
        entries.setdefault(prefix, f"{name}: 1: 1: {continent}: 0: 0: 0: {prefix}:\n {aliases.replace(' ', ',')};\n")
    return list(entries.values())


@pytest.mark.parametrize("text", [DAT, CSV], ids=["dat", "csv"])
@pytest.mark.parametrize("way", WAYS_TO_SAVE)
def test_a_file_as_people_save_it(text, way):
    data = WAYS_TO_SAVE[way](text)
    assert looks_like_country_file(data)
    assert table_from_file(data) == TABLE


@pytest.mark.parametrize("encoding", ["utf-8", "latin-1"])
def test_a_byte_order_mark_left_in_the_text(encoding):
    assert table_from_cty((codecs.BOM_UTF8 + DAT.encode()).decode(encoding)) == TABLE


@pytest.mark.parametrize(
    "data",
    [
        b"",
        b"<CALL:6>SP9XYZ <MODE:2>CW <EOR>",
        b"START-OF-LOG: 3.0\nQSO: 7000 CW 2024-06-15 1200 SP9XYZ 599 DL1XYZ 599\n",
        b"call;date;time\nSP9XYZ;2024-06-15;12:00:00\n",
        b"V2,SP9XYZ,SP/BZ-001,15/06/24,1200,7MHz,CW,DL1XYZ\n",
        b"<html><style>a {color: red;}</style></html>",
        bytes(range(256)),
    ],
)
def test_other_files_are_refused(data):
    assert not looks_like_country_file(data)
    with pytest.raises(ValueError, match="not a country file"):
        table_from_file(data)


def test_a_published_file_is_taken_only_whole():
    entries = published_entries()
    whole = "".join(entries)
    assert len(table_from_cty(whole).splitlines()) == 340
    for cut in (whole[:-2], whole[: len(whole) // 2], entries[0], "".join(entries[:-1]), "".join(entries[100:])):
        with pytest.raises(ValueError, match="cut off"):
            table_from_cty(cut)


@pytest.mark.parametrize(("table", "day"), [(TABLE, date(2027, 1, 2)), ("=VERSION", None), ("=VER20271399", None)])
def test_the_date_of_a_table(table, day):
    assert date_of(table) == day


def test_nothing_of_the_last_table_is_remembered():
    def answers():
        turkey = find_country("Turkey")
        return country_of("SP9XYZ").name, applicant_of("TA2XY/OK"), base_call("K1A/SP9X"), bool(turkey), table_date()

    before = answers()
    assert before[:3] == ("Poland", "OK/TA2XY", "SP9X")
    use_country_table(TABLE)
    assert answers() == ("Asiatic Turkey", "TA2XY", "K1A", True, date(2027, 1, 2))
    assert [find_country(text) for text in ("SP", "Poland", "Polska", "Rosja")] == [None] * 4
    use_country_table(None)
    assert answers() == before


def test_a_bad_file_leaves_the_table_in_use(tmp_path):
    path = tmp_path / "cty.dat"
    path.write_text(DAT)
    use_country_file(path)
    path.write_text(DAT[:-10])
    with pytest.raises(Refusal):
        use_country_file(path)
    assert country_table() == TABLE
