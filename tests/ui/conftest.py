"""Every window test gets its own settings and folders, and fails if it leaks a thread or a widget."""

import gc
import shutil
import threading
import uuid

import pytest
import shiboken6
from PySide6.QtCore import QEvent, QLocale, QSettings, QStandardPaths, QThread
from PySide6.QtWidgets import QApplication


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
