"""The marked sheets of a workbook, as rows of cells that know their address."""

import io
import itertools
import re
import warnings
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import openpyxl
from openpyxl.utils import get_column_letter

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.parsing import refusal
from vaxgui.scenario.validation.problems import ScenarioError
from vaxgui.sheets.importing.source.size import checked_workbook, damaged
from vaxgui.sheets.importing.source.workbooks import read_sheets
from vaxgui.sheets.workbook import marks
from vaxgui.text.formats import count
from vaxgui.text.translation import tr

MARKS_WITHIN = 100  # rows from the top
COLUMNS = limits.BOOKING_CURVE_PERIODS + 30
LAST_ROW = 10 * limits.ROWS  # every region's capacity is on one sheet
_TOTAL = r"=(SUM\(|SUBTOTAL\(\d+,)\$?{0}\$?\d+:\$?{0}\$?\d+\)"  # of the column that it is in
_BOOK = "xl/workbook.xml"
_ERROR = re.compile(r"#[A-Z/0]+[!?]|#N/A|Err:\d+")


class Cell(NamedTuple):
    """`fault` says why a cell's value cannot be used at all."""

    sheet: str
    row: int
    column: int
    value: Any
    number_format: str = ""
    fault: str = ""

    @property
    def address(self) -> str:
        name = f"{get_column_letter(self.column + 1)}{self.row}"
        return tr("sheet {sheet}, cell {cell}", sheet=self.sheet, cell=name)

    @property
    def is_empty(self) -> bool:
        return not self.fault and (self.value is None or not str(self.value).strip())


Row = list[Cell]


@dataclass(frozen=True)
class Grid:
    """The rows below a sheet's marks that have something in a marked column. `keys` are by column."""

    name: str
    keys: dict[int, str]
    rows: list[Row]

    def column_of(self, key: str) -> int | None:
        return next((column for column, own in self.keys.items() if own == key), None)


@dataclass
class Contents:
    grids: list[Grid] = field(default_factory=list)
    unmarked: list[str] = field(default_factory=list)  # the names of the other sheets
    legend: str | None = None
    version: float | None = None


def on_sheet(name: str, problem: str) -> str:
    return f"{tr('sheet {sheet}', sheet=name)}: {problem}"


def contents_of(content: bytes) -> Contents:
    found = Contents()
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on every feature that it skips
            for name, rows in _xlsx_sheets(content, found) if _is_xlsx(content) else _other_sheets(content):
                _add_sheet(found, name, rows)
    except ScenarioError:
        raise
    except InputError as error:
        raise refusal(str(error)) from error
    except Exception as error:  # openpyxl has no error type of its own for a damaged file
        raise refusal(str(damaged())) from error
    return found


def _add_sheet(found: Contents, name: str, rows: Iterator[Row]) -> None:
    for row in itertools.islice(rows, MARKS_WITHIN):
        if keys := {cell.column: key for cell in row if (key := marks.key_of(cell.value))}:
            legends = (cell.value for cell in row if str(cell.value).startswith(marks.MARK + '{"version"'))
            found.legend = next(legends, found.legend)
            found.grids.append(Grid(name, keys, list(_filled(rows, keys))))
            return
    found.unmarked.append(name)


def _filled(rows: Iterable[Row], keys: dict[int, str]) -> Iterator[Row]:
    width, shown = max(keys) + 1, [column for column, key in keys.items() if key != marks.ORDER]
    for row in rows:
        if any(column < len(row) and not row[column].is_empty for column in shown):
            sheet, number = row[0].sheet, row[0].row
            if number > LAST_ROW:
                raise refusal(on_sheet(sheet, tr("is past the limit of {most} rows", most=count(LAST_ROW))))
            yield row[:width] + [Cell(sheet, number, column, None) for column in range(len(row), width)]


def _is_xlsx(content: bytes) -> bool:
    """Of the usual kind: openpyxl finds no sheet in Strict Open XML."""
    if not content.startswith(b"PK") or _BOOK not in (archive := checked_workbook(content)).namelist():
        return False
    return b"purl.oclc.org/ooxml/spreadsheetml" not in archive.read(_BOOK)


def _other_sheets(content: bytes) -> Iterator[tuple[str, Iterator[Row]]]:
    for sheet in read_sheets(content).sheets:
        yield sheet.name, (_plain_row(sheet.name, *row) for row in enumerate(sheet.rows, 1))


def _plain_row(sheet: str, row: int, values: Sequence[Any]) -> Row:
    return [
        Cell(sheet, row, column, value, fault=_shows(value) if _ERROR.fullmatch(str(value)) else "")
        for column, value in enumerate(values[:COLUMNS])
    ]


def _shows(error: str) -> str:
    return tr("shows the error {error}", error=error)


def _xlsx_sheets(content: bytes, found: Contents) -> Iterator[tuple[str, Iterator[Row]]]:
    """openpyxl gives either formulas or their stored values, so the two are read side by side."""
    typed, stored = (
        openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)
        for values in (False, True)
    )
    if version := typed.defined_names.get(marks.FORMAT_NAME):
        found.version = float(version.value)
    for sheet in typed.worksheets:
        yield sheet.title, _xlsx_rows(sheet, stored[sheet.title])


def _xlsx_rows(typed: Any, stored: Any) -> Iterator[Row]:
    for sheet in (typed, stored):
        sheet.reset_dimensions()  # some programs record them wrongly
    values: Iterator[Any] | None = None
    for number, row in enumerate(typed.iter_rows(), 1):
        if values is None and any(cell.data_type == "f" for cell in row):
            values = stored.iter_rows(min_row=number)
        pairs = zip(row[:COLUMNS], next(values) if values else row, strict=False)
        yield [_xlsx_cell(typed.title, number, column, *pair) for column, pair in enumerate(pairs)]


def _xlsx_cell(sheet: str, row: int, column: int, typed: Any, stored: Any) -> Cell:
    fault = ""
    if stored.data_type == "e":
        fault = _shows(stored.value)
    elif typed.data_type == "f":
        if re.fullmatch(_TOTAL.format(get_column_letter(column + 1)), str(typed.value)):
            fault = tr("is a total, which would be read as one more row; delete that row")
        elif stored.value is None and stored.data_type != "str":
            fault = tr("is a formula without a value; save the workbook in Excel first")
    return Cell(sheet, row, column, stored.value, stored.number_format or "", fault)
