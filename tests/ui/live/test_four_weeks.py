"""Four weeks of a province by keys and clicks: a silent district, its late report, a loss and a transfer.

The plan gives 1,000 first doses a week in each district, and Far starts a week late. It ships each week's
doses, less what the district holds. 20,000 doses are in the store, and 10,000 come on 15 March.
"""

from collections import Counter

from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QFileDialog

from tests.scenario.live.provinces import province, published
from tests.ui.keyboard import press, type_in
from tests.ui.test_whole_campaign import Planner
from vaxgui.report.so_far import ledger_table
from vaxgui.report.this_week import this_week


def click(button):
    QTest.mouseClick(button, Qt.MouseButton.LeftButton)


def test_four_weeks_of_a_province(qtbot, window, tmp_path, monkeypatch):
    planner = Planner(qtbot, window)
    window.document.load(published(province()))
    planner.plan()

    def week(today, reports, typed=None):
        """Each report is a file. Returns what the dialog said."""
        paths = [tmp_path / f"{today}-{number}.csv" for number in range(len(reports))]
        for path, (period, name, doses) in zip(paths, reports, strict=True):
            path.write_text(
                f"Period,Organisation unit,Data element,Value\n2027W{period},{name},Alfavax dose 1,{doses}\n",
                encoding="utf-8",
            )
        monkeypatch.setattr(QFileDialog, "getOpenFileNames", lambda *_: (list(map(str, paths)), ""))
        press("Ctrl+T")
        dialog = planner.dialog()
        press("Ctrl+A")
        type_in(f"{today}/3/2027\n")
        qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)
        dialog.actuals.go_to(("given",))
        click(
            next(
                own
                for own in dialog.actuals.currentWidget().children()
                if getattr(own, "text", str)() == "Import…"
            )
        )
        if len(reports) == 1:
            preview = planner.dialog()
            qtbot.waitUntil(preview.import_button.isEnabled, timeout=30_000)
            click(preview.import_button)
        qtbot.waitUntil(
            lambda: QApplication.activeModalWidget() is dialog and not window.files.busy, timeout=30_000
        )
        for table, cells in (typed or {}).items():
            planner.dialog().actuals.go_to((table, 0, "vaccine"))
            QApplication.clipboard().setText(cells)
            press("Ctrl+V")
        qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)
        said = dialog.notes.toPlainText()
        click(dialog.update_button)
        qtbot.waitUntil(lambda: QApplication.activeModalWidget() is None, timeout=30_000)
        planner.plan()
        window.results.adopt()
        planner.plan()
        return said

    def held():
        table = ledger_table(window.results.result)
        return +Counter(dict(zip(table["region"], table["closing"], strict=True)))

    def warnings():
        return " ".join(this_week(window.results.result).warnings)

    assert "missing from Río Alto" in week(8, [("09", "Hill District", 900)])
    assert held() == {"Hill": 100, "On the road": 1000, "Central store": 17_000}
    assert "missing from Río Alto" in warnings()

    said = week(
        15, [("09", "rio alto", 700), ("10", "Hill", 1000), ("10", "Río Alto", 800), ("10", "Far", 950)]
    )
    assert "Río Alto, Alfavax: 1,000 (assumed) → 700" in said and "missing from" not in warnings()
    # Hill was sent 900 and Río Alto, which seemed to have none left, 1,000.
    assert held() == {"Río Alto": 500, "Far": 50, "On the road": 1000, "Central store": 14_100}

    reports = [("11", "Hill", 1000), ("11", "Río Alto", 600), ("11", "Far", 1000)]
    week(22, reports, {"lost": "Alfavax\t17/3/2027\t250\tRío Alto"})
    # Hill was sent 1,000, Río Alto 500, and 950 have left for Far.
    assert held() == {"Río Alto": 150, "Far": 50, "On the road": 950, "Central store": 14_100 + 10_000 - 2450}

    reports = [("12", "Hill", 800), ("12", "Río Alto", 1000), ("12", "Far", 1000)]
    week(29, reports, {"moved": "Alfavax\t26/3/2027\t120\tHill\tFar"})
    assert held() == {
        "Hill": 80,
        "Far": 120,
        "On the road": 1000,
        "Central store": 21_650 - 1000 - 850 - 1000,
    }
    opening = window.results.result.plan.scenario.opening
    assert opening.with_first_dose == sum(row.people for row in opening.owed) == 1600 + 2750 + 2600 + 2800
    assert sum(held().values()) == 30_000 - 9750 - 250


def test_an_assumed_row_is_confirmed_by_a_click_or_by_space(qtbot, window):
    planner = Planner(qtbot, window)
    window.document.load(published(province()))
    planner.plan()
    press("Ctrl+T")
    dialog = planner.dialog()
    press("Ctrl+A")
    type_in("8/3/2027\n")
    qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)

    def assumed():
        return [bool(row.get("assumed")) for row in dialog.draft.data["given"]]

    assert assumed() == [True, True]
    dialog.actuals.go_to(("given", 0, "assumed"))
    view = QApplication.focusWidget()
    QTest.mouseClick(
        view.viewport(), Qt.MouseButton.LeftButton, pos=view.visualRect(view.currentIndex()).center()
    )
    qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)
    assert assumed() == [False, True]
    press("Down")
    press("Space")
    qtbot.waitUntil(lambda: not dialog.busy, timeout=30_000)
    assert assumed() == [False, False]
    dialog.update_button.click()
    qtbot.waitUntil(lambda: QApplication.activeModalWidget() is None, timeout=30_000)
    assert not any(row.get("assumed") for row in window.document.data["progress"]["given"])
