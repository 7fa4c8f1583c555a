"""The regions or sites among which the plan is shared out."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtWidgets import QCheckBox

from vaxgui.scenario import limits
from vaxgui.scenario.fields import FIELDS, Field
from vaxgui.scenario.generators import with_shared_capacity
from vaxgui.scenario.paths import ABSENT, Place, is_number, rows_at, total_of, value_at, with_value
from vaxgui.scenario.validation.regions import plain_name
from vaxgui.text import formats
from vaxgui.text.translation import marked, tr, trn
from vaxgui.ui.document import Data, Document
from vaxgui.ui.editor.page import EditorPage
from vaxgui.ui.widgets.labels import Notice, button
from vaxgui.ui.widgets.reasons import reason
from vaxgui.ui.widgets.sheet_models import Cell, RowsModel, columns_of
from vaxgui.ui.widgets.sheet_panel import SheetPanel

_UNITS = {"capacity": "doses", "teams": "teams"}  # by column, the key in a row of capacity


def _columns(teams: bool) -> dict[str | None, Field]:
    columns = list(columns_of("regions").items())
    units = [(key, FIELDS[f"regions.capacity.{unit}"]) for key, unit in _UNITS.items()]
    return dict([*columns[:2], *units[: 1 + teams], *columns[2:]])


class RegionsModel(RowsModel):
    """Capacity has a column for doses, and one for any teams, for the usual region whose capacity never
    changes."""

    def __init__(self, document: Document) -> None:
        super().__init__(document, ("regions",), _columns(teams=False), limits.REGIONS)

    def _steps(self, row: int, column: int) -> list[Any]:
        """The figures of the region's capacity, if this is its cell."""
        unit = _UNITS.get(self.keys[column])
        return [value_at(step, (unit,)) for step in rows_at(self.rows, (row, "capacity"))] if unit else []

    def value(self, row: int, column: int) -> Any:
        if self.keys[column] not in _UNITS:
            return super().value(row, column)
        return steps[0] if len(steps := self._steps(row, column)) == 1 else None

    def text(self, row: int, column: int) -> str:
        if len(steps := self._steps(row, column)) < 2 or not any(map(is_number, steps)):
            return super().text(row, column)
        return tr("up to {most}", most=formats.count(max(filter(is_number, steps))))

    def problem(self, row: int, column: int) -> str:
        unit = _UNITS.get(self.keys[column])
        if unit and (message := self.document.problem_at((*self.path, row, "capacity", 0, unit))):
            return reason(message, self.value(row, column), self.field(column))
        return super().problem(row, column)

    def cell_of(self, path: Place) -> Cell | None:
        for key, unit in _UNITS.items():
            steady = key in self.keys and len(rows_at(self.document.data, path[:3])) < 2
            if steady and path[2:] == ("capacity", 0, unit):
                path = (*path[:2], key)
        return (
            None if len(path) > 3 or path[2:] == ("groups",) else super().cell_of(path)
        )  # the table by date has those

    def written(self, cells: Iterable[tuple[Cell, Any]]) -> Data:
        """A figure in either unit replaces the region's capacity. Clearing an empty cell leaves the other."""
        start, kept, typed = self.document.data.get("start"), [], []
        for (row, column), value in cells:
            steps, cell = self._steps(row, column), (row, self.keys.index("capacity"))
            if (unit := _UNITS.get(self.keys[column])) is None:
                kept.append(((row, column), value))
            elif value is not ABSENT:
                since = value_at(self.rows, (row, "capacity", 0, "from"), start) if len(steps) == 1 else start
                typed.append((cell, [{"from": since, unit: value}]))
            elif any(step is not None for step in steps):
                kept.append((cell, ABSENT))
        return super().written([*kept, *typed])

    def pasted(self, cells: Iterable[tuple[Cell, Any]]) -> tuple[Data, list[str]]:
        """Figures that come with a name belong to the region of that name, wherever it is in the table."""
        cells = list(cells)
        names = {row: value for (row, column), value in cells if column == 0 and value is not ABSENT}
        if not names or len(names) == len(cells):
            return self.written(cells), []
        known = {plain_name(str(self.value(row, 0))): row for row in range(len(self.rows))}
        places = {row: known.pop(key) for row, name in names.items() if (key := plain_name(name)) in known}
        if not places:  # other regions, which keep nothing of those that they replace
            blank = [((row, column), ABSENT) for row in names for column in range(1, len(self.keys))]
            return self.written(blank + cells), []
        new = [row for row in dict.fromkeys(row for (row, _), _ in cells) if row not in places]
        note = tr("Matched by name: {found}. Added: {new}.", found=len(places), new=len(new))
        # A known region keeps its spelling, and its capacity by date, which was copied as an empty cell.
        moved = [
            ((places[row], column), value)
            for (row, column), value in cells
            if row in places and column and (value is not ABSENT or len(self._steps(places[row], column)) < 2)
        ]
        added = {row: at for at, row in enumerate(new, len(self.rows))}
        moved += [((added[row], column), value) for (row, column), value in cells if row in added]
        return self.written(moved), [note]


