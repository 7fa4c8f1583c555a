"""An exported workbook, opened again as a scenario."""

import contextlib
import datetime as dt
import json
import re
from typing import Any

from vaxgui.scenario.fields import FIELDS, Field, field_at
from vaxgui.scenario.file import tidy
from vaxgui.scenario.model import FORMAT_VERSION
from vaxgui.scenario.parsing import refusal
from vaxgui.scenario.paths import value_at, with_value
from vaxgui.scenario.validation.checks import check
from vaxgui.scenario.validation.messages import quoted
from vaxgui.scenario.validation.problems import Place, Problem, ScenarioError
from vaxgui.sheets.importing.dates import parse_date
from vaxgui.sheets.importing.numbers import parse_number
from vaxgui.sheets.importing.questions import Ambiguous
from vaxgui.sheets.workbook import marks
from vaxgui.sheets.workbook.cells import Cell, Grid, marked_grids

_FLAGS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


def workbook_data(content: bytes) -> dict[str, Any]:
    """The scenario's plain data. Raises `ScenarioError` with every problem, by sheet and cell."""
    grids = _by_table(marked_grids(content))
    reader = _Reader()
    reader.settings(grids.pop(marks.SETTING))
    extras = grids.pop(marks.EXTRAS, None)
    for table in sorted(grids, key=lambda table: table == marks.DELIVERIES):  # they refer to the vaccines
        reader.table(table, grids[table])
    if extras:
        reader.extras(extras)
    if problems := reader.problems():
        raise ScenarioError(problems)
    return dict(tidy(reader.data))


def _by_table(grids: list[Grid]) -> dict[str, Grid]:
    found: dict[str, Grid] = {}
    problems = []
    for grid in grids:
        key = grid.keys[0]
        whole = key in (*marks.LISTS, *marks.MATRICES, marks.EXTRAS)
        table = key if whole else re.sub(r"\.?\w+(\.\d)?$", "", key) or marks.SETTING
        if table in found:
            problems.append(f"sheet {grid.name}: is a copy of sheet {found[table].name}; delete one of them")
        elif not whole and len(set(grid.keys)) < len(grid.keys):
            problems.append(f"sheet {grid.name}: one of its columns is there twice; delete the copy")
        found.setdefault(table, grid)
    if not found:
        raise refusal(
            "This workbook was not exported by vaxgui. To use its deliveries or capacity, import them."
        )
    if marks.SETTING in found and len(found[marks.SETTING].keys) < 2:
        del found[marks.SETTING]
    problems += [
        f"sheet {marks.SHEET_NAMES[table]}: is missing, or its hidden marks are; export it again"
        for table in marks.ALWAYS
        if table not in found
    ]
    if problems:
        raise ScenarioError(Problem((), problem) for problem in problems)
    return found


def _path(key: str) -> Place:
    return tuple(int(step) if step.isdigit() else step for step in key.split("."))


