"""A cell's value, as the scenario's file would hold it."""

import contextlib
import datetime as dt
import re
from typing import Any

from vaxgui.errors import InputError
from vaxgui.scenario.file import tidy
from vaxgui.sheets.workbook import marks
from vaxgui.sheets.workbook.cells import Cell
from vaxgui.text.dates import read_date
from vaxgui.text.numbers import read_flag, read_number, without_percent
from vaxgui.text.questions import Ambiguous, quoted
from vaxgui.text.spelling import folded, split_names
from vaxgui.text.translation import tr


def text_of(cell: Cell) -> str:
    return "" if cell.is_empty else str(tidy(cell.value))


def value_of(cell: Cell, key: str, kind: str | None, words: dict[str, Any]) -> Any:
    """What cannot be understood stays text, for the checks to report. Raises `InputError` for what they would
    not notice. A key of another version of the format has no `kind`: its cell decides."""
    if cell.fault:
        raise InputError(cell.fault)
    if cell.is_empty:
        return None
    text = text_of(cell)
    meanings = {folded(word): value for word, value in words.items()} if isinstance(cell.value, str) else {}
    if key == marks.WEEKDAYS:
        days = {word[:3]: day for word, day in meanings.items()}
        return [days.get(name, name) for name in (folded(word)[:3] for word in re.findall(r"[^\s,;]+", text))]
    if kind == "text":
        return text
    if kind == "names":
        return split_names(text)
    if meanings and folded(text) in meanings:
        return meanings[folded(text)]
    if kind == "flag":
        return text if (flag := read_flag(text)) is None else flag
    if kind == "choice":
        return text.strip().lower()
    if isinstance(cell.value, dt.date):
        return cell.value.isoformat()[:10]
    try:
        if kind == "date":
            return date.isoformat() if (date := read_date(text, expiry=key.endswith("expires"))) else text
        return _number(cell, kind) if kind or not isinstance(cell.value, str) else text
    except Ambiguous as question:
        if question.choice == "year":
            raise
        if kind == "date":
            raise InputError(
                tr("the text {text} has two readings; enter it as a date", text=quoted(text))
            ) from None
        raise InputError(
            tr("the text {text} has two readings; enter it as a number", text=quoted(text))
        ) from None


def _number(cell: Cell, kind: str | None) -> Any:
    number, percent = cell.value, "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format)
    if isinstance(number, str):
        bare, percent = without_percent(number)
        number = read_number(bare, shift=-2 if percent else 0)
    if isinstance(number, bool) or not isinstance(number, int | float):
        return text_of(cell)
    # Some formats of file hide the percent sign from us, but nobody means part of one dose.
    part_of_a_dose = kind == "amount" and 0 < number < 1
    if part_of_a_dose or (percent and number and kind in ("count", "amount")):
        raise InputError(tr("looks like a percentage; enter the number itself, such as the doses"))
    # A formula such as =1.1*7000 leaves a whole number a hair away from whole.
    with contextlib.suppress(OverflowError, ValueError):
        return round(number) if kind == "count" and abs(number - round(number)) < 1e-6 else number
    return number
