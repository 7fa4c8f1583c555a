"""Everything that is known about one scenario."""

from __future__ import annotations

import datetime as dt
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Literal

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.languages import with_english
from vaxgui.planning.plan import Plan
from vaxgui.regions.sites import Sites
from vaxgui.report.expected_course import ExpectedCourse, expected_course_of, padded
from vaxgui.scenario.live.standing import standing
from vaxgui.scenario.model import Scenario
from vaxgui.text.formats import day
from vaxgui.text.translation import marked, tr

if TYPE_CHECKING:
    from vaxgui.planning.marginal import MarginalValues
    from vaxgui.planning.tightness import Tightness
    from vaxgui.simulation.outcomes import (
        Comparison,
        DeliveryLoss,
        Outcomes,
        Replay,
        RiskChoice,
        WhatIfResult,
    )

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
    """For each of the T′ periods. `both` is first and second doses together."""

    first: Floats
    second: Floats
    both: Likely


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
    pinned: Result | None = None
    is_share: bool = False  # one region's part of a plan, which has no proven cost of its own

    @cached_property
    def sites(self) -> Sites:
        return Sites(self.plan.scenario)

    @cached_property
    def expected(self) -> ExpectedCourse:
        return expected_course_of(self.plan)

    def likely(self, curve: Literal["with_first_dose", "fully_vaccinated", "waiting", "expired"]) -> Likely:
        """The one answer that every tile, plot and table gives: the middle simulation, or until there are
        simulations, the course on average deliveries and bookings."""
        if self.outcomes:
            fan = self.outcomes.fans[curve]
            return Likely(fan.median, fan.low, fan.high)
        values = getattr(self.expected, curve)
        return Likely(values, values, values)

    @property
    def firm(self) -> int:
        """How many periods have slots that no correction will change."""
        planned = self.plan.scenario
        firm = 1 + planned.commitment
        return planned.periods if self.plan.correction is None or firm >= planned.first_dose_periods else firm

    @property
    def as_planned(self) -> int:
        """The firm periods, and the days to confirm this week: next week's update proposes their figures."""
        return max(self.firm, to_publish(self.plan.scenario))

    def slots(self, vaccine: int | None = None) -> LikelySlots:
        """Of one vaccine or of all, as they will be published. After the firm ones they are averages over the
        simulations, since middle figures would not add up."""
        chosen = range(len(self.plan.vaccines)) if vaccine is None else [vaccine]
        first, second = np.sum([self._slots[index] for index in chosen], axis=0)
        both = first + second
        low, high = both.copy(), both.copy()
        if self.outcomes and self.outcomes.all_slots:
            fan = (self.outcomes.all_slots if vaccine is None else self.outcomes.slots[vaccine]).both
            low[self.firm :] = np.minimum(fan.low, both)[self.firm :]
            high[self.firm :] = np.maximum(fan.high, both)[self.firm :]
        return LikelySlots(first, second, Likely(both, low, high))

    @cached_property
    def _slots(self) -> Floats:
        """Vaccine × (first, second) × period."""
        slots = np.array(
            [(padded(row.first.astype(float), len(row.second)), row.second) for row in self.plan.vaccines]
        )
        if self.outcomes and self.outcomes.slots:
            means = np.array([(fans.first.mean, fans.second.mean) for fans in self.outcomes.slots])
            slots[..., self.as_planned :] = np.floor(means[..., self.as_planned :] + 1e-6)
        return slots

    @property
    def firm_note(self) -> str:
        if self.firm == len(self.dates):
            return ""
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
    def notes(self) -> tuple[str, ...]:
        """What the planner should know of how the plan and its outcomes came about."""
        assumed = with_english(lambda: standing(self.scenario).notes) if self.scenario.progress else ()
        simulated = self.outcomes.notes if self.outcomes else ()
        return tuple(dict.fromkeys([*self.plan.notes, *assumed, *simulated]))

    @property
    def name(self) -> str:
        return self.scenario.name.strip() or tr("Vaccination plan")

    @property
    def date_title(self) -> str:
        return tr("Date") if self.scenario.period == "day" else tr("Week of")