class _Reader:
    """Gathers the data, and remembers where each value stood."""

    def __init__(self) -> None:
        self.data: dict[str, Any] = {"format": "vaxplan", "version": FORMAT_VERSION}
        self._cells: dict[Place, Cell] = {}
        self._sheets: dict[Place, str] = {}
        self._faults: dict[Cell, str] = {}

    def settings(self, grid: Grid) -> None:
        self._sheets[()] = grid.name
        for row in grid.rows:
            cells = dict(zip(grid.keys, row, strict=True))
            key, cell = marks.key_of(cells[marks.SETTING].value), cells[marks.VALUE]
            if key is None or key not in FIELDS:
                continue
            if _path(key) in self._cells:
                self._faults[cell] = f"repeats the setting in row {self._cells[_path(key)].row}"
            value = self._value(cell, FIELDS[key], _path(key))
            if key == "closed_weekdays" and value is not None:
                value = [name[:3] for name in re.findall(r"[^\s,;]+", str(value).lower())]
            # Left out, a weight has its usual value; empty, a shortage or expiry is a hard limit.
            if value is not None or (FIELDS[key].blank and FIELDS[key].default is not None):
                self.data = with_value(self.data, _path(key), value)

    def table(self, table: str, grid: Grid) -> None:
        path = _path(table)
        filled = [row for row in grid.rows if not all(cell.is_empty for cell in row)]
        if table == marks.DELIVERIES:
            self._deliveries(grid, filled)
            return
        if table == "response_correlation" and value_at(self.data, path) != marks.MATRIX:
            return  # one number was typed in place of the matrix
        self._sheets[path] = grid.name
        self._cells.pop(path, None)
        rows: list[Any]
        if table in marks.MATRICES:
            rows = [
                [self._value(cell, FIELDS[table], (*path, i, j)) for j, cell in enumerate(row)]
                for i, row in enumerate(filled)
            ]
        elif table in marks.LISTS:
            # A gap in the booking curve must not move the later shares forward.
            kept = grid.rows if table == "booking_curve.shares" else filled
            rows = [self._value(row[0], FIELDS[table], (*path, index)) for index, row in enumerate(kept)]
        else:
            rows = [self._record(table, grid, row, (*path, index)) for index, row in enumerate(filled)]
        if rows or table in marks.ALWAYS:
            self.data = with_value(self.data, path, rows)

    def _record(self, table: str, grid: Grid, row: list[Cell], path: Place) -> dict[str, Any]:
        record: dict[str, Any] = {}
        self._sheets[path] = f"{grid.name}, row {row[0].row}"
        for key, cell in zip(grid.keys, row, strict=True):
            if key.startswith(f"{table}.") and key in FIELDS:
                member = _path(key.removeprefix(f"{table}."))
                self._cells.setdefault((*path, member[0]), cell)
                if (value := self._value(cell, FIELDS[key], (*path, *member))) is not None:
                    record = with_value(record, member, value)
        return record

    def _deliveries(self, grid: Grid, rows: list[list[Cell]]) -> None:
        vaccines = self.data["vaccines"]
        names = [marks.visible(str(vaccine.get("name", ""))) for vaccine in vaccines]
        exact = [vaccine.get("name") for vaccine in vaccines]
        for index, vaccine in enumerate(vaccines):
            vaccine["deliveries"] = []
            self._sheets["vaccines", index, "deliveries"] = grid.name
        if marks.DELIVERY_VACCINE not in grid.keys:
            raise refusal(f"sheet {grid.name}: its Vaccine column is missing")
        for row in rows:
            cell = row[grid.keys.index(marks.DELIVERY_VACCINE)]
            name = "" if cell.is_empty else _text(cell.value)
            if name in exact or marks.visible(name) in names or (not name and len(vaccines) == 1):
                index = (
                    exact.index(name) if name in exact else names.index(marks.visible(name)) if name else 0
                )
                lots = vaccines[index]["deliveries"]
                lots.append(
                    self._record(marks.DELIVERIES, grid, row, ("vaccines", index, "deliveries", len(lots)))
                )
            else:
                self._faults[cell] = f"must be one of the vaccines: {', '.join(map(quoted, exact))}"

    def extras(self, grid: Grid) -> None:
        try:
            extras = json.loads("".join(str(row[0].value) for row in grid.rows))
            for path, written in extras["exact"]:
                if marks.unchanged(value_at(self.data, tuple(path)), written):
                    self.data = with_value(self.data, tuple(path), written)
            if extras["adopted"] is not None:
                self.data["adopted"] = extras["adopted"]
                self._sheets["adopted",] = grid.name
        except (ValueError, TypeError, KeyError, RecursionError):
            advice = "unhide and delete it, to open the scenario without its published plan"
            raise refusal(f"sheet {grid.name}: is damaged; {advice}") from None

    def _value(self, cell: Cell, field: Field, path: Place) -> Any:
        """As the file would hold it. What cannot be understood is kept, for the checks to report."""
        self._cells[path] = cell
        if cell.fault:
            self._faults[cell] = cell.fault
        if cell.fault or cell.is_empty:
            return None
        try:
            return _typed(cell.value, field)
        except Ambiguous:
            kind = "date" if field.kind == "date" else "number"
            self._faults[cell] = f"the text {quoted(cell.value)} has two readings; enter it as a {kind}"
            return None

    def problems(self) -> list[Problem]:
        found = [Problem((), f"{cell.address}: {fault}") for cell, fault in self._faults.items()]
        for problem in check(self.data)[1]:
            if self._cells.get(problem.path) not in self._faults:
                field = field_at(problem.path)
                label = f" ({field.label})" if field and field.kind != "table" else ""
                found.append(Problem((), f"{self._address(problem.path)}{label}: {problem.message}"))
        return found

    def _address(self, path: Place) -> str:
        if path in self._cells:
            return self._cells[path].address
        return f"sheet {self._sheets[path]}" if path in self._sheets else self._address(path[:-1])


def _text(value: Any) -> str:
    return str(tidy(value))


def _typed(value: Any, field: Field) -> Any:
    if isinstance(value, dt.date) and field.kind == "date":
        return value.isoformat()[:10]
    text = _text(value)
    word = text.strip().lower()
    if field.kind in ("text", "table"):
        return text
    if field.kind == "flag":
        return _FLAGS.get(word, text)
    if field.kind == "choice":
        return next((key for key, label in field.choices if word in (key, label.lower())), text)
    if word == field.blank:
        return None
    if field.kind == "date":
        return date.isoformat() if (date := parse_date(text)) else text
    if isinstance(value, int | float):
        # A formula such as =1.1*7000 leaves a whole number a hair away from whole.
        with contextlib.suppress(OverflowError, ValueError):
            return round(value) if field.kind == "count" and 0 < abs(value - round(value)) < 1e-6 else value
    number = parse_number(word.removesuffix("%")) if isinstance(value, str) else None
    return text if number is None else number / 100 if word.endswith("%") else number
