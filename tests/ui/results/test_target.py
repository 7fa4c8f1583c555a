from PySide6.QtCore import Qt
from PySide6.QtPrintSupport import QPrintDialog
from PySide6.QtWidgets import QFileDialog

from tests.office import pdf
from tests.simulation.worlds import town, vaccine, week
from vaxgui.scenario.file import to_data
from vaxgui.ui.results.pages import plan, target

LEFT = Qt.MouseButton.LeftButton


def opened(bench, **changes):
    scarce = town(vaccine([{"doses": 150, "sd": 20}] * 8, interval=(2, 4)), weeks=4, coverage_target=0.7)
    bench.document.load(to_data(scarce) | changes)
    return bench.settle()


def test_typing_a_date_gives_an_answer_that_one_click_applies_and_undo_takes_back(bench, qtbot):
    before = opened(bench)
    page = bench.show(target.RemediesPage)
    undated = page.view.offers[0].text()
    qtbot.keyClicks(page.date.widget, week(5))
    qtbot.keyClick(page.date.widget, Qt.Key.Key_Return)
    assert bench.settle().plan.schedule is before.plan.schedule
    assert "Supply is the limit" in page.view.sentences() and page.view.offers[0].text() != undated
    bench.edit(name="Renamed")
    bench.settle()
    qtbot.mouseClick(page.view.offers[0].accept, LEFT)
    assert bench.settle().scenario.name == "Renamed" and "likely to be met" in page.view.sentences()
    bench.document.undo_stack.undo()
    assert bench.settle().scenario.vaccines == before.scenario.vaccines


def test_a_stopped_question_can_be_asked_again(bench, qtbot):
    opened(bench)
    gate = bench.hold(bench.solver)
    page = bench.pane.show_page(target.RemediesPage)
    bench.wait_until(bench.pane.stop_button.isEnabled)
    qtbot.mouseClick(bench.pane.stop_button, LEFT)
    gate.set()
    assert bench.settle().answers is None and page.notice.text() == "This analysis was stopped."
    qtbot.mouseClick(page._again, LEFT)
    assert bench.settle().answers.finished


def test_the_planner_picks_an_interval(bench, qtbot):
    opened(bench)
    page = bench.show(target.IntervalPage)
    assert page.view.offers[0].text().startswith("Shortest: A 2 weeks")
    qtbot.mouseClick(page.view.offers[0].accept, LEFT)
    assert bench.settle().scenario.vaccines[0].interval == (2, 2)


def test_choosing_a_week_in_a_plot_or_the_schedule_explains_it(bench, qtbot):
    opened(bench)
    page = bench.show(plan.SchedulePage)
    table = page.view.tables[0].view
    qtbot.mouseClick(table.viewport(), LEFT, pos=table.visualRect(table.model().index(1, 0)).center())
    bench.wait_until(lambda: page.why.text().startswith("Week of 8 Mar 2027: There are no doses to spare"))
    page = bench.show(plan.PlanPlotsPage)
    plot = page.view.plots[0]
    middle = plot.canvas.pixel_of(plot.chart.dates[2].toordinal() + 3, 0)
    qtbot.mouseClick(plot, LEFT, pos=plot.canvas.mapToParent(middle))
    bench.wait_until(lambda: page.why.text().startswith("Week of 15 Mar 2027"))
    qtbot.keyClick(plot, Qt.Key.Key_End)
    qtbot.keyClick(plot, Qt.Key.Key_Return)
    bench.wait_until(lambda: "First doses have ended" in page.why.text())


def test_the_brief_is_saved_and_printed_whatever_the_length_of_its_name(bench, tmp_path, monkeypatch):
    opened(bench, name="W" * 20_000)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", lambda *_: (str(tmp_path / "saved"), ""))
    printed = str(tmp_path / "printed.pdf")
    monkeypatch.setattr(QPrintDialog, "exec", lambda dialog: dialog.printer().setOutputFileName(printed) or 1)
    for action in bench.pane.export_actions[-2:]:
        action.trigger()
        bench.settle()
    assert "saved.pdf" in bench.pane.saved.text()
    for file in (tmp_path / "saved.pdf", printed):
        text = " ".join(pdf("pdftotext", file, "-").split())
        assert "more doses by" in text and text.endswith("nine simulations in ten.")
