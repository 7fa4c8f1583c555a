"""The cells of a file, and what each looks like before anything is known of its meaning."""

import datetime as dt
import re
from dataclasses import dataclass, field
from typing import Any, Literal

from vaxgui.sheets.importing.vocabulary import says
from vaxgui.text import dates, numbers
from vaxgui.text.questions import Note

# An empty cell is "". Rows are tuples, which the garbage collector need not visit: it would stall the window.
Cell = str | float | dt.date
Row = tuple[Cell, ...]
Look = Literal["blank", "date", "number", "text"]
UNCALCULATED = "#UNCALCULATED"
_NO_VALUE = re.compile(r"n[/.]?[ad]\.?|nan|null|none|nil|k\.a\.|tb[acd]|pending|\?", re.IGNORECASE)


@dataclass(frozen=True, eq=False)
class SourceSheet:
    """`delimiter` is "" for a workbook's sheet. `hidden_rows` count from 1. A workbook `from_1904` numbers
    its days from that year."""

    name: str
    rows: list[Row]
    delimiter: str = ""
    hidden: bool = False
    hidden_rows: tuple[int, ...] = ()
    from_1904: bool = False


@dataclass(frozen=True, eq=False)
class Source:
    sheets: tuple[SourceSheet, ...]
    notes: tuple[Note, ...] = ()
    tables: dict[object, Any] = field(default_factory=dict)  # each way of laying out a sheet is done once


def text_of(cell: Cell) -> str:
    if isinstance(cell, str):
        return cell
    return cell.isoformat() if isinstance(cell, dt.date) else f"{cell:.15g}"


def without_unit(text: str) -> str:
    unit = text[-1:] > "9" and re.fullmatch(r"(.*\d) ?([^\W\d]+)\.?", text[:80])
    return unit[1] if unit and says(unit[2], "dose") else text


def look_of(cell: Cell) -> Look:
    if is_empty(cell) or is_error(cell):
        return "blank"
    text = text_of(cell)
    if numbers.readings(without_unit(text)):
        return "date" if len(text) == 8 and text.isdigit() and dates.readings(text) else "number"
    return "date" if dates.readings(re.sub(r"^(\d{4})[-/](\d\d)$", r"\1-W\2", text)) else "text"


def is_empty(cell: Cell) -> bool:
    """Accountants write a dash for nothing."""
    return isinstance(cell, str) and not cell.strip("-–—. ")


def is_failure(cell: Cell) -> bool:
    """A spreadsheet's error, in any language."""
    if not isinstance(cell, str):
        return False
    return cell.startswith(("Err:", "##")) or (cell.startswith("#") and cell.isupper() and " " not in cell)


def is_error(cell: Cell) -> bool:
    """That, or a word for a missing value."""
    return is_failure(cell) or (isinstance(cell, str) and bool(_NO_VALUE.fullmatch(cell)))
