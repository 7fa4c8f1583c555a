"""The self-check's trial of the real window, offscreen and apart from the user's settings."""

import contextlib
import os
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from PySide6.QtCore import QEvent, QEventLoop, QSettings, QStandardPaths, QTimer
from PySide6.QtWidgets import QApplication, QTabWidget, QWidget

from vaxgui.errors import VaxguiError
from vaxgui.ui.main_window import MainWindow


def draw_offscreen(example: str, folder: Path, time_limit: float) -> int:
    """Open the example, wait for its plan, and draw every tab. Returns how many there were."""
    _start_qt(folder)
    with _slot_errors() as errors:
        window = MainWindow()
        try:
            if not window.windowIcon().availableSizes():
                raise VaxguiError("the icon is missing")
            window.show()
            window.session.open_example(example)
            _wait_for_plan(window, errors, time.monotonic() + time_limit)
            return _draw_tabs(window)
        finally:
            window.close()
            window.deleteLater()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def _start_qt(folder: Path) -> None:
    if sys.platform == "win32":  # offscreen, Qt does not look for the system's fonts
        os.environ.setdefault("QT_QPA_FONTDIR", os.path.join(os.environ.get("WINDIR", ""), "Fonts"))
    os.environ.setdefault("XDG_RUNTIME_DIR", str(folder))
    if not QApplication.instance():
        QApplication(["vaxgui-self-check", "-platform", "offscreen", "-style", "Fusion"])
    QStandardPaths.setTestModeEnabled(True)
    QApplication.setOrganizationName("vaxgui-self-check")
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(folder))


@contextlib.contextmanager
def _slot_errors() -> Iterator[list[BaseException]]:
    """Qt only prints an error in a slot or in painting, and goes on. Here the first is raised at the end."""
    errors: list[BaseException] = []
    previous, sys.excepthook = sys.excepthook, lambda _kind, error, _trace: errors.append(error)
    try:
        yield errors
    finally:
        sys.excepthook = previous
    if errors:
        raise errors[0]


def _let_events_run() -> None:
    loop = QEventLoop()
    QTimer.singleShot(50, loop.quit)
    loop.exec()


def _wait_for_plan(window: MainWindow, errors: list[BaseException], deadline: float) -> None:
    """With its simulated outcomes, so that every plot has something to draw."""
    session = window.results.session
    while not (errors or (session.result and session.result.outcomes)):
        if failure := session.failure or "".join(session.ended_studies.values()):
            raise VaxguiError(failure)
        if time.monotonic() > deadline:
            raise VaxguiError("no plan appeared")
        _let_events_run()


def _draw_tabs(window: MainWindow) -> int:
    drawn = 0
    for pane in (window.workspace.editor, window.results):
        tabs = pane.findChildren(QTabWidget)[0]
        for index in filter(tabs.isTabVisible, range(tabs.count())):
            tabs.setCurrentIndex(index)
            _let_events_run()
            if _is_blank(tabs.currentWidget()):
                raise VaxguiError(f"the {tabs.tabText(index)} tab is blank")
            drawn += 1
    return drawn


def _is_blank(widget: QWidget) -> bool:
    picture = widget.grab().toImage()
    plain = picture.copy()
    plain.fill(picture.pixelColor(0, 0))
    return picture == plain
