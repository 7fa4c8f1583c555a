"""The invitation waves, and how soon people book after them."""

from vaxgui.scenario import editing, limits
from vaxgui.scenario.fields import FIELDS
from vaxgui.scenario.paths import rows_at, total_of
from vaxgui.text import formats
from vaxgui.text.translation import marked, tr
from vaxgui.ui.document import Document
from vaxgui.ui.editor.fill_dialogs import fill_booking_curve, fill_waves
from vaxgui.ui.editor.page import EditorPage
from vaxgui.ui.widgets.labels import button
from vaxgui.ui.widgets.sheet_models import RowsModel
from vaxgui.ui.widgets.sheet_panel import SheetPanel


class WavesPage(EditorPage):
    title = marked("Waves")

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.add_heading("waves")
        tool = button(tr("Regular waves…"), tr("Fill the table from a few figures"), self._fill)
        self.add_table(("waves",), limits.WAVES, [tool])

    def _fill(self) -> None:
        fill_waves(self, self.document)


class _SharesModel(RowsModel):
    def heading(self, section: int, horizontal: bool) -> str:
        if horizontal or section >= len(self.rows):
            return super().heading(section, horizontal)
        daily = self.document.data.get("period") == "day"
        return tr("Day {n}", n=section + 1) if daily else tr("Week {n}", n=section + 1)


class BookingsPage(EditorPage):
    title = marked("Bookings")

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.add_heading("booking_curve")
        tool = button(tr("Half book within…"), tr("Fill the table from a few figures"), self._fill)
        columns = {None: FIELDS["booking_curve.shares"]}
        shares = _SharesModel(document, editing.SHARES, columns, limits.BOOKING_CURVE_PERIODS)
        self._shares = self.add_panel(SheetPanel(shares, FIELDS["booking_curve"].label, [tool]))
        self.refresh()

    def _fill(self) -> None:
        fill_booking_curve(self, self.document)

    def refresh(self) -> None:
        total = formats.percent(total_of(rows_at(self.document.data, editing.SHARES)), 2)
        self._shares.summary.setText(tr("The shares add up to {total}", total=total))
