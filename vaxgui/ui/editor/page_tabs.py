"""Pages chosen from two rows of buttons. One row of tabs would not fit a small laptop."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QButtonGroup, QGridLayout, QPushButton, QTabWidget, QWidget

ACROSS = 5


class PageTabs(QTabWidget):
    """`bar` stands in for the tab bar, and is the owner's to place."""

    def __init__(self) -> None:
        super().__init__()
        self.tabBar().hide()
        self.bar, self.buttons = QWidget(), QButtonGroup(self)
        self._grid = QGridLayout(self.bar)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setSpacing(2)
        self.buttons.idToggled.connect(self._toggled)
        self.currentChanged.connect(self._turned)

    def add(self, page: QWidget, title: str) -> None:
        index, button = self.count(), QPushButton(title, autoDefault=False)
        button.setCheckable(True)
        button.setAccessibleName(title)
        button.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        button.setMinimumWidth(button.fontMetrics().horizontalAdvance(title) + 20)
        self.buttons.addButton(button, index)
        self._grid.addWidget(button, *divmod(index, ACROSS))
        self.addTab(page, title)

    def setTabVisible(self, index: int, visible: bool) -> None:
        super().setTabVisible(index, visible)
        self.buttons.button(index).setVisible(visible)
        for place, shown in enumerate(filter(self.isTabVisible, range(self.count()))):
            self._grid.removeWidget(button := self.buttons.button(shown))
            self._grid.addWidget(button, *divmod(place, ACROSS))

    def _toggled(self, index: int, checked: bool) -> None:
        font = self.font()
        font.setBold(checked)
        self.buttons.button(index).setFont(font)
        if checked:
            self.setCurrentIndex(index)

    def _turned(self, index: int) -> None:
        if button := self.buttons.button(index):
            button.setChecked(True)
            self.setFocusProxy(button)
