"""Tables of a document's data as Qt models. A change gives new data, which the view applies as one step."""

from collections.abc import Iterable, Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt

from vaxgui.scenario import limits
from vaxgui.scenario.columns import columns_in_use
from vaxgui.scenario.editing import Origins as Origins
from vaxgui.scenario.editing import with_rows
from vaxgui.scenario.fields import FIELDS, Field
from vaxgui.scenario.paths import ABSENT, Place, rows_at, value_at, with_value
from vaxgui.text.translation import tr
from vaxgui.ui.document import Data, Document
from vaxgui.ui.widgets.cell_text import TEXTS, exact, read, shown
from vaxgui.ui.widgets.clipboard import too_many_rows
from vaxgui.ui.widgets.reasons import labelled, reason, tip

Index = QModelIndex | QPersistentModelIndex
Cell = tuple[int, int]
Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_EDITABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
_DISPLAY, _EDIT, _TIP = int(Role.DisplayRole), int(Role.EditRole), int(Role.ToolTipRole)
_SPOKEN, _SPOKEN_DETAIL = int(Role.AccessibleTextRole), int(Role.AccessibleDescriptionRole)


def columns_of(
    table: str, data: Data | None = None, rows: list[Any] | None = None
) -> dict[str | None, Field]:
    """The columns of a table, such as "waves", that a scenario with this `data` has a use for."""
    keys = columns_in_use(table, data or {}, rows)
    return {key.rpartition(".")[2]: FIELDS[key] for key in keys if FIELDS[key].section != "mark"}


class SheetModel(QAbstractTableModel):
    """What every table has in common. A subclass says what shape it has, and where each cell is kept."""

    resizable = False

    def __init__(self, document: Document, path: Place) -> None:
        super().__init__()
        self.document, self.path = document, path
        self.rows: list[Any] = []
        self._shape = (0, 0)
        self._period: object = None
        document.changed.connect(self.refresh)

    def shape(self) -> tuple[int, int]:
        raise NotImplementedError

    def field(self, column: int) -> Field:
        raise NotImplementedError

    def steps(self, column: int) -> Place:
        """The way from a row to its cell."""
        raise NotImplementedError

    def column_of(self, steps: Place) -> int:
        raise NotImplementedError

    def heading(self, section: int, horizontal: bool) -> str:
        raise NotImplementedError

    def written(self, cells: Iterable[tuple[Cell, Any]]) -> Data:
        """The document's data with these values in it. Raises `InputError` if they do not fit."""
        raise NotImplementedError

    def pasted(self, cells: Iterable[tuple[Cell, Any]]) -> tuple[Data, list[str]]:
        """As `written`, with a sentence on whatever else the paste did."""
        return self.written(cells), []

    def columns(self) -> dict[Any, Field]:
        return {(self.steps(at) or (None,))[0]: self.field(at) for at in range(self._shape[1])}

    def is_faint(self, row: int, column: int) -> bool:
        return self.value(row, column) is None

    @property
    def most_rows(self) -> int:
        return self._shape[0]

    def value(self, row: int, column: int) -> Any:
        return value_at(self.rows, (row, *self.steps(column)))

    def cell_of(self, path: Place) -> Cell | None:
        depth = len(self.path)
        if path[:depth] != self.path or len(path) == depth or not isinstance(row := path[depth], int):
            return None
        return row, self.column_of(path[depth + 1 :])

    def problem(self, row: int, column: int) -> str:
        """A fault in a whole row is marked in its first cell."""
        place, problem_at = (*self.path, row), self.document.problem_at
        message = problem_at((*place, *self.steps(column))) or (column == 0 and problem_at(place))
        return reason(message, self.value(row, column), self.field(column)) if message else ""

    def text(self, row: int, column: int) -> str:
        value, field = self.value(row, column), self.field(column)
        if value is None and row < len(self.rows):
            return field.blank or shown(field.default, field)
        return shown(value, field)

    def show_path(self, path: Place) -> None:
        if path != self.path:
            self.beginResetModel()
            self.path, self.rows = path, rows_at(self.document.data, path)
            self._shape = self.shape()
            self.endResetModel()
        self.refresh()

    def refresh(self) -> None:
        """Catch up with the document, keeping the selection and any cell being typed in."""
        self.rows, self._period = rows_at(self.document.data, self.path), self.document.data.get("period")
        self._reshape(*self.shape())
        rows, columns = self._shape
        if rows and columns:
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, columns - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, columns - 1)
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, 0)

    def _reshape(self, rows: int, columns: int) -> None:
        had = self._shape[0]
        if columns != self._shape[1]:
            self.beginResetModel()
            self._shape = rows, columns
            self.endResetModel()
        elif rows > had:
            self.beginInsertRows(_ROOT, had, rows - 1)
            self._shape = rows, columns
            self.endInsertRows()
        elif rows < had:
            self.beginRemoveRows(_ROOT, rows, had - 1)
            self._shape = rows, columns
            self.endRemoveRows()

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._shape[0]

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._shape[1]

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _EDITABLE

    def data(self, index: Index, role: int = _DISPLAY) -> Any:
        if role in (_DISPLAY, _SPOKEN):
            return self.text(index.row(), index.column())
        if role == _EDIT:
            return exact(self.value(index.row(), index.column()), self.field(index.column()))
        if role in (_TIP, _SPOKEN_DETAIL) and (problem := self.problem(index.row(), index.column())):
            sentence = labelled(self.field(index.column()).label, problem)
            return tip(sentence) if role == _TIP else sentence
        if role == _TIP and self.field(index.column()).kind in TEXTS:  # a long name may be cut short
            return (text := self.text(index.row(), index.column())) and tip(text)
        return None

    def setData(self, index: Index, value: Any, role: int = _EDIT) -> bool:
        if value != self.data(index, _EDIT) or self.problem(index.row(), index.column()):
            field = self.field(index.column())
            data = self.written([((index.row(), index.column()), read(str(value), field))])
            self.document.apply(tr("Change “{field}” in row {n}", field=field.label, n=index.row() + 1), data)
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _DISPLAY) -> Any:
        if role == _DISPLAY:
            return self.heading(section, orientation == Qt.Orientation.Horizontal)
        if role == _TIP and orientation == Qt.Orientation.Horizontal:
            return tip(self.field(section).help)
        return None


