"""Dates that need their column's header: year and week; year, month and day; period codes such as 202703."""

import datetime as dt
import re
from collections.abc import Sequence

from vaxgui.sheets.importing.source.cells import Cell, text_of
from vaxgui.sheets.importing.table import SourceColumn
from vaxgui.sheets.importing.vocabulary import says
from vaxgui.text import dates
from vaxgui.text.spelling import words

PERIOD_CODE = re.compile(r"(?<!\d)(20[1-9]\d)(0[1-9]|[1-4]\d|5[0-3])(?![\dB])")
MONTH_NAMES = {str(month): dt.date(2000, month, 1).ctime()[4:7] for month in range(1, 13)}


def joined_dates(columns: Sequence[SourceColumn]) -> list[SourceColumn]:
    """More columns, if these have period codes or the parts of a date."""
    if coded := [column for column in columns if _has_codes(column)]:
        return [_joined([column], [_periods(column)]) for column in coded]
    year, week = _part(columns, "year", range(2000, 2100)), _part(columns, "week", range(1, 54))
    month, day = _part(columns, "month", range(1, 13)), _part(columns, "day", range(1, 32))
    yearless = next((own for own in columns if own.share("date") > 0.7 and own.lacks_years), None)
    if year and yearless and yearless not in (week, month) and not (month and day):
        return [_joined([yearless, year], [list(map(text_of, own.cells)) for own in (yearless, year)], "/")]
    rest = [month, day] if month and day else [week] if week else [month]
    parts = [column for column in (year, *rest) if column] if all(rest) else []
    if not parts or (len(parts) == 1 and parts[0].share("date") > 0.5):
        return []
    name = {week: _week_name, month: _month_name}
    return [_joined(parts, [list(map(name.get(column, text_of), column.cells)) for column in parts])]


def _joined(parts: Sequence[SourceColumn], texts: Sequence[Sequence[str]], gap: str = " ") -> SourceColumn:
    cells: list[Cell] = [gap.join(row) if all(row) else "" for row in zip(*texts, strict=True)]
    name = " + ".join(column.name for column in parts) + (" →" if len(parts) == 1 else "")
    return SourceColumn(name, "", "", tuple(column.places[0] for column in parts), cells, joined=True)


def _has_codes(column: SourceColumn) -> bool:
    codes = [PERIOD_CODE.fullmatch(text_of(cell)) for cell in column.sample]
    if says(column.name, "dose", "quantity", "lot") or sum(map(bool, codes)) <= 0.7 * len(codes):
        return False
    return says(column.name, "date", "week", "month") or (all(codes) and len(set(column.sample)) > 1)


def _periods(column: SourceColumn) -> list[str]:
    texts = list(map(text_of, column.cells))
    weeks = says(column.name, "week") or any(text.isdecimal() and text[4:] > "12" for text in set(texts))
    return [re.sub(r"^(\d{4})(\d\d)$", r"\1W\2" if weeks else r"\1-\2", text) for text in texts]


def _part(columns: Sequence[SourceColumn], meaning: str, values: range) -> SourceColumn | None:
    def fits(cell: Cell) -> bool:
        text = text_of(cell)
        if text.isdecimal():
            return len(text) < 7 and int(text) in values
        found = dates.readings(text).get(None)
        return found is not None and found.year is None and found.unit == meaning

    named = (own for own in columns if says(own.name, meaning) and not says(own.name, "dose"))
    named = (own for own in named if len(words(own.name)) < 5)
    return next((own for own in named if sum(map(fits, own.sample)) > 0.7 * len(own.sample)), None)


def _week_name(cell: Cell) -> str:
    return re.sub(r"^(\d\d?)$", r"W\1", text_of(cell))


def _month_name(cell: Cell) -> str:
    return MONTH_NAMES.get(text_of(cell).lstrip("0"), text_of(cell))
