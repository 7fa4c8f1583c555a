from PySide6.QtCore import Qt

from tests.ui.shell.test_guide import help_on
from vaxgui.ui.results.pages import TABS, compare

LEFT = Qt.MouseButton.LeftButton


def on_offer(window):
    tabs, editor = window.results.tabs, window.workspace.editor.tabs
    titles = [own.tabText(i) for own in (tabs, editor) for i in range(own.count()) if own.isTabVisible(i)]
    pages = tabs.widget(list(TABS).index("Compare")).buttons.buttons()
    titles += [button.text() for button in pages if not button.isHidden()]
    return set(titles) & {"Details", "Advanced", "Policies", "Replay"}


def test_one_switch_shows_the_specialists_pages_and_is_remembered(window, open_window):
    window.open_example("weekly-6")
    assert not on_offer(window)
    window.menus.specialist.trigger()
    assert len(on_offer(window)) == 4
    (other := open_window()).open_example("weekly-6")
    assert len(on_offer(other)) == 4
    window.results.show_page(compare.PoliciesPage)
    window.menus.specialist.trigger()
    assert not on_offer(window) and isinstance(window.results.page, compare.ScenariosPage)


def test_a_problem_on_the_advanced_page_can_still_be_reached(window):
    window.open_example("weekly-6")
    window.document.apply("Edit", window.document.data | {"reserve_periods": -1})
    window.workspace.editor.problems.choose_next()
    assert window.workspace.editor.page.title == "Advanced"


def test_f1_follows_the_page_last_clicked_wherever_the_focus_is(qtbot, window):
    window.open_example("weekly-6")
    editor, bar = window.workspace.editor, window.results.tabs.tabBar()
    editor.go_to(("population",))
    qtbot.mouseClick(bar, LEFT, pos=bar.tabRect(2).center())
    assert help_on(qtbot, window) == ("results.md", "Schedule")
    qtbot.mouseClick(editor.tabs.buttons.button(3), LEFT)
    assert help_on(qtbot, window) == ("index.md", "Capacity")
