"""What would make the plan better, and choosing its weights by their effects."""

from collections.abc import Sequence

from vaxgui.report import details, outcomes, plan_tables, policies
from vaxgui.report.result import Result
from vaxgui.scenario.paths import with_value
from vaxgui.simulation.outcomes import TradeOffPoint
from vaxgui.text.formats import about
from vaxgui.ui.plots.trade_off_plot import Point, Scatter
from vaxgui.ui.results import studies
from vaxgui.ui.results.content import Content, those_present
from vaxgui.ui.results.controls import labelled, risk_limit
from vaxgui.ui.results.page import Builder, Page
from vaxgui.ui.widgets.labels import label


class BottlenecksPage(Page):
    title = "What holds it back"
    automatic = studies.MARGINAL

    def builder(self) -> Builder:
        return lambda result: Content(
            lead=list(details.marginal_sentences(result)),
            charts=those_present(details.marginal_chart(result)),
            tables=[plan_tables.stretches_table(result)],
        )


class _WeightPage(Page):
    """Its plot sets one of the scenario's costs."""

    place: tuple[str, ...]
    undo_label: str

    def use(self, weight: float) -> None:
        if self.session.result:
            document = self.session.document
            document.apply(self.undo_label, with_value(document.data, self.place, weight))


class RiskPage(_WeightPage):
    title = "Choose by risk"
    fields = ("risk_choice", "risk_trade_off")
    place, undo_label = ("costs", "shortage"), "Choose the weight of a dose short"

    def add_controls(self) -> None:
        self.limit = risk_limit()
        self.limit.valueChanged.connect(self.refresh)
        self.add_row(
            *labelled("Accept at most a", self.limit),
            label("chance of a cancelled appointment or a late second dose", wrap=True),
        ).setStretch(2, 1)
        self.find_plan = self.runner(
            "Find the quickest such plan",
            "Search for the weight of a dose short, and confirm it on fresh futures.",
            lambda: self.session.study(studies.risk_choice(self.limit.value() / 100)),
        )
        self.use_found = self.runner(
            "Use it", "Put the weight that was found into the scenario.", self._use_found
        )
        self.plot = self.runner(
            "Plot speed against risk",
            "Draft and simulate a plan for each of several weights.",
            lambda: self.session.study(studies.RISK_TRADE_OFF),
        )
        self.add_row(self.find_plan, self.use_found, None, self.plot)
        self.view.setting_chosen.connect(self.use)

    def _found(self) -> TradeOffPoint | None:
        result = self.session.settled
        return result.risk_choice.chosen if result and result.risk_choice else None

    def _use_found(self) -> None:
        if found := self._found():
            self.use(found.value)

    def update_controls(self, result: Result | None) -> None:
        found = self._found()
        self.use_found.setEnabled(bool(result and found and found.value != result.scenario.costs.shortage))

    def builder(self) -> Builder:
        limit = self.limit.value() / 100
        return lambda result: _risk_content(result, limit)


def _risk_content(result: Result, limit: float) -> Content:
    choice = result.risk_choice
    lead = [policies.risk_choice_sentence(choice)] if choice else []
    if result.outcomes:
        lead.append(f"For the present plan the chance is {outcomes.chance_text(result.outcomes.risk)}.")
    trade_off = result.risk_trade_off or (choice.tried if choice else None)
    if not trade_off or not trade_off.points:
        return Content(
            lead=[*lead, "A plan that counts on more of the promised doses is quicker, but riskier."]
        )
    plans = {
        point.value: point for point in (*trade_off.points, *those_present(choice.chosen if choice else None))
    }
    points = [_risk_point(plans[value]) for value in sorted(plans)]
    scatter = Scatter(
        "Speed against risk",
        "Chance of a cancelled appointment or a late second dose",
        "Person-weeks of protection",
        points,
        result.scenario.costs.shortage,
        percent=True,
        limit=limit,
    )
    return Content(lead=lead, scatter=scatter, tables=[policies.trade_off_table(trade_off)])


def _risk_point(point: TradeOffPoint) -> Point:
    risk, protection = point.outcomes.risk, point.outcomes.totals["protected_weeks"].mean
    reading = [
        f"Weight of a dose short: {point.value:g}",
        f"Risk: {outcomes.chance_text(risk)}",
        f"Protection: {about(protection)} person-weeks",
    ]
    return Point(risk.value, protection, point.value, reading)


class InvitationsPage(_WeightPage):
    title = "Early invitations"
    fields = ("invitation_trade_off",)
    place, undo_label = ("costs", "invitation", "scale"), "Choose the weight of inviting later"

    def add_controls(self) -> None:
        self.plot = self.runner(
            "Plot waiting against invitations",
            "Draft and simulate a plan for each of several weights.",
            lambda: self.session.study(studies.INVITATION_TRADE_OFF),
        )
        self.add_row(self.plot, None)
        self.view.setting_chosen.connect(self.use)

    def builder(self) -> Builder:
        def build(result: Result) -> Content:
            lead = ["Inviting people earlier fills slots sooner, but they wait longer for their dose."]
            if not (trade_off := result.invitation_trade_off) or not trade_off.points:
                return Content(lead=lead)
            scatter = Scatter(
                "Waiting against invitations",
                "Average invitation, in days after the start",
                "Average wait in days",
                _invitation_points(trade_off.points),
                result.scenario.costs.invitation.scale,
            )
            return Content(lead=lead, scatter=scatter, tables=[policies.trade_off_table(trade_off)])

        return build


def _invitation_points(points: Sequence[TradeOffPoint]) -> list[Point]:
    def made(point: TradeOffPoint) -> Point:
        wait = point.outcomes.totals["wait_days"].mean
        reading = [
            f"Weight of inviting later: {point.value:g}",
            f"Average invitation: day {point.invitation_days:.0f}",
            f"Average wait: {wait:.1f} days",
        ]
        return Point(point.invitation_days, wait, point.value, reading)

    return list(map(made, points))
