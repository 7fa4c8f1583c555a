"""What few planners need: weights, correlations and matrices."""

from collections.abc import Callable
from functools import partial
from typing import Any

from PySide6.QtWidgets import QCheckBox

from vaxgui.scenario import editing
from vaxgui.scenario.fields import FIELDS, SECTIONS, field_at, settings_in
from vaxgui.scenario.paths import ABSENT, Place, value_at, with_value
from vaxgui.text.translation import tr
from vaxgui.ui.document import Data, Document
from vaxgui.ui.editor.vaccine_pages import ChosenVaccine, VaccinePage
from vaxgui.ui.widgets.field_editors import FieldEditor
from vaxgui.ui.widgets.labels import check_box
from vaxgui.ui.widgets.sheet_models import MatrixModel
from vaxgui.ui.widgets.sheet_panel import SheetPanel
from vaxgui.ui.widgets.waiting import wait_for


class AdvancedPage(VaccinePage):
    title = SECTIONS["advanced"]

    def __init__(self, document: Document, chosen: ChosenVaccine) -> None:
        super().__init__(document, chosen)
        self.add_vaccine_form("advanced")
        self._matrices: list[tuple[FieldEditor, QCheckBox, SheetPanel]] = []
        self._hard_limits: dict[QCheckBox, FieldEditor] = {}
        self._weights: dict[FieldEditor, Any] = {}  # to bring back when a hard limit is turned off
        document.replaced.connect(self._weights.clear)
        self.add_title(tr("The whole campaign"))
        form = self.add_form()
        for key in settings_in("advanced"):
            if key == "costs.shortage":
                self.add_heading("costs")
                form = self.add_form()
            editor = form.add_key(key)
            if editor.path == editing.CORRELATION:
                self._add_matrix(editor, editing.CORRELATION, ("waves",), editing.with_correlation_matrix)
                form = self.add_form()
            elif editor.path == editing.CONCENTRATION:
                self._add_matrix(editor, editing.COVARIANCE, editing.SHARES, editing.with_curve_covariance)
                form = self.add_form()
            elif editor.field.blank and editor.field.default is not None:
                help = tr("The plan never allows this, if deliveries come as expected.")
                box = check_box(tr("Make it a hard limit"), help, partial(self._store_hard_limit, editor))
                self._hard_limits[box] = editor
                form.add_widget(box)
        self.column.addStretch()
        self.refresh()

    def _add_matrix(
        self, number: FieldEditor, path: Place, sized_by: Place, switch: Callable[[Data, bool], Data]
    ) -> None:
        """An uncertainty that is either one number or a full matrix."""
        document, field = self.document, field_at(path) or FIELDS["response_correlation"]

        def switched(full: bool) -> None:
            data = document.data
            self.document.change(field.label, wait_for(document.worker, lambda: switch(data, full)))

        help = tr("Give every pair its own figure. Turned off, one number sums the matrix up.")
        box = check_box(tr("Full matrix: {field}", field=field.label), help, switched)
        self.column.addWidget(box)
        panel = self.add_panel(SheetPanel(MatrixModel(document, path, field, sized_by), field.label))
        panel.setMinimumHeight(11 * self.fontMetrics().lineSpacing())
        self._matrices.append((number, box, panel))

    def _store_hard_limit(self, editor: FieldEditor, hard: bool) -> None:
        weight = None if hard else self._weights.get(editor, ABSENT)
        self.document.change(editor.field.label, with_value(self.document.data, editor.path, weight))

    def refresh(self) -> None:
        super().refresh()
        for number, box, panel in self._matrices:
            full = isinstance(value_at(self.document.data, panel.sheet.path), list)
            box.setChecked(full)
            panel.setVisible(full)
            self.set_shown(number, not full)
        for box, editor in self._hard_limits.items():
            box.setChecked(editor.value is None)
            editor.widget.setEnabled(editor.value is not None)
            if editor.value is not None:
                self._weights[editor] = editor.value
