"""How many doses can be given, and when the centres are closed."""

from collections.abc import Callable

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QCheckBox, QWidget

from vaxgui.scenario.fields import FIELDS
from vaxgui.scenario.model import WEEKDAYS
from vaxgui.scenario.paths import rows_at
from vaxgui.scenario.validation.problems import Place
from vaxgui.ui.document import Document
from vaxgui.ui.editor.page import Page
from vaxgui.ui.widgets.labels import button, caption, label, row


class CapacityPage(Page):
    title = "Capacity"

    def __init__(self, document: Document, import_table: Callable[[str], object]) -> None:
        super().__init__(document)
        self.add_heading("capacity")
        tool = button("Import…", "Read capacity from a CSV or Excel file", lambda: import_table("capacity"))
        self.add_table(("capacity",), tools=[tool])
        form = self.add_form()
        form.add("max_workload_change")
        form.add("capacity_carries_over")
        self.weekdays = {day: self._weekday_box(number) for number, day in enumerate(WEEKDAYS, 1)}
        self._week = QWidget()
        self._week.setLayout(
            boxes := row(label(FIELDS["closed_weekdays"].label), *self.weekdays.values(), None)
        )
        boxes.setContentsMargins(0, 6, 0, 0)
        self.column.addWidget(self._week)
        self._dates = self.add_table(("closed_dates",))
        self._weekly = caption(
            "Closed days can be listed in a plan by day. Here, lower that week's capacity."
        )
        self.column.addWidget(self._weekly)
        self.refresh()

    def _weekday_box(self, number: int) -> QCheckBox:
        box = QCheckBox(QLocale().dayName(number, QLocale.FormatType.ShortFormat))
        box.setAccessibleName(f"Closed every {QLocale().dayName(number)}")
        box.setToolTip(FIELDS["closed_weekdays"].help)
        box.setAccessibleDescription(box.toolTip())
        box.clicked.connect(self._store_weekdays)
        return box

    def _store_weekdays(self) -> None:
        closed = [day for day, box in self.weekdays.items() if box.isChecked()]
        self.document.apply("Change closed weekdays", self.document.data | {"closed_weekdays": closed})

    def refresh(self) -> None:
        data = self.document.data
        closed = [str(day).strip().lower() for day in rows_at(data, ("closed_weekdays",))]
        for day, box in self.weekdays.items():
            box.setChecked(day in closed)
        listed = data.get("period") == "day" or bool(closed or data.get("closed_dates"))
        self._week.setVisible(listed)
        self._dates.setVisible(listed)
        self._weekly.setVisible(not listed)

    def locate(self, path: Place) -> QWidget | None:
        return self.weekdays["mon"] if path[:1] == ("closed_weekdays",) else super().locate(path)
