import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from PySide6.QtCore import QMimeData, QPoint, Qt, QUrl
from PySide6.QtGui import QAction, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication

from tests.samples import SCENARIOS
from tests.ui.keyboard import activate, press, type_in
from vaxgui.ui import theme
from vaxgui.ui.shell import appearance
from vaxgui.ui.widgets.ask_dialog import AskDialog

# Its replacement is not in the oldest Qt that is supported.
OLD_EVENT = pytest.mark.filterwarnings("ignore:.*QDragEnterEvent:DeprecationWarning")


def drop(window, path):
    content = QMimeData()
    content.setUrls([QUrl.fromLocalFile(path)])
    for kind in (QDragEnterEvent, QDropEvent):
        how = Qt.DropAction.CopyAction, content, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        QApplication.sendEvent(window, kind(QPoint(50, 50), *how))


def wait_for_plan(qtbot, window):
    qtbot.waitUntil(lambda: window.results.result is not None, timeout=120_000)
    return window.results.result


def test_new_with_its_defaults_gives_a_plan(qtbot, window):
    press("Ctrl+N")
    activate(qtbot, window.findChild(AskDialog))
    type_in("Autumn\n")
    assert wait_for_plan(qtbot, window).plan.invitations.sum() == 100_000
    assert window.windowTitle().startswith("Autumn") and window.isWindowModified()


def test_new_by_day_converts_its_figures_and_takes_a_single_dose(qtbot, window):
    press("Ctrl+N")
    activate(qtbot, dialog := window.findChild(AskDialog))
    editors = {editor.path[0]: editor.widget for editor in dialog.form.editors}
    editors["period"].setFocus()
    press("Up")
    assert [editors[key].text() for key in ("periods", "capacity", "interval")] == ["84", "4,000", "28"]
    editors["interval"].setFocus()
    press("Ctrl+A", "Delete", "Return")
    assert window.document.scenario.vaccines[0].single_dose


def test_undo_and_redo_keys_reach_the_document_from_a_text_box(window):
    window.open_example("weekly-6")
    window.workspace.editor.go_to(("population",))
    type_in("500\n")
    assert window.menus.undo.text() == "&Undo Change “Population”"
    press("Ctrl+Z")
    assert window.document.data["population"] == 34100
    press("Ctrl+Y")
    assert window.document.data["population"] == 500


def test_opening_and_quitting_during_a_solve(qtbot, window):
    window.open_example("weekly-52")
    wait_for_plan(qtbot, window)
    window.results.optimise()
    window.open_example("weekly-6")
    assert wait_for_plan(qtbot, window).scenario.name == "Six weeks, one town"
    window.results.optimise()
    assert window.solver.busy and window.close()


@OLD_EVENT
def test_a_dropped_scenario_opens(qtbot, window):
    drop(window, SCENARIOS / "weekly-6.vaxplan")
    qtbot.waitUntil(lambda: window.document.path == SCENARIOS / "weekly-6.vaxplan", timeout=30_000)


@OLD_EVENT
def test_a_dropped_table_goes_to_the_importer(qtbot, window, tmp_path, monkeypatch, reply):
    asked = []
    monkeypatch.setattr(
        "vaxgui.ui.importing.dialog.import_table", lambda *given, **_: asked.append(given[3:5])
    )
    (table := tmp_path / "slots.csv").write_text("date,doses\n2027-03-01,5\n")
    window.open_example("weekly-6")
    reply("Capacity")
    drop(window, table)
    qtbot.waitUntil(lambda: asked == [("capacity", table)], timeout=30_000)
    assert window.workspace.editor.page.title == "Capacity"


def test_the_layout_is_remembered(open_window):
    sizes = []
    for first in (True, False):
        window = open_window()
        window.open_example("weekly-6")
        if first:
            window.showNormal()
            window.resize(790, 500)
            window.workspace.editor.show_page(3)
            window.workspace.setSizes([150, 640])
        QApplication.processEvents()
        sizes.append((window.height(), window.workspace.sizes()[0], window.workspace.editor.page.title))
        window.close()
    assert sizes[0] == sizes[1] and sizes[1][2] == "Capacity"


def test_it_fits_a_small_laptop_and_no_shortcut_is_taken_twice(window):
    window.open_example("weekly-6")
    assert window.minimumSizeHint().width() <= 1366 and window.minimumSizeHint().height() <= 700
    keys = Counter(
        key.toString()
        for action in window.findChildren(QAction)
        for key in action.shortcuts()
        if action.shortcutContext() == Qt.ShortcutContext.WindowShortcut
    )
    assert keys["Ctrl+S"] == 1 and max(keys.values()) == 1


def test_the_theme_can_be_dark(qapp, window):
    palette = qapp.palette()
    appearance.choose_theme("dark")
    qapp.processEvents()
    dark = theme.is_dark(window)
    appearance.choose_theme("system")
    qapp.setPalette(palette)
    assert dark


START = """
import sys
from PySide6.QtCore import QSettings, QStandardPaths, QTimer
from PySide6.QtGui import QFileOpenEvent
from vaxgui.ui import app

application = app.Application()
application.setApplicationName(sys.argv[1])
QStandardPaths.setTestModeEnabled(True)
QSettings.setDefaultFormat(QSettings.Format.IniFormat)
QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, sys.argv[2])
path, by_event = sys.argv[3], sys.argv[4] == "event"

def shown():
    print(sorted({"numpy", "pydantic", "pyqtgraph", "cvxpy"} & set(sys.modules)))
    window = next(each for each in application.topLevelWidgets() if isinstance(each, app.MainWindow))
    window.document.replaced.connect(lambda: print(window.document.path.name))
    window.document.replaced.connect(lambda: app.when_free(window, window.close))
    if by_event:
        application.sendEvent(application, QFileOpenEvent(path))

QTimer.singleShot(0, shown)
sys.exit(app.run(None if by_event else path))
"""


@pytest.mark.parametrize("how", ["argument", "event"])
def test_the_window_shows_before_heavy_imports_then_opens_the_file(qapp, tmp_path, how):
    command = [
        sys.executable,
        "-c",
        START,
        qapp.applicationName(),
        tmp_path,
        SCENARIOS / "weekly-6.vaxplan",
        how,
    ]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=Path(__file__).parents[2])
    assert (done.returncode, done.stdout) == (0, "[]\nweekly-6.vaxplan\n"), done.stderr
