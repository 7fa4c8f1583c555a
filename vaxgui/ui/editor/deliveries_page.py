"""One vaccine's deliveries, with what a planner must know about them before trusting the plan."""

import datetime as dt
from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import Qt

from vaxgui.scenario import limits
from vaxgui.scenario.fields import FIELDS
from vaxgui.scenario.live.continuing import assumed_deliveries
from vaxgui.scenario.live.record import trust
from vaxgui.scenario.paths import ABSENT, Place, as_date, rows_at, total_of, value_at, with_value
from vaxgui.scenario.placeholders import confirmed, is_placeholder
from vaxgui.scenario.reliability import after_editing, remembered
from vaxgui.text import formats
from vaxgui.text.translation import marked, tr, trc, trn
from vaxgui.ui.document import Data, Document
from vaxgui.ui.editor.fill_dialogs import fill_deliveries, fill_reliability
from vaxgui.ui.editor.vaccine_pages import ChosenVaccine, VaccinePage
from vaxgui.ui.widgets.grid_view import GridView
from vaxgui.ui.widgets.labels import Notice, button, caption
from vaxgui.ui.widgets.sheet_models import Cell, Index, Origins, RowsModel, columns_of
from vaxgui.ui.widgets.sheet_panel import SheetPanel


class DeliveriesModel(RowsModel):
    """New rows take the vaccine's reliability, and placeholders give way to real figures."""

    def _date(self, row: int) -> dt.date | None:
        return as_date(value_at(self.rows, (row, "date")))

    def is_past(self, row: int) -> bool:
        """Whether a live campaign goes by what really arrived instead. Opening stock still counts."""
        start, today = (
            as_date(value_at(self.document.data, at)) for at in (("start",), ("progress", "today"))
        )
        date = self._date(row)
        return bool(date and start and today and start <= date < today)

    def is_faint(self, row: int, column: int) -> bool:
        return super().is_faint(row, column) or is_placeholder(self.rows[row]) or self.is_past(row)

    def heading(self, section: int, horizontal: bool) -> str:
        invented = not horizontal and is_placeholder(value_at(self.rows, (section,)))
        return "≈ " * invented + super().heading(section, horizontal)

    def written(self, cells: Iterable[tuple[Cell, Any]]) -> Data:
        cells, typed = list(cells), dict[int, set[str]]()
        for (row, column), _ in cells:
            typed.setdefault(row, set()).add(self.keys[column])
        data, vaccine = super().written(cells), value_at(self.document.data, self.path[:-1])
        rows = after_editing(vaccine, as_date(data.get("start")), rows_at(data, self.path), typed)
        return self._holding(rows) if rows != self.rows else self.document.data

    def pasted(self, cells: Iterable[tuple[Cell, Any]]) -> tuple[Data, list[str]]:
        cells = list(cells)
        data = self.written(cells)
        rows = rows_at(data, self.path)
        real = [row for row in rows if not is_placeholder(row)]
        if real == rows or not any(
            self.keys[at] == "doses" and value is not ABSENT for (_, at), value in cells
        ):
            return data, []
        return self._holding(real), [tr("The remaining placeholders were removed.")]

    def arranged(self, origins: Origins) -> Data:
        return self._holding(rows_at(super().arranged(origins), self.path))

    def _holding(self, rows: list[Any]) -> Data:
        data, vaccine = self.document.data, value_at(self.document.data, self.path[:-1])
        if not total_of(rows, "doses") and isinstance(vaccine, dict):
            data = with_value(data, self.path[:-1], remembered(vaccine))
        changed: Data = with_value(data, self.path, rows)
        return changed


class _AssumedModel(RowsModel):
    def flags(self, index: Index) -> Qt.ItemFlag:
        return Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable

    def is_faint(self, row: int, column: int) -> bool:
        return True


