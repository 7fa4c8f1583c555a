"""The file's own cells, without the rows that are filtered out, and with a role above each column."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, QPoint, Qt
from PySide6.QtGui import QColor, QContextMenuEvent, QKeyEvent
from PySide6.QtWidgets import QHeaderView, QTableView

from vaxgui.scenario.mapping import Mapping
from vaxgui.sheets.importing.source.cells import Row, SourceSheet, text_of
from vaxgui.sheets.importing.state import Reading
from vaxgui.sheets.importing.table import SourceColumn, letter
from vaxgui.text.translation import tr
from vaxgui.ui import theme
from vaxgui.ui.importing.roles import role_menu, role_of

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_SHOWN_ROWS, _MEASURED_ROWS = 5000, 40
_DISPLAY, _BACKGROUND = int(Role.DisplayRole), int(Role.BackgroundRole)


class _Cells(QAbstractTableModel):
    def __init__(self, view: QTableView) -> None:
        super().__init__(view)
        self.rows: list[Row] = []
        self.numbers: list[int] = []
        self.width = self.header = 0
        self.uses: dict[int, tuple[str, QColor | None]] = {}
        self.header_colour = QColor()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self.width

    def text(self, row: int, column: int) -> str:
        cells = self.rows[row]
        return text_of(cells[column])[:200] if column < len(cells) else ""

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.text(index.row(), index.column())
        if role != _BACKGROUND or self.numbers[index.row()] < self.header:
            return None
        if self.numbers[index.row()] == self.header:
            return self.header_colour
        return self.uses[index.column()][1] if index.column() in self.uses else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role != _DISPLAY:
            return None
        if orientation == Qt.Orientation.Vertical:
            return str(self.numbers[section])
        return f"{self.uses[section][0]} ▾" if section in self.uses else letter(section)


class CellsView(QTableView):
    """A click on a role, or Space in its column, offers the others."""

    def __init__(self, change: Callable[[Mapping], object]) -> None:
        super().__init__()
        self._cells, self._change = _Cells(self), change
        self._reading: Reading | None = None
        self._columns: dict[int, SourceColumn] = {}
        self.horizontalHeader().sectionClicked.connect(self.offer_roles)
        self.horizontalHeader().setToolTip(tr("Click to say what this column is"))
        self.setModel(self._cells)
        self.setAccessibleName(tr("The file's cells"))
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)

    def show_reading(self, reading: Reading, sheet: SourceSheet) -> None:
        cells = self._cells
        cells.beginResetModel()
        self._reading, table = reading, reading.table
        cells.header = table.header_row
        cells.numbers = list(range(1, min(len(sheet.rows), _SHOWN_ROWS) + 1))
        if reading.passed.any() and not reading.passed.all():
            passed = reading.passed.nonzero()[0][:_SHOWN_ROWS]
            cells.numbers[cells.header :] = [table.row_numbers[row] for row in passed]
        cells.rows = [sheet.rows[number - 1] for number in cells.numbers]
        cells.width = max(map(len, cells.rows), default=0)
        cells.header_colour = theme.ink(self, 0.16)
        shown = [own for own in table.columns if not own.joined or own is reading.column("date")]
        self._columns = {place: column for column in shown for place in column.places}
        roles = {place: role_of(column, reading) for place, column in self._columns.items()}
        cells.uses = {
            place: (name, self._tint(colour) if colour else None) for place, (name, colour) in roles.items()
        }
        cells.endResetModel()
        self._fit_columns()

    def offer_roles(self, place: int) -> None:
        if self._reading and (column := self._columns.get(place)):
            menu, header = role_menu(self, column, self._reading, self._change), self.horizontalHeader()
            menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
            menu.popup(header.mapToGlobal(QPoint(header.sectionViewportPosition(place), header.height())))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Space:
            self.offer_roles(max(0, self.currentIndex().column()))
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self.offer_roles(max(0, self.currentIndex().column()))

    def _tint(self, name: str) -> QColor:
        colour = QColor(theme.colour(name, self))
        colour.setAlphaF(0.18)
        return colour

    def _fit_columns(self) -> None:
        """By the letters of the first rows: Qt's own fitting would ask the model thousands of times."""
        cells, width = self._cells, self.fontMetrics().horizontalAdvance("0")
        rows = range(max(0, cells.header - 1), min(len(cells.rows), cells.header + _MEASURED_ROWS))
        for column in range(min(cells.width, 60)):
            letters = max((len(cells.text(row, column)) for row in rows), default=0)
            self.setColumnWidth(
                column,
                width
                * (min(28, max(letters, len(cells.uses[column][0]) + 4 if column in cells.uses else 4)) + 2),
            )
