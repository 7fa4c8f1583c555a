"""What the plan does to real people, as things are and when they go wrong."""

import datetime as dt
from dataclasses import replace

from PySide6.QtCore import QDate
from PySide6.QtWidgets import QDateEdit, QWidget

from vaxgui.report import outcomes, series
from vaxgui.report.result import Result
from vaxgui.report.series import Chart
from vaxgui.scenario import limits
from vaxgui.scenario.model import Scenario
from vaxgui.simulation import what_if
from vaxgui.simulation.outcomes import Outcomes
from vaxgui.text import formats
from vaxgui.text.translation import marked, tr
from vaxgui.ui.results import studies
from vaxgui.ui.results.content import Content, with_charts
from vaxgui.ui.results.controls import amount, choice, offer
from vaxgui.ui.results.page import COMING, Builder, Page

FANS = ("waiting", "stock", "overdue", "cancelled", "expired")
KINDS = {
    "supply": marked("Supply changes by"),
    "capacity": marked("Capacity changes by"),
    "lost": marked("A delivery is lost"),
    "late": marked("A delivery is late"),
    "suspended": marked("A vaccine is suspended"),
    "response": marked("Response changes by"),
}


def _harm(outcomes: Outcomes) -> float:
    return outcomes.let_down.further if outcomes.let_down else outcomes.further_risk.value


def _coming() -> Content:
    return Content(lead=[tr(COMING)])


class OutcomesPage(Page):
    title = marked("Outcomes")
    automatic = studies.SIMULATION

    def builder(self) -> Builder:
        def build(result: Result) -> Content:
            if (found := result.outcomes) is None:
                return _coming()
            tables = outcomes.simulated_tables(result.plan.scenario, found)
            return Content(warnings=found.notes, tables=[table.without("error") for table in tables])

        return build


class FansPage(Page):
    title = marked("Over time")
    automatic = studies.SIMULATION

    def builder(self) -> Builder:
        def charts(result: Result) -> list[Chart]:
            if (found := result.outcomes) is None:
                return []
            shown = [key for key in FANS if key == "stock" or found.fans[key].high.any()]
            return [outcomes.fan_chart(result.plan.scenario, found, key) for key in shown]

        return lambda result: with_charts(Content(), result, charts) if result.outcomes else _coming()


class LossesPage(Page):
    title = marked("Deliveries that matter most")
    automatic = studies.LOSSES

    def builder(self) -> Builder:
        done = self.controller.analyses.ended.get("losses") == ""

        def build(result: Result) -> Content:
            if not result.losses:
                return Content(lead=[tr("No delivery is still to come.")]) if done else _coming()
            return Content(tables=[outcomes.losses_table(result.plan.scenario, result.losses)])

        return build


class WhatIfPage(Page):
    title = marked("What if")
    automatic = studies.USUAL_WHAT_IFS

    def add_controls(self) -> None:
        self.kind = choice(tr("What if"), self.refresh)
        offer(self.kind, {key: tr(text) for key, text in KINDS.items()})
        self.vaccine, self.delivery = choice(tr("Vaccine"), self.refresh), choice(tr("Delivery"))
        self.vaccine.setMaximumWidth(130)
        self.supply = amount(tr("Change in supply"), -30, -100, 900, "%")
        self.capacity = amount(tr("Change in capacity"), 20, -90, 900, "%")
        self.response = amount(tr("Change in response"), -20, -100, 1000, "%")
        self.delay = amount(tr("Delay"), 2, 1, limits.FIRST_DOSE_PERIODS, "")
        self.since = QDateEdit()
        self.since.setCalendarPopup(True)
        self.since.setDisplayFormat("d MMM yyyy")
        self.since.setAccessibleName(tr("Suspended from"))
        self._needed: dict[str, tuple[QWidget, ...]] = {
            "supply": (self.supply,),
            "capacity": (self.capacity,),
            "lost": (self.vaccine, self.delivery),
            "late": (self.vaccine, self.delivery, self.delay),
            "suspended": (self.vaccine, self.since),
            "response": (self.response,),
        }
        self._inputs = (
            self.vaccine,
            self.delivery,
            self.supply,
            self.capacity,
            self.response,
            self.delay,
            self.since,
        )
        self.run = self.runner(tr("Try it"), tr("Simulate the plan with this change."), self._try)
        self.add_row(self.kind, *self._inputs, self.run, None)
        self._plotted = ""
        self._listed: tuple[Scenario | None, int] = (None, 0)
        self._rows: list[int] = []
        self.view.row_chosen.connect(self._plot_row)

    def update_controls(self, result: Result | None) -> None:
        needed = self._needed[self.kind.currentData()]
        for control in self._inputs:
            control.setVisible(control in needed)
        if result is None:
            return
        scenario = result.plan.scenario
        offer(self.vaccine, {vaccine.name: vaccine.name for vaccine in scenario.vaccines})
        self.delay.setSuffix(" " + (tr("days") if scenario.period == "day" else tr("weeks")))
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
        names = {
            str(row): formats.labelled(formats.short_day(lots[row].date), formats.count(lots[row].doses))
            for row in self._rows
        }
        offer(self.delivery, names or {"": tr("none")})

    def _change(self) -> what_if.WhatIf:
        kind, vaccine = self.kind.currentData(), self.vaccine.currentIndex()
        if kind == "supply":
            return what_if.supply_change(self.supply.value() / 100)
        if kind == "capacity":
            return what_if.PlannedFor("capacity", self.capacity.value() / 100)
        if kind == "response":
            return what_if.ResponseChange(self.response.value() / 100)
        if kind == "suspended":
            return what_if.Suspension(
                vaccine, dt.date.fromisoformat(self.since.date().toString("yyyy-MM-dd"))
            )
        row = self._rows[self.delivery.currentIndex()]
        if kind == "lost":
            return what_if.DeliveryLost(vaccine, row)
        return what_if.DeliveryLate(vaccine, row, int(self.delay.value()))

    def _try(self) -> None:
        if result := self.controller.settled:
            change = self._change()
            self._plotted = change.title(result.plan.scenario)
            self.controller.study(studies.one_more_what_if(change))

    def _plot_row(self, row: int) -> None:
        if (result := self.controller.shown) and 0 <= row < len(result.what_ifs):
            self._plotted = result.what_ifs[row].title
            self.refresh()

    def builder(self) -> Builder:
        plotted = self._plotted

        def build(result: Result) -> Content:
            if not result.what_ifs:
                return _coming()
            shown = max(result.what_ifs, key=lambda one: (one.title == plotted, _harm(one.outcomes)))
            return Content(
                lead=[tr("{what_if}. Choose a row of the table to plot another.", what_if=shown.title)],
                charts=_effects(result, shown.outcomes),
                overlays=_effects(result, shown.baseline),
                against=tr("As planned"),
                tables=[outcomes.what_ifs_table(result.what_ifs)],
            )

        return build


def _effects(result: Result, found: Outcomes) -> list[Chart]:
    coverage = series.coverage_chart(replace(result, outcomes=found))
    return [coverage, outcomes.fan_chart(result.plan.scenario, found, "cancelled")]


def _qdate(scenario: Scenario, period: int) -> QDate:
    date = scenario.date_of(period)
    return QDate(date.year, date.month, date.day)
