"""The scenario being edited, its problems and its undo history."""

import pickle
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from vaxgui.scenario.paths import first_difference
from vaxgui.scenario.problems import Problem
from vaxgui.ui.worker import Job, Worker

if TYPE_CHECKING:
    from vaxgui.scenario.model import Scenario

Data = dict[str, Any]
Verdict = tuple["Scenario | None", list[Problem]]
QUICK_ROWS = 600  # about 10 ms of checking


def _check_scenario(data: Data) -> Verdict:
    from vaxgui.scenario.checks import check  # pydantic and NumPy would delay the first window

    return check(data)


class Document(QObject):
    """`data` is the file's plain data. It is never changed in place: each edit makes a new one that shares
    its unchanged parts, so a worker may keep reading an old one.

    Given a `worker`, a large scenario is checked there: `checking` is true and `scenario` None until a
    second `changed`. A dialog can edit data of its own by passing another `check`.
    """

    changed = Signal()
    replaced = Signal()
    stepped = Signal(object)  # after an undo or a redo, with the path to what it changed

    def __init__(
        self,
        data: Data | None = None,
        parent: QObject | None = None,
        *,
        check: Callable[[Data], Verdict] = _check_scenario,
        worker: Worker | None = None,
    ) -> None:
        super().__init__(parent)
        self.data: Data = {}
        self.scenario: Scenario | None = None
        self.problems: list[Problem] = []
        self.path: Path | None = None
        self.undo_stack = QUndoStack(self)
        self.worker = worker
        self._check = check
        self._job: Job | None = None
        if data is not None:
            self.load(data)

    @property
    def checking(self) -> bool:
        return self._job is not None

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    def load(self, data: Data, path: Path | None = None) -> None:
        """Start on another scenario, with no history."""
        self.path, self.problems = path, []
        self._take(data)
        self.undo_stack.clear()
        self.undo_stack.setClean()  # clearing an empty stack does not
        self.replaced.emit()
        self.changed.emit()

    def edit(self, label: str, change: Callable[[Data], object]) -> None:
        """One undo step: `change` alters a copy of the data in place."""
        data: Data = pickle.loads(pickle.dumps(self.data))  # many times quicker than deepcopy
        change(data)
        self.apply(label, data)

    def apply(self, label: str, data: Data) -> None:
        """One undo step that puts `data` in place of the present data. It copies nothing."""
        if data != self.data:
            self.undo_stack.push(_Step(self, label, data))

    def _take(self, data: Data) -> None:
        self.data, self.scenario = data, None
        if self._job:
            self._job.cancel()
            self._job = None
        if self.worker and size_of(data) > QUICK_ROWS:
            check = self._check
            self._job = self.worker.submit(lambda _: check(data), self._checked, self._check_failed)
        else:
            self.scenario, self.problems = self._check(data)

    def _checked(self, verdict: Verdict) -> None:
        self._job = None
        self.scenario, self.problems = verdict
        self.changed.emit()

    def _check_failed(self, error: BaseException) -> None:
        self._checked((None, [Problem((), f"The scenario could not be checked: {error}")]))


def size_of(part: Any) -> int:
    """About how many rows there are, found without visiting those of a long table."""
    if isinstance(part, dict):
        return sum(size_of(value) for value in part.values())
    if not isinstance(part, list) or not part:
        return 0
    if len(part) <= 20:
        return len(part) + sum(map(size_of, part))
    return len(part) * (1 + size_of(part[0]) // 8)


class _Step(QUndoCommand):
    def __init__(self, document: Document, label: str, after: Data) -> None:
        super().__init__(label)
        self._document, self._before, self._after = document, document.data, after
        self._fresh = True

    def redo(self) -> None:
        self._go(self._before, self._after)
        self._fresh = False

    def undo(self) -> None:
        self._go(self._after, self._before)

    def _go(self, old: Data, new: Data) -> None:
        self._document._take(new)
        self._document.changed.emit()
        if not self._fresh:
            self._document.stepped.emit(first_difference(old, new))
