"""How the sheets of assumptions are recognised. Workbooks already sent out rely on all of this.

A hidden row above each header, or a hidden column beside each setting, holds MARK and the file format's key.
So sheets may be renamed, columns moved and labels reworded.
"""

import json
import math
import re
import unicodedata
from collections.abc import Iterator
from typing import Any

from vaxgui.scenario.fields import field_at, nested_tables
from vaxgui.scenario.validation.problems import Place
from vaxgui.text.spelling import tidy

MARK = "vaxplan:"
FORMAT_NAME = "vaxplan_format"  # a defined name, which can be looked for without reading any sheet
SETTING, VALUE = "setting", "value"
# Columns that put sorted rows back: each row's number, and each booking share's periods after the invitation.
ORDER, DELAY = "order", "delay"
# A table inside the rows of another is one sheet, with a column that names the row.
OWNERS = {table: f"{table}.{table.partition('.')[0].removesuffix('s')}" for table in nested_tables()}
CURVE, WEEKDAYS = "booking_curve.shares", "closed_weekdays"
LISTS = ("closed_dates", CURVE)
MATRICES = ("response_correlation", "booking_curve.covariance")
MATRIX = "matrix"  # stands for a setting that has a sheet of its own
# A hidden sheet keeps what no cell can: the published plan, an optimised one, and the values below.
EXTRAS = "extras"
ALWAYS = (SETTING, "vaccines", "vaccines.deliveries", "capacity", "waves", CURVE)
_LOST_IN_A_CELL = re.compile("_x[0-9a-fA-F]{4}_|[\x00-\x1f\ufffe\uffff]|^<r>|^vaxplan:|^#|^Err:")


def key_of(value: object) -> str | None:
    """The key in a cell that is a mark. It may be of another version of the format."""
    found = isinstance(value, str) and re.fullmatch(MARK + r"([a-z][a-z_]*(?:\.[a-z_]+)*(?:\.\d)?)", value)
    return found[1] if found else None


def table_of(key: str) -> str:
    return key if key in (*LISTS, *MATRICES, EXTRAS) else re.sub(r"\.?\w+(\.\d)?$", "", key) or SETTING


def as_cell(value: Any) -> str:
    """JSON without the signs that a cell may not give back as they were. They occur only inside its text."""
    text = json.dumps(value, separators=(",", ":"))
    return re.sub("[_ <]", lambda sign: f"\\u{ord(sign[0]):04x}", text)


def inexact(value: Any, path: Place = ()) -> Iterator[tuple[Place, Any]]:
    """The values that would not come back: numbers past 15 digits, text with unusual spacing or signs, and
    part of a dose, which looks like a percentage."""
    if isinstance(value, dict | list):
        for step, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from inexact(inner, (*path, step))
    elif isinstance(value, float):
        field = field_at(path) if 0 < value < 1 else None
        if float(f"{value:.15g}") != value or (field and field.kind == "amount"):
            yield path, value
    elif isinstance(value, str) and (_LOST_IN_A_CELL.search(value) or tidy(value) != value):
        yield path, value


def unchanged(read: Any, written: Any) -> bool:
    """Whether a cell still holds what was written, but for what a spreadsheet alters by itself."""
    if isinstance(written, str):
        return isinstance(read, str | None) and visible(read or "") == visible(written)
    numbers = isinstance(read, int | float) and isinstance(written, float)
    return numbers and math.isclose(read, written, rel_tol=1e-14, abs_tol=1e-19)


def visible(text: str) -> str:
    composed = unicodedata.normalize("NFC", tidy(text))
    return re.sub("[\\s\x00-\x1f\ufffe\uffff]|(_x005F)?_x[0-9a-fA-F]{4}_", "", composed)
