"""The solver's queue as the planner sees it: what is running, how far it has come, and Stop."""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Signal

from vaxgui.errors import VaxguiError
from vaxgui.task import Stopped, Task
from vaxgui.text.translation import tr
from vaxgui.ui.worker import Job, Worker

T = TypeVar("T")


@dataclass(eq=False)
class Activity:
    key: str
    label: str
    started: float
    fraction: float = 0.0


class Activities(QObject):
    changed = Signal()

    def __init__(self, worker: Worker, parent: QObject) -> None:
        super().__init__(parent)
        self._worker = worker
        self._jobs: dict[Activity, Job] = {}

    @property
    def current(self) -> Activity | None:
        return next(iter(self._jobs), None)

    @property
    def stopping(self) -> bool:
        return bool(self._jobs) and all(job.task.stopped for job in self._jobs.values())

    def has(self, key: str) -> bool:
        return any(activity.key == key for activity in self._jobs)

    def start(
        self,
        key: str,
        label: str,
        work: Callable[[Task], T],
        on_result: Callable[[T], object],
        on_failure: Callable[[str | None], object],
        on_partial: Callable[[Any], object] | None = None,
    ) -> None:
        """Replaces earlier work of the same `key`. `on_failure` gets a message, or None after Stop."""
        self.cancel(key)
        activity = Activity(key, label, time.monotonic())

        def end(callback: Callable[[Any], object], value: object) -> None:
            self._remove(activity)
            callback(value)
            self.changed.emit()

        def progress(fraction: float, detail: str) -> None:
            activity.fraction = fraction
            self.changed.emit()

        self._jobs[activity] = self._worker.submit(
            work,
            lambda value: end(on_result, value),
            lambda error: end(on_failure, _message(error)),
            on_partial,
            progress,
        )
        self.changed.emit()

    def stop(self) -> None:
        for job in self._jobs.values():
            job.stop()
        self.changed.emit()

    def cancel(self, key: str | None = None) -> None:
        """Drop the work of one key, or all work."""
        for activity in [activity for activity in self._jobs if key in (None, activity.key)]:
            self._remove(activity).cancel()
            self.changed.emit()

    def _remove(self, activity: Activity) -> Job:
        was_running = activity is self.current
        job = self._jobs.pop(activity)
        if was_running and self.current:
            self.current.started = time.monotonic()
        return job


def _message(error: BaseException) -> str | None:
    if isinstance(error, Stopped):
        return None
    return (
        str(error)
        if isinstance(error, VaxguiError)
        else tr("An unexpected error ended this work. The scenario is unchanged.")
    )
