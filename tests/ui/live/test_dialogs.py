import datetime as dt
from types import SimpleNamespace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QDialog, QWidget

from tests.samples import sample, sample_data
from tests.scenario.learning.histories import history
from tests.ui.keyboard import activate, press, type_in
from vaxgui.planning.planner import plan_for
from vaxgui.scenario.remaining import remaining
from vaxgui.ui.document import Document
from vaxgui.ui.live.actions import live_actions
from vaxgui.ui.results.history import ResultHistory
from vaxgui.ui.worker import Worker

UPDATE, LEARN = range(2)


@pytest.fixture(scope="module")
def plan():
    return plan_for(sample(), "fast")


@pytest.fixture
def trigger(qtbot):
    parent, files = QWidget(), Worker()
    qtbot.addWidget(parent)

    def run(action, document, plan=None):
        results = SimpleNamespace(
            result=plan and SimpleNamespace(plan=plan), solving=SimpleNamespace(history=ResultHistory())
        )
        live_actions(parent, document, results, files)[action].trigger()
        dialog = parent.findChild(QDialog)
        activate(qtbot, dialog)
        qtbot.waitUntil(lambda: not files.busy, timeout=60_000)
        return dialog

    yield run
    files.shutdown()


def settle(qtbot, dialog):
    qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)


def choose_date(qtbot, dialog, text):
    dialog.today.widget.setFocus()
    press("Ctrl+A")
    type_in(text + "\n")
    settle(qtbot, dialog)


def click(button):
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def test_monday_morning(qtbot, trigger, plan):
    document = Document(sample_data())
    dialog = trigger(UPDATE, document, plan)
    choose_date(qtbot, dialog, "15/3/2027")
    assert dialog.unpublished.isVisible() and not dialog.draft.data["given"]
    dialog.followed.setFocus()
    press("Space")
    settle(qtbot, dialog)
    dialog.actuals.go_to(("delivered", 1, "doses"))
    type_in("9000\n")
    settle(qtbot, dialog)
    left = 16_000 - int(plan.first[:2].sum())
    assert f"Doses in stock: {left:,}." in dialog.notes.toPlainText()
    dialog.state.go_to(("owed", 0, "people"))
    type_in("123")
    click(dialog.update_button)
    qtbot.waitUntil(lambda: document.undo_stack.count() == 1, timeout=30_000)
    rest = remaining(document.scenario)
    assert rest.start == dt.date(2027, 3, 15) and rest.opening.owed[0].people == 123
    assert [row.first for row in rest.opening.published] == plan.first[2:4].tolist()
    document.undo_stack.undo()
    assert document.data == sample_data()


def test_a_wrong_cell_holds_the_update_back_and_can_be_undone(qtbot, trigger, plan):
    document = Document(sample_data())
    dialog = trigger(UPDATE, document, plan)
    choose_date(qtbot, dialog, "8/3/2027")
    dialog.actuals.go_to(("delivered", 0, "doses"))
    type_in("many\n")
    settle(qtbot, dialog)
    click(dialog.update_button)
    assert dialog.isVisible() and "row 1, Doses" in dialog.problem.text()
    press("Ctrl+Z")
    settle(qtbot, dialog)
    assert dialog.problem.text() == ""
    press("Esc")
    assert document.undo_stack.count() == 0


def test_a_campaign_under_way_is_imported(qtbot, trigger, plan, tmp_path):
    (tmp_path / "given.csv").write_text(
        "date,first doses given\n2027-02-15,400\n2027-02-22,500\n2027-03-01,7\n"
    )
    document = Document(sample_data())
    dialog = trigger(UPDATE, document, plan)
    choose_date(qtbot, dialog, "1/3/2027")
    preview = dialog.import_into("given", tmp_path / "given.csv")
    settle(qtbot, preview)
    click(preview.import_button)
    click(dialog.update_button)
    qtbot.waitUntil(lambda: document.undo_stack.count() == 1, timeout=30_000)
    opening = remaining(document.scenario).opening
    assert ([row.people for row in opening.owed], opening.published) == ([400, 500], ())


def test_only_what_is_ticked_is_learnt_in_one_step(trigger):
    data = history(weeks=6)
    document = Document(data)
    dialog = trigger(LEARN, document)
    assert "From 6 promised deliveries" in dialog.basis.text() and "very little" in dialog.basis.text()
    dialog.topics.setFocus()
    press("Down", "Space")
    click(dialog.apply_button)
    assert document.scenario.vaccines[0].deliveries[-1].sd > 0
    assert (document.data["waves"], document.undo_stack.count()) == (data["waves"], 1)


def test_without_a_history_it_says_what_is_needed(trigger):
    dialog = trigger(LEARN, Document(sample_data()))
    assert "Too little to learn from" in dialog.basis.text() and not dialog.apply_button.isEnabled()
    dialog.reject()
