"""When a plan reaches a coverage target, and with what chance."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from vaxgui.engine.futures import Sampler
from vaxgui.planning.control.policies import policy_of
from vaxgui.planning.plan import Caution, Plan
from vaxgui.planning.planner import plan_for, plan_with
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.outcomes import Outcomes
from vaxgui.simulation.simulate import DEFAULT_RUNS, Trial
from vaxgui.task import Task

USUAL_TARGET = 0.7
_ROUGH_RUNS = 400
_DUST = 1e-6  # people


class Target(NamedTuple):
    """The `share` fully vaccinated by the end of the period that holds `date`, or else of the plan."""

    share: float
    date: dt.date | None = None


def target_of(scenario: Scenario) -> Target:
    return Target(scenario.coverage_target or USUAL_TARGET, scenario.target_date)


@dataclass(frozen=True, eq=False)
class Prospect:
    """A plan and its simulation. Shares and dates are those of the middle future."""

    plan: Plan
    outcomes: Outcomes

    def _period(self, date: dt.date | None) -> int:
        planned = self.plan.scenario
        return min(planned.periods - 1, planned.period_of(date) if date else planned.periods)

    def share_by(self, date: dt.date | None) -> float:
        planned, period = self.plan.scenario, self._period(date)
        full = self.outcomes.fans["fully_vaccinated"].median
        return (
            float((full[period] if period >= 0 else planned.opening.fully_vaccinated) + _DUST)
            / planned.population
        )

    def meets(self, target: Target) -> bool:
        return self.share_by(target.date) >= target.share

    def chance(self, target: Target) -> float:
        if (period := self._period(target.date)) < 0 or self.outcomes.fully_vaccinated is None:
            return float(self.meets(target))
        level = target.share * self.plan.scenario.population - _DUST
        return float(np.mean(self.outcomes.fully_vaccinated[period] >= level))

    def reaches(
        self, share: float, curve: Literal["with_first_dose", "fully_vaccinated"] = "fully_vaccinated"
    ) -> dt.date | None:
        """The last day of the period in which it does."""
        planned = self.plan.scenario
        periods = np.flatnonzero(self.outcomes.fans[curve].median >= share * planned.population - _DUST)
        return planned.last_day(int(periods[0])) if len(periods) else None

    def is_cut_short(self, share: float) -> bool:
        """Whether the share is missed only because first doses end: enough people still wait then, and
        enough doses are left over or still to come."""
        planned, totals = self.plan.scenario, self.outcomes.totals
        short = (share - self.share_by(None)) * planned.population
        returning = min(1 - vaccine.drop_out * bool(vaccine.gaps) for vaccine in planned.vaccines)
        drawn = max(
            (1 + bool(vaccine.gaps) / returning) / (1 - vaccine.wastage) for vaccine in planned.vaccines
        )
        uninvited = planned.to_invite - int(self.plan.invitations.sum())
        people = (totals["unserved"].median + max(0, uninvited)) * returning
        lots = (lot for vaccine in planned.vaccines for lot in vaccine.deliveries)
        later = sum(lot.doses for lot in lots if planned.period_of(lot.date) >= planned.periods)
        doses = totals["left_in_stock"].median + totals["expired"].median + later
        return 0 < short <= min(people, doses / drawn)


def prospect_of(scenario: Scenario, task: Task) -> Prospect:
    """Just as the window drafts and simulates it, so that applying an answer gives its very figures."""
    return _simulated(plan_for(scenario, "fast", task=task.step(0, 0.8)), DEFAULT_RUNS, task.step(0.8, 1))


def rough_prospect(scenario: Scenario, caution: Caution | None, task: Task) -> Prospect:
    """Not fitted to its risk anew, and on fewer futures."""
    return _simulated(plan_with(scenario, caution, task.step(0, 0.8)), _ROUGH_RUNS, task.step(0.8, 1))


def _simulated(plan: Plan, runs: int, task: Task) -> Prospect:
    sampler = Sampler(plan.campaign, task)
    trial = Trial(plan.scenario, sampler, runs, 0, plan.shortfalls)
    return Prospect(plan, trial.outcomes(policy_of(plan, sampler), task, curves=True))
