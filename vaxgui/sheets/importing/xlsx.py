"""The cells of a workbook.

openpyxl takes several times as long over a large sheet, and its quick mode knows nothing of merged cells
or of formulas without a stored result. So the sheets are streamed here, and openpyxl only interprets
dates.
"""

import datetime as dt
import math
import posixpath
import re
import zipfile
import zlib
from functools import cache
from typing import Any
from xml.parsers import expat

from defusedxml import ElementTree
from openpyxl.styles.numbers import BUILTIN_FORMATS, is_date_format
from openpyxl.utils.cell import column_index_from_string, range_boundaries
from openpyxl.utils.datetime import MAC_EPOCH, WINDOWS_EPOCH, from_excel
from openpyxl.utils.escape import unescape

from vaxgui.errors import InputError
from vaxgui.sheets.importing import size
from vaxgui.sheets.importing.numbers import is_number
from vaxgui.sheets.importing.source import Cell, Row, Sheet, tidy
from vaxgui.task import Task

_ASIAN_DATE_FORMATS = {*range(27, 32), 34, 35, 36, *range(50, 59)}
_CHUNK = 1 << 16
_SMALL_PART = 20_000_000
_DAMAGE = (
    *(
        KeyError,
        IndexError,
        ValueError,
        TypeError,
        SyntaxError,
        EOFError,
        OSError,
        RuntimeError,
        OverflowError,
    ),
    *(zipfile.BadZipFile, zlib.error, expat.ExpatError),
)


def read_sheets(content: bytes, task: Task) -> list[Sheet]:
    archive = size.checked_workbook(content)
    if not any(name.endswith("workbook.xml") for name in archive.namelist()):
        raise InputError("This is not an Excel workbook (.xlsx). Open it and save it as .xlsx or CSV.")
    try:
        return _Workbook(archive, task).sheets()
    except _DAMAGE as error:
        raise InputError("This workbook is damaged. Open it in Excel and save it again as .xlsx.") from error


class _Workbook:
    def __init__(self, archive: zipfile.ZipFile, task: Task) -> None:
        self.archive, self.task = archive, task
        self.done, self.total = 0, sum(member.file_size for member in archive.infolist())
        folder = posixpath.dirname(next(name for name in archive.namelist() if name.endswith("workbook.xml")))
        self.book = self._tree(posixpath.join(folder, "workbook.xml"))
        links = self._tree(posixpath.join(folder, "_rels/workbook.xml.rels"))
        self.parts = {
            link.get("Id"): (
                posixpath.basename(link.get("Type")),
                posixpath.normpath(posixpath.join(folder, link.get("Target"))).lstrip("/"),
            )
            for link in links
        }
        paths = dict(self.parts.values())
        from_1904 = any(node.get("date1904") in ("1", "true") for node in self.book.iterfind("{*}workbookPr"))
        self.epoch = MAC_EPOCH if from_1904 else WINDOWS_EPOCH
        self.date_styles = self._date_styles(paths["styles"]) if "styles" in paths else set()
        self.cells = 0
        self.strings: list[str] = []
        if "sharedStrings" in paths:
            self._stream(paths["sharedStrings"], _Cells(self))

    def sheets(self) -> list[Sheet]:
        sheets = []
        for node in self.book.iterfind("{*}sheets/{*}sheet"):
            kind, path = self.parts[next((value for key, value in node.items() if key.endswith("}id")), None)]
            if kind == "worksheet":
                cells = _Cells(self)
                self._stream(path, cells)
                hidden = node.get("state", "visible") != "visible"
                sheets.append(Sheet(node.get("name", ""), cells.rows, "", hidden, tuple(cells.hidden_rows)))
        return sheets

    def _tree(self, path: str) -> Any:
        if self.archive.getinfo(path).file_size > _SMALL_PART:
            raise size.too_large(f"{_SMALL_PART // 10**6} MB of styles and names")
        return ElementTree.fromstring(self.archive.read(path), forbid_dtd=True)

    def _date_styles(self, path: str) -> set[str]:
        styles = self._tree(path)
        own = {
            int(node.get("numFmtId")): node.get("formatCode")
            for node in styles.iterfind("{*}numFmts/{*}numFmt")
        }
        formats = BUILTIN_FORMATS | own
        used = [int(node.get("numFmtId", 0)) for node in styles.iterfind("{*}cellXfs/{*}xf")]
        dated = {code for code in set(used) if is_date_format(formats.get(code))} | (
            _ASIAN_DATE_FORMATS - set(own)
        )
        return {str(style) for style, code in enumerate(used) if code in dated}

    def _stream(self, path: str, cells: "_Cells") -> None:
        parser = expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler, parser.EndElementHandler = cells.start, cells.end
        parser.CharacterDataHandler = cells.text.append
        parser.StartDoctypeDeclHandler = _refuse_entities
        with self.archive.open(path) as part:
            while chunk := part.read(_CHUNK):
                self.task.raise_if_stopped()
                parser.Parse(chunk, False)
                self.done += len(chunk)
                self.task.progress(self.done / self.total, "Reading")
        parser.Parse(b"", True)


