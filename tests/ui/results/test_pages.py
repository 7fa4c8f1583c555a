import datetime as dt
import json

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractSpinBox,
    QComboBox,
    QFileDialog,
    QLabel,
    QMessageBox,
    QScrollBar,
    QTabBar,
    QWidget,
)

from tests.report.results import small_data, small_vaccine
from tests.samples import sample_data
from tests.ui.keyboard import activate, press
from vaxgui.scenario.examples import example_data
from vaxgui.simulation.outcomes import POLICY_TITLES
from vaxgui.ui.plots.plot import Plot
from vaxgui.ui.results.pages import TABS, compare, plan, stress
from vaxgui.ui.results.table_view import TableView

LEFT = Qt.MouseButton.LeftButton
PAGES = [kind for kinds in TABS.values() for kind in kinds]
MARKUP = "<b>A&B</b><img src=x>"


def click(bench, button):
    bench.qtbot.mouseClick(button, LEFT)
    return bench.settle()


def live_data():
    data = sample_data()
    name, start = data["vaccines"][0]["name"], dt.date.fromisoformat(data["start"])
    given = [{"vaccine": name, "date": data["start"], "first": 500}]
    delivered = [{"vaccine": name, "date": data["start"], "doses": 500}]
    today = (start + dt.timedelta(weeks=2)).isoformat()
    invited = [{"date": data["start"], "people": 1000}]
    return data | {"progress": {"today": today, "given": given, "delivered": delivered, "invited": invited}}


def awkward_data():
    data = sample_data()
    vaccine = {"name": MARKUP + "W" * 150, "single_dose": True}
    return data | {"name": MARKUP, "first_dose_periods": 1, "waves": data["waves"][:1], "vaccines": [vaccine]}


@pytest.mark.parametrize("data", [example_data("priority-groups"), live_data(), awkward_data()])
def test_every_page_draws_fits_and_names_its_controls(bench, data):
    bench.document.load(data)
    result = bench.settle()
    for kind in (kind for kind in PAGES if kind.applies_to(result)):
        page = bench.show(kind)
        assert page.notice.isHidden() and page.view.veil.isHidden(), kind
        assert bench.pane.minimumWidth() < 600 and page.view.widget().width() <= page.width(), kind
        words = page.view.sentences() + str([table.note for table in page.view.content.tables])
        assert kind is plan.DetailsPage or not ("SDP" in words or "copositive" in words or "futures" in words)
    for widget in bench.pane.findChildren(QWidget):
        if isinstance(widget, QLabel) and widget.text():
            assert widget.textFormat() == Qt.TextFormat.PlainText
        control = isinstance(widget, QAbstractButton | QAbstractSpinBox | QComboBox | Plot | TableView)
        if (
            control
            and not isinstance(widget.parent(), QTabBar | TableView | QScrollBar)
            and widget.isVisibleTo(bench.pane)
        ):
            assert widget.accessibleName() or widget.text()


def test_no_tile_is_clipped_when_a_narrow_pane_has_many(bench):
    data = live_data()
    data["progress"]["today"] = str(dt.date.fromisoformat(data["start"]) + dt.timedelta(weeks=5))
    bench.pane.resize(600, 600)
    bench.document.load(data | {"coverage_target": 0.99})
    bench.settle()
    tiles = [tile for tile in bench.pane.page.view.headline.tiles if tile.isVisible()]
    assert tiles[0].value.text() == "500" and tiles[0].tone == "alarm" and len(tiles) == 5
    bench.wait_until(lambda: all(tile.width() >= tile.width_wanted() - 5 for tile in tiles))


