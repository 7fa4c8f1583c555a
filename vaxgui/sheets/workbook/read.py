"""An exported workbook, opened again as a scenario."""

import json
from typing import Any

from vaxgui.errors import InputError
from vaxgui.scenario import limits
from vaxgui.scenario.fields import FIELDS, field_at, path_of
from vaxgui.scenario.file import tidy
from vaxgui.scenario.parsing import refusal
from vaxgui.scenario.paths import is_number, rows_at, value_at, with_value
from vaxgui.scenario.upgrades import upgraded
from vaxgui.scenario.validation.checks import check, unreadable
from vaxgui.scenario.validation.problems import Place, Problem, ScenarioError
from vaxgui.sheets.workbook import marks
from vaxgui.sheets.workbook.cells import Cell, Contents, Grid, Row, contents_of, on_sheet
from vaxgui.sheets.workbook.layout import number_in, tables_in
from vaxgui.sheets.workbook.legend import Legend, legend_in, sheet_name
from vaxgui.sheets.workbook.values import text_of, value_of
from vaxgui.text import formats
from vaxgui.text.questions import names
from vaxgui.text.translation import tr


def workbook_data(content: bytes) -> dict[str, Any]:
    """The scenario's plain data. Raises `ScenarioError` with every problem, by sheet and cell."""
    contents = contents_of(content)
    try:
        legend = legend_in(contents.legend)
    except (ValueError, TypeError, AttributeError, RecursionError):
        damage = tr("its hidden marks were deleted; export the workbook again")
        raise refusal(on_sheet(sheet_name(marks.SETTING), damage)) from None
    reader = _Reader(legend, contents)
    if problem := unreadable(reader.data):
        raise ScenarioError([problem])
    grids = tables_in(contents, legend)
    reader.settings(grids.pop(marks.SETTING))
    extras = grids.pop(marks.EXTRAS, None)
    for table in sorted(grids, key=marks.OWNERS.__contains__):
        (reader.nested if table in marks.OWNERS else reader.table)(table, grids[table])
    if extras:
        reader.extras(extras)
    data = dict(upgraded(tidy(reader.data)))
    if problems := reader.problems(data):
        raise ScenarioError(problems)
    return data


