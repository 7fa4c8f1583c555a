import pytest
from PySide6.QtWidgets import QAbstractButton

from tests.samples import sample_data
from tests.ui.keyboard import activate, press
from vaxgui.ui.document import Document
from vaxgui.ui.editor.pane import EditorPane


@pytest.fixture
def document():
    return Document(sample_data())


@pytest.fixture
def pane(qtbot, document):
    pane = EditorPane(document)
    qtbot.addWidget(pane)
    pane.resize(600, 680)
    activate(qtbot, pane)
    return pane


@pytest.fixture
def click(qtbot, pane):
    def click(page, text):
        pane.show_page([each.title for each in pane.pages].index(page))
        buttons = [*pane.page.findChildren(QAbstractButton), *pane.problems.findChildren(QAbstractButton)]
        found = [each for each in buttons if each.text().startswith(text)]
        next(each for each in found if each.isVisible()).setFocus()
        press("Space")

    return click
