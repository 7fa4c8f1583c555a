"""The scenario's side of the window: its pages, a line of help, and its problems."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import (
    QApplication,
    QVBoxLayout,
    QWidget,
)

from vaxgui.scenario.paths import Place
from vaxgui.text.translation import marked, tr
from vaxgui.ui.document import Document
from vaxgui.ui.editor.actuals_page import PARTS, ActualsPage
from vaxgui.ui.editor.advanced_page import AdvancedPage
from vaxgui.ui.editor.campaign_page import CampaignPage
from vaxgui.ui.editor.capacity_page import CapacityPage
from vaxgui.ui.editor.deliveries_page import DeliveriesPage
from vaxgui.ui.editor.demand_pages import BookingsPage, WavesPage
from vaxgui.ui.editor.page import EditorPage
from vaxgui.ui.editor.page_tabs import PageTabs
from vaxgui.ui.editor.problem_list import ProblemList
from vaxgui.ui.editor.regions_page import RegionsPage
from vaxgui.ui.editor.risk_page import RiskPage
from vaxgui.ui.editor.vaccine_pages import ChosenVaccine, VaccinesPage
from vaxgui.ui.specialist import is_specialist
from vaxgui.ui.widgets.form import editor_of, finish_typing
from vaxgui.ui.widgets.labels import caption
from vaxgui.ui.widgets.reasons import labelled
from vaxgui.ui.widgets.sheet_view import SheetView

_NO_FOCUS = marked("Click a field or a cell to see what it means.")


class EditorPane(QWidget):
    import_asked = Signal(str, str)  # with the kind of table, and any text that was pasted

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.tabs = document, PageTabs()
        self.tabs.setAccessibleName(tr("Scenario"))

        self.vaccine = ChosenVaccine(document, self)
        self.pages: list[EditorPage] = [
            CampaignPage(document, self.import_asked.emit),
            VaccinesPage(document, self.vaccine),
            DeliveriesPage(document, self.vaccine, self.import_asked.emit, self.go_to),
            CapacityPage(document, self.import_asked.emit),
            RegionsPage(document, self.import_asked.emit),
            WavesPage(document),
            BookingsPage(document),
            RiskPage(document),
            advanced := AdvancedPage(document, self.vaccine),
            ActualsPage(document),
        ]
        for page in self.pages:
            self.tabs.add(page, tr(page.title))
        self._advanced = self.pages.index(advanced)
        self.show_specialist(is_specialist())
        self.help, self.problems = caption(), ProblemList(document)
        self._lay_out()
        self.problems.chosen.connect(self.go_to)
        document.changed.connect(self._refresh)
        document.stepped.connect(self.reveal)
        if isinstance(application := QApplication.instance(), QApplication):
            application.focusChanged.connect(self._follow_focus)
        self._refresh()

    def _lay_out(self) -> None:
        self.help.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 4)
        self.help.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.help.setContentsMargins(6, 0, 6, 0)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(8, 8, 2, 4)
        layout.setSpacing(4)
        layout.addWidget(self.tabs.bar)
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.help)
        layout.addWidget(self.problems)

    @property
    def page(self) -> EditorPage:
        return self.pages[self.tabs.currentIndex()]

    def show_specialist(self, on: bool) -> None:
        if not on and self.tabs.currentIndex() == self._advanced:
            self.tabs.setCurrentIndex(0)
        self.tabs.setTabVisible(self._advanced, on)

    def show_page(self, index: int) -> None:
        finish_typing()
        if index == self._advanced:
            self.show_specialist(True)
        self.tabs.setCurrentIndex(index)
        self.tabs.setFocus(Qt.FocusReason.TabFocusReason)

    def reveal(self, path: Place) -> QWidget | None:
        """Turn to the place, or to the nearest one that can be edited."""
        for length in range(len(path), 0, -1):
            for index, page in enumerate(self.pages):
                # A problem on the specialists' page must still be within reach.
                reachable = self.tabs.isTabVisible(index) or index == self._advanced
                if reachable and (widget := page.locate(path[:length])):
                    self.tabs.setTabVisible(index, True)
                    self.tabs.setCurrentWidget(page)
                    page.ensureWidgetVisible(widget)
                    return widget
        return None

    def go_to(self, path: Place) -> None:
        if widget := self.reveal(path):
            widget.setFocus(Qt.FocusReason.TabFocusReason)

    def _refresh(self) -> None:
        under_way = any(self.document.data.get(part) for part in PARTS)
        if under_way != self.tabs.isTabVisible(last := len(self.pages) - 1):
            self.tabs.setTabVisible(last, under_way)
        self._explain()

    def _follow_focus(self, _: QWidget | None, widget: QWidget | None) -> None:
        if isinstance(widget, SheetView) and self.isAncestorOf(widget):
            widget.moved.connect(self._explain, Qt.ConnectionType.UniqueConnection)
        self._explain()

    def _explain(self) -> None:
        """The focused field's help, or why its cell is wrong."""
        widget = self.focusWidget()
        text = widget.accessibleDescription() if widget else ""
        if isinstance(widget, SheetView) and (cell := widget.currentIndex()).isValid():
            field = widget.sheet.field(cell.column())
            problem = widget.sheet.problem(cell.row(), cell.column())
            text = "⚠ " * bool(problem) + labelled(field.label, problem or field.help)
        elif widget and (editor := editor_of(widget)):
            text = labelled(editor.field.label, editor.field.help)
        elif widget and not text and self.page.isAncestorOf(widget):
            return  # a cell is being typed in
        self.help.setText(text or tr(_NO_FOCUS))
