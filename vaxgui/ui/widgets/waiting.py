"""Work whose answer is needed before the user goes on, done without freezing the window."""

from collections.abc import Callable
from typing import TypeVar

from PySide6.QtCore import QEventLoop, Qt
from PySide6.QtGui import QGuiApplication

from vaxgui.ui.worker import Worker

T = TypeVar("T")
_loops: list[QEventLoop] = []


def is_waiting() -> bool:
    return bool(_loops)


def wait_for(worker: Worker | None, work: Callable[[], T]) -> T:
    """Return or raise as `work` does. The window keeps painting; keys and clicks wait their turn."""
    if worker is None:
        return work()
    loop = QEventLoop()
    answers: list[T] = []
    errors: list[Exception] = []

    def attempt(_: object) -> None:
        try:
            answers.append(work())
        except Exception as error:
            errors.append(error)

    job = worker.submit(attempt, lambda _: loop.quit(), lambda _: loop.quit())
    if not job.finished:
        QGuiApplication.setOverrideCursor(Qt.CursorShape.BusyCursor)
        _loops.append(loop)
        loop.exec(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        _loops.remove(loop)
        QGuiApplication.restoreOverrideCursor()
    if errors:
        raise errors[0]
    return answers[0] if answers else work()  # the application is quitting, and its worker with it
