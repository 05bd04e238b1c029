from datetime import date, datetime, time
from io import BytesIO

import openpyxl
import pytest

from core.logs import limits
from core.logs.tables import workbook
from tests.logs.samples import HEADINGS, at, notes, only_qso, read, refusal, zipped

TOP = HEADINGS.split(",")
ROW = [date(2024, 6, 15), time(12, 30), "SP1ABC", 40, "SSB"]
CONTACT = ("SP1ABC", at("2024-06-15 12:30"), "40m", "SSB")


def xlsx(far_cell: str = "", **sheets: list[list[object]]) -> bytes:
    book = openpyxl.Workbook()
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        if far_cell:
            sheet[far_cell] = "x"
    saved = BytesIO()
    book.save(saved)
    return saved.getvalue()


def ods(rows: str) -> bytes:
    prefixes = ("office", "table", "text")
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in prefixes)
    content = (
        f'<office:document-content {spaces}><office:body><office:spreadsheet><table:table table:name="Log">'
        f"{rows}</table:table></office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<manifest/>", "content.xml": content})


def ods_row(cells: str, rows: int = 1, columns: int = 1) -> str:
    cell = f'<table:table-cell office:value-type="string" table:number-columns-repeated="{columns}">'
    filled = "".join(f"{cell}<text:p>{text}</text:p></table:table-cell>" for text in cells.split(","))
    return f'<table:table-row table:number-rows-repeated="{rows}">{filled}</table:table-row>'


def test_every_sheet_that_is_a_log_is_read() -> None:
    joined = [["Date", "Call", "MHz", "Mode"], [datetime.fromisoformat("2024-06-15 12:30"), "SP1ABC", 7.144, "SSB"]]
    log = read(xlsx(Cover=[["My log"]], June=[TOP, ROW], July=joined, Loose=[ROW], Timeless=[TOP[2:], ROW[2:]]))
    assert ([qso[:4] for qso in log.qsos], notes(log)) == ([CONTACT] * 2, ["sheet_left_out"] * 2)


def test_a_workbook_in_a_zip() -> None:
    assert only_qso(zipped({"log.xlsx": xlsx(Log=[TOP, ROW])}))[:4] == CONTACT


def test_ods_with_the_empty_rows_that_libreoffice_adds() -> None:
    empty = '<table:table-cell table:number-columns-repeated="1024"/>'
    padding = f'<table:table-row table:number-rows-repeated="1048574">{empty}</table:table-row>'
    assert only_qso(ods(ods_row(HEADINGS) + ods_row("15.06.2024,12:30,SP1ABC,40m,SSB") + padding))[:4] == CONTACT


def test_a_tiny_file_with_a_vast_grid_is_refused() -> None:
    assert refusal(xlsx("XFD1048576", Log=[TOP, ROW])) == "too_many_cells"
    assert refusal(ods(ods_row("x", rows=1_000_000, columns=90))) == "too_many_cells"


def test_too_many_rows(monkeypatch: pytest.MonkeyPatch) -> None:
    for module in (limits, workbook):
        monkeypatch.setattr(module, "MAX_QSOS", 10)
    assert refusal(xlsx(Log=[TOP, *[ROW] * 100])) == "too_many_qsos"


def test_workbooks_that_are_no_logs() -> None:
    assert refusal(xlsx(Shopping=[["coax", 20]])) == "no_log"
    assert refusal(xlsx(Log=[TOP[:4], ROW[:4]])) == "no_mode_column"
    assert refusal(zipped({"xl/workbook.xml": "<broken"})) == "damaged_sheet"
