"""Background work: plain functions run one after another on a thread, and answer on the window's."""

import logging
import queue
import sys
import time
import weakref
from collections.abc import Callable
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QObject, Qt, QThread, Signal, Slot

from vaxgui.errors import VaxguiError
from vaxgui.task import Stopped, Task
from vaxgui.ui.housekeeping import HOUSEKEEPER

T = TypeVar("T")
PROGRESS_SECONDS = 0.05  # a tight loop must not flood the event queue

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


class _Thread(QThread):
    """The `Worker` holds each function until it has answered, so no widget is ever dropped here."""

    reported = Signal(int, str, object)

    def __init__(self) -> None:
        super().__init__()
        self.waiting: queue.SimpleQueue[tuple[int, Callable[[Task], Any], Task] | None] = queue.SimpleQueue()
        self.tasks: weakref.WeakSet[Task] = weakref.WeakSet()
        self.setStackSize(16 * 2**20)  # macOS gives threads 512 kB, too little for imports and LAPACK

    def run(self) -> None:
        while self._run_next():
            pass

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
        self.reported.emit(number, kind, _Parcel(value))
        return True


class _Parcel:
    """Keeps Qt from converting lists and dictionaries on their way through a signal."""

    def __init__(self, *values: Any) -> None:
        self.values = values


class Worker(QObject):
    """Its thread starts with the first job, and runs until `shutdown`."""

    closed = Signal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._jobs: dict[int, tuple[Job, object]] = {}
        self._submitted = 0
        self._closed = False
        self._thread = _Thread()
        self._thread.reported.connect(self._deliver, Qt.ConnectionType.QueuedConnection)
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

    @Slot(int, str, object)
    def _deliver(self, number: int, kind: str, parcel: _Parcel) -> None:
        if number not in self._jobs:
            return
        job, _ = self._jobs[number]
        callback, wanted = job.callbacks.get(kind), bool(job.callbacks)
        if kind in ("result", "error"):
            del self._jobs[number]
            job.finished, job.callbacks = True, {}
        if callback:
            callback(*parcel.values)
        if kind == "error":
            _report(parcel.values[0], handled=bool(callback) or not wanted)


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
            thread.reported.emit(number, "progress", _Parcel(fraction, text))

    return Task(on_progress, lambda partial: thread.reported.emit(number, "partial", _Parcel(partial)))
