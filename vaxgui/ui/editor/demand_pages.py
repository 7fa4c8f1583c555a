"""The invitation waves, and how soon people book after them."""

from collections.abc import Callable

from PySide6.QtWidgets import QCheckBox

from vaxgui.scenario import editing, limits
from vaxgui.scenario.fields import FIELDS, field_at
from vaxgui.scenario.paths import rows_at, total_of, value_at
from vaxgui.scenario.validation.problems import Place
from vaxgui.ui.document import Data, Document
from vaxgui.ui.editor.fill_dialogs import fill_booking_curve, fill_waves
from vaxgui.ui.editor.page import Page
from vaxgui.ui.widgets.cell_text import shown
from vaxgui.ui.widgets.labels import button
from vaxgui.ui.widgets.sheet_models import MatrixModel, RowsModel
from vaxgui.ui.widgets.sheet_panel import SheetPanel
from vaxgui.ui.widgets.waiting import wait_for


class _MatrixPage(Page):
    """A table whose uncertainty is either one number or a full matrix."""

    def add_uncertainty(
        self, number: Place, matrix: MatrixModel, title: str, switch: Callable[[Data, bool], Data]
    ) -> None:
        form, field = self.add_form(), field_at(matrix.path)
        assert field
        self._number, self._switch = form.add(*number), switch
        self.full = QCheckBox(title)
        self.full.setAccessibleName(title)
        self.full.setToolTip("Give every pair its own figure. Turned off, one number sums the matrix up.")
        self.full.clicked.connect(self._switched)
        self.column.addWidget(self.full)
        self._matrix = self.add_panel(SheetPanel(matrix, field.label), 2)
        self.refresh()

    def _switched(self, full: bool) -> None:
        label = "Use a full matrix" if full else "Use one number for the matrix"
        data = self.document.data
        self.document.apply(label, wait_for(self.document.worker, lambda: self._switch(data, full)))

    def refresh(self) -> None:
        full = isinstance(value_at(self.document.data, self._matrix.sheet.path), list)
        self.full.setChecked(full)
        self._matrix.setVisible(full)
        self.forms[0].set_shown(self._number, not full or bool(self._number.problem()))


class WavesPage(_MatrixPage):
    title = "Waves"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.add_heading("waves")
        tool = button("Regular waves…", "Fill the table with evenly spaced waves", self._fill)
        self.add_table(("waves",), limits.WAVES, [tool])
        matrix = MatrixModel(document, editing.CORRELATION, FIELDS["response_correlation"], ("waves",))
        title = "Give a full correlation matrix"
        self.add_uncertainty(editing.CORRELATION, matrix, title, editing.with_correlation_matrix)

    def _fill(self) -> None:
        fill_waves(self, self.document)


class _SharesModel(RowsModel):
    def heading(self, section: int, horizontal: bool) -> str:
        if horizontal or section >= len(self.rows):
            return super().heading(section, horizontal)
        return f" {'Day' if self.document.data.get('period') == 'day' else 'Week'} {section + 1} "


class BookingsPage(_MatrixPage):
    title = "Bookings"

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.add_heading("booking_curve")
        tool = button(
            "Half book within…", "Fill the curve from the time by which half have booked", self._fill
        )
        columns = {None: FIELDS["booking_curve.shares"]}
        shares = _SharesModel(document, editing.SHARES, columns, limits.BOOKING_CURVE_PERIODS)
        self._shares = self.add_panel(SheetPanel(shares, "Booking curve", [tool]), 2)
        matrix = MatrixModel(document, editing.COVARIANCE, FIELDS["booking_curve.covariance"], editing.SHARES)
        title = "Give a full covariance matrix"
        self.add_uncertainty(editing.CONCENTRATION, matrix, title, editing.with_curve_covariance)

    def _fill(self) -> None:
        fill_booking_curve(self, self.document)

    def refresh(self) -> None:
        super().refresh()
        total = total_of(rows_at(self.document.data, editing.SHARES))
        self._shares.summary.setText(f"The shares add up to {shown(total, FIELDS['booking_curve.shares'])}")
