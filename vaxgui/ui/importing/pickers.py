"""Drop-down lists whose entries come from the file."""

from collections.abc import Callable, Iterable, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QWheelEvent
from PySide6.QtWidgets import QComboBox, QMenu, QPushButton

from vaxgui.text.translation import tr


class Picker(QComboBox):
    """Calls `chosen` with the value of the entry that the user picks."""

    def __init__(
        self, name: str, chosen: Callable[[Any], object], entries: Iterable[tuple[str, Any]] = ()
    ) -> None:
        super().__init__()
        self._entries: list[tuple[str, Any]] = []
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(6)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.offer(entries)
        self.activated.connect(lambda _: chosen(self.value()))

    def offer(self, entries: Iterable[tuple[str, Any]]) -> None:
        if (entries := list(entries)) != self._entries:
            self._entries = entries
            self.clear()
            self.addItems([text[:80] for text, _ in entries])

    def value(self) -> Any:
        return self._entries[self.currentIndex()][1] if self.currentIndex() >= 0 else None

    def pick(self, value: Any) -> None:
        self.setCurrentIndex(
            next((place for place, entry in enumerate(self._entries) if entry[1] == value), -1)
        )

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past it must not change how the file is read


class ColumnsPicker(QPushButton):
    """Several columns at once, for a table that gives each vaccine its own."""

    def __init__(self, name: str, chosen: Callable[[tuple[str, ...]], object]) -> None:
        super().__init__(tr("Several…"), autoDefault=False)
        self._chosen = chosen
        self._names: Sequence[str] = ()
        self._ticked: Sequence[str] = ()
        self.setAccessibleName(name)
        self.setToolTip(tr("Tick a column for each vaccine"))
        menu = QMenu(self)
        menu.aboutToShow.connect(self._fill)
        menu.triggered.connect(self._toggle)
        self.setMenu(menu)

    def offer(self, names: Sequence[str], ticked: Sequence[str]) -> None:
        self._names, self._ticked = names, ticked

    def _fill(self) -> None:
        self.menu().clear()
        for name in self._names:
            action = self.menu().addAction(literal(name))
            action.setData(name)
            action.setCheckable(True)
            action.setChecked(name in self._ticked)

    def _toggle(self, action: QAction) -> None:
        self._chosen(tuple(name for name in self._names if (name in self._ticked) != (name == action.data())))


def literal(text: str) -> str:
    """For a button or a menu, where & would mark a shortcut."""
    return (text if len(text) <= 60 else f"{text[:59]}…").replace("&", "&&")
