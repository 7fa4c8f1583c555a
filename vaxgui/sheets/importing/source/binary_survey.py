"""The survey of the two binary kinds of workbook, .xlsb and .xls."""

import io
import re
from collections.abc import Iterator

import xlrd

from vaxgui.sheets.importing.source.sheet_survey import Survey
from vaxgui.task import Task

_RECORD = re.compile(rb"([\x80-\xff]?[\0-\x7f])([\x80-\xff]{0,3}[\0-\x7f])")
_ROW, _CELLS, _ERRORS, _SHEET = 0, range(2, 12), (3, 11), 156  # kinds of record


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """Each has a kind and a length, 7 bits to a byte, and then its body."""
    end = 0
    while found := _RECORD.match(part, end):
        kind, length = (
            sum((byte & 127) << 7 * power for power, byte in enumerate(raw)) for raw in found.groups()
        )
        end = found.end() + length
        yield kind, part[found.end() : end]


def _whole(body: bytes, at: int = 0) -> int:
    return int.from_bytes(body[at : at + 4], "little")


def _error(code: int) -> str:
    return str(xlrd.error_text_from_code.get(code, "#N/A"))


def xlsb_sheets(workbook: bytes) -> Iterator[tuple[str, str]]:
    """Each sheet's link and name. Both are texts that follow their length."""
    for kind, body in _records(workbook):
        if kind == _SHEET:
            name = 12 + 2 * _whole(body, 8)
            yield (
                body[12:name].decode("utf-16-le"),
                body[name + 4 :][: 2 * _whole(body, name)].decode("utf-16-le"),
            )


def survey_xlsb(part: bytes, survey: Survey, task: Task) -> None:
    row = cells = 0
    for kind, body in _records(part):
        if kind == _ROW:
            row, cells = _whole(body) + 1, 0
            task.raise_if_stopped()
        elif kind in _CELLS:
            cells += 1
            survey.reach(row, _whole(body) + 1, cells == 2)
            if kind in _ERRORS:
                survey.faults[row, _whole(body)] = _error(body[8])


def surveyed_xls(content: bytes, task: Task) -> dict[str, Survey]:
    surveys = {}
    options = {
        "formatting_info": True,
        "on_demand": True,
        "ragged_rows": True,
        "ignore_workbook_corruption": True,
    }
    with xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), **options) as book:
        for sheet in book:
            task.raise_if_stopped()
            hidden = [row + 1 for row, about in sorted(sheet.rowinfo_map.items()) if about.hidden]
            surveys[sheet.name] = survey = Survey(sheet.name, hidden, from_1904=bool(book.datemode))
            for row in range(sheet.nrows):
                for column, kind in enumerate(sheet.row_types(row)):
                    if kind == xlrd.XL_CELL_ERROR:
                        survey.faults[row + 1, column] = _error(sheet.cell_value(row, column))
            book.unload_sheet(sheet.name)
    return surveys