class DeliveriesPage(VaccinePage):
    title = marked("Deliveries")

    def __init__(
        self,
        document: Document,
        chosen: ChosenVaccine,
        import_table: Callable[[str, str], object],
        go_to: Callable[[Place], object],
    ) -> None:
        super().__init__(document, chosen)
        keep = button(tr("Keep"), tr("Treat these as real figures"), self._keep)
        remove = button(tr("Remove"), "", self._remove)
        actuals = button(
            tr("Actuals"), FIELDS["progress.delivered"].help, lambda: go_to(("progress", "delivered"))
        )
        self.invented, self.certain, self.past = (
            Notice(keep, remove),
            Notice(),
            Notice(actuals, colour="blue"),
        )
        change = button(
            trc("button", "Change"), FIELDS["weigh_promises"].help, lambda: go_to(("weigh_promises",))
        )
        self.weighed = Notice(change, colour="blue")
        for notice in (self.invented, self.certain, self.weighed):
            self.column.addWidget(notice)
        tools = [
            button(
                tr("Import…"), tr("Read it from a CSV or Excel file"), lambda: import_table("deliveries", "")
            ),
            button(tr("Every week…"), tr("Fill the table from a few figures"), self._fill),
            button(tr("Reliability…"), tr("Set reliability and shelf life for every row"), self._rely),
        ]
        columns, path = columns_of("vaccines.deliveries"), ("vaccines", 0, "deliveries")
        self.sheet = DeliveriesModel(document, path, columns, limits.DELIVERIES_PER_VACCINE)
        self._table = self.add_panel(SheetPanel(self.sheet, tr(self.title), tools))
        self._table.import_pastes("deliveries", lambda text: import_table("deliveries", text))
        self._table.view.moved.connect(self._explain_past)
        self.column.addWidget(self.past)
        self.add_vaccine_form("supply")
        self._assumed, self._assumed_total = Document({}, self, check=lambda _: (None, [])), caption()
        self.assumed = GridView(
            _AssumedModel(self._assumed, ("rows",), columns, resizable=False), tr("Assumed deliveries")
        )
        self.assumed.setFixedHeight(7 * self.fontMetrics().lineSpacing())
        self.column.addWidget(self._assumed_total)
        self.column.addWidget(self.assumed)
        self.refresh()

    def _fill(self) -> None:
        fill_deliveries(self, self.document, self.chosen.index)

    def _rely(self) -> None:
        fill_reliability(self, self.document, self.chosen.index)

    def _keep(self) -> None:
        rows = list(map(confirmed, self.sheet.rows))
        self.document.change(tr(self.title), with_value(self.document.data, self.sheet.path, rows))

    def _remove(self) -> None:
        real = [at for at, row in enumerate(self.sheet.rows) if not is_placeholder(row)]
        self.document.change(tr(self.title), self.sheet.arranged(real))

    def refresh(self) -> None:
        super().refresh()
        self.sheet.show_path(("vaccines", self.chosen.index, "deliveries"))
        rows = self.sheet.rows
        total = trn("{n} dose in all", "{n} doses in all", total_of(rows, "doses"))
        self._table.summary.setText(total if rows else tr("Type, paste from Excel, or import a file."))
        invented = sum(map(is_placeholder, rows))
        text = trn(
            "{n} row (≈) is a placeholder. Paste or import the real deliveries, and it goes.",
            "{n} rows (≈) are placeholders. Paste or import the real deliveries, and they go.",
            invented,
        )
        self.invented.say(text if invented else "")
        self._explain_past()
        if not self.document.checking:
            self._show_outlook()

    def _explain_past(self) -> None:
        text = tr(
            "This date has passed, so the plan goes by what really arrived, not by this row. Correct that "
            "under Actuals, or with Update to Today."
        )
        self.past.say(text if self.sheet.is_past(self._table.view.currentIndex().row()) else "")

    def _show_outlook(self) -> None:
        """Which deliveries are taken as certain, how far they are trusted, and what is assumed after."""
        certain, weighed, assumed = "", "", []
        if scenario := self.document.scenario:
            vaccine = scenario.vaccines[self.chosen.index]
            today = scenario.progress.today if scenario.progress else scenario.start
            coming = [lot for lot in vaccine.deliveries if lot.date > today and lot.doses]
            if weight := trust(scenario).get(vaccine.name):
                weighed = tr(
                    "By this supplier's record so far, the plan counts on {share} of each coming delivery.",
                    share=formats.percent(weight),
                )
            elif sure := sum(not lot.sd and not lot.late_chance for lot in coming):
                certain = trn(
                    "{n} coming delivery is taken as certain: in full and on time. The risk shown "
                    "counts on that.",
                    "{n} coming deliveries are taken as certain: in full and on time. The risk shown "
                    "counts on that.",
                    sure,
                )
            if vaccine.continues:
                assumed = [
                    lot.model_dump(mode="json") | {"doses": round(lot.doses), "sd": round(lot.sd)}
                    for lot in assumed_deliveries(scenario, vaccine)
                ]
        self.certain.say(certain)
        self.weighed.say(weighed)
        self._assumed.load({"rows": assumed, "period": self.document.data.get("period")})
        total = trn(
            "Assumed, not promised: {n} dose", "Assumed, not promised: {n} doses", total_of(assumed, "doses")
        )
        self._assumed_total.setText(total)
        for widget in (self._assumed_total, self.assumed):
            widget.setVisible(bool(assumed))
