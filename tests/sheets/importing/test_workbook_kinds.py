"""The .xls and the .ods were saved by LibreOffice. The .xlsb is built here, record by record."""

import io
import struct
import zipfile
from pathlib import Path

import pytest

from tests.sheets.importing.tables import figures
from vaxgui.errors import InputError
from vaxgui.sheets.importing import size
from vaxgui.sheets.importing.load import load_bytes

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
