"""The cells of a workbook: .xlsx, .xls, .xlsb or .ods."""

import datetime as dt
import io
import math
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from vaxgui.errors import InputError
from vaxgui.sheets.importing.source import size
from vaxgui.sheets.importing.source.cells import Cell, Row, Source, SourceSheet, look_of
from vaxgui.sheets.importing.source.sheet_survey import Survey
from vaxgui.sheets.importing.source.survey import surveyed
from vaxgui.task import Stopped, Task
from vaxgui.text.questions import Note
from vaxgui.text.spelling import tidy
from vaxgui.text.translation import tr


def read_sheets(content: bytes, task: Task | None = None) -> Source:
    """All worksheets, hidden ones too, with their rows from A1. One that is too large and holds no table is
    left out, with a note. Raises `InputError`."""
    task = task or Task()
    try:
        surveys = surveyed(content, task.step(0, 0.3))
        sheets = tuple(_sheets(content, surveys, task.step(0.3, 1)))
    except (InputError, Stopped, KeyboardInterrupt):
        raise
    except BaseException as error:  # damage can make calamine panic, which is no Exception
        raise size.damaged() from error
    left_out = [survey for survey in surveys.values() if survey.far_cell]
    if left_out and not any(sheet.rows for sheet in sheets):
        left_out[0].check()
    notes = (
        Note(
            tr(
                "Sheet {sheet} has no table, and its cell {cell} is too far out. It is left out.",
                sheet=row.name,
                cell=row.far_cell,
            )
        )
        for row in left_out
    )
    return Source(sheets, tuple(notes))


def _sheets(content: bytes, surveys: dict[str, Survey], task: Task) -> Iterator[SourceSheet]:
    book, cells = CalamineWorkbook.from_filelike(io.BytesIO(content)), 0
    worksheets = [about for about in book.sheets_metadata if about.typ == SheetTypeEnum.WorkSheet]
    for about, step in task.each(worksheets, tr("Reading")):
        if (survey := surveys.get(about.name, Survey())).far_cell:
            continue
        sheet = book.get_sheet_by_name(about.name)
        height, width = (last + 1 for last in sheet.end or (-1, -1))
        size.check_table(height, width, cells := cells + height * width)
        hidden = about.visible != SheetVisibleEnum.Visible
        rows = _rows(sheet, survey, step)
        yield SourceSheet(about.name, rows, "", hidden, tuple(survey.hidden_rows), survey.from_1904)


def _rows(sheet: CalamineSheet, survey: Survey, task: Task) -> list[Row]:
    rows: list[Row] = []
    margin, plain = ("",) * (sheet.start or (0, 0))[1], lru_cache(20_000, typed=True)(_plain)
    for values in sheet.iter_rows() if sheet.start else ():
        row = [*margin, *map(plain, values)]
        while row and row[-1] == "":
            row.pop()
        rows.append(tuple(row))
        if len(rows) % 2000 == 0:
            task.raise_if_stopped()
    for (number, column), fault in survey.faults.items():
        rows += [()] * (number - len(rows))
        rows[number - 1] = _with(rows[number - 1], column, fault)
    # A label or date that is merged downwards holds for all its rows. A merged figure is there once.
    for (top, left), (bottom, _) in [*(sheet.merged_cell_ranges or ()), *survey.merged]:
        if top < len(rows) and left < len(rows[top]) and look_of(rows[top][left]) != "number":
            rows[top : bottom + 1] = [_with(row, left, rows[top][left]) for row in rows[top : bottom + 1]]
    return rows


def _with(row: Row, column: int, cell: Cell) -> Row:
    return (*row[:column], *[""] * (column - len(row)), cell, *row[column + 1 :])


def _plain(value: Any) -> Cell:
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, int | float):
        return float(value) if math.isfinite(value) else "#NUM!"
    if isinstance(value, dt.datetime):
        return value.date()
    return value if isinstance(value, dt.date) else tidy(str(value))
