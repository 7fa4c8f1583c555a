"""How a sheet looks: styles, typed cells, fitted columns and print set-up."""

import datetime as dt
import re
import textwrap
from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import xl_range

from vaxgui.report.tables import Column, Table, Value
from vaxgui.sheets.workbook.marks import MARK
from vaxgui.task import Task
from vaxgui.text.formats import count
from vaxgui.text.translation import tr
from vaxgui.version import VERSION

INK, TINT, GREY, RULE = "#1F3A5F", "#EAF0F7", "#5A6572", "#D5DBE3"
FONT, FONT_SIZE = "Arial", 10  # it, or a font of the same widths, is on every system
LINE_HEIGHT, TALLEST_ROW = 13.5, 409  # points
WIDEST_TEXT = 60
PORTRAIT_WIDTH = 146  # characters that fit across an upright page at a readable size
ROW_IN_CHARACTERS = 3  # a row is about as tall as so many characters are wide
SHORT_TABLE = 30  # rows
LONGEST_TABLE = 100_000  # rows; with more, the workbook would grow too large to open again
CELL_CHARACTERS, SHEET_NAME = 32_767, 31
NUMBER_FORMATS = {
    "text": "@",
    "date": "d mmm yyyy",
    "count": "#,##0",
    "number": "#,##0.00",
    "weight": "General",
    "percent": "0.0%",
}
_TILE = {"bg_color": TINT, "align": "center", "valign": "vcenter", "text_wrap": True}
STYLES: dict[str, dict[str, Any]] = {
    "title": {"bold": True, "font_size": 16, "font_color": INK},
    "heading": {"bold": True, "font_size": 12, "font_color": INK},
    "note": {"font_color": GREY, "text_wrap": True, "valign": "top"},
    "prose": {"text_wrap": True, "valign": "top"},
    "figure": _TILE | {"bold": True, "font_size": 16, "font_color": INK},
    "caption": _TILE | {"font_color": GREY},
    "header": {"bold": True, "font_color": "white", "bg_color": INK, "text_wrap": True, "valign": "bottom"},
    "group": {"bold": True, "font_color": INK, "bg_color": TINT},
    "cell": {"bottom": 1, "bottom_color": RULE, "valign": "top"},
    "input": {"bottom": 1, "bottom_color": RULE, "valign": "top", "font_color": "#0B4FC4"},
    "total": {"bold": True, "top": 1, "bg_color": TINT},
}
_UNPRINTABLE = re.compile("[\x00-\x09\x0b-\x1f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(" ", text.replace("\r\n", "\n"))[:CELL_CHARACTERS]


def lines_of(text: str, width: float) -> int:
    """Excel does not fit rows with merged cells, so their height is worked out here."""
    return sum(len(textwrap.wrap(line, max(1, int(width)))) or 1 for line in text[:5000].split("\n"))


class Book:
    """With `weekdays`, the dates in result tables name their day of the week."""

    def __init__(self, workbook: Any, title: str, weekdays: bool, task: Task) -> None:
        self.workbook, self.title, self.weekdays, self.task = workbook, title, weekdays, task
        self._formats: dict[tuple[Any, ...], Any] = {}

    def add_sheet(self, title: str) -> Any:
        """Under the nearest name that Excel allows, and that is free."""
        name = " ".join(re.sub(r"[][:*?/\\]", " ", printable(title)).split())
        taken = {sheet.name.casefold() for sheet in self.workbook.worksheets()} | {"history"}
        short = name if len(name) <= SHEET_NAME else name[: SHEET_NAME - 1] + "…"
        others = (f"{name[: SHEET_NAME - 3]} {number}" for number in range(2, 100))
        names = (each.strip("'") for each in (short, *others))
        return self.workbook.add_worksheet(next(each for each in names if each.casefold() not in taken))

    def style(self, name: str, **changes: Any) -> Any:
        key = (name, *changes.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format(STYLES[name] | changes)
        return self._formats[key]


class SheetWriter:
    """One sheet, filled from the top. `row` is the next free row."""

    def __init__(self, book: Book, name: str, widths: Sequence[float], tab: str = INK) -> None:
        book.task.raise_if_stopped()
        self.book, self.widths, self.row = book, list(widths), 0
        self.sheet = book.add_sheet(name)
        self.name: str = self.sheet.name
        self.paragraphs: list[str] = []
        self.sheet.set_tab_color(tab)
        self.sheet.hide_gridlines(2)
        for column, width in enumerate(widths):
            self.sheet.set_column(column, column, width or None, None, {"hidden": not width})
        self._set_up_printing()

    def _set_up_printing(self) -> None:
        sheet, width = self.sheet, sum(self.widths)
        sheet.set_paper(9)  # A4
        sheet.set_margins(left=0.5, right=0.5, top=0.8, bottom=0.8)
        sheet.fit_to_pages(max(1, round(width / 200)), 0)
        if width > PORTRAIT_WIDTH:
            sheet.set_landscape()
        title = " ".join(printable(self.book.title).split())[:64].replace("&", "&&")
        # XlsxWriter takes the end of "&&G" for a picture's code. Bold, switched on and off, parts the two.
        title = re.sub(r"&(?=[G\[])", "&&B&B", title)
        sheet.set_header(f"&L {title}&R&A")
        sheet.set_footer(f"&Lvaxgui {VERSION}&R&P / &N")

    def fit_to_paper(self, one_page: bool) -> None:
        """Once it is filled: one page wide, and for `one_page`, turned the way that shrinks it least."""
        self.sheet.fit_to_pages(1, int(one_page))
        if one_page and self.row * ROW_IN_CHARACTERS > sum(self.widths):
            self.sheet.set_portrait()

    def put(self, row: int, column: int, value: Value, style: Any = None) -> None:
        """Text is always written as text, whatever it looks like."""
        if isinstance(value, str) and value:
            # Without a space after it, such text would pass for ready-made XML, or for one of our marks.
            text = printable(value) + (" " if value.startswith(("<r>", MARK)) else "")
            self.sheet.write_string(row, column, text, style)
        elif isinstance(value, dt.date):
            self.sheet.write_datetime(row, column, value, style)
        elif isinstance(value, int | float):
            self.sheet.write_number(row, column, value, style)
        else:
            self.sheet.write_blank(row, column, None, style)

    def mark(self, column: int, key: str) -> None:
        self.sheet.write_string(self.row, column, MARK + key)

    def paragraph(self, text: str, style: str = "prose", **look: Any) -> None:
        """Wrapped across the first columns, as far as a screen reaches."""
        last = sum(sum(self.widths[:column]) < 110 for column in range(len(self.widths))) - 1
        size = STYLES[style].get("font_size", FONT_SIZE) / FONT_SIZE
        cell = self.book.style(style, text_wrap=True, **look)
        if last:
            self.sheet.merge_range(self.row, 0, self.row, last, "", cell)
        self.put(self.row, 0, text, cell)
        self.paragraphs.append(text)
        lines = lines_of(text, sum(self.widths[: last + 1]) * (1.1 if size == 1 else 0.9 / size))
        self.fit(lines * size)

    def fit(self, lines: float) -> None:
        """End the row, making it tall enough."""
        self.gap(min(TALLEST_ROW, lines * LINE_HEIGHT + 3))

    def gap(self, height: float = 8) -> None:
        self.sheet.set_row(self.row, height)
        self.row += 1

    def header(self, titles: Sequence[str], right: Sequence[bool], filtered: bool = False) -> None:
        """A filter's buttons get a line of their own."""
        look = {"left": 1, "left_color": "white", "valign": "top" if filtered else "bottom"}
        for column, (title, numeric) in enumerate(zip(titles, right, strict=True)):
            style = self.book.style("header", **look, **alignment(numeric, column))
            self.put(self.row, column, title, style)
        lines = max(lines_of(title, width - 1) for title, width in zip(titles, self.widths, strict=False))
        self.fit(lines + filtered)

    def keep_header(self, columns: int = 0) -> None:
        """The row just written stays in sight, and heads every printed page."""
        self.sheet.freeze_panes(self.row, columns)
        self.sheet.repeat_rows(self.row - 1)
        if columns:
            self.sheet.repeat_columns(0, columns - 1)

    def table(self, table: Table, alone: bool = False) -> None:
        columns = [column for column in table.columns if column.key != "weekday"]  # the dates show it
        filtered = alone and any(column.key == "region" for column in columns)
        if table.note:
            self.paragraph(table.note, "note")
        if table.row_count > LONGEST_TABLE:
            advice = tr(
                "This table has more than {most} rows, and is left out. Export the shipments as CSV, or a "
                "workbook for each region.",
                most=count(LONGEST_TABLE),
            )
            self.paragraph(advice)
        if not 0 < table.row_count <= LONGEST_TABLE:
            return
        if self.row:
            self.gap(4)  # so that Excel can tell where the table begins
        self.header(
            [column.heading for column in columns], [column.is_numeric for column in columns], filtered
        )
        first = self.row
        if alone:
            self.keep_header(1)
        elif table.row_count > SHORT_TABLE:
            self.sheet.repeat_rows(first - 1)
        for index, column in enumerate(columns):
            self.book.task.raise_if_stopped()
            styles = {
                kind: self._cell_style(kind, column, index)
                for kind in NUMBER_FORMATS
                if kind in {column.kind, *column.kinds}
            }
            for row, value in enumerate(column.values):
                self.put(first + row, index, value, styles[column.kind_at(row)])
        self._fit_wrapped(columns)
        self.row += table.row_count
        rows = range(first, self.row)
        if filtered:
            self.sheet.autofilter(first - 1, 0, self.row - 1, len(columns) - 1)
            self.gap(4)  # keeps the totals out of a sort or a pivot table
        if any(column.summed for column in columns):
            self._totals(columns, rows)

    def _fit_wrapped(self, columns: Sequence[Column]) -> None:
        """LibreOffice does not fit these rows by itself."""
        lines: dict[int, int] = {}
        for column, width in zip(columns, self.widths, strict=False):
            for row, value in enumerate(column.values, self.row):
                if isinstance(value, str) and len(value) >= width:
                    lines[row] = max(lines.get(row, 1), lines_of(value, width))
        for row, most in lines.items():
            self.sheet.set_row(row, min(TALLEST_ROW, most * LINE_HEIGHT))

    def _cell_style(self, kind: str, column: Column, index: int) -> Any:
        placing = alignment(column.is_numeric, index)
        number_format = ("ddd " if kind == "date" and self.book.weekdays else "") + NUMBER_FORMATS[kind]
        return self.book.style("cell", num_format=number_format, text_wrap=kind == "text", **placing)

    def _totals(self, columns: Sequence[Column], rows: range) -> None:
        for index, column in enumerate(columns):
            if column.summed:
                formula = f"=SUBTOTAL(9,{xl_range(rows[0], index, rows[-1], index)})"
                style = self.book.style("total", num_format=NUMBER_FORMATS[column.kind])
                self.sheet.write_formula(self.row, index, formula, style, column.total)
            else:
                self.put(self.row, index, None if index else tr("Total"), self.book.style("total"))
        self.row += 1


def alignment(numeric: bool, column: int) -> dict[str, Any]:
    """Text is set in a little, so that it does not touch the numbers to its left."""
    return {"align": "right"} if numeric else {"align": "left", "indent": int(column > 0)}


def fitted(heading: str, longest: int) -> float:
    """A column wide enough for its longest cell, and for its heading on about three lines."""
    word = max(map(len, [*heading.split(), *heading.split("\n")[1:]]), default=0)
    return min(WIDEST_TEXT, max(longest, word, len(heading) // 3 + 3, 8)) + 3


def column_width(column: Column, weekdays: bool) -> float:
    distinct = {value: row for row, value in enumerate(column.values)}
    longest = max(map(len, map(column.text, distinct.values())), default=0)
    if weekdays and "date" in (column.kind, *column.kinds):
        longest += 4
    return fitted(column.heading, max(longest, len(f"{column.total:,.0f}") if column.summed else 0))


def roomy(widths: list[float]) -> list[float]:
    """With an empty column added to a narrow table, to carry its title and note."""
    return [*widths, 70 - sum(widths)] if sum(widths) < 65 else widths


def table_page(book: Book, name: str, tables: Sequence[Table], lead: Sequence[str] = ()) -> SheetWriter:
    """A sheet of one table, or of a few short ones below each other. `lead` are sentences to put first."""
    widths = [
        max(
            column_width(table.columns[index], book.weekdays)
            for table in tables
            if index < len(table.columns)
        )
        for index in range(max(len(table.columns) for table in tables))
    ]
    page = SheetWriter(book, name, roomy(widths))
    page.paragraph(name, "title")
    for sentence in lead:
        page.paragraph(sentence)
    for table in tables:
        if len(tables) > 1:
            page.gap()
            page.paragraph(table.title, "heading")
        page.table(table, alone=len(tables) == 1)
    if len(tables) > 1:
        page.sheet.freeze_panes(1, 0)
    return page
