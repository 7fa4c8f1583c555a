"""Every window test gets its own settings and folders, and fails if it leaks a thread or a widget."""

import gc
import shutil
import threading
import uuid

import pytest
import shiboken6
from PySide6.QtCore import QEvent, QLocale, QSettings, QStandardPaths, QThread, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox

from tests.ui.keyboard import activate


@pytest.fixture(autouse=True)
def isolated_user(qapp, tmp_path_factory, monkeypatch):
    home = tmp_path_factory.mktemp("home")
    monkeypatch.setenv("HOME", str(home))
    QStandardPaths.setTestModeEnabled(True)
    # Windows takes no folder from HOME, so there the unique name keeps tests apart.
    qapp.setOrganizationName("vaxgui-tests")
    qapp.setApplicationName(uuid.uuid4().hex)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(home))
    QLocale.setDefault(QLocale("en_GB"))
    folder = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation)
    yield
    qapp.clipboard().clear()
    shutil.rmtree(folder, ignore_errors=True)


@pytest.fixture(autouse=True)
def no_leaked_threads(monkeypatch):
    started, start = [], QThread.start
    before = set(threading.enumerate())

    def record(thread, *arguments):
        started.append(thread)
        start(thread, *arguments)

    monkeypatch.setattr(QThread, "start", record)
    yield
    leaked = [thread for thread in started if shiboken6.isValid(thread) and not thread.wait(200)]
    for thread in leaked:
        thread.quit()
        thread.wait(2000)
    leaked += [thread for thread in set(threading.enumerate()) - before if not thread.daemon]
    assert not leaked, f"threads left running: {leaked}"


@pytest.fixture(autouse=True)
def no_leaked_widgets(qapp):
    """Hidden helpers that Qt and pyqtgraph keep for themselves do not count."""
    before = set(QApplication.topLevelWidgets())

    def leaks():
        QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        return [
            widget
            for widget in set(QApplication.topLevelWidgets()) - before
            if widget.isVisible() or type(widget).__module__.startswith("vaxgui")
        ]

    yield
    if leaks():
        gc.collect()
    names = [type(widget).__name__ for widget in leaks()]
    for widget in leaks():
        widget.deleteLater()
    assert not names, f"widgets left behind (pass them to qtbot.addWidget): {names}"


@pytest.fixture
def open_window(qtbot):
    """Makes main windows, which close at the end without asking."""
    from vaxgui.ui.main_window import MainWindow

    def empty(window):
        window.file_controller.let_go()
        window.document.load({})

    def make():
        windows.append(window := MainWindow())
        qtbot.addWidget(window, before_close_func=empty)
        activate(qtbot, window)
        return window

    windows = []
    return make


@pytest.fixture
def window(open_window):
    return open_window()


@pytest.fixture
def reply():
    """`reply("Save")` clicks that button of the next message box that has it. The boxes' texts are kept in
    `reply.seen`. A question that nobody answers, or an answer that nothing asks for, fails the test."""
    waiting, unexpected = [], []

    def look():
        box = QApplication.activeModalWidget()
        if isinstance(box, QMessageBox):
            buttons = {button.text().replace("&", ""): button for button in box.buttons()}
            wanted = bool(waiting) and waiting[0] in buttons
            (expect.seen if wanted else unexpected).append(box.text())
            (buttons[waiting.pop(0)] if wanted else box.escapeButton() or box.buttons()[-1]).click()

    def expect(*titles):
        waiting.extend(titles)

    expect.seen = []
    timer = QTimer(interval=5)
    timer.timeout.connect(look)
    timer.start()
    yield expect
    timer.stop()
    assert (waiting, unexpected) == ([], [])
