"""On no page or dialog does a text bypass the catalogue, or lack room on a laptop."""

import sys

import pytest
from PySide6.QtCore import QSize
from PySide6.QtGui import QScreen
from PySide6.QtWidgets import QLabel, QVBoxLayout, QWidget

from tests.pseudo import bypassing
from tests.ui.tour import Tour, clipped_in, texts_in
from vaxgui.languages import LANGUAGES
from vaxgui.planning.plan import METHODS
from vaxgui.sheets.importing.source.decoding import CODE_PAGES
from vaxgui.ui.shell.language import apply_language

# 1920×1080 at 150%, less the taskbar and the title. It is smaller both ways than 1366×768.
LAPTOP = QSize(1280, 650)
QTS_OWN = ("OK", "Cancel", "Close", "Clear text", "Scroll Left Right")


def test_no_text_bypasses_the_catalogue(qtbot, pseudo_language, open_window):
    texts = set()
    Tour(qtbot, open_window(), lambda _, widget: texts.update(texts_in(widget))).run()
    assert len(texts) > 500
    assert not (found := bypassing(texts, *LANGUAGES.values(), *CODE_PAGES, *METHODS, *QTS_OWN, "utf")), (
        "\n".join(found)
    )


@pytest.mark.skipif(sys.platform != "linux", reason="offscreen, other systems measure a stand-in font")
def test_nothing_is_clipped_on_a_laptop(qtbot, request, monkeypatch, open_window):
    """In French, which is the longest language."""

    def look(name, widget):
        if widget.minimumSizeHint().expandedTo(LAPTOP) != LAPTOP:
            clipped[f"needs {widget.minimumSizeHint().toTuple()}"] = name
        clipped.update({text: name for text in clipped_in(widget) if text not in clipped})

    monkeypatch.setattr(QScreen, "availableSize", lambda _: LAPTOP)
    request.addfinalizer(lambda: apply_language("en"))
    apply_language("fr")
    window, clipped = open_window(), {}
    window.showNormal()
    window.resize(LAPTOP)
    Tour(qtbot, window, look).run()
    assert not clipped, "\n".join(f"{name}: {text}" for text, name in clipped.items())


def test_the_tour_sees_a_plain_and_clipped_label(qtbot):
    qtbot.addWidget(page := QWidget())
    QVBoxLayout(page).addWidget(QLabel("Not through the catalogue"))
    page.setFixedWidth(60)
    page.show()
    assert bypassing(texts_in(page)) == ["Not through the catalogue"]
    assert list(clipped_in(page)) == ["QLabel: Not through the catalogue"]
