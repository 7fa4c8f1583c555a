"""The one object that long work is handed, for progress, partial results and interruption."""

import math
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

Item = TypeVar("Item")


class Stopped(Exception):
    """Work was stopped before it had anything to return."""


class Task:
    """`stop` may be called from any thread; the callbacks run on the thread that does the work."""

    def __init__(
        self,
        on_progress: Callable[[float, str], None] | None = None,
        on_partial: Callable[[Any], None] | None = None,
    ) -> None:
        self._on_progress = on_progress
        self._on_partial = on_partial
        self._stop = threading.Event()
        self._deadline = math.inf

    def stop(self) -> None:
        self._stop.set()

    @property
    def stopped(self) -> bool:
        return self._stop.is_set() or time.monotonic() >= self._deadline

    def raise_if_stopped(self) -> None:
        if self.stopped:
            raise Stopped

    def progress(self, fraction: float, text: str = "") -> None:
        if self._on_progress:
            self._on_progress(min(1.0, max(0.0, fraction)), text)

    def partial(self, result: Any) -> None:
        if self._on_partial:
            self._on_partial(result)

    def step(self, start: float, end: float, text: str = "") -> "Task":
        """A task for one step: it stops with this one, fills `start` to `end` of its progress, and
        keeps its partial results to itself."""
        return self._child(lambda fraction, own: self.progress(start + fraction * (end - start), text or own))

    def each(self, items: Sequence[Item], text: str = "") -> Iterator[tuple[Item, "Task"]]:
        """Each item, with a step for its share of the work."""
        for number, item in enumerate(items):
            yield item, self.step(number / len(items), (number + 1) / len(items), text)

    def silent(self) -> "Task":
        """A task that stops with this one, and reports nothing."""
        return self._child()

    def preparing(self, prepare: Callable[[Any], Any]) -> "Task":
        """This task, with each partial result passed through `prepare` first."""
        return self._child(self._on_progress, lambda result: self.partial(prepare(result)))

    def until(self, deadline: float) -> "Task":
        """This task, stopping also when `time.monotonic` reaches the deadline."""
        limited = self._child(self._on_progress, self._on_partial)
        limited._deadline = min(deadline, self._deadline)
        return limited

    @property
    def seconds_left(self) -> float:
        return self._deadline - time.monotonic()

    def _child(
        self,
        on_progress: Callable[[float, str], None] | None = None,
        on_partial: Callable[[Any], None] | None = None,
    ) -> "Task":
        child = Task(on_progress, on_partial)
        child._stop, child._deadline = self._stop, self._deadline
        return child
