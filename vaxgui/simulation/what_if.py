"""What the plan does when the world is not as the scenario says."""

import datetime as dt
import functools
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from vaxgui.engine.futures import Deliveries, Futures, Sampler
from vaxgui.errors import InputError
from vaxgui.languages import with_english
from vaxgui.planning.control.policies import policy_of
from vaxgui.planning.plan import Plan
from vaxgui.planning.planner import plan_for
from vaxgui.scenario import limits
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.outcomes import Outcomes, WhatIfResult
from vaxgui.simulation.questions.changes import LEVERS
from vaxgui.simulation.simulate import DEFAULT_RUNS, Trial
from vaxgui.task import Task
from vaxgui.text.formats import count, day, percent
from vaxgui.text.translation import tr, trn


@dataclass(frozen=True)
class SupplyShort:
    """Every delivery still to come is smaller by `share`. Stock in hand stays as it is."""

    share: float

    def __post_init__(self) -> None:
        if not 0 <= self.share <= 1:
            raise InputError(tr("Supply can be from 0% to 100% short."))

    def title(self, scenario: Scenario) -> str:
        return tr("Supply is {share} short", share=percent(self.share, 4))

    def apply(self, scenario: Scenario, futures: Futures) -> Futures:
        deliveries = tuple(
            replace(real, doses=np.rint(real.doses * np.where(real.in_hand, 1, 1 - self.share)[:, None]))
            for real in futures.deliveries
        )
        return replace(futures, deliveries=deliveries)


@dataclass(frozen=True)
class DeliveryLost:
    vaccine: int
    row: int

    def title(self, scenario: Scenario) -> str:
        name, date = _delivery(scenario, self.vaccine, self.row)
        return tr("The {vaccine} delivery of {date} is lost", vaccine=name, date=date)

    def apply(self, scenario: Scenario, futures: Futures) -> Futures:
        real = futures.deliveries[self.vaccine]
        doses = np.where((real.lots.rows == self.row)[:, None], 0.0, real.doses)
        return _with(futures, self.vaccine, replace(real, doses=doses))


@dataclass(frozen=True)
class DeliveryLate:
    """It comes `periods` after its date, in every future."""

    vaccine: int
    row: int
    periods: int

    def __post_init__(self) -> None:
        if not 1 <= self.periods <= limits.FIRST_DOSE_PERIODS:
            raise InputError(
                tr("A delivery can be from 1 to {most} periods late.", most=count(limits.FIRST_DOSE_PERIODS))
            )

    def title(self, scenario: Scenario) -> str:
        name, date = _delivery(scenario, self.vaccine, self.row)
        if scenario.period == "day":
            return trn(
                "The {vaccine} delivery of {date} is {n} day late",
                "The {vaccine} delivery of {date} is {n} days late",
                self.periods,
                vaccine=name,
                date=date,
            )
        return trn(
            "The {vaccine} delivery of {date} is {n} week late",
            "The {vaccine} delivery of {date} is {n} weeks late",
            self.periods,
            vaccine=name,
            date=date,
        )

    def apply(self, scenario: Scenario, futures: Futures) -> Futures:
        real = futures.deliveries[self.vaccine]
        chosen = real.lots.rows == self.row
        arrival = np.where(chosen[:, None], real.lots.on_time[:, None] + self.periods, real.arrival)
        return _with(futures, self.vaccine, replace(real, arrival=arrival, in_hand=real.in_hand & ~chosen))


@dataclass(frozen=True)
class Suspension:
    """No dose of the vaccine, first or second, is given from the period that holds `since`."""

    vaccine: int
    since: dt.date

    def title(self, scenario: Scenario) -> str:
        return tr(
            "{vaccine} is suspended from {date}",
            vaccine=scenario.vaccines[self.vaccine].name,
            date=day(self.since),
        )

    def apply(self, scenario: Scenario, futures: Futures) -> Futures:
        real = futures.deliveries[self.vaccine]
        since = min(real.suspended_from, scenario.period_of(self.since))
        return _with(futures, self.vaccine, replace(real, suspended_from=since))


@dataclass(frozen=True)
class ResponseChange:
    """0.1 means that a tenth more people respond to each wave, up to all of them."""

    change: float

    def __post_init__(self) -> None:
        if not -1 <= self.change <= 10:
            raise InputError(tr("Response can be from 100% lower to 1,000% higher."))

    def title(self, scenario: Scenario) -> str:
        share = percent(abs(self.change), 4)
        return (
            tr("Response is {share} lower", share=share)
            if self.change < 0
            else tr("Response is {share} higher", share=share)
        )

    def apply(self, scenario: Scenario, futures: Futures) -> Futures:
        return replace(futures, response=np.minimum(futures.response * (1 + self.change), 1))


