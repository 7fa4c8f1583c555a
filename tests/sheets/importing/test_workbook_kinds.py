"""The .xls and the .ods were saved by LibreOffice. The .xlsb is built here, record by record."""

import io
import re
import struct
import zipfile
from pathlib import Path

import pytest
import xlsxwriter

from tests.office import needs_office, saved_again
from tests.sheets.importing.tables import figures
from vaxgui.errors import InputError
from vaxgui.sheets.importing.source import size
from vaxgui.sheets.importing.source.load import load_bytes

ROWS = [("2027-03-01", "Alphavax", 1200), ("2027-03-08", "Alphavax", 800), ("2027-03-08", "Betavax", 450)]


def zipped(parts):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return content.getvalue()


def xlsb(rows):
    def record(kind, body=b""):
        return bytes([kind] if kind < 128 else [kind & 127 | 128, kind >> 7]) + bytes([len(body)]) + body

    def text(value):
        return struct.pack("<I", len(value)) + value.encode("utf-16-le")

    sheet = record(148, struct.pack("<4I", 0, len(rows) - 1, 0, 2)) + record(145)
    for number, row in enumerate(rows):
        sheet += record(0, struct.pack("<I13x", number))
        for column, cell in enumerate(row):
            kind, value = (6, text(cell)) if isinstance(cell, str) else (5, struct.pack("<d", cell))
            kind, value = (3, b"\x07") if cell == "#DIV/0!" else (kind, value)
            sheet += record(kind, struct.pack("<I4x", column) + value)
    book = record(156, bytes(8) + text("rId1") + text("Plan")) + record(144) + record(132)
    link = '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
    return zipped(
        {
            "xl/workbook.bin": book,
            "xl/_rels/workbook.bin.rels": link,
            "xl/worksheets/sheet1.bin": sheet + record(146),
        }
    )


@pytest.fixture(params=[".xls", ".ods", ".xlsb"])
def content(request):
    if request.param == ".xlsb":
        return xlsb([("Date", "Vaccine", "Doses"), *ROWS])
    return Path(__file__).with_name("deliveries" + request.param).read_bytes()


def test_each_kind_gives_the_same_figures(content):
    assert figures(content) == ROWS


def test_each_kind_is_held_to_the_limits(content, monkeypatch):
    with pytest.raises(InputError, match="damaged"):
        load_bytes(content[: len(content) // 2])
    monkeypatch.setattr(size, "ROWS", 3)
    with pytest.raises(InputError, match="limit of 3 rows"):
        load_bytes(content)


def test_a_small_ods_that_repeats_a_cell_without_end_is_refused_unread():
    cell = '<table:table-cell table:number-columns-repeated="1000" office:value="1"/>'
    row = f'<table:table-row table:number-rows-repeated="900000">{cell}</table:table-row>'
    with pytest.raises(InputError, match="past the limit"):
        load_bytes(zipped({"content.xml": f'<table:table table:name="Plan">{row}</table:table>'}))


def xlsx(before=lambda book: None, after=lambda book, sheet: None):
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        before(book)
        sheet = book.add_worksheet("Plan")
        for number, row in enumerate([("Date", "Vaccine", "Doses"), *ROWS]):
            sheet.write_row(number, 0, row)
        after(book, sheet)
    return content.getvalue()


def rewritten(content, part, change):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert change(parts[part]) != parts[part]
    return zipped(parts | {part: change(parts[part])})


def spoil(book, sheet):
    sheet.write_formula("C3", "=1/0", None, "#DIV/0!")
    sheet.set_row(3, options={"hidden": True})


def test_an_error_in_an_xlsb_is_no_empty_cell():
    assert load_bytes(xlsb([("Date", "Doses"), ("2027-03-01", "#DIV/0!")])).sheets[0].rows[1][1] == "#DIV/0!"


@needs_office
def test_an_xls_shows_its_errors_and_hidden_rows(tmp_path):
    (tmp_path / "plan.xlsx").write_bytes(xlsx(after=spoil))
    saved_again("xls", tmp_path, tmp_path / "plan.xlsx")
    (sheet,) = load_bytes((tmp_path / "plan.xls").read_bytes()).sheets
    assert (sheet.rows[2][2], sheet.hidden_rows) == ("#DIV/0!", (4,))


def test_a_chart_sheet_hides_no_error_and_no_hidden_row():
    def spoil_and_chart(book, sheet):
        spoil(book, sheet)
        chart = book.add_chart({"type": "line"})
        chart.add_series({"values": "=Plan!$C$2:$C$4"})
        book.add_chartsheet("Chart").set_chart(chart)

    (sheet,) = load_bytes(xlsx(after=spoil_and_chart)).sheets
    assert (sheet.rows[2][2], sheet.hidden_rows) == ("#DIV/0!", (4,))


def test_a_font_s_family_is_no_formula():
    rich = b'<c r="B2" t="inlineStr"><is><r><rPr><family val="2"/></rPr><t>Alphavax</t></r></is></c>'
    content = rewritten(
        xlsx(), "xl/worksheets/sheet1.xml", lambda xml: re.sub(b'<c r="B2".*?</c>', rich, xml)
    )
    assert figures(content) == ROWS


def test_a_stray_cell_on_a_sheet_without_a_table_is_named_and_refuses_nothing():
    def notes(book):
        sheet = book.add_worksheet("Notes")
        sheet.write_column("A1", ["Sent on Monday", "Checked"])
        sheet.write("XFD1048576", "x")

    assert figures(xlsx(notes)) == ROWS
    assert "Notes has no table, and its cell XFD1048576" in load_bytes(xlsx(notes)).notes[0].text


def test_a_stray_cell_beside_a_table_is_named_in_the_refusal():
    with pytest.raises(InputError, match=r"Sheet Plan reaches to cell ZZ900000\. The file is past the limit"):
        load_bytes(xlsx(after=lambda book, sheet: sheet.write("ZZ900000", "x")))


def test_a_very_long_cell_is_not_blamed_on_a_quotation_mark():
    with pytest.raises(InputError, match="Row 3 has a cell of more than 131,072 characters"):
        load_bytes(b"date,doses\n2027-03-01,5\n2027-03-08," + b"x" * 200_000)
