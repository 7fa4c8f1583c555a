"""What happens on an error that nobody foresaw: a log entry, a recovery copy and a dialog."""

import contextlib
import logging
import platform
import sys
import threading
import time
import traceback
from collections.abc import Callable, Iterator
from logging.handlers import RotatingFileHandler
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QWidget

from vaxgui.text.translation import tr
from vaxgui.ui.shell.recovery import own_folder
from vaxgui.ui.widgets.messages import message_box
from vaxgui.version import VERSION

QUIET_SECONDS = 30  # an error in drawing comes back at once, and must not lock the user out of saving
log = logging.getLogger("vaxgui")


def log_file() -> Path:
    return own_folder() / "vaxgui.log"


class CrashReporter(QObject):
    _raised = Signal(str, str)

    def __init__(self, window: QWidget, keep_copy: Callable[[], Path | None]) -> None:
        super().__init__()
        self.watch(window, keep_copy)
        self._logging = self._showing = False
        self._last: tuple[str, float] = ("", 0.0)
        self._raised.connect(self._report, Qt.ConnectionType.QueuedConnection)

    def watch(self, window: QWidget, keep_copy: Callable[[], Path | None]) -> None:
        self._window, self._keep_copy = window, keep_copy

    @contextlib.contextmanager
    def installed(self) -> Iterator[None]:
        hooks, handler = (sys.excepthook, threading.excepthook), self._log_handler()
        log.addHandler(handler)
        sys.excepthook = self._caught
        threading.excepthook = lambda hook: self._caught(hook.exc_type, hook.exc_value, hook.exc_traceback)
        try:
            yield
        finally:
            sys.excepthook, threading.excepthook = hooks
            log.removeHandler(handler)
            handler.close()

    def _log_handler(self) -> logging.Handler:
        try:
            log_file().parent.mkdir(parents=True, exist_ok=True)
            handler = RotatingFileHandler(log_file(), "a", 1_000_000, 1, "utf-8", errors="backslashreplace")
        except OSError:
            return logging.NullHandler()
        handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(message)s"))
        self._logging = True
        return handler

    def _caught(
        self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None
    ) -> None:
        """Called on any thread."""
        details = "".join(traceback.format_exception(kind, error, trace))
        log.error("Unexpected error in vaxgui %s on %s\n%s", VERSION, platform.platform(), details)
        self._raised.emit(f"{kind.__name__}: {error}"[:200], details)

    def _report(self, summary: str, details: str) -> None:
        if self._showing or (details == self._last[0] and time.monotonic() < self._last[1] + QUIET_SECONDS):
            return
        self._showing, self._last = True, (details, time.monotonic())
        lines = [tr("You can go on, but save your work and restart vaxgui soon."), ""]
        try:
            lines += [tr("Recovery copy: {path}", path=copy)] if (copy := self._keep_copy()) else []
        except Exception:
            log.exception("The recovery copy could not be written")
        lines += [tr("Log: {path}", path=log_file())] if self._logging else []
        box = message_box(
            self._window,
            QMessageBox.Icon.Critical,
            tr("Something unexpected went wrong: {error}", error=summary),
            "\n".join(lines),
        )
        box.setDetailedText(details)
        box.setStandardButtons(QMessageBox.StandardButton.Ok)
        box.setEscapeButton(QMessageBox.StandardButton.Ok)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.finished.connect(self._dismissed)
        box.open()

    def _dismissed(self) -> None:
        self._showing, self._last = False, (self._last[0], time.monotonic())