class RegionsPage(EditorPage):
    title = marked("Regions")

    def __init__(self, document: Document, import_table: Callable[[str, str], object]) -> None:
        super().__init__(document)
        self.add_heading("regions")
        add_up = button(tr("Use their total"), FIELDS["population"].help, self._add_up)
        lift = button(tr("Remove it"), tr("Let the regions' own capacity be the only limit"), self._lift)
        self.unequal, self.capped = Notice(add_up), Notice(lift, colour="blue")
        help = tr("Give each its population's share of the table on the Capacity page")
        self.lacking = Notice(button(tr("Share by population"), help, self._share))
        for notice in (self.unequal, self.lacking, self.capped):
            self.column.addWidget(notice)
        help = tr("Read it from a CSV or Excel file")
        tools = [
            button(tr("Import populations…"), help, lambda: import_table("regions", "")),
            button(tr("Import capacity…"), help, lambda: import_table("region_capacity", "")),
        ]
        self._model = RegionsModel(document)
        self._table = self.add_panel(SheetPanel(self._model, tr(self.title), tools), 3)
        self._table.view.moved.connect(self._show_capacity)
        self._dated = QCheckBox(tr("Show the selected region's capacity by date"))
        self._dated.setAccessibleName(self._dated.text())
        self._dated.toggled.connect(self._show_capacity)
        document.replaced.connect(self._fold)
        self.column.addWidget(self._dated)
        self._capacity = self.add_table(("regions", 0, "capacity"))
        self.refresh()

    def _population(self) -> int:
        return round(total_of(rows_at(self.document.data, ("regions",)), "population"))

    def _add_up(self) -> None:
        self.document.change(
            FIELDS["population"].label, self.document.data | {"population": self._population()}
        )

    def _share(self) -> None:
        self.document.change(FIELDS["capacity"].label, with_shared_capacity(self.document.data))

    def _fold(self) -> None:
        self._dated.setChecked(False)

    def _lift(self) -> None:
        self.document.change(FIELDS["capacity"].label, with_value(self.document.data, ("capacity",), ABSENT))

    def refresh(self) -> None:
        data = self.document.data
        regions, total = rows_at(data, ("regions",)), self._population()
        steps = (step for region in regions for step in rows_at(region, ("capacity",)))
        in_teams = data.get("team_doses") or any(value_at(step, ("teams",)) is not None for step in steps)
        self._model.show_columns(_columns(teams=bool(in_teams)))
        summary = trn(
            "{n} region, population {total}",
            "{n} regions, population {total}",
            len(regions),
            total=formats.count(total),
        )
        self._table.summary.setText(summary if regions else tr("Type, paste from Excel, or import a file."))
        unequal = tr("The regions do not add up to the campaign's population.")
        self.unequal.say(unequal if total and total != data.get("population") else "")
        capped = tr("The table on the Capacity page still limits all regions together.")
        count = sum(not rows_at(region, ("capacity",)) for region in regions)
        lacking = trn("{n} region has no capacity yet.", "{n} regions have no capacity yet.", count)
        self.lacking.say(lacking if count and total and data.get("capacity") else "")
        self.capped.say(capped if regions and not count and data.get("capacity") else "")
        self._dated.setVisible(bool(regions))
        self._show_capacity()

    def _show_capacity(self) -> None:
        regions, row = (
            rows_at(self.document.data, ("regions",)),
            max(0, self._table.view.currentIndex().row()),
        )
        shown = self._dated.isChecked() and row < len(regions)
        self._capacity.setVisible(shown)
        if shown:
            self._capacity.sheet.show_path(("regions", row, "capacity"))
            self._capacity.summary.setText(str(value_at(regions, (row, "name"), "")))

    def prepare(self, path: Place) -> None:
        by_date = (
            path[:1] == ("regions",)
            and path[2:3] == ("capacity",)
            and len(path) > 3
            and not self._table.sheet.cell_of(path)
        )
        if by_date and isinstance(path[1], int):
            self._table.view.go_to(path[1], 2)
            self._dated.setChecked(True)
