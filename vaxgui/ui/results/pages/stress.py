"""What the fixed plan does to real people, as things are and when they go wrong."""

import datetime as dt

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit, QWidget

from vaxgui.report import outcomes
from vaxgui.report.result import Result
from vaxgui.report.series import Chart
from vaxgui.scenario import limits
from vaxgui.scenario.model import Scenario
from vaxgui.simulation import what_if
from vaxgui.simulation.outcomes import Outcomes
from vaxgui.text import formats
from vaxgui.ui.results import studies
from vaxgui.ui.results.content import Content, with_charts
from vaxgui.ui.results.controls import amount, choice, offer
from vaxgui.ui.results.page import Builder, Page
from vaxgui.ui.widgets.labels import label

COMING = Content(lead=["The figures will appear here when they have been worked out."])
FANS = ("waiting", "stock", "overdue", "cancelled", "expired")
SHORT, LOST, LATE, SUSPENDED, RESPONSE = KINDS = (
    "supply is short by",
    "a delivery is lost",
    "a delivery is late",
    "a vaccine is suspended",
    "response changes by",
)


class OutcomesPage(Page):
    title = "Outcomes"
    automatic = studies.SIMULATION

    def builder(self) -> Builder:
        def build(result: Result) -> Content:
            if (found := result.outcomes) is None:
                return COMING
            milestones = [outcomes.milestones_table(result.plan.scenario, found)] if found.milestones else []
            tables = [outcomes.chances_table(found), outcomes.outcomes_table(found), *milestones]
            return Content(warnings=found.notes, tables=tables)

        return build


class FansPage(Page):
    title = "Over time"
    automatic = studies.SIMULATION

    def builder(self) -> Builder:
        def charts(result: Result) -> list[Chart]:
            if (found := result.outcomes) is None:
                return []
            scenario = result.plan.scenario
            fans = [outcomes.fan_chart(scenario, found, key) for key in FANS]
            return [outcomes.coverage_fan_chart(scenario, found), *fans]

        return lambda result: with_charts(Content(), result, charts) if result.outcomes else COMING


class LossesPage(Page):
    title = "Deliveries that matter most"
    automatic = studies.LOSSES

    def builder(self) -> Builder:
        done = self.session.ended_studies.get("losses") == ""

        def build(result: Result) -> Content:
            if not result.losses:
                return Content(lead=["No delivery is still to come."]) if done else COMING
            return Content(tables=[outcomes.losses_table(result.plan.scenario, result.losses, top=15)])

        return build


class WhatIfPage(Page):
    title = "What if"
    automatic = studies.USUAL_WHAT_IFS

    def add_controls(self) -> None:
        self.kind = choice("What goes differently", self.refresh)
        offer(self.kind, KINDS)
        self.vaccine, self.delivery = choice("Vaccine", self.refresh), choice("Delivery")
        self.vaccine.setMaximumWidth(130)
        self.short = amount("Share of supply that does not come", 30, 0, 100, "%")
        self.response = amount("Change in response", -20, -100, 1000, "%")
        self.delay = amount("Delay", 2, 1, limits.FIRST_DOSE_PERIODS, "")
        self.since = QDateEdit()
        self.since.setCalendarPopup(True)
        self.since.setDisplayFormat("'from' d MMM yyyy")
        self.since.setAccessibleName("Suspended from")
        self._needed: dict[str, tuple[QWidget, ...]] = {
            SHORT: (self.short,),
            LOST: (self.vaccine, self.delivery),
            LATE: (self.vaccine, self.delivery, self.delay),
            SUSPENDED: (self.vaccine, self.since),
            RESPONSE: (self.response,),
        }
        self._inputs = (self.vaccine, self.delivery, self.short, self.response, self.delay, self.since)
        self.run = self.runner("Try it", "Keep the plan as it is, and simulate this.", self._try)
        self.add_row(label("What if"), self.kind, *self._inputs, self.run, None)
        self._plotted = ""
        self._listed: tuple[Scenario | None, int] = (None, 0)
        self._rows: list[int] = []
        self.view.row_chosen.connect(self._plot_row)

    def update_controls(self, result: Result | None) -> None:
        needed = self._needed[self.kind.currentText()]
        for control in self._inputs:
            control.setVisible(control in needed)
        if result is None:
            return
        scenario = result.plan.scenario
        offer(self.vaccine, [vaccine.name for vaccine in scenario.vaccines])
        self.delay.setSuffix(f" {scenario.period}s")
        self.since.setDateRange(_qdate(scenario, 0), _qdate(scenario, scenario.periods).addDays(-1))
        if self.delivery in needed:
            self._list_deliveries(scenario, self.vaccine.currentIndex())
            self.run.setEnabled(self.run.isEnabled() and bool(self._rows))

    def _list_deliveries(self, scenario: Scenario, vaccine: int) -> None:
        if self._listed[0] is scenario and self._listed[1] == vaccine:
            return
        self._listed, lots = (scenario, vaccine), scenario.vaccines[vaccine].deliveries
        coming = (row for row, lot in enumerate(lots) if lot.date >= scenario.start)
        self._rows = sorted(coming, key=lambda row: lots[row].date)
        names = [
            f"{formats.short_day(lots[row].date)}: {formats.count(lots[row].doses)}" for row in self._rows
        ]
        offer(self.delivery, names or ["none to come"])

    def _change(self) -> what_if.WhatIf:
        kind, vaccine = self.kind.currentText(), self.vaccine.currentIndex()
        if kind == SHORT:
            return what_if.SupplyShort(self.short.value() / 100)
        if kind == RESPONSE:
            return what_if.ResponseChange(self.response.value() / 100)
        if kind == SUSPENDED:
            return what_if.Suspension(
                vaccine, dt.date.fromisoformat(self.since.date().toString("yyyy-MM-dd"))
            )
        row = self._rows[self.delivery.currentIndex()]
        if kind == LOST:
            return what_if.DeliveryLost(vaccine, row)
        return what_if.DeliveryLate(vaccine, row, int(self.delay.value()))

    def _try(self) -> None:
        if result := self.session.settled:
            change = self._change()
            self._plotted = change.title(result.plan.scenario)
            self.session.study(studies.one_more_what_if(change))

    def _plot_row(self, row: int) -> None:
        if (result := self.session.shown) and 1 <= row <= len(result.what_ifs):
            self._plotted = result.what_ifs[row - 1].title
            self.refresh()

    def builder(self) -> Builder:
        plotted = self._plotted

        def build(result: Result) -> Content:
            if not result.what_ifs:
                return COMING
            shown = max(result.what_ifs, key=lambda one: (one.title == plotted, one.outcomes.risk.value))
            return Content(
                lead=[f"{shown.title}. Choose a row of the table to plot another."],
                charts=_effects(result.plan.scenario, shown.outcomes),
                overlays=_effects(result.plan.scenario, shown.baseline),
                against="As planned",
                tables=[outcomes.what_ifs_table(result.what_ifs)],
            )

        return build


def _effects(scenario: Scenario, found: Outcomes) -> list[Chart]:
    return [outcomes.coverage_fan_chart(scenario, found), outcomes.fan_chart(scenario, found, "cancelled")]


def _qdate(scenario: Scenario, period: int) -> QDate:
    date = scenario.date_of(period)
    return QDate(date.year, date.month, date.day)
