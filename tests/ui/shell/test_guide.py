import re

import pytest
from PySide6.QtCore import QPoint, QUrl
from PySide6.QtWidgets import QApplication, QDialog

from tests.ui.keyboard import activate, press
from vaxgui.languages import LANGUAGES, guide_page, use_language
from vaxgui.ui.results.pages import TABS
from vaxgui.ui.shell.guide import GuideWindow, pages


def help_on(qtbot, parent):
    """The open page, and the heading that it was turned to."""
    press("F1")
    guide = parent.findChild(GuideWindow)
    assert guide.isVisible() and guide.text.rect().contains(guide.text.cursorRect().center() + QPoint(5, 0))
    found = pages()[guide.contents.currentRow()], guide.text.textCursor().block().text()
    guide.close()
    activate(qtbot, parent)
    return found


def test_f1_opens_the_part_on_what_is_on_screen(qtbot, window):
    assert help_on(qtbot, window)[0] == "index.md"
    window.open_example("weekly-6")
    editor = window.workspace.editor
    for index, page in enumerate(editor.pages[:-1]):
        editor.show_page(index)
        assert help_on(qtbot, window)[1] == page.title
    for index, title in enumerate(TABS):
        window.results.tabs.setCurrentIndex(index)
        window.results.tabs.setFocus()
        assert help_on(qtbot, window) == ("results.md", title)


def test_f1_works_in_a_dialog(qtbot, window):
    window.open_example("weekly-6")
    press("Ctrl+T")
    activate(qtbot, dialog := window.findChild(QDialog))
    assert help_on(qtbot, dialog)[0] == "live-campaign.md"
    dialog.reject()


@pytest.mark.parametrize("language", LANGUAGES)
def test_every_link_leads_to_its_heading(qtbot, window, language):
    def headings(page):
        return re.findall(r"^#+ (.+)", guide_page(page).read_text("utf-8"), re.MULTILINE)

    counts = [len(headings(page)) for page in pages()]
    use_language(language)
    assert [len(headings(page)) for page in pages()] == counts
    guide = GuideWindow(window)
    for page in pages():
        for target, anchor in re.findall(r"\]\(([\w-]+\.md)?#([^)]+)\)", guide_page(page).read_text("utf-8")):
            guide.show_topic(page)
            guide.text.anchorClicked.emit(QUrl(f"{target}#{anchor}"))
            assert guide.text.textCursor().block().text() in headings(target or page)[1:], anchor
    guide.close()
    QApplication.processEvents()