@dataclass(frozen=True)
class PlannedFor:
    """0.2 means a fifth more of every coming delivery, or of all capacity. The plan as it is would leave that
    unused, so a new `fast` one is made."""

    what: Literal["supply", "capacity"]
    change: float

    def __post_init__(self) -> None:
        if not -0.9 <= self.change <= 9:
            raise InputError(tr("That can be from 90% lower to 900% higher."))

    def title(self, scenario: Scenario) -> str:
        share = percent(abs(self.change), 4)
        if self.what == "supply":
            return tr("A new plan with {share} more doses", share=share)
        if self.change < 0:
            return tr("A new plan with {share} less capacity", share=share)
        return tr("A new plan with {share} more capacity", share=share)

    def apply(self, scenario: Scenario, futures: Futures) -> Futures:
        return futures


WhatIf = SupplyShort | DeliveryLost | DeliveryLate | Suspension | ResponseChange | PlannedFor


def supply_change(change: float) -> WhatIf:
    return PlannedFor("supply", change) if change > 0 else SupplyShort(abs(change))


def what_if(
    plan: Plan,
    changes: Sequence[WhatIf],
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    task: Task | None = None,
    *,
    failing: bool = False,
) -> WhatIfResult:
    """The plan with all of the `changes` together, beside the plan without them."""
    return _results(plan, [changes], runs, seed, task or Task(), failing)[0]


def usual_what_ifs(
    plan: Plan, runs: int = DEFAULT_RUNS, seed: int = 0, task: Task | None = None
) -> tuple[WhatIfResult, ...]:
    """Short supply, another response, and the largest delivery of the first-dose periods lost or late."""
    scenario = plan.scenario
    changes: list[WhatIf] = [SupplyShort(0.1), SupplyShort(0.2)]
    coming = [
        (delivery.doses, number, row)
        for number, vaccine in enumerate(scenario.vaccines)
        for row, delivery in enumerate(vaccine.deliveries)
        if 0 <= scenario.period_of(delivery.date) < scenario.first_dose_periods
    ]
    if coming:
        _, number, row = max(coming, key=lambda delivery: delivery[0])
        changes += [DeliveryLost(number, row), DeliveryLate(number, row, 14 // scenario.period_days)]
    changes += [ResponseChange(-0.1), ResponseChange(0.1)]
    return _results(plan, [[change] for change in changes], runs, seed, task or Task())


def _results(
    plan: Plan, cases: Sequence[Sequence[WhatIf]], runs: int, seed: int, task: Task, failing: bool = False
) -> tuple[WhatIfResult, ...]:
    scenario, failing = plan.scenario, failing or bool(plan.scenario.let_down)

    def outcomes(changes: Sequence[WhatIf], step: Task) -> Outcomes:
        def changed(futures: Futures) -> Futures:
            return functools.reduce(lambda so_far, change: change.apply(scenario, so_far), changes, futures)

        own, other = plan, scenario
        for change in (change for change in changes if isinstance(change, PlannedFor)):
            other = LEVERS[change.what](other, 1 + change.change)
        if other is not scenario:
            own, step = plan_for(other, "fast", task=step.step(0, 0.6)), step.step(0.6, 1)
        drawn = sampler if own is plan else Sampler(own.campaign, step)
        trial = Trial(own.scenario, drawn, runs, seed, own.shortfalls, failing)
        return trial.outcomes(policy_of(own, drawn), step, curves=True, change=changed)

    sampler = Sampler(plan.campaign, task)
    baseline, *changed = (outcomes(*case) for case in task.each([(), *cases]))
    titles = with_english(
        lambda: (
            "; ".join(change.title(scenario) for change in case) or tr("Nothing changes") for case in cases
        )
    )
    return tuple(WhatIfResult(title, baseline, found) for title, found in zip(titles, changed, strict=True))


def _with(futures: Futures, vaccine: int, changed: Deliveries) -> Futures:
    deliveries = list(futures.deliveries)
    deliveries[vaccine] = changed
    return replace(futures, deliveries=tuple(deliveries))


def _delivery(scenario: Scenario, vaccine: int, row: int) -> tuple[str, str]:
    named = scenario.vaccines[vaccine]
    return named.name, day(named.deliveries[row].date)
