"""The plan itself: its overview, plots, tables and details."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from vaxgui.report import details, live, outcomes, plan_tables, series
from vaxgui.report.overview import Figure, overview
from vaxgui.report.result import Result
from vaxgui.report.series import Chart
from vaxgui.report.tables import Table
from vaxgui.ui.results import studies
from vaxgui.ui.results.content import Content, those_present, with_charts
from vaxgui.ui.results.controls import choice, labelled, offer
from vaxgui.ui.results.page import Builder, Page

ALL_VACCINES = "All vaccines"


def is_live(result: Result | None) -> bool:
    if result is None or (progress := result.scenario.progress) is None:
        return False
    return bool(progress.given) or result.plan.scenario.start > result.scenario.start


def has_groups(result: Result | None) -> bool:
    return bool(result and result.scenario.groups)


def coverage_chart(result: Result) -> Chart:
    """Simulated as soon as it can be."""
    if result.outcomes:
        return outcomes.coverage_fan_chart(result.plan.scenario, result.outcomes)
    return series.coverage_chart(result)


def headline_charts(result: Result) -> list[Chart]:
    return [live.past_chart(result) or series.limits_chart(result), coverage_chart(result)]


class OverviewPage(Page):
    title = "Overview"
    automatic = studies.SIMULATION

    def builder(self) -> Builder:
        before = self.view.content if self.session.activities.has(studies.SIMULATION.field) else Content()

        def build(result: Result) -> Content:
            found = overview(result)
            content = Content(figures=found.figures, warnings=found.warnings, sections=found.sections)
            if before.figures and not result.outcomes:
                content = _holding_still(content, before)
            return with_charts(content, result, headline_charts)

        return build


def _holding_still(content: Content, before: Content) -> Content:
    """Keep the page's layout for the moment that simulation takes, so that it does not jump twice."""
    order = [section.key for section in (*before.sections, *content.sections)]
    return replace(
        content,
        figures=[Figure(figure.label, "…", "simulating") for figure in before.figures],
        sections=sorted(content.sections, key=lambda section: order.index(section.key)),
    )


class PlanPlotsPage(Page):
    title = "Plan"

    def add_controls(self) -> None:
        self.vaccine = choice("Vaccine to plot", self.refresh)
        self.corner = self.vaccine

    def update_controls(self, result: Result | None) -> None:
        names = [doses.name for doses in result.plan.vaccines] if result else []
        offer(self.vaccine, [ALL_VACCINES, *names] if len(names) > 1 else names or [ALL_VACCINES])
        self.vaccine.setEnabled(len(names) > 1)

    def builder(self) -> Builder:
        name = self.vaccine.currentText() if self.vaccine.currentIndex() > 0 else None

        def charts(result: Result) -> Sequence[Chart]:
            names = [doses.name for doses in result.plan.vaccines]
            if name in names:
                index = names.index(name)
                own = [series.vaccine_limits_chart(result, index), series.supply_charts(result)[index]]
            else:
                own = [series.limits_chart(result), series.total_supply_chart(result)]
            return [*own, series.invitations_chart(result), coverage_chart(result)]

        return lambda result: with_charts(Content(), result, charts)


class QueuePage(Page):
    title = "Queue"

    def builder(self) -> Builder:
        return lambda result: with_charts(Content(), result, lambda shown: [series.queue_chart(shown)])


class GroupsPage(Page):
    title = "Groups"
    applies_to = staticmethod(has_groups)

    def builder(self) -> Builder:
        def charts(result: Result) -> Sequence[Chart]:
            simulated = result.outcomes and outcomes.groups_fan_chart(result.plan.scenario, result.outcomes)
            return those_present(simulated or series.groups_chart(result))

        def build(result: Result) -> Content:
            simulated = result.outcomes and outcomes.group_outcomes_table(result.outcomes)
            tables = those_present(simulated or plan_tables.groups_table(result))
            return with_charts(Content(tables=tables), result, charts)

        return build


class PastPage(Page):
    title = "Past against plan"
    applies_to = staticmethod(is_live)

    def builder(self) -> Builder:
        return lambda result: Content(
            lead=list(live.live_sentences(result)),
            charts=those_present(live.past_chart(result), live.past_coverage_chart(result)),
            tables=those_present(live.past_table(result)),
        )


# Each table's name, how it is made, and when there is one.
TABLES: dict[str, tuple[Callable[[Result], Table | None], Callable[[Result], object] | None]] = {
    "Slots to open": (plan_tables.schedule_table, None),
    "Invitations": (plan_tables.invitations_table, None),
    "First and second dose dates": (plan_tables.pairs_table, None),
    "Stock": (plan_tables.stock_table, None),
    "Coverage": (plan_tables.coverage_table, None),
    "Priority groups": (plan_tables.groups_table, has_groups),
    "Commitments that cannot be met": (plan_tables.shortfalls_table, lambda result: result.plan.shortfalls),
    "Changes since the published plan": (live.changes_table, lambda result: result.scenario.adopted),
}


class SchedulePage(Page):
    title = "Schedule"

    def add_controls(self) -> None:
        self.table = choice("Table to show", self.refresh)
        self.add_row(*labelled("Show", self.table), None)

    def update_controls(self, result: Result | None) -> None:
        offer(self.table, [name for name, (_, has) in TABLES.items() if not has or (result and has(result))])

    def builder(self) -> Builder:
        make, _ = TABLES[self.table.currentText()]
        return lambda result: Content(tables=those_present(make(result)))


class DetailsPage(Page):
    title = "Details"
    automatic = studies.TIGHTNESS

    def builder(self) -> Builder:
        return lambda result: Content(tables=[details.cost_table(result), details.method_table(result)])
