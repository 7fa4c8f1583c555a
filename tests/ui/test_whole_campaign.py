"""A planner's first three weeks, by keys and clicks, with the stock and the doses owed worked out by hand."""

import datetime as dt

import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from tests.ui.keyboard import activate, press, type_in
from vaxgui.sheets.open_scenario import load_any

# Name, appointments, start, plan by, weeks, population, capacity, vaccine and interval.
ANSWERS = ("Mpox", None, "1/3/2027", None, "10", "60000", "9000", "MVA", "4")
PROMISED = "26/2/2027\t6,000\n8/3/2027\t4,000\n15/3/2027\t5,000\n29/3/2027\t20,000\n12/4/2027\t20,000\n"


def march(day):
    return dt.date(2027, 3, 1) + dt.timedelta(days=day - 1)


class Planner:
    def __init__(self, qtbot, window):
        self.qtbot, self.window = qtbot, window

    def dialog(self):
        self.qtbot.waitUntil(lambda: QApplication.activeModalWidget() is not None)
        activate(self.qtbot, dialog := QApplication.activeModalWidget())
        return dialog

    def plan(self):
        window = self.window
        self.qtbot.waitUntil(
            lambda: (
                window.results.export_button.isEnabled() and not (window.files.busy or window.solver.busy)
            ),
            timeout=120_000,
        )
        activate(self.qtbot, window)
        return window.results.result.plan

    def update(self, today, first_doses, delivered=""):
        """`delivered` is typed over the week's delivery; None deletes it."""
        press("Ctrl+T")
        dialog = self.dialog()

        def enter(text):
            type_in(text)
            self.qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)

        press("Ctrl+A")
        enter(f"{today}/3/2027\n")
        draft = dialog.draft.data
        proposed = draft["given"][-1]["first"]
        dialog.actuals.go_to(("delivered", len(draft["delivered"]) - 1, "doses"))
        press("Ctrl+-") if delivered is None else enter(delivered)
        dialog.actuals.go_to(("given", len(draft["given"]) - 1, "first"))
        enter(f"{first_doses}\n")
        QTest.mouseClick(dialog.update_button, Qt.MouseButton.LeftButton)
        self.qtbot.waitUntil(lambda: QApplication.activeModalWidget() is None, timeout=30_000)
        return proposed


def state_of(plan):
    """The stock, and the second doses owed by date, that the plan starts from."""
    planned = plan.scenario
    stock = sum(lot.doses for lot in planned.vaccines[0].deliveries if lot.date < planned.start)
    return planned.start, stock, {row.due: row.people for row in planned.opening.owed}


@pytest.fixture
def planner(qtbot, window, tmp_path, monkeypatch):
    names = iter(range(100))
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / f"{next(names)}"), ""))
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(*tmp_path.glob("*.vaxplan")), ""))
    return Planner(qtbot, window)


def test_from_new_to_the_fourth_monday(planner, window, reply, tmp_path):
    def export():
        reply("Mark as Published")
        press("Ctrl+E")
        return planner.plan()

    press("Ctrl+N")
    shown = [editor for editor in planner.dialog().form.editors if editor.widget.isVisible()]
    for editor, answer in zip(shown, ANSWERS, strict=False):
        if answer:
            editor.widget.setFocus()
            press("Ctrl+A")
            type_in(answer)
    press("Return")
    planner.plan()
    QApplication.clipboard().setText(PROMISED)
    press("Ctrl+V")
    assert (
        sum(lot.doses for lot in planner.plan().scenario.vaccines[0].deliveries if lot.date <= march(43))
        == 55_000
    )
    assert len(window.document.scenario.vaccines[0].deliveries) == 5
    published = export()
    assert load_any(tmp_path / "0.xlsx").adopted.slots[0].first == published.first[0] > 0

    assert planner.update(8, first_doses=2_500) == published.first[0]
    assert state_of(planner.plan()) == (march(8), 6_000 - 2_500, {march(29): 2_500})
    published = export()

    assert planner.update(15, first_doses=2_000, delivered="1500\n") == published.first[0]
    assert state_of(planner.plan()) == (
        march(15),
        3_500 + 1_500 - 2_000,
        {march(29): 2_500, march(36): 2_000},
    )
    export()

    planner.update(22, first_doses=1_800, delivered=None)
    fourth_monday = (march(22), 3_000 - 1_800, {march(29): 2_500, march(36): 2_000, march(43): 1_800})
    last = planner.plan()
    assert state_of(last) == fourth_monday
    assert last.first[0] + last.second[0] <= 1_200  # nothing more comes this week

    press("Ctrl+S", "Ctrl+W")
    assert not window.document.data
    press("Ctrl+O")
    reopened = planner.plan()
    assert state_of(reopened) == fourth_monday
    assert (reopened.first.tolist(), reopened.second.tolist()) == (last.first.tolist(), last.second.tolist())
    assert window.results.adopt_button.isEnabled() and window.document.scenario.adopted.start == march(15)
