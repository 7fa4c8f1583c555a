"""The scenario's side of the window: its pages, a line of help, and its problems."""

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QStyle,
    QStyleOptionTab,
    QStylePainter,
    QTabBar,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from vaxgui.scenario.validation.problems import Place
from vaxgui.ui.document import Document
from vaxgui.ui.editor.actuals_page import PARTS, ActualsPage
from vaxgui.ui.editor.campaign_page import CampaignPage
from vaxgui.ui.editor.capacity_page import CapacityPage
from vaxgui.ui.editor.demand_pages import BookingsPage, WavesPage
from vaxgui.ui.editor.page import Page
from vaxgui.ui.editor.priorities_page import PrioritiesPage
from vaxgui.ui.editor.problem_list import ProblemList
from vaxgui.ui.editor.vaccine_pages import ChosenVaccine, DeliveriesPage, VaccinesPage
from vaxgui.ui.widgets.form import editor_of
from vaxgui.ui.widgets.labels import caption
from vaxgui.ui.widgets.sheet_view import SheetView

_NO_FOCUS = "Click a field or a cell to see what it means."


class _CompactTabBar(QTabBar):
    """All the pages must fit beside the results on a small laptop."""

    SQUEEZE = 5

    def tabSizeHint(self, index: int) -> QSize:
        size = super().tabSizeHint(index)
        return size - QSize(2 * self.SQUEEZE, 0) if size.width() else size

    def paintEvent(self, event: QPaintEvent) -> None:
        """The style would clip each title to its usual margins."""
        shown = [index for index in range(self.count()) if self.isTabVisible(index)]
        painter = QStylePainter(self)
        with painter:
            for index in sorted(shown, key=lambda index: index == self.currentIndex()):
                self.initStyleOption(tab := QStyleOptionTab(), index)
                painter.drawControl(QStyle.ControlElement.CE_TabBarTabShape, tab)
                tab.rect = tab.rect.adjusted(-self.SQUEEZE, 0, self.SQUEEZE, 0)
                painter.drawControl(QStyle.ControlElement.CE_TabBarTabLabel, tab)


class EditorPane(QWidget):
    import_asked = Signal(str)  # "deliveries" or "capacity"

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.tabs = document, QTabWidget()
        self.tabs.setTabBar(_CompactTabBar())
        self.tabs.setAccessibleName("Scenario")
        self.tabs.tabBar().setAccessibleName("Scenario pages")
        self.vaccine = ChosenVaccine(document, self)
        self.pages: list[Page] = [
            CampaignPage(document),
            VaccinesPage(document, self.vaccine),
            DeliveriesPage(document, self.vaccine, self.import_asked.emit),
            CapacityPage(document, self.import_asked.emit),
            WavesPage(document),
            BookingsPage(document),
            PrioritiesPage(document),
            ActualsPage(document),
        ]
        for page in self.pages:
            self.tabs.addTab(page, page.title)
        self.help, self.problems = caption(_NO_FOCUS), ProblemList(document)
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
        layout.addWidget(self.tabs, 1)
        layout.addWidget(self.help)
        layout.addWidget(self.problems)

    @property
    def page(self) -> Page:
        return self.pages[self.tabs.currentIndex()]

    def show_page(self, index: int) -> None:
        self.tabs.setFocus(Qt.FocusReason.TabFocusReason)
        self.tabs.setCurrentIndex(index)

    def reveal(self, path: Place) -> QWidget | None:
        """Turn to the place, or to the nearest one that can be edited."""
        for length in range(len(path), 0, -1):
            for page in self.pages:
                if self.tabs.isTabVisible(self.tabs.indexOf(page)) and (widget := page.locate(path[:length])):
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
        widget, period = self.focusWidget(), self.document.data.get("period")
        text = widget.accessibleDescription() if widget else ""
        if isinstance(widget, SheetView) and (cell := widget.currentIndex()).isValid():
            field = widget.sheet.field(cell.column())
            problem = widget.sheet.problem(cell.row(), cell.column())
            text = f"⚠ {field.label}: {problem}." if problem else f"{field.label}: {field.help_in(period)}"
        elif widget and (editor := editor_of(widget)):
            text = f"{editor.field.label}: {editor.field.help_in(period)}"
        elif widget and not text and self.page.isAncestorOf(widget):
            return  # a cell is being typed in
        self.help.setText(text or _NO_FOCUS)