class _Reader:
    """Gathers the data, and remembers where each value stood."""

    def __init__(self, legend: Legend, contents: Contents) -> None:
        version = legend.version if contents.version is None else tidy(contents.version)
        self.data: dict[str, Any] = {"format": "vaxplan", "version": version}
        self._legend, self._is_first = legend, contents.legend is None
        self._kinds = {key: field.kind for key, field in FIELDS.items()}
        self._cells: dict[Place, Cell] = {}
        self._rows: dict[Place, Cell] = {}
        self._sheets: dict[Place, str] = {}
        self._faults: dict[Cell, str] = {}

    def settings(self, grid: Grid) -> None:
        self._sheets[()] = grid.name
        for row in grid.rows:
            cells = {key: row[column] for column, key in grid.keys.items()}
            key, cell = marks.key_of(cells[marks.SETTING].value), cells[marks.VALUE]
            if key is None:
                continue
            path = path_of(key)
            if path in self._cells:
                self._repeats(cell, self._cells[path])
            value, field = self._value(cell, key, path), field_at(path)
            # Left out, a weight has its usual value; empty, a shortage or expiry is a hard limit.
            if value is not None or (field and field.blank and field.default is not None):
                self.data = with_value(self.data, path, value)

    def table(self, table: str, grid: Grid) -> None:
        path = path_of(table)
        if table == "response_correlation" and value_at(self.data, path) != marks.MATRIX:
            return  # one number was typed in place of the matrix
        self._sheets[path] = grid.name
        self._cells.pop(path, None)
        columns = [column for column, key in grid.keys.items() if key == table]
        numbered = list(enumerate(grid.rows))
        rows: list[Any]
        if table in marks.MATRICES:
            rows = [
                [self._value(row[column], table, (*path, i, j)) for j, column in enumerate(columns)]
                for i, row in numbered
            ]
        elif table == marks.CURVE:
            rows = self._curve(grid, columns[0], path)
        elif table in marks.LISTS:
            rows = [self._value(row[columns[0]], table, (*path, index)) for index, row in numbered]
        else:
            rows = [self._record(table, grid, row, (*path, index)) for index, row in numbered]
        if rows or table in marks.ALWAYS:
            self.data = with_value(self.data, path, rows)

    def _curve(self, grid: Grid, column: int, path: Place) -> list[Any]:
        """Each share goes to the period beside it, or to the one after the row above."""
        cells: dict[int, Cell] = {}
        delays, delay = grid.column_of(marks.DELAY), -1
        for row in grid.rows:
            cell = row[column if delays is None else delays]
            typed = delay + 1 if delays is None or cell.is_empty else number_in(cell)
            if typed is None or typed % 1 or not 0 <= typed < limits.BOOKING_CURVE_PERIODS:
                most = limits.BOOKING_CURVE_PERIODS - 1
                self._faults[cell] = tr("must be a whole number from 0 to {most}", most=most)
            elif (delay := int(typed)) in cells:
                self._repeats(cell, cells[delay])
            else:
                cells[delay] = row[column]
        last = max((delay for delay, cell in cells.items() if not cell.is_empty), default=-1)
        return [self._value(cells[n], marks.CURVE, (*path, n)) if n in cells else 0 for n in range(last + 1)]

    def _record(self, table: str, grid: Grid, row: Row, path: Place) -> dict[str, Any]:
        record: dict[str, Any] = {}
        self._rows[path] = row[0]
        for column, key in grid.keys.items():
            if key.startswith(f"{table}.") and key != marks.OWNERS.get(table):
                member = path_of(key.removeprefix(f"{table}."))
                self._cells.setdefault((*path, member[0]), row[column])
                if (value := self._value(row[column], key, (*path, *member))) is not None:
                    record = with_value(record, member, value)
        return record

    def nested(self, table: str, grid: Grid) -> None:
        """Each row goes to the vaccine or region that it names."""
        parent, member = table.split(".")
        owners, column = rows_at(self.data, (parent,)), grid.column_of(marks.OWNERS[table])
        if column is None:
            raise refusal(on_sheet(grid.name, tr("its column of names is missing")))
        exact = [str(owner.get("name", "")) for owner in owners]
        places = {"": 0} if len(owners) == 1 else {}
        for spelt in ([marks.visible(name).casefold() for name in exact], map(marks.visible, exact), exact):
            places |= {name: index for index, name in enumerate(spelt)}
        for index, owner in enumerate(owners):
            owner[member] = []
            self._sheets[parent, index, member] = grid.name
        for row in grid.rows if owners else ():
            name = text_of(row[column])
            spellings = (name, marks.visible(name), marks.visible(name).casefold())
            if (found := next((places[each] for each in spellings if each in places), None)) is None:
                self._faults[row[column]] = tr("must be one of these: {names}", names=names(exact))
            else:
                rows = owners[found][member]
                rows.append(self._record(table, grid, row, (parent, found, member, len(rows))))

    def extras(self, grid: Grid) -> None:
        try:
            extras = json.loads("".join(str(row[-1].value) for row in grid.rows))
            for steps, written in extras["exact"]:
                if (cell := self._cells.get(tuple(steps))) and marks.unchanged(cell.value, written):
                    self.data = with_value(self.data, tuple(steps), written)
                    self._faults.pop(cell, None)
            for key in ("adopted", "saved_plan", "imports"):
                if extras.get(key) is not None:
                    self.data[key] = extras[key]
                    self._sheets[key,] = grid.name
        except (ValueError, TypeError, KeyError, RecursionError):
            advice = tr("is damaged; unhide and delete it, to open the scenario without its published plan")
            raise refusal(on_sheet(grid.name, advice)) from None

    def _value(self, cell: Cell, key: str, path: Place) -> Any:
        self._cells[path] = cell
        if self._is_first and cell.number_format.endswith("##0.00") and is_number(cell.value):
            return cell.value  # the first release showed part of a dose so, and kept no other record of it
        try:
            return value_of(cell, key, self._kinds.get(key), self._legend.words.get(key, {}))
        except InputError as error:
            self._faults[cell] = str(error)
            return None

    def _repeats(self, cell: Cell, earlier: Cell) -> None:
        self._faults[cell] = tr("repeats row {row}", row=earlier.row)

    def problems(self, data: dict[str, Any]) -> list[Problem]:
        found = [Problem((), formats.labelled(cell.address, fault)) for cell, fault in self._faults.items()]
        for problem in check(data)[1]:
            if self._cells.get(problem.path) not in self._faults:
                field = field_at(problem.path)
                label = f" ({field.label})" if field and field.kind != "table" else ""
                found.append(
                    Problem((), formats.labelled(f"{self._address(problem.path)}{label}", problem.message))
                )
        return found

    def _address(self, path: Place) -> str:
        if path in self._cells:
            return self._cells[path].address
        if path in self._rows:
            return tr("sheet {sheet}, row {row}", sheet=self._rows[path].sheet, row=self._rows[path].row)
        if path in self._sheets:
            return tr("sheet {sheet}", sheet=self._sheets[path])
        return self._address(path[:-1])
