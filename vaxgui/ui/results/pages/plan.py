"""The plan itself: what to do this week, its plots, tables and details."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

from vaxgui.report import contents, details, groups, live, plan_tables, series, so_far
from vaxgui.report.headline import Figure
from vaxgui.report.result import Result
from vaxgui.report.series import Chart
from vaxgui.report.tables import those_present
from vaxgui.report.this_week import this_week
from vaxgui.text.translation import marked, tr
from vaxgui.ui.results import studies
from vaxgui.ui.results.content import Content, with_charts
from vaxgui.ui.results.controls import choice, offer
from vaxgui.ui.results.offers import offers
from vaxgui.ui.results.page import Builder, Page
from vaxgui.ui.results.pages.regions import RegionChoice
from vaxgui.ui.results.pages.why import Why

_MOST_TILES = 5
_UNDER_SCHEDULE = ("shipping_list", "changes_by_region")  # the table of regions sums these up


def is_live(result: Result | None) -> bool:
    if result is None or (progress := result.scenario.progress) is None:
        return False
    return bool(progress.given) or result.plan.scenario.start > result.scenario.start


def has_groups(result: Result | None) -> bool:
    return bool(result and result.scenario.groups)


def headline_charts(result: Result) -> list[Chart]:
    return [live.past_chart(result) or series.limits_chart(result), series.coverage_chart(result)]


class ThisWeekPage(Page):
    title = marked("This week")
    automatic = studies.SIMULATION
    charts_last = offers_last = True

    def add_controls(self) -> None:
        self.why = Why(self, hinted=False)

    def builder(self) -> Builder:
        before = self.view.content.figures if self.controller.activities.has(studies.SIMULATION.field) else ()

        def build(result: Result) -> Content:
            found = this_week(result)
            figures = found.figures if result.outcomes else _holding_still(found.figures, before)
            content = Content(
                _one_row(figures),
                found.alarms,
                found.warnings,
                found.sections,
                list(itertools.islice(offers(result), 1)),
                tables=[table for table in found.tables if table.key not in _UNDER_SCHEDULE],
                more=found.more,
            )
            return with_charts(content, result, headline_charts)

        return build


def _one_row(figures: Sequence[Figure]) -> Sequence[Figure]:
    for key in ("wait", "with_first_dose"):
        figures = [own for own in figures if own.key != key or len(figures) <= _MOST_TILES]
    return figures


def _holding_still(figures: Sequence[Figure], before: Sequence[Figure]) -> list[Figure]:
    """Keep the simulated tiles' places while simulation runs, so that the page does not jump."""
    return [
        *figures,
        *(Figure(old.key, old.label, "…") for old in before if old.key in ("let_down", "risk", "wait")),
    ]


class PlanPlotsPage(Page):
    title = marked("Plan")

    def add_controls(self) -> None:
        self.corner = self.vaccine = choice(tr("Vaccine"), self.refresh)
        self.region = RegionChoice(self)
        self.why = Why(self, self.region)

    def update_controls(self, result: Result | None) -> None:
        names = {doses.name: doses.name for doses in result.plan.vaccines} if result else {}
        offer(self.vaccine, {"": tr("All vaccines")} | (names if len(names) > 1 else {}))
        self.vaccine.setEnabled(len(names) > 1)
        self.region.follow(result)

    def builder(self) -> Builder:
        name = self.vaccine.currentData()

        def charts(result: Result) -> Sequence[Chart]:
            index = next(
                (index for index, doses in enumerate(result.plan.vaccines) if doses.name == name), None
            )
            own = [series.limits_chart(result, index), series.supply_chart(result, index)]
            return those_present(*own, series.invitations_chart(result), series.coverage_chart(result))

        return self.region.narrowing(lambda result: with_charts(Content(), result, charts))


class GroupsPage(Page):
    title = marked("Groups")
    applies_to = staticmethod(has_groups)

    def builder(self) -> Builder:
        def build(result: Result) -> Content:
            tables = [replace(table, note="") for table in those_present(plan_tables.groups_table(result))]
            content = Content(lead=list(groups.left_behind(result)), tables=tables)
            return with_charts(content, result, lambda shown: those_present(series.groups_chart(shown)))

        return build


class PastPage(Page):
    title = marked("Past against plan")
    applies_to = staticmethod(is_live)

    def builder(self) -> Builder:
        return lambda result: Content(
            lead=[live.standing_sentence(result), *so_far.unreported(result)],
            charts=those_present(live.past_chart(result), live.past_coverage_chart(result)),
            tables=those_present(live.past_table(result), so_far.ledger_table(result)),
        )


class SchedulePage(Page):
    title = marked("Schedule")

    def add_controls(self) -> None:
        self.table = choice(tr("Table to show"), self.refresh)
        self.region = RegionChoice(self, self.table)
        self.why = Why(self, self.region)

    def update_controls(self, result: Result | None) -> None:
        self.region.follow(result)
        offer(self.table, contents.offered(result, whole=not self.region.name))

    def builder(self) -> Builder:
        listed = contents.TABLES[self.table.currentData()]

        def build(result: Result) -> Content:
            table = listed.on_screen(result)
            return Content(tables=[table]) if table else Content(lead=[tr("There is nothing to list.")])

        return self.region.narrowing(build)


class DetailsPage(Page):
    title = marked("Details")
    automatic = studies.TIGHTNESS
    for_specialists = True

    def builder(self) -> Builder:
        return lambda result: Content(tables=[details.cost_table(result), details.method_table(result)])
