"""Everything that is known about one scenario."""

from __future__ import annotations

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.schedule import Schedule
from vaxgui.languages import with_english
from vaxgui.planning.placing.workload import too_abrupt
from vaxgui.planning.plan import Plan
from vaxgui.report.expected_course import ExpectedCourse, expected_course_of
from vaxgui.report.lag import Lag, lags
from vaxgui.scenario.live.standing import Standing, standing
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.outcomes import Limits
from vaxgui.simulation.questions.prospect import Prospect, target_of
from vaxgui.text.formats import day
from vaxgui.text.translation import marked, tr, trn

if TYPE_CHECKING:
    from vaxgui.planning.solving.marginal import MarginalValues
    from vaxgui.planning.solving.tightness import Tightness
    from vaxgui.simulation.outcomes import (
        Comparison,
        DeliveryLoss,
        Outcomes,
        Replay,
        RiskChoice,
        WhatIfResult,
    )
    from vaxgui.simulation.questions.intervals import IntervalChoice
    from vaxgui.simulation.questions.seeking import Answers

NO_NEWS = 2  # doses or slots: so small a change comes of rounding
SIMULATED = marked("Likely is the middle simulation. Nine in ten fall between Low and High.")
BANDS = marked("Each range holds nine simulations in ten.")


def to_publish(scenario: Scenario) -> int:
    """The periods whose slots must be public before next week's plan: this week, and the notice after it."""
    return min(scenario.notice + 7 // scenario.period_days, scenario.periods)


@dataclass(frozen=True, eq=False)
class Likely:
    """A figure for each period, and the range of nine simulations in ten."""

    values: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class LikelySlots:
    """For each of the T′ periods. `both` is all of them together."""

    first: Floats
    second: Floats
    booster: Floats
    both: Likely


class Order(NamedTuple):
    """A region's first-dose slots and doses arriving in one period: as it was told, and as they are now."""

    region: str
    period: int
    vaccine: str
    slots_told: int
    slots: int
    arriving_told: int
    arriving: int

    @property
    def to_cancel(self) -> int:
        return max(0, self.slots_told - self.slots)

    @property
    def changed(self) -> bool:
        return max(abs(self.slots - self.slots_told), abs(self.arriving - self.arriving_told)) > NO_NEWS


@dataclass(frozen=True, eq=False)
class Share:
    """What one region's result takes from the whole's: its row of the schedule shown, how far that is firm
    and as planned, and the sentences on its being `behind`."""

    shown: Schedule
    firm: int
    as_planned: int
    behind: Sequence[str]
    orders: Sequence[Order] = ()
    region: str = ""


@dataclass(frozen=True, eq=False)
class Result:
    """`scenario` is as the planner holds it, with any `progress` and `adopted`; `plan.scenario` is what was
    left to plan. Analyses are added with `dataclasses.replace` as they finish. `pinned` is an earlier result
    to set this one against."""

    scenario: Scenario
    plan: Plan
    outcomes: Outcomes | None = None
    comparison: Comparison | None = None
    what_ifs: tuple[WhatIfResult, ...] = ()
    losses: tuple[DeliveryLoss, ...] = ()
    marginal: MarginalValues | None = None
    tightness: Tightness | None = None
    risk_choice: RiskChoice | None = None
    replay: Replay | None = None
    answers: Answers | None = None
    intervals: tuple[IntervalChoice, ...] = ()
    pinned: Result | None = None
    share: Share | None = None  # one region's part of a plan, which has no proven cost of its own

    @property
    def shown(self) -> Schedule:
        """The one schedule behind every table, plot and export. After an adaptive plan's firm periods, it is
        the average over the simulations, since middle figures would not add up."""
        if self.share:
            return self.share.shown
        return (self.outcomes and self.outcomes.likely) or self.plan.schedule

    @property
    def prospect(self) -> Prospect | None:
        return Prospect(self.plan, self.outcomes) if self.outcomes else None

    @property
    def with_a_target(self) -> Result:
        """Its own, or else the usual one."""
        share = target_of(self.scenario).share
        return replace(self, scenario=self.scenario.model_copy(update={"coverage_target": share}))

    @cached_property
    def expected(self) -> ExpectedCourse:
        return expected_course_of(self.shown)

    @cached_property
    def lags(self) -> list[Lag]:
        return lags(self.shown) if len(self.plan.campaign.places) > 1 else []

    def likely(self, curve: Literal["with_first_dose", "fully_vaccinated", "waiting", "expired"]) -> Likely:
        """The one answer that every tile, plot and table gives: the middle simulation, or until there are
        simulations, the course on average deliveries and bookings. Only that course has expiry by place."""
        if self.outcomes and not (curve == "expired" and self.plan.campaign.regions):
            fan = self.outcomes.fans[curve]
            return Likely(fan.median, fan.low, fan.high)
        values = getattr(self.expected, curve)
        return Likely(values, values, values)

    @property
    def firm(self) -> int:
        return min((self.share or self.plan).firm, len(self.dates))

    @property
    def as_planned(self) -> int:
        return (self.share or self.plan).as_planned

    def slots(self, vaccine: int | None = None) -> LikelySlots:
        """Of one vaccine or of all, as they will be published."""
        chosen = slice(None) if vaccine is None else slice(vaccine, vaccine + 1)
        first, second, booster = (doses[:, chosen].sum(axis=(0, 1)) for doses in self.shown.slots)
        both = first + second + booster
        low, high = both.copy(), both.copy()
        if self.outcomes and self.outcomes.all_slots:
            fan = self.outcomes.all_slots if vaccine is None else self.outcomes.slots[vaccine]
            low[self.firm :] = np.minimum(fan.low, both)[self.firm :]
            high[self.firm :] = np.maximum(fan.high, both)[self.firm :]
        return LikelySlots(first, second, booster, Likely(both, low, high))

    @property
    def firm_note(self) -> str:
        if self.firm == len(self.dates):
            return ""
        if not self.scenario.appointments:
            return tr("After {date} these are likely figures.", date=day(self.last_day(self.firm - 1)))
        return tr(
            "Slots are firm until {date}. Later ones are likely figures, corrected as deliveries come.",
            date=day(self.last_day(self.firm - 1)),
        )

    @property
    def basis(self) -> str:
        """What `likely` rests on."""
        return tr(SIMULATED) if self.outcomes else tr("If deliveries and bookings are as expected.")

    @property
    def chart_basis(self) -> str:
        return tr(BANDS) if self.outcomes else self.basis

    def last_day(self, period: int) -> dt.date:
        return self.plan.scenario.last_day(period)

    @cached_property
    def dates(self) -> tuple[dt.date, ...]:
        """The first day of each of the plan's T′ periods."""
        planned = self.plan.scenario
        return tuple(planned.date_of(period) for period in range(planned.periods))

    @cached_property
    def standing(self) -> Standing | None:
        return standing(self.scenario) if self.scenario.progress else None

    @cached_property
    def notes(self) -> tuple[str, ...]:
        """What the planner should know of how the plan and its outcomes came about."""
        assumed = with_english(lambda: standing(self.scenario).notes) if self.scenario.progress else ()
        assumed += with_english(lambda: tuple(self._closed_days()))
        simulated = self.outcomes.notes if self.outcomes else ()
        planned = () if self.share else self.plan.notes
        return tuple(dict.fromkeys([*planned, *with_english(self._limits_passed), *assumed, *simulated]))

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """Those of the `notes` that the planner can act on, the gravest first."""
        record = self.standing.supply_notes if self.standing else ()
        planned = () if self.share else self.plan.warnings
        return (*self._closed_days(), *record, *self._risk_passed(), *planned)

    def _closed_days(self) -> Iterator[str]:
        scenario, due = self.plan.scenario, Counter[tuple[dt.date, str]]()
        for row in scenario.opening.owed if scenario.period == "day" else ():
            if row.due >= scenario.start and scenario.is_closed(scenario.period_of(row.due)):
                due[row.due, row.vaccine] += row.people
        for (date, vaccine), people in sorted((+due).items()):
            yield trn(
                "{n} second dose of {vaccine} is due on {date}, which is closed. Move it to a later slot.",
                "{n} second doses of {vaccine} are due on {date}, which is closed. Move them to later slots.",
                people,
                vaccine=vaccine,
                date=day(date),
            )

    def _risk_passed(self) -> Iterator[str]:
        opening, limits = self.plan.scenario.opening, Limits(self.scenario.risk, self.scenario.let_down)
        if self.outcomes and not self.outcomes.is_within(limits):
            yield (
                tr(
                    "Appointments already made put the risk above what you accept. Surer deliveries would "
                    "lower it."
                )
                if opening.owed or opening.published
                else tr(
                    "The risk stays above what you accept, since some slots would lack a dose where they are "
                    "booked. Surer deliveries, or smaller packs, would lower it."
                )
            )

    def _limits_passed(self) -> Iterator[str]:
        yield from self._risk_passed()
        for period in too_abrupt(self.plan.campaign, self.shown.workload.sum(axis=0))[:1]:
            yield tr(
                "Doses already owed or published force the workload to change faster than its limit, "
                "first on "
                "{date}.",
                date=day(self.dates[period]),
            )

    @property
    def name(self) -> str:
        return self.scenario.name.strip() or tr("Vaccination plan")

    @property
    def date_title(self) -> str:
        return tr("Date") if self.scenario.period == "day" else tr("Week of")
