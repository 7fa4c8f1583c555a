"""One results tab: its pages, and the buttons that go between them."""

from collections.abc import Sequence

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent, QShowEvent
from PySide6.QtWidgets import QButtonGroup, QHBoxLayout, QStackedWidget, QToolButton, QWidget

from vaxgui.text.translation import tr
from vaxgui.ui import theme
from vaxgui.ui.results.blocks import column
from vaxgui.ui.results.page import Page
from vaxgui.ui.results.solve_controller import SolveController
from vaxgui.ui.worker import Worker


class _PageButton(QToolButton):
    """A pressed button is hard to tell from a flat one in dark themes, so the chosen one is tinted."""

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(theme.colour("blue", self) if self.hasFocus() else Qt.PenStyle.NoPen)
            painter.setBrush(
                theme.colour("blue", self, 0.25 if self.isChecked() else 0.1 * self.underMouse())
            )
            painter.drawRoundedRect(self.rect().adjusted(1, 1, -1, -1), 6, 6)
            painter.setPen(theme.ink(self))
            painter.drawText(self.rect(), Qt.AlignmentFlag.AlignCenter, self.text())

    def sizeHint(self) -> QSize:
        return self.fontMetrics().size(0, self.text()) + QSize(20, 10)


class Tab(QWidget):
    """A page is built when it is first shown."""

    def __init__(self, kinds: Sequence[type[Page]], controller: SolveController, presenter: Worker) -> None:
        super().__init__()
        self.kinds, self._controller, self._presenter = kinds, controller, presenter
        self._specialist = False
        self._pages: dict[int, Page] = {}
        self._stack, self.buttons, self._row = QStackedWidget(), QButtonGroup(self), QHBoxLayout()
        self._row.setContentsMargins(8, 5, 8, 3)
        self._row.setSpacing(2)
        layout = column(self, spacing=0)
        for index, kind in enumerate(kinds):
            made = _PageButton(self, autoRaise=True)
            made.setText(tr(kind.title))
            made.setCheckable(True)
            made.setChecked(index == 0)
            made.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            made.setAccessibleName(tr(kind.title))
            self.buttons.addButton(made, index)
            self._row.addWidget(made)
        self._row.addStretch()
        if len(kinds) > 1:
            layout.addLayout(self._row)
        layout.addWidget(self._stack, 1)
        self.buttons.idToggled.connect(self._toggled)
        controller.changed.connect(self._offer_pages)
        self._offer_pages()

    @property
    def page(self) -> Page:
        index = self.buttons.checkedId()
        if index not in self._pages:
            page = self._pages[index] = self.kinds[index](self._controller, self._presenter)
            self._stack.addWidget(page)
            if page.corner:
                self._row.addWidget(page.corner)
        return self._pages[index]

    def show_specialist(self, on: bool) -> None:
        self._specialist = on
        self._offer_pages()

    def showEvent(self, event: QShowEvent) -> None:
        self._show_page()

    def _toggled(self, index: int, checked: bool) -> None:
        if checked:
            self._show_page()

    def _show_page(self) -> None:
        self._stack.setCurrentWidget(self.page)
        for page in self._pages.values():
            if page.corner:
                page.corner.setVisible(page is self.page)

    def _offer_pages(self) -> None:
        shown = self._controller.shown
        offered = [kind.applies_to(shown) and kind.for_specialists <= self._specialist for kind in self.kinds]
        for index, applies in enumerate(offered):
            self.buttons.button(index).setVisible(applies and sum(offered) > 1)
        if not offered[self.buttons.checkedId()]:
            self.buttons.button(0).setChecked(True)
