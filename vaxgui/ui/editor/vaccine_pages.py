"""The vaccines and their deliveries, one vaccine at a time."""

from collections.abc import Callable
from itertools import count

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QComboBox, QSizePolicy, QWidget

from vaxgui.scenario import limits
from vaxgui.scenario.editing import with_rows, without
from vaxgui.scenario.paths import rows_at, total_of, value_at
from vaxgui.scenario.validation.problems import Place
from vaxgui.ui.document import Document
from vaxgui.ui.editor.fill_dialogs import fill_deliveries, fill_reliability
from vaxgui.ui.editor.page import Page
from vaxgui.ui.widgets.cell_text import shown_count
from vaxgui.ui.widgets.form import finish_typing
from vaxgui.ui.widgets.labels import button, label, row


class ChosenVaccine(QObject):
    """Which vaccine both pages show."""

    changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self._document, self._index = document, 0
        document.replaced.connect(self._reset)

    @property
    def index(self) -> int:
        return max(0, min(self._index, len(rows_at(self._document.data, ("vaccines",))) - 1))

    def choose(self, index: int) -> None:
        if index != self._index:
            finish_typing()
            self._index = index
            self.changed.emit()

    def _reset(self) -> None:
        self._index = 0


class _VaccinePage(Page):
    def __init__(self, document: Document, chosen: ChosenVaccine, *tools: QWidget) -> None:
        super().__init__(document)
        self.chosen, self.chooser = chosen, QComboBox()
        self.chooser.setAccessibleName("Vaccine")
        self.chooser.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.chooser.activated.connect(chosen.choose)
        chosen.changed.connect(self.refresh)
        top = row(label("Vaccine", bold=True), self.chooser, *tools)
        top.setStretch(1, 1)
        self.column.addLayout(top)

    def refresh(self) -> None:
        vaccines = rows_at(self.document.data, ("vaccines",))[:100]
        names = [str(value_at(vaccine, ("name",)) or "(unnamed)") for vaccine in vaccines]
        if names != [self.chooser.itemText(index) for index in range(self.chooser.count())]:
            self.chooser.clear()
            self.chooser.addItems(names)
        self.chooser.setCurrentIndex(self.chosen.index)

    def prepare(self, path: Place) -> None:
        if path[:1] == ("vaccines",) and len(path) > 1 and isinstance(path[1], int):
            self.chosen.choose(path[1])


class VaccinesPage(_VaccinePage):
    title = "Vaccines"

    def __init__(self, document: Document, chosen: ChosenVaccine) -> None:
        add = button("Add", "Add another vaccine", self.add_vaccine)
        remove = button("Remove", "Remove this vaccine, with its deliveries and actuals", self.remove_vaccine)
        super().__init__(document, chosen, add, remove)
        self._add, self._remove = add, remove
        self.column.addSpacing(6)
        form = self.add_form(explained=True)
        self._name = form.add("vaccines", 0, "name")
        form.add("vaccines", 0, "single_dose")
        self._second_dose = [form.add("vaccines", 0, "interval", end) for end in (0, 1)]
        self._second_dose.append(form.add("vaccines", 0, "drop_out"))
        for key in ("wastage", "last_first_dose", "delivery_correlation"):
            form.add("vaccines", 0, key)
        self.column.addStretch()
        self.refresh()

    def refresh(self) -> None:
        super().refresh()
        form, vaccines = self.forms[0], rows_at(self.document.data, ("vaccines",))
        form.move_to(("vaccines", self.chosen.index))
        single = value_at(vaccines, (self.chosen.index, "single_dose")) is True
        for editor in self._second_dose:
            form.set_shown(editor, not single or bool(editor.problem()))
        self._add.setEnabled(len(vaccines) < limits.VACCINES)
        self._remove.setEnabled(len(vaccines) > 1)

    def add_vaccine(self) -> None:
        data, vaccines = self.document.data, rows_at(self.document.data, ("vaccines",))
        taken = [value_at(vaccine, ("name",)) for vaccine in vaccines]
        name = next(name for n in count(len(vaccines) + 1) if (name := f"Vaccine {n}") not in taken)
        new = {"name": name, "interval": [28 if data.get("period") == "day" else 4] * 2, "deliveries": []}
        origins = [*range(len(vaccines)), None]
        self.document.apply("Add a vaccine", with_rows(data, ("vaccines",), [*vaccines, new], origins))
        self.chosen.choose(len(vaccines))
        self._name.widget.setFocus(Qt.FocusReason.TabFocusReason)

    def remove_vaccine(self) -> None:
        self.document.apply("Remove a vaccine", without(self.document.data, ("vaccines", self.chosen.index)))


class DeliveriesPage(_VaccinePage):
    title = "Deliveries"

    def __init__(
        self, document: Document, chosen: ChosenVaccine, import_table: Callable[[str], object]
    ) -> None:
        super().__init__(document, chosen)
        tools = [
            button("Import…", "Read deliveries from a CSV or Excel file", lambda: import_table("deliveries")),
            button("Every week…", "Fill the table with regular deliveries", self._fill),
            button("Reliability and shelf life…", "Set them for all these deliveries at once", self._rely),
        ]
        self._table = self.add_table(("vaccines", 0, "deliveries"), limits.DELIVERIES_PER_VACCINE, tools)
        self.refresh()

    def _fill(self) -> None:
        fill_deliveries(self, self.document, self.chosen.index)

    def _rely(self) -> None:
        fill_reliability(self, self.document, self.chosen.index)

    def refresh(self) -> None:
        super().refresh()
        self._table.sheet.show_path(path := ("vaccines", self.chosen.index, "deliveries"))
        rows = rows_at(self.document.data, path)
        total = f"{shown_count(total_of(rows, 'doses'))} doses in all"
        self._table.summary.setText(total if rows else "Type, paste from Excel, or import a file.")
