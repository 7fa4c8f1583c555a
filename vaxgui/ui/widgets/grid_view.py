"""A table that is typed in and moved about in as a spreadsheet is."""

from PySide6.QtCore import (
    QEvent,
    QItemSelectionModel,
    QSize,
    Qt,
    Signal,
)
from PySide6.QtGui import (
    QFocusEvent,
    QKeyEvent,
    QResizeEvent,
    QShowEvent,
)
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView, QWidget

from vaxgui.ui.widgets.cell_delegate import CellDelegate
from vaxgui.ui.widgets.cell_text import shown
from vaxgui.ui.widgets.date_edit import DateEdit, asks_for_calendar
from vaxgui.ui.widgets.headers import Header
from vaxgui.ui.widgets.sheet_models import Index, RowsModel, SheetModel

Trigger = QAbstractItemView.EditTrigger
Key = Qt.Key


class GridView(QTableView):
    moved = Signal()

    def __init__(self, sheet: SheetModel, title: str, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.sheet, self.title = sheet, title
        self._entry_column: int | None = None  # where a run of Tabs began, and Enter goes back to
        sheet.setParent(self)
        self._columns = Header(Qt.Orientation.Horizontal, self, sheet)
        self._add_headers()
        self.setModel(sheet)
        delegate = CellDelegate(self, sheet)
        delegate.passed_on.connect(self.keyPressEvent)
        self.setItemDelegate(delegate)
        self.setAccessibleName(title)
        self.setEditTriggers(Trigger.AnyKeyPressed | Trigger.DoubleClicked | Trigger.EditKeyPressed)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        sheet.headerDataChanged.connect(self._fit)

    def _add_headers(self) -> None:
        self.setVerticalHeader(rows := Header(Qt.Orientation.Vertical, self, self.sheet))
        rows.setDefaultSectionSize(self.fontMetrics().height() + 8)
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self._columns.setDefaultSectionSize(11 * self.fontMetrics().horizontalAdvance("0"))
        self.setHorizontalHeader(self._columns)

    def sizeHint(self) -> QSize:
        """Small, so that a page squeezes its tables before it scrolls."""
        return QSize(200, 5 * self.verticalHeader().defaultSectionSize())

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()

    def _fit(self, orientation: Qt.Orientation) -> None:
        if orientation == Qt.Orientation.Horizontal:
            self._share_width()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._share_width()

    def _share_width(self) -> None:
        """Each column gets what its widest value needs, and a share of what is left."""
        sheet, advance, header = self.sheet, self.fontMetrics().horizontalAdvance, self._columns
        if not isinstance(sheet, RowsModel) or not self.isVisible():
            return
        count = len(sheet.rows)
        rows = [*range(0, count, count // 30 + 1), *range(count)[-1:]]  # a long table is only sampled
        widest, least = [], []
        for column, field in enumerate(sheet.fields):
            texts = [shown(f"2028-{month:02}-28", field) for month in range(1, 13) if field.kind == "date"]
            texts = texts or [sheet.text(row, column)[:30] for row in rows]
            widest.append(max(map(advance, [*texts, "0000"])) + 12)
            least.append(advance("0" * 9) if field.kind == "text" else widest[-1])  # names may be cut short
        was_folded = header.folded
        for header.folded in (False, True):
            needs = [max(width, header.size_of(column).width()) for column, width in enumerate(least)]
            if sum(needs) <= self.viewport().width():
                break
        wants = [max(width - need, 0) for width, need in zip(widest, needs, strict=True)]
        spare = max(0, self.viewport().width() - sum(needs))
        for column, want in enumerate(wants):
            needs[column] += (taken := min(want, spare))
            spare -= taken
        spare = min(spare, advance("0" * 22) * len(needs))
        for column, need in enumerate(needs):
            header.resizeSection(column, need + (spare + column) // len(needs))
        if header.folded != was_folded:
            self.updateGeometries()

    def go_to(self, row: int, column: int) -> None:
        last_row, last_column = self.sheet.rowCount() - 1, self.sheet.columnCount() - 1
        index = self.sheet.index(max(0, min(row, last_row)), max(0, min(column, last_column)))
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)
        self.scrollTo(index)

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self._entry_column = None
        self.moved.emit()

    def focusInEvent(self, event: QFocusEvent) -> None:
        super().focusInEvent(event)
        if not self.selectionModel().hasSelection() and event.reason() != Qt.FocusReason.MouseFocusReason:
            self.go_to(self.currentIndex().row(), self.currentIndex().column())

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent) and self.hasFocus():
            tabbing = event.type() == QEvent.Type.KeyPress and event.key() in (Key.Key_Tab, Key.Key_Backtab)
            if tabbing and self._tab(event):
                return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        row, column = self.currentIndex().row(), self.currentIndex().column()
        backwards = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        if event.key() in (Key.Key_Return, Key.Key_Enter):
            entry = column if self._entry_column is None else self._entry_column
            self.go_to(row + (-1 if backwards else 1), entry)
        elif event.key() in (Key.Key_Tab, Key.Key_Backtab):
            self._tab(event)
        elif event.key() == Key.Key_F6:
            self.focusNextPrevChild(not backwards)
        elif asks_for_calendar(event) and row >= 0 and self.sheet.field(column).kind == "date":
            self.edit(self.currentIndex())
            if isinstance(editor := self.indexWidget(self.currentIndex()), DateEdit):
                editor.show_calendar()
        else:
            super().keyPressEvent(event)

    def _tab(self, event: QKeyEvent) -> bool:
        """Move along the row. False at either end of the table, where Tab leaves it."""
        current, width = self.currentIndex(), self.sheet.columnCount()
        backwards = event.key() == Key.Key_Backtab or event.modifiers() & Qt.KeyboardModifier.ShiftModifier
        position = current.row() * width + current.column() + (-1 if backwards else 1)
        control = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if control or not current.isValid() or not 0 <= position < self.sheet.rowCount() * width:
            return False
        entry = current.column() if self._entry_column is None else self._entry_column
        self.go_to(*divmod(position, width))
        self._entry_column = entry if position // width == current.row() else None
        return True
