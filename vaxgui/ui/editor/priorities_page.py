"""How cautious the plan is, and what it weighs against waiting."""

from typing import Any

from PySide6.QtWidgets import QCheckBox

from vaxgui.scenario.paths import ABSENT, with_value
from vaxgui.ui.document import Document
from vaxgui.ui.editor.page import Page
from vaxgui.ui.widgets.field_editors import FieldEditor

_HARD_LIMITS = {
    "shortage": (
        "Hard limit: never plan beyond the expected supply",
        "Nothing is then kept for a shortfall.",
    ),
    "expiry": ("Hard limit: use or write off every dose in time", "This holds for the expected deliveries."),
}


class PrioritiesPage(Page):
    title = "Priorities"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        form = self.add_form()
        form.add_heading("Rules")
        form.add("reserve_periods")
        form.add("notice_periods")
        form.add_heading("Supply: how much waiting is each as bad as?")
        self.hard_limits: dict[QCheckBox, FieldEditor] = {}
        for key, (title, help) in _HARD_LIMITS.items():
            editor, box = form.add("costs", key), QCheckBox(title)
            box.setAccessibleName(title)
            box.setToolTip(help)
            box.setAccessibleDescription(help)
            box.clicked.connect(self._store_hard_limit)
            form.add_widget(box, 0)
            self.hard_limits[box] = editor
        form.add_heading("People and doses")
        for key in ("unserved", "late_second_dose", "dose"):
            form.add("costs", key)
        form.add_heading("Invitations")
        form.add("costs", "invitation", "form")
        form.add("costs", "invitation", "scale")
        self.column.addStretch()
        self._weights: dict[FieldEditor, Any] = {}  # to bring back when a hard limit is turned off
        document.replaced.connect(self._weights.clear)
        self.refresh()

    def _store_hard_limit(self, hard: bool) -> None:
        editor = next(editor for box, editor in self.hard_limits.items() if box is self.sender())
        weight = None if hard else self._weights.get(editor, ABSENT)
        label = f"{'Set' if hard else 'Lift'} a hard limit"
        self.document.apply(label, with_value(self.document.data, editor.path, weight))

    def refresh(self) -> None:
        for box, editor in self.hard_limits.items():
            box.setChecked(editor.value is None)
            editor.widget.setEnabled(editor.value is not None)
            if editor.value is not None:
                self._weights[editor] = editor.value
