"""One side of Update to today: a few tables of the draft, each on its tab."""

from collections.abc import Callable, Mapping
from functools import partial

from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from vaxgui.scenario.fields import Field
from vaxgui.scenario.live.corrections import COUNTS
from vaxgui.scenario.paths import is_number, rows_at
from vaxgui.scenario.validation.problems import Place
from vaxgui.ui.document import Document
from vaxgui.ui.widgets.cell_text import shown_count
from vaxgui.ui.widgets.labels import button, caption, row
from vaxgui.ui.widgets.sheet_models import RowsModel, columns_of
from vaxgui.ui.widgets.sheet_panel import SheetPanel

# For each table: its tab, and what to do there.
ACTUALS = {
    "delivered": ("Delivered", "Change a date or a figure that differed. Delete what never came."),
    "given": ("Given", "Change the figures that differed from the plan."),
    "invited": ("Invited", "The invitations that really went out."),
    "booked": ("Booked", "Optional. Requests for a first dose make the queue exact, and can be learnt from."),
}
STATE = {
    "stock": ("Stock", "By lot. Type over it if you have counted."),
    "owed": ("Second doses owed", "These are given first. A date in the past means overdue."),
    "overdue": ("Overdue", "Promised, but not received. Give a date to those that you still expect."),
    "published": ("Published", "First-dose limits that were announced, and so stay fixed."),
}
_SUMMED = {"doses": "doses", "people": "people", "first": "first doses", "second": "second doses"}


class DraftTables(QTabWidget):
    def __init__(
        self,
        draft: Document,
        tables: Mapping[str, tuple[str, str]],
        import_into: Callable[[str], object] | None = None,
    ) -> None:
        super().__init__()
        self._draft, self._tables = draft, tables
        self.panels: dict[str, SheetPanel] = {}
        for table, (title, advice) in tables.items():
            self.panels[table] = panel = SheetPanel(RowsModel(draft, (table,), _columns(table)), title)
            head = row(caption(advice))
            head.setStretch(0, 1)
            if import_into:
                head.addWidget(
                    button("Import…", "Read it from a CSV or Excel file", partial(import_into, table))
                )
            page = QWidget()
            layout = QVBoxLayout(page)
            layout.addLayout(head)
            layout.addWidget(panel, 1)
            self.addTab(page, title)
        draft.changed.connect(self._sum_up)

    def _sum_up(self) -> None:
        wrong = {problem.path[0] for problem in self._draft.problems if problem.path}
        for place, (table, panel) in enumerate(self.panels.items()):
            rows = rows_at(self._draft.data, (table,))
            keys = [key for key in _SUMMED if key in _columns(table)]
            totals = {key: sum(row[key] for row in rows if is_number(row.get(key))) for key in keys}
            panel.summary.setText(
                ", ".join(f"{shown_count(total)} {_SUMMED[key]}" for key, total in totals.items())
            )
            count = f" ({len(rows)})" if table == "overdue" and rows else ""
            self.setTabText(place, "⚠ " * (table in wrong) + self._tables[table][0] + count)

    def show_latest(self) -> None:
        for panel in self.panels.values():
            panel.view.scrollToBottom()

    def go_to(self, path: Place) -> None:
        if path and path[0] in self.panels:
            panel = self.panels[str(path[0])]
            self.setCurrentIndex(list(self.panels).index(str(path[0])))
            if cell := panel.sheet.cell_of(path):
                panel.view.setCurrentIndex(panel.sheet.index(*cell))
            panel.view.setFocus()


def _columns(table: str) -> dict[str | None, Field]:
    """A count's date is today's, so it has no column."""
    columns = columns_of(f"progress.{table}")
    return {key: field for key, field in columns.items() if not (key == "date" and table in COUNTS)}
