"""A scenario as the numbers that every method works on."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.constraints import (
    PUBLISHED,
    STOCK,
    WORKLOAD_CHANGE,
    Constraint,
    hard_constraints,
    owed_commitment,
)
from vaxgui.planning.costs import invitation_weights, waiting_weights
from vaxgui.planning.decisions import Decisions
from vaxgui.planning.hinges import Hinges, hinges_of
from vaxgui.planning.integer_repair import nearest_whole
from vaxgui.planning.moments import Demand, Supply, demand_of, supply_of
from vaxgui.planning.owed import OwedSchedule, schedule_owed
from vaxgui.scenario.model import Scenario
from vaxgui.task import Task


@dataclass(frozen=True, eq=False)
class Choice:
    """Invitations by wave and the vector of `Decisions`, in people: whole or not."""

    invitations: Floats
    doses: Floats


@dataclass(frozen=True, eq=False)
class PlanningProblem:
    scenario: Scenario
    demand: Demand
    supplies: tuple[Supply, ...]
    hinges: tuple[Hinges, ...]
    owed: OwedSchedule
    decisions: Decisions
    rules: dict[str, Constraint]

    @cached_property
    def waiting_weights(self) -> Floats:
        return waiting_weights(self.scenario)

    @cached_property
    def invitation_weights(self) -> Floats:
        return invitation_weights(self.scenario)

    @cached_property
    def invitation_range(self) -> tuple[Ints, Ints]:
        waves, everyone = self.scenario.waves, self.scenario.to_invite
        most = [everyone if wave.most is None else min(wave.most, everyone) for wave in waves]
        return np.array([wave.least for wave in waves], dtype=np.int64), np.array(most, dtype=np.int64)

    @cached_property
    def owed_commitment(self) -> Floats:
        return owed_commitment(self.scenario, self.owed).ravel()

    def commitments(self, choice: Choice) -> Floats:
        """U for all vaccines, laid end to end."""
        return self.rules[STOCK].value(choice.doses) + self.owed_commitment

    def excess(self, choice: Choice) -> Floats:
        """c = m(n) − x: mean bookings beyond each period's first-dose limit."""
        return np.asarray(self.demand.mean(choice.invitations) - self.decisions.first @ choice.doses)

    def certain_cost(self, choice: Choice) -> float:
        doses = self.decisions.unit_costs @ choice.doses + self.scenario.costs.dose * self.owed.second.sum()
        return float(self.invitation_weights @ choice.invitations + doses)


def problem_of(scenario: Scenario, task: Task) -> PlanningProblem:
    supplies, hinges = [], []
    for index, vaccine in enumerate(scenario.vaccines):
        task.raise_if_stopped()
        supplies.append(supply_of(scenario, vaccine))
        hinges.append(hinges_of(supplies[-1], scenario.costs, index))
    owed = schedule_owed(scenario, tuple(supplies))
    decisions = Decisions(scenario, tuple(supplies), owed)
    rules = _within_reach(hard_constraints(decisions, tuple(supplies), owed), decisions, task)
    return PlanningProblem(
        scenario, demand_of(scenario), tuple(supplies), tuple(hinges), owed, decisions, rules
    )


def _within_reach(rules: dict[str, Constraint], decisions: Decisions, task: Task) -> dict[str, Constraint]:
    """The rules with the least concessions that make them possible.

    Giving no first doses meets every rule, unless earlier commitments clash with one. Then the limit on
    workload change gives way first, and published limits only to capacity or a hard supply limit.
    """
    nothing = np.zeros(decisions.size, dtype=np.int64)
    breach_costs = {WORKLOAD_CHANGE: 1.0, PUBLISHED: 100.0}
    if all(rules[name].holds(nothing) for name in breach_costs if name in rules):
        return rules
    possible = nearest_whole(nothing, rules, task, 0, breach_costs, gap=1e-4) if decisions.size else nothing
    conceded = dict(rules)
    if rule := rules.get(PUBLISHED):
        kept = np.minimum(rule.value(possible), rule.upper)
        conceded[PUBLISHED] = replace(rule, lower=kept, upper=rule.value(possible))
    if rule := rules.get(WORKLOAD_CHANGE):
        change = rule.value(possible)
        conceded[WORKLOAD_CHANGE] = replace(
            rule, lower=np.minimum(rule.lower, change), upper=np.maximum(rule.upper, change)
        )
    return conceded