def _refuse_entities(*_: object) -> None:
    raise ValueError("a workbook has no document type declaration")


@cache
def _column(letters: str) -> int:
    return int(column_index_from_string(letters))


class _Cells:
    """Receives the elements of a sheet, or of the shared strings."""

    def __init__(self, book: _Workbook) -> None:
        self.book = book
        self.rows: list[Row] = []
        self.hidden_rows: list[int] = []
        self.text: list[str] = []
        self._row: list[Cell] = []
        self._row_number = self._column = 0
        self._cell: dict[str, str] = {}
        self._value = ""
        self._formula = self._phonetic = self._hidden = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "c":
            self._cell, self._value, self._formula = attributes, "", False
        elif tag == "v" or tag == "t":
            self.text.clear()
        elif tag == "row":
            self._row_number = int(attributes.get("r", self._row_number + 1))
            self._row, self._column = [], 0
            self._hidden = attributes.get("hidden") in ("1", "true")
        elif tag == "f":
            self._formula = True
        elif tag == "rPh":
            self._phonetic = True
        elif tag == "mergeCell":
            self._merge(*range_boundaries(attributes["ref"]))
        elif ":" in tag:
            self.start(tag.rpartition(":")[2], attributes)  # some programs give every element a prefix

    def end(self, tag: str) -> None:
        if tag == "v" or (tag == "t" and not self._phonetic):
            self._value += "".join(self.text)
        elif tag == "c":
            self._end_cell()
        elif tag == "row" and self._row:
            self._end_row()
        elif tag == "si":
            self.book.strings.append(tidy(unescape(self._value)))
            self._value = ""
        elif tag == "rPh":
            self._phonetic = False
        elif ":" in tag:
            self.end(tag.rpartition(":")[2])

    def _end_cell(self) -> None:
        place = self._cell.get("r")
        self._column = _column(place.rstrip("0123456789")) if place else self._column + 1
        cell = self._content()
        if cell != "":
            if self._column > len(self._row) + 1:
                self._row += [""] * (self._column - len(self._row) - 1)
            self._row.append(cell)

    def _content(self) -> Cell:
        kind, value = self._cell.get("t", "n"), self._value
        if not value:
            return "#UNCALCULATED" if self._formula and kind != "str" else ""
        if kind == "s":
            return self.book.strings[int(value)]
        if kind == "b":
            return "TRUE" if value == "1" else "FALSE"
        if kind == "d" and re.match(r"\d{4}-", value):
            return dt.date.fromisoformat(value[:10])
        if kind != "n":
            return tidy(unescape(value))
        number = float(value)
        if self._cell.get("s", "0") in self.book.date_styles and 1 <= number < 200_000:
            day: dt.date = from_excel(int(number + 1e-6), self.book.epoch).date()
            return day
        return number if math.isfinite(number) else "#NUM!"

    def _end_row(self) -> None:
        self.book.cells += len(self._row)
        size.check_table(self._row_number, len(self._row), self.book.cells)
        self.rows += [()] * (self._row_number - len(self.rows) - 1)
        self.rows.append(tuple(self._row))
        if self._hidden:
            self.hidden_rows.append(len(self.rows))

    def _merge(self, left: int, top: int, _right: int, bottom: int) -> None:
        """A label or date that is merged downwards holds for all its rows. A merged figure is there once."""
        if top > len(self.rows) or left > len(self.rows[top - 1]):
            return
        cell = self.rows[top - 1][left - 1]
        if isinstance(cell, float) or (isinstance(cell, str) and is_number(cell)):
            return
        for index in range(top, min(bottom, len(self.rows))):
            row = self.rows[index] + ("",) * (left - 1 - len(self.rows[index]))
            self.rows[index] = (*row[: left - 1], cell, *row[left:])
            self.book.cells += left
            size.check_table(0, 0, self.book.cells)
