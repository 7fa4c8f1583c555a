"""The scenario being edited, its problems and its undo history."""

import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from vaxgui.scenario.checks import check
from vaxgui.scenario.model import Scenario
from vaxgui.scenario.problems import Problem

Data = dict[str, Any]


class Document(QObject):
    """`data` is the file's plain data. It is never changed in place: each edit makes a new one that shares
    its unchanged parts, so a worker may keep reading an old one."""

    changed = Signal()
    replaced = Signal()

    def __init__(self, data: Data | None = None, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.data: Data = {}
        self.scenario: Scenario | None = None
        self.problems: list[Problem] = []
        self.path: Path | None = None
        self.undo_stack = QUndoStack(self)
        if data is not None:
            self.load(data)

    def load(self, data: Data, path: Path | None = None) -> None:
        """Start on another scenario, with no history."""
        self.path = path
        self.undo_stack.clear()
        self._take(data)
        self.replaced.emit()
        self.changed.emit()

    def edit(self, label: str, change: Callable[[Data], object]) -> None:
        """One undo step: `change` alters a copy of the data in place."""
        data: Data = pickle.loads(pickle.dumps(self.data))  # many times quicker than deepcopy
        change(data)
        self.apply(label, data)

    def apply(self, label: str, data: Data) -> None:
        """One undo step that puts `data` in place of the present data."""
        if data != self.data:
            self.undo_stack.push(_Step(self, label, data))

    def _take(self, data: Data) -> None:
        self.data = data
        self.scenario, self.problems = check(data)


class _Step(QUndoCommand):
    def __init__(self, document: Document, label: str, after: Data) -> None:
        super().__init__(label)
        self._document, self._before, self._after = document, document.data, after

    def redo(self) -> None:
        self._document._take(self._after)
        self._document.changed.emit()

    def undo(self) -> None:
        self._document._take(self._before)
        self._document.changed.emit()
