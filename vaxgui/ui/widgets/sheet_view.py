"""The one table view, with a spreadsheet's commands on its selection."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar

from PySide6.QtCore import (
    QEvent,
    QItemSelection,
    QItemSelectionModel,
    QMimeData,
    QModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import (
    QContextMenuEvent,
    QGuiApplication,
    QKeyEvent,
    QKeySequence,
)
from PySide6.QtWidgets import QMenu

from vaxgui.errors import InputError, NeedsPreview
from vaxgui.scenario.editing import Origins
from vaxgui.scenario.paths import ABSENT, rows_at
from vaxgui.text.translation import tr, trn
from vaxgui.ui.document import Data
from vaxgui.ui.widgets import clipboard
from vaxgui.ui.widgets.commands import COMMANDS, ROW_COMMANDS, command_for
from vaxgui.ui.widgets.grid_view import GridView
from vaxgui.ui.widgets.pasting import cells_of, read_cells
from vaxgui.ui.widgets.sheet_models import Cell, RowsModel
from vaxgui.ui.widgets.waiting import wait_for

if TYPE_CHECKING:
    from vaxgui.scenario.mapping import Measure

T = TypeVar("T")
QUICK_CELLS = 600  # more than this are read and written on the worker


class SheetView(GridView):
    noticed = Signal(str)  # something about the last command that the user should know
    import_asked = Signal(str)  # with pasted text that the importer must ask about
    measure: "Measure | None" = None  # what the table's figures are, if Import can fill it

    def event(self, event: QEvent) -> bool:
        overriding = event.type() == QEvent.Type.ShortcutOverride and self.hasFocus()
        if overriding and isinstance(event, QKeyEvent) and command_for(event):
            event.accept()
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if command := command_for(event):
            getattr(self, command)()
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for name, (title, keys) in COMMANDS.items():
            if self.can(name):
                menu.addAction(tr(title), QKeySequence(keys[0]), getattr(self, name))
        menu.popup(event.globalPos())

    def can(self, command: str) -> bool:
        return self.sheet.resizable or command not in ROW_COMMANDS

    def _blocks(self) -> list[tuple[range, range]]:
        selection = self.selectionModel().selection()
        blocks = [
            (range(block.top(), block.bottom() + 1), range(block.left(), block.right() + 1))
            for block in map(selection.at, range(selection.count()))
        ]
        row, column = self.currentIndex().row(), self.currentIndex().column()
        return blocks or ([(range(row, row + 1), range(column, column + 1))] if row >= 0 else [])

    def _rows(self) -> list[int]:
        """The selected rows that hold data."""
        return sorted({row for rows, _ in self._blocks() for row in rows if row < len(self.sheet.rows)})

    def _filled(self, blocks: list[tuple[range, range]]) -> Iterable[Cell]:
        """The selected cells, without the empty last row unless it is all that is selected."""
        count = len(self.sheet.rows) if self.sheet.resizable else self.sheet.rowCount()
        for rows, columns in blocks:
            yield from ((row, column) for row in rows for column in columns if row < count or len(rows) == 1)

    def _compute(self, work: Callable[[], T], size: int = 0) -> T:
        size += sum(len(rows) * len(columns) for rows, columns in self._blocks())
        return wait_for(self.sheet.document.worker if size > QUICK_CELLS else None, work)

    def _change(
        self, work: Callable[[], Data], size: int = 0, refused: Callable[[InputError], None] | None = None
    ) -> bool:
        try:
            data = self._compute(work, size)
        except InputError as error:
            self.noticed.emit(str(error))
            if refused:
                refused(error)
            return False
        self.sheet.document.change(self.title, data)
        return True

    def copy(self) -> bool:
        sheet, blocks = self.sheet, self._blocks()
        columns = sorted({column for _, block in blocks for column in block})
        rows = self._rows()
        if not rows:
            return False

        def work() -> tuple[str, str] | None:
            if len({cell for cell in self._filled(blocks) if cell[0] <= rows[-1]}) < len(rows) * len(columns):
                return None
            grid = [[sheet.value(row, column) for column in columns] for row in rows]
            fields = [sheet.field(column) for column in columns]
            small = len(rows) * len(columns) <= clipboard.MOST_FORMATTED_CELLS
            formatted = clipboard.as_html(grid, fields) if small else ""
            return clipboard.as_text(grid, fields), formatted

        if not (copied := self._compute(work)):
            self.noticed.emit(tr("Only cells that line up in rows and columns can be copied together."))
            return False
        content = QMimeData()
        content.setText(copied[0])
        if copied[1]:
            content.setHtml(copied[1])
        QGuiApplication.clipboard().setMimeData(content)
        return True

    def cut(self) -> None:
        if self.copy():
            self.clear_cells()

    def clear_cells(self) -> None:
        cells = self._filled(self._blocks())
        self._change(lambda: self.sheet.written((cell, ABSENT) for cell in cells))

    def paste(self) -> None:
        sheet, text = self.sheet, QGuiApplication.clipboard().text()
        if not text or not sheet.columnCount():
            return
        blocks = self._blocks() or [(range(1), range(1))]
        top, left = min(rows[0] for rows, _ in blocks), min(columns[0] for _, columns in blocks)
        columns, period = sheet.columns(), sheet.document.data.get("period")
        notes: list[str] = []
        corners: list[Cell] = []

        def work() -> Data:
            texts = cells_of(text, sheet.most_rows)
            if len(texts) == len(texts[0]) == 1:  # one value fills the selection
                values: dict[int, list[Any]] = {}
                for column in {column for _, block in blocks for column in block}:
                    read, said = read_cells(texts, columns, column, period)
                    values |= read
                    notes.extend(said)
                return sheet.written((cell, values[cell[1]][0]) for cell in self._filled(blocks))
            values, said = read_cells(texts, columns, left, period, self.measure)
            cells = [((row, at), value) for at in values for row, value in enumerate(values[at], top)]
            data, more = sheet.pasted(cells)
            notes.extend(said + more)
            kept = len(rows_at(data, sheet.path)) - (cells[-1][0][0] + 1) if cells else 0
            if kept > 0 and sheet.resizable and not top and len(values) > 1 and not more:
                notes.append(trn("{n} older row remains below.", "{n} older rows remain below.", kept))
            corners.extend([] if more or not cells else [cells[0][0], cells[-1][0]])
            return data

        def refused(error: InputError) -> None:
            if isinstance(error, NeedsPreview):
                self.import_asked.emit(text)

        # The importer's libraries take a moment to load, so a table with headings goes to the worker.
        if self._change(
            work, len(text) // 4 + QUICK_CELLS * bool(self.measure and text[:1].isalpha()), refused
        ):
            if corners:
                self._select(*corners)
            self.noticed.emit(" ".join(dict.fromkeys(notes)))

    def fill_down(self) -> None:
        """Copy the selection's first row down it; into a single row, copy the row above."""
        sheet, blocks = self.sheet, self._blocks()

        def cells() -> Iterable[tuple[Cell, Any]]:
            for rows, columns in blocks:
                source = rows[0] - (len(rows) == 1)
                for row, column in self._filled([(rows, columns)] if source >= 0 else []):
                    value = sheet.value(source, column)
                    yield (row, column), ABSENT if value is None else value

        self._change(lambda: sheet.written(cells()))

    def insert_rows(self) -> None:
        count, rows = len(self.sheet.rows), self._rows()
        at, added = (rows[0], len(rows)) if rows else (count, 1)
        if self._arrange([*range(at), *[None] * added, *range(at, count)]):
            self.go_to(at, 0)

    def delete_rows(self) -> None:
        rows, column = set(self._rows()), self.currentIndex().column()
        kept = [row for row in range(len(self.sheet.rows)) if row not in rows]
        if rows and self._arrange(kept):
            self.go_to(min(rows), column)

    def move_up(self) -> None:
        self._move(-1)

    def move_down(self) -> None:
        self._move(1)

    def _move(self, step: int) -> None:
        rows, order = self._rows(), list(range(len(self.sheet.rows)))
        if not rows or rows[0] + step < 0 or rows[-1] + step >= len(order):
            return
        for row in rows[::-step]:
            order[row], order[row + step] = order[row + step], order[row]
        if self._arrange(order):
            self._select((rows[0] + step, 0), (rows[-1] + step, self.sheet.columnCount() - 1))

    def _arrange(self, origins: Origins) -> bool:
        sheet = self.sheet
        if not isinstance(sheet, RowsModel) or not sheet.resizable:
            return False
        return self._change(lambda: sheet.arranged(origins), len(origins) * 3)

    def _select(self, first: Cell, last: Cell) -> None:
        self.go_to(*first)
        end: QModelIndex = self.sheet.index(min(last[0], self.sheet.rowCount() - 1), last[1])
        block = QItemSelection(self.currentIndex(), end)
        self.selectionModel().select(block, QItemSelectionModel.SelectionFlag.ClearAndSelect)
