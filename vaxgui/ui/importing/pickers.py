"""Drop-down lists whose entries come from the file."""

from collections.abc import Callable, Iterable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QComboBox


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
            self.addItems([text[:120] for text, _ in entries])

    def value(self) -> Any:
        return self._entries[self.currentIndex()][1] if self.currentIndex() >= 0 else None

    def pick(self, value: Any) -> None:
        self.setCurrentIndex(
            next((place for place, entry in enumerate(self._entries) if entry[1] == value), -1)
        )

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past it must not change how the file is read


def literal(text: str) -> str:
    """For a button or a menu, where & would mark a shortcut."""
    return (text if len(text) <= 60 else f"{text[:59]}…").replace("&", "&&")
