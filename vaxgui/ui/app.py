"""Starting the application."""

import signal
import sys
from pathlib import Path

from PySide6.QtCore import QEvent, QLocale, QTimer, Signal
from PySide6.QtGui import QFileOpenEvent
from PySide6.QtWidgets import QApplication

from vaxgui.scenario.examples import EXAMPLES, example_data
from vaxgui.ui.main_window import MainWindow
from vaxgui.ui.shell import appearance
from vaxgui.ui.shell.crashes import CrashReporter
from vaxgui.ui.shell.language import apply_language
from vaxgui.ui.widgets.messages import when_free
from vaxgui.ui.widgets.waiting import wait_for
from vaxgui.version import VERSION


class Application(QApplication):
    file_opened = Signal(Path)

    def __init__(self) -> None:
        super().__init__(sys.argv[:1])
        self.setOrganizationName("vaxgui")
        self.setApplicationName("vaxgui")
        self.setApplicationVersion(VERSION)
        self.setDesktopFileName("vaxgui")
        self.setStyle("Fusion")  # the one style that follows a palette alike on every platform
        locale = QLocale()
        locale.setNumberOptions(QLocale.NumberOption.DefaultNumberOptions)  # the C locale groups no thousands
        QLocale.setDefault(locale)

    def event(self, event: QEvent) -> bool:
        """macOS names a double-clicked file in an event, not on the command line."""
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_opened.emit(Path(event.file()))
            return True
        return super().event(event)


def run(path: Path | None = None, example: str | None = None, language: str | None = None) -> int:
    application = QApplication.instance() or Application()
    assert isinstance(application, QApplication)
    apply_language(language)
    appearance.choose_theme(appearance.chosen_theme())
    application.styleHints().colorSchemeChanged.connect(appearance.apply_theme)
    window = MainWindow()
    application.setWindowIcon(window.windowIcon())
    reporter = CrashReporter(window, window.recovery.write_now)

    def follow(successor: MainWindow) -> None:
        nonlocal window
        window = successor
        reporter.watch(window, window.recovery.write_now)
        window.succeeded.connect(follow)
        window.succeeded.connect(window.deleteLater)

    follow(window)
    if isinstance(application, Application):
        application.file_opened.connect(lambda file: when_free(window, lambda: window.take_file(file)))
    signal.signal(signal.SIGINT, signal.SIG_DFL)  # Qt's loop would never see Ctrl+C; the recovery copy stays
    with reporter.installed():
        window.show()
        QTimer.singleShot(0, window, lambda: _begin(window, path, example))
        return application.exec()


def _begin(window: MainWindow, path: Path | None, example: str | None) -> None:
    """Everything slow, now that the window is on the screen."""
    wait_for(window.document.worker, _load_libraries)
    window.workspace  # noqa: B018
    window.recovery.offer()
    if path and Path(path).absolute() != window.document.path:
        window.take_file(Path(path))
    elif example:
        window.open_example(example)


def _load_libraries() -> None:
    """What the workspace needs that is free of Qt, and so may be imported on a worker."""
    import vaxgui.planning.publishing.records
    import vaxgui.report.this_week
    import vaxgui.scenario.live.update
    import vaxgui.sheets.importing.reading
    import vaxgui.simulation.replay  # noqa: F401
    from vaxgui.scenario.validation.checks import check

    check(example_data(next(iter(EXAMPLES))))  # pydantic builds its validators on first use
