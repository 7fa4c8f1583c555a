from PySide6.QtCore import Qt

from tests.planning.placing.cases import country, first_by_place, region
from tests.simulation.worlds import vaccine
from vaxgui.scenario.file import to_data
from vaxgui.ui.results.pages.plan import PlanPlotsPage, SchedulePage, ThisWeekPage
from vaxgui.ui.results.pages.regions import ByRegionPage


def opened(bench):
    regions = [region("Coast", 2000, 800), region("<b>Hills", 1000, 100)]
    bench.document.load(to_data(country(regions, vaccine([900] * 10, pack_doses=50), weeks=8)))
    return bench.settle()


def test_the_first_page_lists_this_week_s_shipments_and_names_the_region_that_lags(bench):
    shipped = opened(bench).plan.schedule.shipments[:, 0, 0]
    view = bench.show(ThisWeekPage).view
    assert view.content.tables[-1]["shipped"] == shipped[::-1].tolist()
    assert "<b>Hills is" in view.content.tables[-1].note


def test_the_heat_map_is_read_with_the_arrow_keys(bench):
    first = first_by_place(opened(bench).plan)[0, 0]
    page = bench.show(ByRegionPage)
    bench.qtbot.keyClick(page.measure, Qt.Key.Key_Down)
    bench.settle()
    bench.qtbot.keyClick(page.view.drawing, Qt.Key.Key_Down)
    assert page.view.drawing.reading.text().split("\n")[::2] == ["Coast", f"{round(first / 20, 1):g}%"]


def test_one_region_can_be_chosen_in_the_plots_and_the_schedule(bench):
    first = first_by_place(opened(bench).plan)[1].tolist()
    for kind in (PlanPlotsPage, SchedulePage):
        page = bench.show(kind)
        bench.qtbot.keyClick(page.region.box, Qt.Key.Key_End)
        bench.settle()
        content = page.view.content
        shown = content.charts[0].curves[0].values if content.charts else content.tables[0]["first_doses"]
        assert list(shown[:8]) == first
    bench.open("weekly-6")
    assert not page.region.box.isVisible()
    assert page.region.name == ""
