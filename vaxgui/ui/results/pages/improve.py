"""What would make the plan better."""

from vaxgui.report import details, plan_tables, policies
from vaxgui.report.result import Result
from vaxgui.report.tables import those_present
from vaxgui.scenario.paths import with_value
from vaxgui.text.translation import marked, tr
from vaxgui.ui.plots.trade_off_plot import Point, Scatter
from vaxgui.ui.results import studies
from vaxgui.ui.results.content import Content
from vaxgui.ui.results.page import Builder, Page


class BottlenecksPage(Page):
    title = marked("What holds it back")
    automatic = studies.MARGINAL

    def builder(self) -> Builder:
        return lambda result: Content(
            lead=list(details.marginal_sentences(result)),
            charts=those_present(details.marginal_chart(result)),
            tables=[plan_tables.stretches_table(result)],
        )


class InvitationsPage(Page):
    title = marked("Early invitations")
    fields = ("invitation_trade_off",)

    def add_controls(self) -> None:
        self.plot = self.runner(
            tr("Try earlier and later invitations"),
            "",
            lambda: self.controller.study(studies.INVITATION_TRADE_OFF),
        )
        self.add_row(self.plot, None)
        self.view.setting_chosen.connect(self._use)

    def _use(self, weight: float) -> None:
        if self.controller.result:
            document = self.controller.document
            document.apply(
                tr(self.title), with_value(document.data, ("costs", "invitation", "scale"), weight)
            )

    def builder(self) -> Builder:
        return _invitations


def _invitations(result: Result) -> Content:
    lead = [
        tr(
            "Inviting people earlier fills slots sooner, but they wait longer for their dose. The higher the "
            "weight of inviting later, the earlier the plan invites."
        )
    ]
    if not (trade_off := result.invitation_trade_off) or not trade_off.points:
        return Content(lead=lead)
    table = policies.trade_off_table(trade_off)
    weight, day, wait = (
        next(c for c in table.columns if c.key == key) for key in ("weight", "invitation_days", "wait_days")
    )
    points = [
        Point(
            point.invitation_days,
            point.outcomes.totals["wait_days"].mean,
            point.value,
            [f"{column.heading}: {column.text(row)}" for column in (weight, day, wait)],
        )
        for row, point in enumerate(trade_off.points)
    ]
    scatter = Scatter(table.title, day.heading, wait.heading, points, result.scenario.costs.invitation.scale)
    return Content(lead=lead, scatter=scatter, tables=[table])
