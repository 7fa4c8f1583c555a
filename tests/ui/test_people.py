"""Groups that differ, and rounds without appointments, through the window's own events."""

import pytest
from PySide6.QtCore import Qt

from tests.planning.test_people import town, vaccine
from tests.scenario.live.test_groups import TWO, given, history, live
from tests.simulation.worlds import week
from tests.ui.keyboard import activate, press, type_in
from vaxgui.report.this_week import this_week
from vaxgui.ui.live.learn_dialog import LearnDialog
from vaxgui.ui.widgets.ask_dialog import AskDialog


def planned(qtbot, window):
    qtbot.waitUntil(lambda: bool(window.results.solving.settled and not window.files.busy), timeout=60_000)
    activate(qtbot, window)
    return window.results.result


def test_a_planner_sees_how_people_differ_only_on_asking_and_types_a_booster(qtbot, window):
    window.document.load(town(*TWO, groups=[{"name": "Old", "size": 1000}]))
    planned(qtbot, window)
    editor = window.workspace.editor
    editor.show_page(0)
    part = editor.page.groups
    assert editor.page.panels[0].sheet.keys == ["name", "size"] and not part.chooser.isVisible()
    part.differ.setFocus()
    press("Space")
    assert "uptake" in editor.page.panels[0].sheet.keys
    part.chooser.setFocus()
    press("End")
    view = next(panel.view for panel in editor.page.panels if panel.isVisible())
    view.setFocus()
    view.go_to(0, 0)
    for text in ("Old", "A; B", "1", week(0), "50"):
        type_in(text)
        press("Tab")
    assert window.document.data["boosters"] == [
        {"group": "Old", "vaccines": ["A", "B"], "after": 1, "from": week(0), "uptake": 0.5}
    ]
    assert sum(doses.booster.sum() for doses in planned(qtbot, window).plan.vaccines) == 250


@pytest.mark.parametrize("answer", ["Cancel", "Change It"])
def test_a_new_age_limit_in_a_live_campaign_is_asked_about(qtbot, window, reply, answer):
    data = town(vaccine("A", [3000], interval=[3, 3], eligible=[{"group": "Old"}, {"group": "Young"}]))
    came = [{"vaccine": "A", "date": week(0), "doses": 3000}]
    window.document.load(live(data, 1, given("A", 0, first=500, group="Old"), delivered=came))
    planned(qtbot, window)
    reply(answer)
    window.workspace.editor.go_to(("vaccines", 0, "eligible", 1, "until"))
    type_in(week(0, 6) + "\n")
    qtbot.waitUntil(lambda: bool(reply.seen))
    assert "At least 1,000 more doses of A would be stranded." in reply.seen[0]
    assert ("until" in window.document.data["vaccines"][0]["eligible"][1]) == (answer != "Cancel")


def test_learning_shows_uptake_and_applies_it(qtbot, window):
    window.document.load(history(0.6, 0.3, 9))
    (dialog := LearnDialog(window, window.document, window.files)).open()
    qtbot.waitUntil(lambda: bool(dialog.findings), timeout=60_000)
    assert dialog.table.isVisible() and "Demand, not supply" in dialog.findings[-1].basis
    qtbot.mouseClick(dialog.apply_button, Qt.MouseButton.LeftButton)
    assert window.document.scenario.groups[0].uptake == pytest.approx(0.6, abs=0.02)


def test_new_without_appointments_asks_for_rounds_and_speaks_of_people_to_reach(qtbot, window):
    press("Ctrl+N")
    activate(qtbot, dialog := window.findChild(AskDialog))
    editors = {editor.path[0]: editor.widget for editor in dialog.form.editors}
    assert not editors["teams"].isVisible()
    editors["appointments"].setFocus()
    press("Space")
    assert not editors["interval"].isVisible()
    editors["teams"].setFocus()
    press("Ctrl+A")
    type_in("40\n")
    found = this_week(planned(qtbot, window))
    assert found.sections[0].sentences[0] == "Reach 70,000 people with a first dose."
    said = " ".join([*(line for section in found.sections for line in section.sentences), *found.warnings])
    assert not any(word in said.lower() for word in ("invit", "book", "slot"))