def test_the_tab_key_reaches_every_control_of_a_page(bench):
    bench.open()
    page = bench.show(stress.WhatIfPage)
    activate(bench.qtbot, bench.pane)
    bench.pane.optimise_button.setFocus()
    reached = set()
    for _ in range(40):
        press("Tab")
        reached.add(bench.pane.focusWidget())
    wanted = {bench.pane.export_button, bench.pane.tabs.tabBar(), page.kind, page.supply, page.run}
    assert reached >= wanted | {*page.view.plots, page.view.tables[0].view}
    bench.pane.tabs.currentWidget().buttons.checkedButton().setFocus()
    press("Right")
    assert isinstance(bench.pane.page, stress.LossesPage)


def test_a_hidden_page_is_drawn_only_when_it_is_looked_at(bench):
    bench.open()
    plots = bench.show(plan.PlanPlotsPage)
    before = plots.view.content
    bench.show(plan.SchedulePage)
    bench.edit(population=4321)
    bench.settle()
    assert plots.view.content is before
    bench.pane.show_page(plan.PlanPlotsPage)
    assert plots.view.veil.isVisible()
    bench.settle()
    assert plots.view.plots[2].chart.curves[0].values.sum() == 4321 and plots.view.veil.isHidden()


def test_the_plots_can_be_narrowed_to_one_vaccine(bench):
    bench.document.load(example_data("priority-groups"))
    page = bench.show(plan.PlanPlotsPage)
    page.vaccine.setCurrentIndex(2)
    result = bench.settle()
    limits, supply = (plot.chart for plot in page.view.plots[:2])
    assert supply.title == "Supply of Single-dose vaccine"
    assert limits.curves[0].values.tolist() == result.slots(1).first.tolist() != result.slots().first.tolist()


def test_a_live_campaign_shows_its_past_and_the_commitments_it_cannot_meet(bench):
    data = live_data()
    data["vaccines"][0]["deliveries"] = data["vaccines"][0]["deliveries"][-1:]
    bench.document.load(data)
    bench.settle()
    assert "too little stock" in bench.pane.page.view.alarms.text()
    assert bench.show(plan.PastPage).view.plots[0].chart.curves[0].values[0] == 500
    bench.open()
    assert isinstance(bench.pane.page, plan.PlanPlotsPage)


@pytest.mark.parametrize(
    ("kind", "words"),
    list(
        zip(
            stress.KINDS,
            ["30% short", "90% less capacity", "is lost", "2 weeks late", "is suspended", "20% lower"],
            strict=True,
        )
    ),
)
def test_each_what_if_is_plotted_and_leaves_the_plan_alone(bench, kind, words):
    before = bench.open().plan
    page = bench.show(stress.WhatIfPage)
    page.kind.setCurrentIndex(page.kind.findData(kind))
    page.capacity.setValue(-90)
    bench.settle()
    result = click(bench, page.run)
    tried = result.what_ifs[-1]
    assert words in tried.title and tried.title in page.view.sentences() and result.plan is before
    assert tried.outcomes.totals["protected_weeks"].mean < tried.baseline.totals["protected_weeks"].mean
    page.view.tables[0].view.setCurrentCell(0, 0)
    bench.settle()
    assert result.what_ifs[0].title in page.view.sentences()


def test_a_stopped_analysis_stays_stopped_until_asked_for(bench):
    bench.open()
    gate = bench.hold(bench.solver)
    page = bench.pane.show_page(plan.DetailsPage)
    bench.wait_until(bench.pane.stop_action.isEnabled)
    bench.pane.stop_action.trigger()
    gate.set()
    assert bench.settle().tightness is None and "stopped" in page.notice.text()
    assert click(bench, page.notice.findChild(QAbstractButton)).tightness
    assert "Known to be at least" in [column.title for column in page.view.content.tables[0].columns]


def test_policies_stand_side_by_side_with_re_planning(bench):
    bench.open()
    page = bench.show(compare.PoliciesPage)
    page.seconds.setValue(1)
    click(bench, page.run)
    plain, replanned = page.view.content.tables
    assert {POLICY_TITLES["robust"], "Hold-back", "Release", "Set-aside"} <= set(plain["policy"])
    assert "Re-planned" in replanned["policy"][-1]


