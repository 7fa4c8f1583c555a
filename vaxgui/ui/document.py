"""The scenario being edited, its problems and its undo history."""

import pickle
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from vaxgui.scenario.paths import first_difference
from vaxgui.scenario.validation.problems import Place, Problem
from vaxgui.text.translation import tr
from vaxgui.ui.worker import Job, Worker

if TYPE_CHECKING:
    from vaxgui.scenario.model import Scenario

Data = dict[str, Any]
Verdict = tuple["Scenario | None", list[Problem]]
QUICK_ROWS = 400  # about 10 ms of checking


def _check_scenario(data: Data) -> Verdict:
    from vaxgui.scenario.validation.checks import check  # pydantic and NumPy would delay the first window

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
        self.problems = []
        self.checking = False
        self.path: Path | None = None
        self.undo_stack = QUndoStack(self)
        self.worker = worker
        self._check = check
        self._job: Job | None = None
        self._pause = QTimer(self, singleShot=True, interval=40)  # lets the edit be drawn undisturbed
        self._pause.timeout.connect(self._check_on_worker)
        if data is not None:
            self.load(data)

    @property
    def problems(self) -> list[Problem]:
        return self._problems

    @problems.setter
    def problems(self, problems: list[Problem]) -> None:
        self._problems = problems
        self._messages = {problem.path: problem.message for problem in problems}

    @property
    def modified(self) -> bool:
        return not self.undo_stack.isClean()

    def load(self, data: Data, path: Path | None = None) -> None:
        """Start on another scenario, with no history."""
        self.path = path
        self._accept((None, []))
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

    def change(self, field: str, data: Data) -> None:
        """As `apply`, for a step that is named after a field's label."""
        self.apply(tr("Change “{field}”", field=field), data)

    def problem_at(self, path: Place) -> str:
        """What is wrong with exactly this value, if anything."""
        return self._messages.get(path, "")

    def _take(self, data: Data) -> None:
        self.data, self.scenario = data, None
        if self._job:
            self._job.cancel()
        self.checking = self.worker is not None and size_of(data) > QUICK_ROWS
        if self.checking:
            self._pause.start()
        else:
            self._pause.stop()
            self._accept(self._check(data))

    def _check_on_worker(self) -> None:
        check, data = self._check, self.data
        if self.worker:
            self._job = self.worker.submit(lambda _: check(data), self._checked, self._check_failed)

    def _accept(self, verdict: Verdict) -> None:
        self.checking, (self.scenario, self.problems) = False, verdict

    def _checked(self, verdict: Verdict) -> None:
        self._accept(verdict)
        self.changed.emit()

    def _check_failed(self, error: BaseException) -> None:
        self._checked((None, [Problem((), tr("The scenario could not be checked: {error}", error=error))]))


def size_of(part: Any) -> int:
    """About how many rows there are, found without visiting those of a long table."""
    if isinstance(part, dict):
        return sum(size_of(value) for value in part.values())
    if not isinstance(part, list) or not part:
        return 0
    if len(part) <= 20:
        return len(part) + sum(map(size_of, part))
    return len(part) * (1 + size_of(part[0]) // (1 if isinstance(part[0], dict) else 8))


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
