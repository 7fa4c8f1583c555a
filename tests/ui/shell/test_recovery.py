import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from PySide6.QtCore import QCoreApplication, QTimer

from tests.samples import SCENARIOS, sample_data
from vaxgui.scenario.file import read_data, write_data
from vaxgui.ui.shell.crashes import CrashReporter, log_file

EDIT_AND_WAIT = """
import sys
from PySide6.QtCore import QSettings, QStandardPaths, QTimer
from PySide6.QtWidgets import QApplication
from vaxgui.ui.main_window import MainWindow

app = QApplication([])
app.setOrganizationName("vaxgui-tests")
app.setApplicationName(sys.argv[1])
QStandardPaths.setTestModeEnabled(True)
QSettings.setDefaultFormat(QSettings.Format.IniFormat)
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[2] + ".settings")
window = MainWindow()
window.open_path(sys.argv[2])
window.document.edit("Change", lambda data: data.update(population="half typed"))
timer = QTimer(interval=20)
timer.timeout.connect(lambda: window.recovery.copy.exists() and print("copied", flush=True))
timer.start()
QTimer.singleShot(120_000, app.exit)
app.exec()
"""


@pytest.fixture
def file(tmp_path):
    return shutil.copy(SCENARIOS / "weekly-6.vaxplan", tmp_path / "plan.vaxplan")


@pytest.fixture
def other_process(file):
    """Another vaxgui, with an unsaved change that has reached its recovery copy."""
    command = [sys.executable, "-c", EDIT_AND_WAIT, QCoreApplication.applicationName(), str(file)]
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, text=True, cwd=Path(__file__).parents[3]
    ) as process:
        try:
            assert process.stdout.readline() == "copied\n"
            yield process
        finally:
            process.kill()


def kill(process):
    process.kill()
    process.wait()


def test_work_survives_a_kill_and_is_offered_once(open_window, other_process, file, reply):
    window = open_window()
    assert not window.recovery.offer()  # its window is still running
    kill(other_process)
    reply("Restore")
    assert window.recovery.offer()
    assert window.document.data == sample_data() | {"population": "half typed"}
    assert window.document.modified and window.document.path == file
    assert read_data(file) == sample_data()
    reply("Don't Save")
    window.close()
    assert not open_window().recovery.offer()
    assert list(window.recovery.copy.parent.iterdir()) == []


def test_a_discarded_copy_is_not_offered_again(window, other_process, reply):
    kill(other_process)
    reply("Discard")
    assert not window.recovery.offer()
    assert not window.recovery.offer()


def test_a_copy_that_equals_the_file_is_not_offered(window, other_process, file, reply):
    kill(other_process)
    write_data(sample_data() | {"population": "half typed"}, file)
    assert not window.recovery.offer()
    assert list(window.recovery.copy.parent.iterdir()) == []


def test_undoing_back_to_the_saved_state_removes_the_copy(qtbot, window, file):
    window.open_path(file)
    window.document.edit("Change", lambda data: data.update(population="x"))
    qtbot.waitUntil(window.recovery.copy.exists, timeout=30_000)
    window.document.undo_stack.undo()
    qtbot.waitUntil(lambda: not window.recovery.copy.exists(), timeout=30_000)


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_gives_one_dialog_a_log_and_a_copy(qtbot, window, file, reply):
    window.open_path(file)
    window.document.edit("Change", lambda data: data.update(population="x"))
    reply("OK")
    with CrashReporter(window, window.recovery.write_now).installed():
        for _ in range(3):
            QTimer.singleShot(0, lambda: 1 / 0)
        qtbot.waitUntil(lambda: bool(reply.seen))
    assert "ZeroDivisionError" in reply.seen[0] and str(window.recovery.copy) in reply.seen[0]
    assert log_file().read_text().count("Traceback") == 3
    assert read_data(window.recovery.copy)["population"] == "x"


def test_a_damaged_file_gets_a_recovery_copy_though_nothing_was_edited(qtbot, window, file):
    window.open_path(file)
    file.write_bytes(b"")
    qtbot.waitUntil(window.recovery.copy.exists, timeout=30_000)
    assert read_data(window.recovery.copy) == sample_data()


def test_an_unedited_copy_is_offered_if_its_file_has_since_been_damaged(window, file, reply):
    window.open_path(file)
    copy = window.recovery.write_now()
    for suffix in (".vaxplan", ".json"):
        copy.with_suffix(suffix).rename(copy.with_name(f"crashed{suffix}"))
    window.file_controller.close()
    file.write_bytes(b"")
    reply("Restore")
    assert window.recovery.offer() and window.document.data == sample_data()