def test_a_pinned_result_is_overlaid_and_the_change_is_listed(bench):
    first = bench.open()
    page = bench.show(compare.ScenariosPage)
    click(bench, page.pin)
    bench.edit(population=4321)
    bench.settle()
    assert page.view.content.tables[0].row_count == 1 and "4,321" in str(page.view.content.tables[0].rows())
    plot = bench.show(plan.PlanPlotsPage).view.plots[2]
    assert plot.overlay.curves[0].values.sum() == first.scenario.population
    bench.pane.pin_action.trigger()
    bench.settle()
    assert plot.overlay is None


def test_a_saved_file_can_be_pinned_and_a_broken_one_is_explained(bench, tmp_path, monkeypatch):
    bench.open()
    page, path = bench.show(compare.ScenariosPage), tmp_path / "other.vaxplan"
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    path.write_text(json.dumps(sample_data() | {"population": -1}))
    click(bench, page.from_file)
    box = page.findChild(QMessageBox)
    assert "population" in box.text().lower() and bench.pane.solving.pinned is None
    box.close()
    path.write_text(json.dumps(sample_data() | {"population": 4321}))
    click(bench, page.from_file)
    assert bench.pane.solving.pinned.plan.invitations.sum() == 4321


def test_replay_steps_through_a_file_of_real_deliveries(bench, tmp_path, monkeypatch):
    scenario = bench.open().scenario
    page, path = bench.show(compare.ReplayPage), tmp_path / "delivered.csv"
    monkeypatch.setattr(QFileDialog, "getOpenFileName", lambda *_: (str(path), ""))
    assert not page.run.isEnabled()
    path.write_text("nothing useful")
    click(bench, page.choose_actual)
    assert click(bench, page.run).replay is None and "delivered.csv" in page.notice.text()
    sizes = (900, 300, 700, 200)
    path.write_text("date,doses\n" + "".join(f"{scenario.date_of(t)},{n}\n" for t, n in enumerate(sizes)))
    replay = click(bench, page.run).replay
    assert replay.policies[0].totals["delivered"] == sum(sizes) and page.notice.isHidden()
    assert len(page.view.plots[0].chart.curves) == len(replay.policies)


def test_this_week_offers_to_adapt_and_then_more_supply_where_that_would_help(bench, qtbot):
    lots = [{"date": "2027-03-01", "doses": 100}]
    bench.document.load(small_data(first_dose_periods=6, vaccines=[small_vaccine(deliveries=lots)]))
    view = bench.show(plan.ThisWeekPage).view
    assert view.offers[0].isVisible() and view.offers[0].accept.text() == "Let down at most 2%"
    qtbot.mouseClick(view.offers[0].accept, Qt.MouseButton.LeftButton)
    assert bench.settle().scenario.let_down == 0.02 and view.offers[0].text().startswith(
        "Deliveries of A end"
    )
    scarce = bench.document.data
    qtbot.mouseClick(view.offers[0].accept, Qt.MouseButton.LeftButton)
    assert bench.settle().scenario.vaccines[0].continues == 0.8 and not view.offers[0].isVisible()
    bench.document.load(scarce | {"vaccines": [small_vaccine()]})
    assert bench.settle() and not view.offers[0].isVisible()


def test_a_scenario_with_a_risk_is_told_what_that_assumes_and_can_switch(bench, qtbot):
    lots = [{"date": "2027-03-01", "doses": 900, "sd": 200}]
    bench.document.load(small_data(risk=0.05, vaccines=[small_vaccine(deliveries=lots)]))
    view = bench.show(plan.ThisWeekPage).view
    assert view.offers[0].text().startswith("This risk assumes that deliveries vary a little each time.")
    qtbot.mouseClick(view.offers[0].accept, Qt.MouseButton.LeftButton)
    scenario, keys = bench.settle().scenario, [figure.key for figure in view.content.figures]
    assert (scenario.risk, scenario.let_down) == (None, 0.02) and "let_down" in keys and "risk" not in keys
