"""How many doses can be given, and when the centres are closed."""

import datetime as dt
from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QVBoxLayout, QWidget

from vaxgui.scenario.fields import FIELDS, SECTIONS
from vaxgui.scenario.model import WEEKDAYS
from vaxgui.scenario.paths import Place, rows_at
from vaxgui.text import formats
from vaxgui.text.translation import tr
from vaxgui.ui.document import Document
from vaxgui.ui.editor.page import EditorPage
from vaxgui.ui.widgets.labels import button, caption, check_box, label, row


class CapacityPage(EditorPage):
    title = SECTIONS["capacity"]

    def __init__(self, document: Document, import_table: Callable[[str, str], object]) -> None:
        super().__init__(document)
        self.add_heading("capacity")
        self._regional = caption(
            tr("Each region has its own capacity. Rows here also limit all of them together.")
        )
        self.column.addWidget(self._regional)
        tool = button(
            tr("Import…"), tr("Read it from a CSV or Excel file"), lambda: import_table("capacity", "")
        )
        self.add_table(("capacity",), tools=[tool]).import_pastes(
            "capacity", partial(import_table, "capacity")
        )
        self._form = self.add_form()
        self._form.add_section("capacity")
        self.weekdays = {day: self._weekday_box(number) for number, day in enumerate(WEEKDAYS, 1)}
        self._week = QWidget()
        boxes = QVBoxLayout(self._week)
        boxes.addWidget(label(FIELDS["closed_weekdays"].label))
        boxes.addLayout(row(*self.weekdays.values(), None))
        boxes.setContentsMargins(0, 6, 0, 0)
        self.column.addWidget(self._week)
        self._dates = self.add_table(("closed_dates",))
        self._weekly = caption(
            tr("Closed days can be listed in a plan by day. Here, lower that week's capacity.")
        )
        self.column.addWidget(self._weekly)
        self.refresh()

    def _weekday_box(self, number: int) -> QCheckBox:
        day = dt.date.fromordinal(number)  # the calendar begins on a Monday
        box = check_box(formats.date_as(day, "EEE"), FIELDS["closed_weekdays"].help, self._store_weekdays)
        box.setAccessibleName(tr("Closed every {weekday}", weekday=formats.date_as(day, "EEEE")))
        return box

    def _store_weekdays(self, _: bool) -> None:
        closed = [day for day, box in self.weekdays.items() if box.isChecked()]
        self.document.change(
            FIELDS["closed_weekdays"].label, self.document.data | {"closed_weekdays": closed}
        )

    def refresh(self) -> None:
        data = self.document.data
        closed = [str(day).strip().lower() for day in rows_at(data, ("closed_weekdays",))]
        for day, box in self.weekdays.items():
            box.setChecked(day in closed)
        listed = data.get("period") == "day" or bool(closed or data.get("closed_dates"))
        days = next(editor for editor in self._form.editors if editor.path == ("team_days",))
        self._form.set_shown(
            days, bool(days.problem() or (data.get("team_doses") and data.get("period") != "day"))
        )
        self._regional.setVisible(bool(data.get("regions")))
        self._week.setVisible(listed)
        self._dates.setVisible(listed)
        self._weekly.setVisible(not listed)

    def locate(self, path: Place) -> QWidget | None:
        return self.weekdays["mon"] if path[:1] == ("closed_weekdays",) else super().locate(path)
