"""Background work: plain functions run one after another on a thread, and answer on the window's."""

import logging
import queue
import sys
import time
import weakref
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QEvent, QObject, QThread, Signal, Slot

from vaxgui.errors import VaxguiError
from vaxgui.task import Stopped, Task
from vaxgui.ui.housekeeping import HOUSEKEEPER

T = TypeVar("T")
PROGRESS_SECONDS = 0.05  # a tight loop must not flood the event queue
_REPORT = QEvent.Type.User

log = logging.getLogger(__name__)


class Job:
    """One piece of submitted work. Its methods and callbacks belong to the window's thread."""

    def __init__(self, callbacks: dict[str, Callable[..., object] | None], task: Task) -> None:
        self.callbacks = callbacks
        self.task = task
        self.finished = False

    def stop(self) -> None:
        """Ask the work to end early. Whatever it returns is still delivered."""
        self.task.stop()

    def cancel(self) -> None:
        """Ask the work to end early, and call nothing back from now on."""
        self.task.stop()
        self.callbacks = {}


class _Report(QEvent):
    def __init__(self, number: int, kind: str, *values: Any) -> None:
        super().__init__(_REPORT)
        self.number, self.kind, self.values = number, kind, values


class _Thread(QThread):
    """The `Worker` holds each function until it has answered, so no widget is ever dropped here.

    PySide finds an object's class without the interpreter lock, and can crash if the window's thread is
    loading another class just then. Qt asks for it to emit a signal, and to name a thread that has no name.
    So this one has a name, and posts events.
    """

    reported = Signal(object)  # on the window's thread

    def __init__(self) -> None:
        super().__init__()
        self.setObjectName("worker")
        self.waiting: queue.SimpleQueue[tuple[int, Callable[[Task], Any], Task] | None] = queue.SimpleQueue()
        self.tasks: weakref.WeakSet[Task] = weakref.WeakSet()
        self.setStackSize(16 * 2**20)  # macOS gives threads 512 kB, too little for imports and LAPACK

    def run(self) -> None:
        while self._run_next():
            pass

    def post(self, number: int, kind: str, *values: Any) -> None:
        QCoreApplication.postEvent(self, _Report(number, kind, *values))

    def customEvent(self, event: QEvent) -> None:
        self.reported.emit(event)

    def end(self) -> None:
        for task in list(self.tasks):
            task.stop()
        self.waiting.put(None)
        self.wait()

    def _run_next(self) -> bool:
        if (item := self.waiting.get()) is None:
            return False
        number, work, task = item
        try:
            task.raise_if_stopped()
            kind, value = "result", work(task)
        except BaseException as error:  # a solver's panic is no Exception
            kind, value = "error", error
        del item, work
        self.post(number, kind, value)
        return True


class Worker(QObject):
    """Its thread starts with the first job, and runs until `shutdown`."""

    closed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._jobs: dict[int, tuple[Job, object]] = {}
        self._submitted = 0
        self._closed = False
        self._thread = _Thread()
        self._thread.reported.connect(self._deliver)
        if application := QCoreApplication.instance():
            application.aboutToQuit.connect(self.shutdown)

    @property
    def busy(self) -> bool:
        return bool(self._jobs)

    def submit(
        self,
        work: Callable[[Task], T],
        on_result: Callable[[T], object],
        on_error: Callable[[BaseException], object] | None = None,
        on_partial: Callable[[Any], object] | None = None,
        on_progress: Callable[[float, str], object] | None = None,
    ) -> Job:
        """Unless the job is cancelled, it ends in exactly one call of `on_result` or `on_error`.

        `on_error` gets any failure, `Stopped` included. One that is no `VaxguiError`, or that has no
        `on_error`, also goes to `sys.excepthook`, which shows and logs it.
        """
        self._submitted += 1
        callbacks = {"result": on_result, "error": on_error, "partial": on_partial, "progress": on_progress}
        job = Job(dict(callbacks), _reporting_task(self._thread, self._submitted))
        if self._closed:
            job.cancel()
            job.finished = True
            return job
        if not self._thread.isRunning():
            HOUSEKEEPER.watch(self._thread, self._jobs)
            self._thread.start()
        self._jobs[self._submitted] = job, work
        self._thread.tasks.add(job.task)
        self._thread.waiting.put((self._submitted, work, job.task))
        return job

    @Slot()
    def shutdown(self) -> None:
        """Cancel everything, and wait for the thread to end."""
        self._closed = True
        for job, _ in self._jobs.values():
            job.cancel()
            job.finished = True
        self._thread.end()
        self._jobs.clear()
        HOUSEKEEPER.release(self._thread)
        self.closed.emit()

    @Slot(object)
    def _deliver(self, report: _Report) -> None:
        number, kind = report.number, report.kind
        if number not in self._jobs:
            return
        job, _ = self._jobs[number]
        callback, wanted = job.callbacks.get(kind), bool(job.callbacks)
        if kind in ("result", "error"):
            del self._jobs[number]
            job.finished, job.callbacks = True, {}
        if callback:
            callback(*report.values)
        if kind == "error":
            _report(report.values[0], handled=bool(callback) or not wanted)


def _report(error: BaseException, handled: bool) -> None:
    if isinstance(error, Stopped) or (handled and isinstance(error, VaxguiError)):
        return
    log.error("Background work failed: %r", error)
    sys.excepthook(type(error), error, error.__traceback__)


def _reporting_task(thread: _Thread, number: int) -> Task:
    last_time = 0.0

    def on_progress(fraction: float, text: str) -> None:
        nonlocal last_time
        now = time.monotonic()
        if now - last_time >= PROGRESS_SECONDS:
            last_time = now
            thread.post(number, "progress", fraction, text)

    return Task(on_progress, lambda partial: thread.post(number, "partial", partial))
