import shutil

import pytest
from PySide6.QtCore import QLocale
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QDialogButtonBox

from tests.samples import SCENARIOS
from tests.ui.keyboard import type_in
from vaxgui.languages import current_language
from vaxgui.text import formats
from vaxgui.ui.shell import language


@pytest.fixture(autouse=True)
def english_again():
    yield
    language.apply_language("en")


def qts_cancel():
    box = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
    return box.buttons()[0].text().replace("&", "")


@pytest.mark.parametrize(
    ("system", "code", "cancel"),
    [
        ("fr_CD", "fr", "Annuler"),
        ("pt_MZ", "pt", "Cancelar"),
        ("es_PE", "es", "Cancelar"),
        ("de_DE", "en", "Cancel"),
    ],
)
def test_the_window_and_qt_follow_the_system(monkeypatch, system, code, cancel):
    monkeypatch.setattr(QLocale, "system", lambda: QLocale(system))
    language.apply_language()
    assert (current_language(), qts_cancel()) == (code, cancel)


def test_figures_keep_the_regional_settings():
    QLocale.setDefault(QLocale("de_DE"))
    language.apply_language("en")
    assert formats.count(34_100) == "34.100"


def test_another_language_is_remembered_and_loses_nothing(qtbot, window, tmp_path):
    file = shutil.copy(SCENARIOS / "weekly-6.vaxplan", tmp_path / "plan.vaxplan")
    window.open_path(file)
    window.results.optimise()
    qtbot.waitUntil(lambda: window.results.solving.settled is not None, timeout=60_000)
    cost = window.results.result.plan.cost
    window.workspace.editor.go_to(("name",))
    window.focusWidget().selectAll()
    type_in("Half typed")
    with qtbot.waitSignal(window.succeeded) as signal:
        next(action for action in window.findChildren(QAction) if action.text() == "Français").trigger()
    new = signal.args[0]
    qtbot.addWidget(new, before_close_func=lambda new: new.document.load({}))
    assert new.isVisible() and not window.isVisible()
    assert (new.document.data["name"], new.document.path, new.isWindowModified()) == (
        "Half typed",
        file,
        True,
    )
    qtbot.waitUntil(lambda: new.results.result is not None and new.recovery.copy.exists(), timeout=60_000)
    assert (new.results.result.plan.method, new.results.result.plan.cost) == ("sdp", cost)
    assert new.file_controller.save()
    language.apply_language()
    assert current_language() == "fr"
