"""A table with its buttons and its notices."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QVBoxLayout, QWidget

from vaxgui.text.translation import tr
from vaxgui.ui.widgets.labels import Notice, button, caption, row
from vaxgui.ui.widgets.sheet_models import SheetModel
from vaxgui.ui.widgets.sheet_view import SheetView

if TYPE_CHECKING:
    from vaxgui.scenario.mapping import Measure


class SheetPanel(QWidget):
    """`tools` go above the table. `summary` is a line beneath it, for a total."""

    def __init__(self, sheet: SheetModel, title: str, tools: Sequence[QWidget] = ()) -> None:
        super().__init__()
        self.sheet, self.view = sheet, SheetView(sheet, title)
        self.notice, self.summary = Notice(), caption()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        if tools:
            layout.addLayout(row(*tools, None))
        layout.addWidget(self.view, 1)
        layout.addWidget(self.notice)
        if sheet.resizable:
            insert = button(tr("Insert row"), tr("Insert above the selected rows (Ctrl++)"), self._insert)
            delete = button(tr("Delete rows"), tr("Delete the selected rows (Ctrl+-)"), self._delete)
            foot = row(self.summary, insert, delete)
            foot.setStretch(0, 1)
            layout.addLayout(foot)
        else:
            self.summary.setParent(self)
            self.summary.hide()
        self.view.noticed.connect(self.notice.say)
        sheet.document.undo_stack.indexChanged.connect(self._forget_notice)
        sheet.modelReset.connect(self._forget_notice)

    def import_pastes(self, measure: "Measure", preview: Callable[[str], object]) -> None:
        """Cells with headings are read as Import reads them, and go to its `preview` if it has to ask."""
        self.view.measure = measure
        self.view.import_asked.connect(preview)

    def _forget_notice(self) -> None:
        self.notice.say("")

    def _insert(self) -> None:
        self.view.insert_rows()
        self.view.setFocus()

    def _delete(self) -> None:
        self.view.delete_rows()
        self.view.setFocus()
