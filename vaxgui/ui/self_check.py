"""The self-check's trial of the real window, offscreen and apart from the user's settings."""

import contextlib
import sys
import time
from collections.abc import Callable, Iterator
from functools import partial
from itertools import chain
from pathlib import Path

from PySide6.QtCore import (
    QEvent,
    QEventLoop,
    QLibraryInfo,
    QSettings,
    QStandardPaths,
    QTimer,
)
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QWidget

from vaxgui.errors import VaxguiError
from vaxgui.ui.main_window import MainWindow
from vaxgui.ui.offscreen import start_offscreen
from vaxgui.ui.results.pages import TABS

Condition = Callable[[], object]
# What Qt says of having no screen, or of an empty environment.


def draw_offscreen(example: str, folder: Path, time_limit: float) -> int:
    """Open the example, wait for its plan, and draw every page. Returns how many there were."""
    _start_qt(folder)
    with _slot_errors() as errors:
        window = MainWindow()
        try:
            if not window.windowIcon().availableSizes():
                raise VaxguiError("the icon is missing")
            window.show()
            window.open_example(example)
            wait = partial(_wait, window, errors, time.monotonic() + time_limit)
            # With its simulated outcomes, so that every plot has something to draw.
            wait(lambda: window.results.result and window.results.result.outcomes)
            return len([_draw(title, page) for title, page in _pages(window, wait)])
        finally:
            window.close()
            window.deleteLater()
            QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


def qt_speaks(code: str) -> bool:
    folder = Path(QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath))
    return any(folder.glob(f"qtbase_{code}[._]*"))


def _start_qt(folder: Path) -> None:
    start_offscreen()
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


def _wait(window: MainWindow, errors: list[BaseException], deadline: float, ready: Condition) -> None:
    solving, loop = window.results.solving, QEventLoop()
    while True:
        QTimer.singleShot(20, loop.quit)
        loop.exec()
        if errors:
            raise errors[0]
        if failure := solving.failure or " ".join(filter(None, solving.analyses.ended.values())):
            raise VaxguiError(failure)
        if ready():
            return
        if time.monotonic() > deadline:
            raise VaxguiError("the window showed no result in time")


def _pages(window: MainWindow, wait: Callable[[Condition], None]) -> Iterator[tuple[str, QWidget]]:
    """Bring each to the front in turn."""
    tabs, results = window.workspace.editor.tabs, window.results
    for index in filter(tabs.isTabVisible, range(tabs.count())):
        tabs.setCurrentIndex(index)
        yield tabs.tabText(index), tabs.currentWidget()
    for kind in chain.from_iterable(TABS.values()):
        if kind.applies_to(results.result):
            page = results.show_page(kind)
            wait(lambda: results.page.up_to_date and not results.solving.activities.current)
            yield kind.title, page


def _draw(title: str, page: QWidget) -> QImage:
    picture = page.grab().toImage()
    blank = picture.copy()
    blank.fill(picture.pixelColor(0, 0))
    if picture == blank:
        raise VaxguiError(f"the page {title} is blank")
    return picture
