import sys

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from vaxgui.ui.about import AboutDialog, show_about
from vaxgui.ui.licences import BUNDLE_FOLDER, dependencies, licences


def test_about_opens_on_qts_licence_and_follows_the_selection(qtbot):
    qtbot.addWidget(parent := QWidget())
    show_about(parent)
    dialog = parent.findChild(AboutDialog)
    assert "GNU LESSER GENERAL PUBLIC LICENSE" in dialog.text.toPlainText()
    qtbot.keyClicks(dialog.components, "scs")
    assert dialog.components.currentItem().text().startswith("scs ")
    assert "MIT License" in dialog.text.toPlainText()
    qtbot.keyClick(dialog, Qt.Key.Key_Escape)
    qtbot.waitUntil(lambda: parent.findChild(AboutDialog) is None)


def test_indirect_dependencies_count_but_development_tools_do_not():
    found = dependencies("vaxgui")
    assert {"numpy", "pydantic-core", "et-xmlfile", "shiboken6"} <= found
    assert not {"pytest", "mypy"} & found


def test_every_dependency_has_a_licence_text():
    assert [title for title, read in licences().items() if "copyright" not in read().lower()] == []


def test_a_bundle_shows_the_licences_saved_in_it(monkeypatch, tmp_path):
    (tmp_path / BUNDLE_FOLDER).mkdir()
    for title in ("numpy 2.4.6", "Qt and PySide6 6.12.1", "Python 3.11.7"):
        (tmp_path / BUNDLE_FOLDER / f"{title}.txt").write_text(f"© {title}", "utf-8")
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setattr(sys, "prefix", str(tmp_path))
    assert [(title, read()) for title, read in licences().items()] == [
        (title, f"© {title}") for title in ("Qt and PySide6 6.12.1", "numpy 2.4.6", "Python 3.11.7")
    ]
