"""All regions side by side, and the choice of one region on the other pages."""

from PySide6.QtWidgets import QWidget

from vaxgui.report import region_advice, regions
from vaxgui.report.region_map import MEASURES, region_map
from vaxgui.report.result import Result
from vaxgui.report.share import narrowed
from vaxgui.report.tables import those_present
from vaxgui.text.translation import marked, tr
from vaxgui.ui.plots.heat_map import HeatDrawing
from vaxgui.ui.results.content import Content
from vaxgui.ui.results.controls import choice, offer
from vaxgui.ui.results.page import Builder, Page


def has_regions(result: Result | None) -> bool:
    return bool(result and result.plan.scenario.regions)


class ByRegionPage(Page):
    title = marked("Regions")
    applies_to = staticmethod(has_regions)

    def add_controls(self) -> None:
        self.corner = self.measure = choice(tr("What to colour by"), self.refresh)
        offer(self.measure, {key: tr(title) for key, title in MEASURES.items()})

    def builder(self) -> Builder:
        measure = self.measure.currentData()
        return lambda result: Content(
            lead=region_advice.sentences(result),
            drawing=HeatDrawing(region_map(result, measure)) if has_regions(result) else None,
            tables=those_present(regions.regions_table(result)),
        )


class RegionChoice:
    """A row of controls for a page, whose last shows only where there are regions."""

    def __init__(self, page: Page, *before: QWidget) -> None:
        self.box = choice(tr("Region to show"), page.refresh)
        page.add_row(*before, self.box, None)
        self.box.hide()

    @property
    def name(self) -> str:
        return str(self.box.currentData() or "")

    def follow(self, result: Result | None) -> None:
        if result is not None:
            names = {region.name: region.name for region in result.plan.scenario.regions}
            offer(self.box, {"": tr("All regions")} | names)
            self.box.setVisible(has_regions(result))

    def narrowing(self, build: Builder) -> Builder:
        name = self.name
        return lambda result: build(narrowed(result, name))
