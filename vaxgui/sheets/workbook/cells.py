"""The marked sheets of a workbook, as rows of cells that know their address."""

import io
import itertools
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import openpyxl
from openpyxl.utils import get_column_letter

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.parsing import refusal
from vaxgui.scenario.validation.checks import unreadable
from vaxgui.scenario.validation.problems import ScenarioError
from vaxgui.sheets.importing.size import checked_workbook
from vaxgui.sheets.workbook import marks

MARKS_WITHIN = 30  # rows from the top
COLUMNS = limits.BOOKING_CURVE_PERIODS + 30
LAST_ROW = 2 * limits.ROWS


class Cell(NamedTuple):
    """`fault` says why a cell's value cannot be used at all."""

    sheet: str
    row: int
    column: int
    value: Any
    fault: str = ""

    @property
    def address(self) -> str:
        return f"sheet {self.sheet}, cell {get_column_letter(self.column + 1)}{self.row}"

    @property
    def is_empty(self) -> bool:
        return not self.fault and (
            self.value is None or (isinstance(self.value, str) and not self.value.strip())
        )


@dataclass(frozen=True)
class Grid:
    """The marked columns of one sheet, from below its header to its last row with anything in it."""

    name: str
    keys: list[str]
    rows: list[list[Cell]]


def marked_grids(content: bytes) -> list[Grid]:
    try:
        checked_workbook(content)
    except InputError as error:
        raise refusal(str(error)) from error
    try:
        with warnings.catch_warnings(action="ignore"):  # openpyxl remarks on every feature that it skips
            return list(_grids(content))
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error type of its own for a damaged file
        raise refusal("This workbook is damaged. Open it in Excel, and save it again as .xlsx.") from error


def _grids(content: bytes) -> Iterator[Grid]:
    """openpyxl gives either formulas or their stored values, so a sheet with formulas is read twice."""
    typed, stored = _load(content, values=False), None
    version = typed.defined_names.get(marks.FORMAT_NAME)
    if version and (problem := unreadable({"format": "vaxplan", "version": float(version.value)})):
        raise ScenarioError([problem])
    for sheet in typed.worksheets:
        grid = _grid(sheet)
        if grid and any(cell.fault for row in grid.rows for cell in row):
            stored = stored or _load(content, values=True)
            grid = _with_stored_values(grid, _grid(stored[sheet.title]))
        if grid:
            yield grid
        elif sheet.title in marks.SHEET_NAMES.values() and version:
            raise refusal(f"sheet {sheet.title}: its hidden marks were deleted; export the workbook again")


def _with_stored_values(grid: Grid, stored: Grid | None) -> Grid:
    rows = stored.rows if stored else []
    values = {cell.address: cell for row in rows for cell in row if cell.value is not None}
    return Grid(grid.name, grid.keys, [[values.get(cell.address, cell) for cell in row] for row in grid.rows])


def _load(content: bytes, values: bool) -> Any:
    return openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)


def _grid(sheet: Any) -> Grid | None:
    sheet.reset_dimensions()  # some programs record them wrongly
    top = enumerate(sheet.iter_rows(max_row=MARKS_WITHIN, max_col=COLUMNS, values_only=True), 1)
    marked = ((number, _keys(row)) for number, row in top)
    first, keys = next(((number, keys) for number, keys in marked if keys), (0, {}))
    if not keys:
        return None
    rows = [
        [_cell(sheet.title, number, column, row[column]) for column in keys]
        for number, row in enumerate(sheet.iter_rows(min_row=first + 1, max_col=max(keys) + 1), first + 1)
        if _within_limit(sheet.title, number, row)
    ]
    header, *below_header = list(itertools.dropwhile(_is_blank, rows)) or [[]]
    if any(not isinstance(cell.value, str | None) for cell in header):
        raise refusal(f"sheet {sheet.title}: its header row is missing; put it back above the figures")
    while below_header and _is_blank(below_header[-1]):
        below_header.pop()
    return Grid(sheet.title, list(keys.values()), below_header)


def _keys(row: tuple[Any, ...]) -> dict[int, str]:
    return {column: key for column, value in enumerate(row) if (key := marks.key_of(value))}


def _within_limit(sheet: str, number: int, row: tuple[Any, ...]) -> bool:
    if number > LAST_ROW and any(cell.value is not None for cell in row):
        raise refusal(f"sheet {sheet}, row {number:,}: is past the limit of {limits.ROWS:,} rows")
    return number <= LAST_ROW


def _is_blank(row: list[Cell]) -> bool:
    return all(cell.is_empty for cell in row)


def _cell(sheet: str, row: int, column: int, cell: Any) -> Cell:
    if cell.data_type == "f":
        return Cell(
            sheet, row, column, None, "is a formula without a value; save the workbook in Excel first"
        )
    if cell.data_type == "e":
        return Cell(sheet, row, column, cell.value, f"shows the error {cell.value}")
    empty_formula = cell.data_type == "str" and cell.value is None
    return Cell(sheet, row, column, "" if empty_formula else cell.value)
