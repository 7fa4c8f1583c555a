"""Cells to and from the clipboard, as spreadsheets exchange them."""

import csv
import html
import io
import re
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import islice
from typing import Any

from vaxgui.errors import InputError
from vaxgui.scenario.fields import Field
from vaxgui.scenario.paths import as_date, is_number
from vaxgui.text import formats
from vaxgui.text.translation import tr
from vaxgui.ui.widgets.cell_text import NUMERIC, exact

Grid = list[list[Any]]
LONGEST_TEXT = 20_000_000
MOST_CELLS = 2_000_000
MOST_FORMATTED_CELLS = 20_000
TITLE_ROWS = 10  # titles and headings may come before a table's rows
WIDEST = 400
_FORMULA = re.compile(r"'*[=+\-@]")


def as_text(grid: Grid, fields: Sequence[Field]) -> str:
    """Tab-separated. An apostrophe keeps a spreadsheet from taking text for a formula."""

    def cell(value: Any, field: Field) -> str:
        text = exact(value, field)
        return f"'{text}" if isinstance(value, str) and _FORMULA.match(text) else text

    out = io.StringIO()
    writer = csv.writer(out, delimiter="\t", lineterminator="\n")
    for row in grid:
        texts = list(map(cell, row, fields))
        if texts == [""]:
            out.write("\n")
        else:
            writer.writerow(texts)
    return out.getvalue()


def as_html(grid: Grid, fields: Sequence[Field]) -> str:
    """A spreadsheet copies back only what it shows. So each cell brings a format that shows every digit,
    and that keeps a name such as 1-4 from turning into a date."""
    rows = (
        "<tr>" + "".join(_html_cell(value, field) for value, field in zip(row, fields, strict=True))
        for row in grid
    )
    head = '<html xmlns:x="urn:schemas-microsoft-com:office:excel"><head><meta charset="utf-8"></head>'
    return f"{head}<body><table>{'</tr>'.join(rows)}</tr></table></body></html>"


def _html_cell(value: Any, field: Field) -> str:
    text, pattern, stored = exact(value, field), "@", ""
    if not text:
        return "<td></td>"
    if field.kind in NUMERIC and is_number(value):
        places = len(text.rstrip("%").partition(formats.habits().decimal)[2])
        pattern = ("0." + "0" * places).rstrip(".") + ("%" if field.kind == "percent" else "")
        stored = format(Decimal(repr(value)), "f")
    elif field.kind == "date" and (date := as_date(value)):
        pattern, stored = "yyyy-mm-dd", str(date.toordinal() - 693594)  # Excel's day number
    number = f' x:num="{stored}" sdval="{stored}"' if stored else " x:str"
    content = html.escape(text, quote=False).replace("\n", '<br style="mso-data-placement:same-cell">')
    return f'<td{number} sdnum="1033;1033;{pattern}" style="mso-number-format:\'{pattern}\'">{content}</td>'


def too_many_rows(limit: int) -> InputError:
    return InputError(tr("This table holds at most {limit} rows.", limit=formats.count(limit)))


def check_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise _too_much()


def _too_much() -> InputError:
    return InputError(tr("The clipboard holds too much to paste."))


def split_cells(text: str, limit: int) -> list[list[str]]:
    """Rows of equal length. Far more than `limit`, or too many cells, are refused before they are read."""
    if len(text) > LONGEST_TEXT:
        raise _too_much()
    text = text.lstrip("\ufeff").replace("\0", "")
    filled = len(text.rstrip())
    text = text[:filled] + re.split("[\r\n]", text[filled : filled + WIDEST], maxsplit=1)[0]
    if max(map(text.count, "\r\n")) > 20 * (limit + TITLE_ROWS):  # a cell may hold a few lines
        raise too_many_rows(limit)
    check_cells(text.count("\t"))
    try:
        rows = _within(csv.reader(io.StringIO(text, newline=""), delimiter="\t", strict=True), limit)
    except csv.Error:  # a quotation mark that is just part of the text
        rows = _within((line.rstrip("\r\n").split("\t") for line in io.StringIO(text, newline="")), limit)
        if any(len(cell) > csv.field_size_limit() for row in rows for cell in row):
            raise _too_much() from None
    while len(rows) > 1 and not "".join(rows[-1]).strip():  # whole columns were copied
        rows.pop()
    return padded(rows)


def _within(rows: Iterator[list[str]], limit: int) -> list[list[str]]:
    kept = [row[:WIDEST] for row in islice(rows, limit + TITLE_ROWS)]
    if any(cell.strip() for row in rows for cell in row):
        raise too_many_rows(limit)
    return kept or [[]]


def padded(rows: list[list[str]]) -> list[list[str]]:
    """To one length. A single wide row multiplies the cells of all the others."""
    width = max(map(len, rows)) or 1
    check_cells(width * len(rows))
    return [row + [""] * (width - len(row)) for row in rows]


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA.match(text) else text
