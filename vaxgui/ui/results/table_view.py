"""A result table, to read and to copy from."""

import csv
import datetime as dt
import io
import textwrap

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QApplication, QHeaderView, QTableWidget, QTableWidgetItem

from vaxgui.report.tables import Column, Kind, Table, Value, shown
from vaxgui.sheets.inert import as_text
from vaxgui.text import formats
from vaxgui.text.translation import tr
from vaxgui.ui import theme
from vaxgui.ui.plots.copy_key import took_copy_key

WIDEST = 520
COLUMNS_IN_SIGHT = 6
NARROWEST_TEXT = 150
LONGEST_TEXT = 400
LETTERS_ACROSS = 85
PADDING = 13
MOST_SPARE = 70  # any wider, and the eye loses its row
ROWS_WITHOUT_SCROLLING = 18
ROWS_ON_A_SHARED_PAGE = 40  # a table that scrolls within a page that scrolls is a last resort
_RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


def _copied(value: Value, kind: Kind) -> str:
    if isinstance(value, dt.date):
        return value.isoformat()
    if isinstance(value, str):
        return as_text(value)
    return shown(value, kind).replace(formats.habits().group, "")


class TableView(QTableWidget):
    """Cells are made as they scroll into view, and Qt paints them without calling Python."""

    row_chosen = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.table: Table | None = None
        self.most_rows = ROWS_WITHOUT_SCROLLING
        self._filled: set[int] = set()
        self._cells: list[int] = []  # each column's widest
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(self.fontMetrics().height() + 7)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 7)
        self.horizontalHeader().setMinimumSectionSize(PADDING)
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setFont(theme.font(self, 0.92))
        self.verticalScrollBar().valueChanged.connect(self._fill)
        self.currentCellChanged.connect(self._moved)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.copy_action = QAction(tr("Copy with Headings"), self)
        self.copy_action.triggered.connect(self.copy)
        self.addAction(self.copy_action)

    def show_table(self, table: Table) -> None:
        if table == self.table:
            return
        self.table = None  # a new shape resizes the view, which must not then fit a half-made table
        self.setAccessibleName(tr("Table: {title}", title=table.title))
        self.setAccessibleDescription(table.note)
        self._filled.clear()
        self.blockSignals(True)
        self.clearContents()
        self.setRowCount(0)  # adding or removing a column moves every row's cells
        self.setColumnCount(len(table.columns))
        self.setRowCount(table.row_count + any(column.summed for column in table.columns))
        self.blockSignals(False)
        self.table, width = table, self.fontMetrics().horizontalAdvance
        self._cells = [min(WIDEST, max(map(width, _longest(column)))) for column in table.columns]
        self._fit()

    def value(self, row: int, column: int) -> tuple[Value, Kind]:
        assert self.table
        source = self.table.columns[column]
        if row < self.table.row_count:
            return source.values[row], source.kind_at(row)
        return source.total if column else tr("Total"), source.kind

    def copy(self) -> None:
        """The selection, or else the whole table, as a spreadsheet pastes it."""
        if self.table is None:
            return
        rows, columns = range(self.rowCount()), range(self.columnCount())
        for block in self.selectedRanges():
            rows = range(block.topRow(), block.bottomRow() + 1)
            columns = range(block.leftColumn(), block.rightColumn() + 1)
        text = io.StringIO()
        writer = csv.writer(text, delimiter="\t", lineterminator="\n")
        if len(rows) * len(columns) > 1:
            writer.writerow(as_text(self.table.columns[column].heading) for column in columns)
        writer.writerows([_copied(*self.value(row, column)) for column in columns] for row in rows)
        QApplication.clipboard().setText(text.getvalue())

    def event(self, event: QEvent) -> bool:
        copied = isinstance(event, QKeyEvent) and took_copy_key(event, self.copy_action)
        return copied or super().event(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _moved(self, row: int) -> None:
        self.row_chosen.emit(row)

    def _head(self, index: int, column: Column, tight: bool) -> tuple[int, int]:
        """Set the column's heading. Returns the widths that it needs with its text wrapped, and without."""
        width = self.fontMetrics().horizontalAdvance
        cells = self._cells[index]
        # The last of many columns is out of sight, where wrapping would make rows tall for no visible reason.
        wraps = column.kind == "text" and index < COLUMNS_IN_SIGHT
        least = (
            min(cells, max(NARROWEST_TEXT - 40 * tight, cells * (6 - 2 * tight) // 10)) if wraps else cells
        )
        letters = max(least // self.fontMetrics().averageCharWidth(), len(column.heading) // 3 + 4)
        letters = letters if tight else max(letters, 9, LETTERS_ACROSS // self.columnCount())
        heading = textwrap.shorten(column.heading, 70, placeholder="…") or column.heading[:70]
        lines = textwrap.wrap(heading, letters, break_long_words=False)
        self.setHorizontalHeaderItem(index, self._item(index, *lines))
        title = min(WIDEST, max((int(0.94 * width(line)) for line in lines), default=0))
        return max(least, title) + PADDING - 4 * tight, max(cells, title) + PADDING

    def _item(self, index: int, *lines: str) -> QTableWidgetItem:
        """Text is indented after a number, which would otherwise run into it."""
        assert self.table
        columns = self.table.columns
        numeric = columns[index].is_numeric
        indent = "  " * (not numeric and index > 0 and columns[index - 1].is_numeric)
        item = QTableWidgetItem("\n".join(indent + line for line in lines))
        item.setTextAlignment(_RIGHT if numeric else _LEFT)
        return item

    def _fit(self) -> None:
        """Spare width is shared out, and text wraps when there is none. A short table is as tall as its
        rows, and a long one scrolls."""
        if self.table is None:
            return
        room = self.viewport().width()
        for tight in (False, True):
            widths = [self._head(index, column, tight) for index, column in enumerate(self.table.columns)]
            least, full = (sum(pair[part] for pair in widths) for part in (0, 1))
            if least <= room:
                break
        eased = min(1, max(0, (room - least) / (full - least))) if full > least else 1
        for index, (narrow, wide) in enumerate(widths):
            spare = min(MOST_SPARE, max(0, room - full) // len(widths))
            self.setColumnWidth(index, narrow + int(eased * (wide - narrow)) + spare)
        short = self.rowCount() <= self.most_rows
        self.setVerticalScrollBarPolicy(
            Qt.ScrollBarPolicy.ScrollBarAlwaysOff if short else Qt.ScrollBarPolicy.ScrollBarAlwaysOn
        )
        self._fill()
        frame = self.horizontalHeader().sizeHint().height() + 2 * self.frameWidth()
        frame += self.horizontalScrollBar().sizeHint().height() * (room < least)
        rows = self.verticalHeader()
        self.setMinimumHeight(frame + (rows.length() if short else 8 * rows.defaultSectionSize()))
        self.setMaximumHeight(frame + rows.length())

    def _fill(self) -> None:
        if self.table is None:
            return
        first = max(0, self.verticalScrollBar().value() - 1)
        visible = max(self.most_rows, self.height() // self.verticalHeader().defaultSectionSize() + 2)
        for row in range(first, min(first + visible, self.rowCount())):
            if row not in self._filled:
                self._filled.add(row)
                for index in range(self.columnCount()):
                    item = self._item(index, shown(*self.value(row, index))[:LONGEST_TEXT])
                    if row == self.table.row_count:
                        item.setFont(theme.font(self, bold=True))
                    self.setItem(row, index, item)
            self.resizeRowToContents(row)


def _longest(column: Column) -> list[str]:
    """The texts that may be the widest, found without formatting a long column in full."""
    rows = range(0, len(column.values), len(column.values) // 24 + 1)
    texts = [shown(column.values[row], column.kind_at(row)) for row in rows]
    if column.kind == "text":
        texts.append(max((str(value or "") for value in set(column.values)), key=len, default=""))
    elif column.is_numeric and not column.kinds:
        numbers = [value for value in set(column.values) if isinstance(value, int | float)]
        texts += [shown(pick(numbers, default=None), column.kind) for pick in (min, max)]
    return [*texts, shown(column.total, column.kind) + "00" * column.summed]
