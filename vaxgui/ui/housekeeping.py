"""What Python needs so that worker threads neither crash the window nor make it wait."""

import atexit
import gc
import sys
from collections.abc import Sized
from typing import Any

from PySide6.QtCore import QTimer

# Painting gives up the interpreter lock hundreds of times, and waits this long each time to get it back.
# Windows waits in whole milliseconds, rounded down: with less, a waiting thread would spin.
SWITCH_SECONDS = 0.001 if sys.platform == "win32" else 0.00003
COLLECT_MILLISECONDS = 100


class Housekeeper:
    """While any worker thread runs, garbage is collected only on the window's thread.

    A collection that happened to start on a worker would destroy Qt objects there. The housekeeper also
    holds each running thread, so that dropping its owner cannot destroy it.
    """

    def __init__(self) -> None:
        self._jobs_by_thread: dict[Any, Sized] = {}
        self._timer: QTimer | None = None
        self._switch_seconds = sys.getswitchinterval()
        self._frozen_modules = 0
        atexit.register(self._end_threads)

    def watch(self, thread: Any, jobs: Sized) -> None:
        if self._timer is None:
            gc.disable()
            self._switch_seconds = sys.getswitchinterval()
            sys.setswitchinterval(SWITCH_SECONDS)
            self._timer = QTimer(interval=COLLECT_MILLISECONDS)
            self._timer.timeout.connect(self._collect)
            self._timer.start()
        self._jobs_by_thread[thread] = jobs

    def release(self, thread: Any) -> None:
        self._jobs_by_thread.pop(thread, None)
        if self._timer is not None and not self._jobs_by_thread:
            self._timer.stop()
            self._timer = None
            self._frozen_modules = 0
            sys.setswitchinterval(self._switch_seconds)
            gc.unfreeze()
            gc.enable()

    def _collect(self) -> None:
        """Scanning the libraries' own objects takes a tenth of a second, so they are frozen once imported."""
        counts, thresholds = gc.get_count(), gc.get_threshold()
        imported_more = len(sys.modules) > self._frozen_modules
        if imported_more and not any(self._jobs_by_thread.values()):
            gc.collect(1)
            gc.freeze()
            self._frozen_modules = len(sys.modules)
        elif counts[0] > thresholds[0]:
            gc.collect(2 if counts[2] > 5 * thresholds[2] and not imported_more else 1)

    def _end_threads(self) -> None:
        """For a program that exits without shutting its workers down."""
        for thread in self._jobs_by_thread:
            thread.end()


HOUSEKEEPER = Housekeeper()