class RowsModel(SheetModel):
    """A list of rows, with an empty one at the end to type into. A list of plain values has the key None.

    With `resizable` off, the rows are fixed.
    """

    def __init__(
        self,
        document: Document,
        path: Place,
        columns: Mapping[Any, Field],
        limit: int = limits.ROWS,
        resizable: bool = True,
    ) -> None:
        super().__init__(document, path)
        self.keys, self.fields = list(columns), list(columns.values())
        self.limit, self.resizable = limit, resizable
        self.refresh()

    def show_columns(self, columns: Mapping[Any, Field]) -> None:
        if list(columns) != self.keys:
            self.beginResetModel()
            self.keys, self.fields = list(columns), list(columns.values())
            self._shape = self.shape()
            self.endResetModel()

    @property
    def most_rows(self) -> int:
        return self.limit if self.resizable else len(self.rows)

    def shape(self) -> tuple[int, int]:
        return len(self.rows) + (self.resizable and len(self.rows) < self.limit), len(self.keys)

    def field(self, column: int) -> Field:
        return self.fields[column]

    def steps(self, column: int) -> Place:
        return () if self.keys[column] is None else (self.keys[column],)

    def column_of(self, steps: Place) -> int:
        return self.keys.index(steps[0]) if steps and steps[0] in self.keys else 0

    def heading(self, section: int, horizontal: bool) -> str:
        if horizontal:
            return self.fields[section].heading(self._period)
        return str(section + 1) if section < len(self.rows) else "+"

    def written(self, cells: Iterable[tuple[Cell, Any]]) -> Data:
        rows, touched = list(self.rows), set()
        for (row, column), value in cells:
            touched.add(row)
            if value is ABSENT and value_at(rows, (row, *self.steps(column))) is None:
                continue
            if row >= len(rows):
                self._check_room(row + 1)
                rows += [self._blank() for _ in range(row + 1 - len(rows))]
            rows[row] = with_value(rows[row], self.steps(column), value)
        while self.resizable and rows and rows[-1] in (None, {}) and len(rows) - 1 in touched:
            rows.pop()
        if rows == self.rows:
            return self.document.data
        origins = [row if row < len(self.rows) else None for row in range(len(rows))]
        return with_rows(self.document.data, self.path, rows, origins)

    def arranged(self, origins: Origins) -> Data:
        """The data with the rows in this order; None stands for an empty row."""
        if len(origins) > len(self.rows):
            self._check_room(len(origins))
        rows = [self._blank() if origin is None else self.rows[origin] for origin in origins]
        return with_rows(self.document.data, self.path, rows, origins)

    def _blank(self) -> Any:
        return None if self.keys == [None] else {}

    def _check_room(self, count: int) -> None:
        if count > self.most_rows:
            raise too_many_rows(self.most_rows)


class MatrixModel(SheetModel):
    """A symmetric matrix with a row and a column for each row of the table at `sized_by`."""

    def __init__(
        self, document: Document, path: Place, field: Field, sized_by: Place, first: int = 1
    ) -> None:
        super().__init__(document, path)
        self._field, self._sized_by, self._first = field, sized_by, first
        self.refresh()

    def shape(self) -> tuple[int, int]:
        given = isinstance(value_at(self.document.data, self.path), list)
        size = len(rows_at(self.document.data, self._sized_by)) if given else 0
        return size, size

    def field(self, column: int) -> Field:
        return self._field

    def steps(self, column: int) -> Place:
        return (column,)

    def column_of(self, steps: Place) -> int:
        return steps[0] if steps and isinstance(steps[0], int) else 0

    def heading(self, section: int, horizontal: bool) -> str:
        return str(section + self._first)

    def written(self, cells: Iterable[tuple[Cell, Any]]) -> Data:
        """Each value is mirrored, unless its mirror image is given too."""
        size = self._shape[0]
        matrix = [(rows_at(self.rows, (row,)) + [None] * size)[:size] for row in range(size)]
        given = {cell: None if value is ABSENT else value for cell, value in cells}
        if any(row >= size for row, _ in given):
            raise too_many_rows(size)
        for (row, column), value in given.items():
            matrix[row][column] = value
            matrix[column][row] = given.get((column, row), value)
        data: Data = with_value(self.document.data, self.path, matrix)
        return data
