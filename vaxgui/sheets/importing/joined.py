"""Dates that are spread over columns: year and week; year, month and day; or a week's number alone."""

import datetime as dt
import re
from collections.abc import Sequence

from vaxgui.sheets.importing.cells import Cell, text_of
from vaxgui.sheets.importing.table import Column
from vaxgui.sheets.importing.vocabulary import says
from vaxgui.text import dates

_MONTH_NAMES = {str(month): dt.date(2000, month, 1).ctime()[4:7] for month in range(1, 13)}


def joined_dates(columns: Sequence[Column]) -> list[Column]:
    """One more column, if these have the parts of a date."""
    year = _part(columns, "year", range(2000, 2100))
    week = _part(columns, "week", range(1, 54)) or _part(columns, "week", range(200_001, 210_000))
    month, day = _part(columns, "month", range(1, 13)), _part(columns, "day", range(1, 32))
    yearless = next((column for column in columns if year and _lacks_year(column)), None)
    if year and yearless and not (month and day):
        parts = [yearless, year]
    else:
        rest = [month, day] if month and day else [week] if week else [month]
        parts = [column for column in (year, *rest) if column] if all(rest) else []
    if not parts or (len(parts) == 1 and parts[0].share("date") > 0.5):
        return []
    texts = [
        map(_week_name if column is week else _month_name if column is month else text_of, column.cells)
        for column in parts
    ]
    gap = "/" if parts[0] is yearless else " "
    cells: list[Cell] = [gap.join(row) if all(row) else "" for row in zip(*texts, strict=True)]
    name = " + ".join(column.name for column in parts) + (" (as dates)" if len(parts) == 1 else "")
    return [Column(name, "", "", tuple(column.places[0] for column in parts), cells, joined=True)]


def _part(columns: Sequence[Column], meaning: str, values: range) -> Column | None:
    def fits(cell: Cell) -> bool:
        text = text_of(cell)
        if text.isdecimal():
            return len(text) < 7 and int(text) in values
        found = dates.readings(text).get(None)
        return found is not None and found.year is None and found.unit == meaning

    named = (column for column in columns if says(column.name, meaning) and not says(column.name, "dose"))
    return next(
        (column for column in named if sum(map(fits, column.sample)) > 0.7 * len(column.sample)), None
    )


def _lacks_year(column: Column) -> bool:
    found = [day for cell in column.sample for day in dates.readings(text_of(cell)).values()]
    return column.share("date") > 0.7 and all(day.year is None and day.unit == "day" for day in found)


def _week_name(cell: Cell) -> str:
    return re.sub(r"^(\d{4})?(\d\d?)$", r"\1W\2", text_of(cell))


def _month_name(cell: Cell) -> str:
    return _MONTH_NAMES.get(text_of(cell).lstrip("0"), text_of(cell))
