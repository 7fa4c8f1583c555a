"""A marked sheet's rows in their own order, however they were sorted, and without their header."""

from dataclasses import replace

from vaxgui.scenario.parsing import refusal
from vaxgui.scenario.paths import is_number
from vaxgui.scenario.validation.problems import Problem, ScenarioError
from vaxgui.sheets.workbook import marks
from vaxgui.sheets.workbook.cells import Cell, Contents, Grid, Row, on_sheet
from vaxgui.sheets.workbook.legend import Legend
from vaxgui.text.numbers import readings
from vaxgui.text.translation import tr


def tables_in(contents: Contents, legend: Legend) -> dict[str, Grid]:
    """By their keys in the file. Raises `ScenarioError` if the workbook was taken apart."""
    found: dict[str, Grid] = {}
    problems = []
    for grid in contents.grids:
        keys = [key for key in grid.keys.values() if key not in (marks.ORDER, marks.DELAY)]
        table = marks.table_of(keys[0]) if keys else None
        if table is None or (table == marks.SETTING and set(keys) != {marks.SETTING, marks.VALUE}):
            continue
        if table in found:
            copy = tr("is a copy of sheet {sheet}; delete one of them", sheet=found[table].name)
            problems.append(on_sheet(grid.name, copy))
        elif table not in marks.MATRICES and len(set(keys)) < len(keys):
            problems.append(on_sheet(grid.name, tr("one of its columns is there twice; delete the copy")))
        found.setdefault(table, grid)
    if not found:
        raise refusal(
            tr("This workbook was not exported by vaxgui. To use its deliveries or capacity, import them.")
        )
    names = {grid.name for grid in contents.grids} | set(contents.unmarked)
    in_use = {grid.name for grid in found.values()}
    for table, name in legend.sheets.items():
        if table not in found and name in names - in_use and table != marks.SETTING:
            problems.append(on_sheet(name, tr("its hidden marks were deleted; export the workbook again")))
        elif table not in found and table in marks.ALWAYS:
            problems.append(on_sheet(name, tr("is missing, or its hidden marks are; export it again")))
    if problems:
        raise ScenarioError(Problem((), problem) for problem in problems)
    return {table: _arranged(table, grid, legend) for table, grid in found.items()}


def _arranged(table: str, grid: Grid, legend: Legend) -> Grid:
    if table == marks.SETTING:
        _check_settings(grid, legend)
        return grid
    if table == marks.EXTRAS:
        return replace(grid, rows=grid.rows[1:])
    header = _header(grid, legend)
    _check_unmarked(table, grid, header, legend)
    grid = replace(grid, rows=[row for row in grid.rows if row is not header])
    if table == marks.CURVE and grid.column_of(marks.DELAY) is None:
        # The first release left the periods unmarked: theirs is the first heading with a unit.
        titled = (cell.column for cell in header if "\n(" in str(cell.value) and cell.column not in grid.keys)
        return replace(grid, keys=grid.keys | dict.fromkeys([*titled][:1], marks.DELAY))
    if (order := grid.column_of(marks.ORDER)) is None:
        return grid
    places = [0.0]
    for row in grid.rows:  # a new row has no number, and follows the one above it
        if not row[order].is_empty and number_in(row[order]) is None:
            raise refusal(f"{row[order].address}: {tr('must be a number')}")
        places.append(places[-1] if row[order].is_empty else number_in(row[order]) or 0)
    return replace(
        grid, rows=[grid.rows[n] for n in sorted(range(len(grid.rows)), key=lambda n: places[n + 1])]
    )


def number_in(cell: Cell) -> float | None:
    if isinstance(cell.value, str):
        return min(readings(cell.value).values(), default=None)
    return cell.value if is_number(cell.value) else None


def _header(grid: Grid, legend: Legend) -> Row:
    """The row that shows the columns' labels, wherever a sort has put it; or else a first row of words."""
    labels = {column: legend.labels[key] for column, key in grid.keys.items() if key in legend.labels}

    def is_words(row: Row) -> bool:
        cells = (row[column] for column in grid.keys)
        return all(isinstance(cell.value, str | None) and number_in(cell) is None for cell in cells)

    def labelled(row: Row) -> bool:
        return 2 * sum(_label(row[column]) in labels.values() for column in labels) > len(labels)

    header = next((row for row in grid.rows if is_words(row) and labelled(row)), None)
    if header is None and grid.rows and is_words(grid.rows[0]):
        header = grid.rows[0]
    if header is None:
        raise refusal(on_sheet(grid.name, tr("its header row is missing; put it back above the figures")))
    for column, label in labels.items():
        if _label(header[column]) in set(labels.values()) - {label}:
            raise _moved(header[column])
    return header


def _check_unmarked(table: str, grid: Grid, header: Row, legend: Legend) -> None:
    """A column that has lost its mark would pass for one of the planner's own, and be ignored."""
    if grid.column_of(marks.ORDER) is None:
        return  # the first release did not record which columns it wrote
    written = (key for key in legend.labels if not key.endswith((".region", ".placeholder", ".group")))
    absent = {legend.labels[key] for key in written if marks.table_of(key) == table}
    absent -= {legend.labels.get(key) for key in grid.keys.values()}
    for cell in header:
        if cell.column not in grid.keys and _label(cell) in absent:
            raise refusal(f"{cell.address}: {tr('its hidden marks were deleted; export the workbook again')}")


def _check_settings(grid: Grid, legend: Legend) -> None:
    """Sorting only the columns that can be seen would give each value to another setting."""
    column = grid.column_of(marks.SETTING) or 0
    keys = [marks.key_of(row[column].value) or "" for row in grid.rows]
    labels = {legend.labels.get(key) for key in keys} - {None}
    for key, row in zip(keys, grid.rows, strict=True):
        shown = [cell for cell in row if cell.column not in grid.keys and cell.value in labels]
        if shown and all(cell.value != legend.labels.get(key) for cell in shown):
            raise _moved(shown[0])


def _label(heading: Cell) -> str:
    return str(heading.value).split("\n")[0].strip()


def _moved(cell: Cell) -> ScenarioError:
    advice = tr("was moved without its hidden mark; undo that, and move or sort whole rows or columns")
    return refusal(f"{cell.address}: {advice}")
