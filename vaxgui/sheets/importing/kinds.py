"""What a cell looks like, for finding one's way in a table."""

import datetime as dt
from typing import Literal

from vaxgui.sheets.importing.numbers import is_number
from vaxgui.sheets.importing.source import Cell, text_of
from vaxgui.text import dates

Look = Literal["blank", "date", "number", "text"]
_NO_VALUE = {"na", "n/a", "n.a.", "nan", "null", "none", "nd", "n.d.", "n/d", "k.a.", "tbc", "tbd", "?"}


def look_of(cell: Cell) -> Look:
    if isinstance(cell, dt.date):
        return "date"
    if is_empty(cell) or is_error(cell):
        return "blank"
    text = text_of(cell)
    if is_number(text):
        return "date" if len(text) == 8 and text.isdigit() and dates.readings(text) else "number"
    return "date" if dates.readings(text) or _is_week(text) else "text"


def _is_week(text: str) -> bool:
    return len(text) == 7 and text[4] in "-/" and bool(dates.readings(f"{text[:4]}-W{text[5:]}"))


def is_empty(cell: Cell) -> bool:
    """Accountants write a dash for nothing."""
    return isinstance(cell, str) and not cell.strip("-–—. ")


def is_error(cell: Cell) -> bool:
    """A spreadsheet's error, in any language, or a word for a missing value."""
    if not isinstance(cell, str):
        return False
    failed = cell.startswith(("Err:", "##")) or (cell.startswith("#") and cell.isupper() and " " not in cell)
    return failed or cell.lower() in _NO_VALUE
