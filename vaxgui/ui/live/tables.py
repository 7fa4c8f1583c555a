"""One side of Update to today: a few tables of the draft, each on its tab."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from vaxgui.scenario.fields import Field
from vaxgui.scenario.live.corrections import COUNTS
from vaxgui.scenario.live.update import MEASURES
from vaxgui.scenario.paths import rows_at, total_of
from vaxgui.scenario.validation.problems import Place
from vaxgui.text import formats
from vaxgui.text.translation import marked, tr
from vaxgui.ui.document import Data, Document
from vaxgui.ui.widgets.labels import button, caption, row
from vaxgui.ui.widgets.reasons import labelled
from vaxgui.ui.widgets.sheet_models import RowsModel, columns_of
from vaxgui.ui.widgets.sheet_panel import SheetPanel

# For each table: its tab, and what to do there.
ACTUALS = {
    "delivered": (
        marked("Delivered"),
        marked("Untick Assumed, or change what differed. Delete what never came."),
    ),
    "given": (
        marked("Given"),
        marked("Import the reports. A row stays assumed until you change or untick it."),
    ),
    "invited": (marked("Invited"), marked("The invitations that really went out.")),
    "booked": (marked("Booked"), marked("Optional: the requests for a first dose that came in.")),
    "lost": (marked("Lost"), marked("Doses that were spoilt, recalled or sent back.")),
    "moved": (marked("Moved"), marked("Doses sent from one place to another, outside the plan.")),
}
STATE = {
    "stock": (marked("Stock"), marked("By lot. Type over it if you have counted.")),
    "shipments": (
        marked("On the road"),
        marked("Change the date of one that is late. Delete one that is called off."),
    ),
    "owed": (marked("Second doses owed"), marked("These are given first. A date in the past means overdue.")),
    "overdue": (marked("Not received"), marked("Give a date to the deliveries that you still expect.")),
    "published": (marked("Published"), marked("First-dose slots that were announced, and so stay fixed.")),
}
_SUMMED = ("doses", "people", "first", "second", "booster")


class DraftTables(QTabWidget):
    def __init__(
        self,
        draft: Document,
        tables: Mapping[str, tuple[str, str]],
        scenario: Data,
        import_into: Callable[..., object] | None = None,
    ) -> None:
        super().__init__()
        tables = {
            key: own
            for key, own in tables.items()
            if scenario.get("regions") or key not in ("moved", "shipments")
        }
        self._draft, self._tables, self._import_into = draft, tables, import_into
        self._scenario, self._models = scenario, dict[str, RowsModel]()
        self._panels: dict[str, SheetPanel] = {}
        for title, _ in tables.values():
            self.addTab(QWidget(), tr(title))
        self._fill_tab()
        self.currentChanged.connect(self._fill_tab)
        draft.changed.connect(self._sum_up)

    def _fill_tab(self) -> None:
        """When it is first shown, since making them all would stall the window."""
        table = list(self._tables)[self.currentIndex()]
        if table in self._panels:
            return
        title, advice = self._tables[table]
        head = row(caption(tr(advice)))
        head.setStretch(0, 1)
        if self._import_into and table in MEASURES:
            head.addWidget(button(tr("Import…"), "", partial(self._import_into, table)))
        self._models[table] = RowsModel(self._draft, (table,), _columns(table, self._scenario, []))
        panel = SheetPanel(self._models[table], tr(title))
        self._panels[table] = panel
        if self._import_into and table in MEASURES and table in ACTUALS:
            panel.import_pastes(MEASURES[table], partial(self._import_into, table, None))
        layout = QVBoxLayout(self.currentWidget())
        layout.addLayout(head)
        layout.addWidget(panel, 1)
        self._sum_up()
        panel.show()
        layout.activate()
        if table in ACTUALS:
            panel.view.scrollToBottom()

    def _sum_up(self) -> None:
        wrong = {problem.path[0] for problem in self._draft.problems if problem.path}
        for place, (table, (title, _)) in enumerate(self._tables.items()):
            rows = rows_at(self._draft.data, (table,))
            count = f" ({len(rows)})" if table == "overdue" and rows else ""
            self.setTabText(place, "⚠ " * (table in wrong) + tr(title) + count)
            if panel := self._panels.get(table):
                self._models[table].show_columns(columns := _columns(table, self._scenario, rows))
                totals = (
                    labelled(field.label, formats.count(total_of(rows, key)))
                    for key, field in columns.items()
                    if key in _SUMMED
                )
                panel.summary.setText("   ".join(totals))

    def show_latest(self) -> None:
        for panel in self._panels.values():
            panel.view.scrollToBottom()

    def go_to(self, path: Place) -> None:
        if path and (table := str(path[0])) in self._tables:
            self.setCurrentIndex(list(self._tables).index(table))
            panel = self._panels[table]
            if cell := panel.sheet.cell_of(path):
                panel.view.setCurrentIndex(panel.sheet.index(*cell))
            panel.view.setFocus()


def _columns(table: str, scenario: Data, rows: list[Any]) -> dict[str | None, Field]:
    """A count's date is today's, so it has no column."""
    columns = columns_of(f"progress.{table}", scenario, rows)
    if "region" in columns:
        unnamed = tr("central store") if table in ("delivered", "stock", "lost") else tr("all regions")
        columns["region"] = replace(columns["region"], blank=unnamed)
    return {key: field for key, field in columns.items() if key != "date" or table not in COUNTS}
