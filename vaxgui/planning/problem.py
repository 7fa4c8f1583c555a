"""A scenario as the numbers that every method works on."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.constraints import (
    COMMITMENT,
    PUBLISHED,
    SHORTEST,
    WORKLOAD_CHANGE,
    Constraint,
    hard_constraints,
    owed_commitment,
)
from vaxgui.planning.costs import invitation_weights, waiting_weights
from vaxgui.planning.decisions import Decisions
from vaxgui.planning.hinges import Hinges, hinges_of
from vaxgui.planning.integer_repair import nearest_whole
from vaxgui.planning.mean_stock import MeanStock, mean_stock
from vaxgui.planning.moments import Demand, Supply, demand_of, supply_of
from vaxgui.planning.owed import schedule_owed
from vaxgui.planning.path import PathCosts, path_costs, path_hinges
from vaxgui.planning.placing import Placing
from vaxgui.planning.schedules import filled_in_order, invitation_range, published_limits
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
    stocks: tuple[MeanStock, ...]
    decisions: Decisions
    constraints: dict[str, Constraint]

    @cached_property
    def waiting_weights(self) -> Floats:
        return waiting_weights(self.scenario)

    @cached_property
    def path(self) -> PathCosts | None:
        return None if self.scenario.risk is None else path_costs(self.decisions)

    @cached_property
    def invitation_weights(self) -> Floats:
        return invitation_weights(self.scenario)

    @cached_property
    def invitation_range(self) -> tuple[Ints, Ints]:
        return invitation_range(self.scenario)

    @cached_property
    def owed_commitment(self) -> Floats:
        return owed_commitment(self.decisions).ravel()

    def commitments(self, choice: Choice) -> Floats:
        """U for all vaccines, laid end to end."""
        return self.constraints[COMMITMENT].value(choice.doses) + self.owed_commitment

    def excess(self, choice: Choice) -> Floats:
        """c = m(n) − x: mean bookings beyond each period's first-dose limit."""
        return np.asarray(self.demand.mean(choice.invitations) - self.decisions.first @ choice.doses)

    def certain_cost(self, choice: Choice) -> float:
        costs = self.scenario.costs
        doses = choice.doses.sum() + self.decisions.owed.second.sum()
        # The people past their shortest interval, summed over the periods, are the whole delay.
        delay = self.constraints[SHORTEST].value(choice.doses).sum() if SHORTEST in self.constraints else 0
        cost = costs.dose * doses + costs.late_second_dose * delay
        if self.path is None:
            return float(cost + self.invitation_weights @ choice.invitations)
        gain = self.path.invitation_gain
        forgone = gain.max(initial=0) * self.scenario.to_invite - gain @ choice.invitations
        return float(cost + forgone + self.path.levelling(self.decisions, choice.doses))


def problem_of(scenario: Scenario, task: Task) -> PlanningProblem:
    supplies, hinges = [], []
    for index, vaccine in enumerate(scenario.vaccines):
        task.raise_if_stopped()
        supplies.append(supply_of(scenario, vaccine))
        if scenario.risk is None:
            hinges.append(hinges_of(supplies[-1], scenario.costs, index))
        else:
            hinges.append(path_hinges(scenario, index, supplies[-1]))
    demand = demand_of(scenario)
    stocks = tuple(mean_stock(scenario, vaccine) for vaccine in scenario.vaccines)
    decisions = Decisions(scenario, tuple(supplies), stocks, schedule_owed(scenario, stocks))
    constraints = hard_constraints(decisions, demand, tuple(supplies), stocks)
    problem = PlanningProblem(
        scenario, demand, tuple(supplies), tuple(hinges), stocks, decisions, constraints
    )
    return replace(problem, constraints=_within_reach(problem, task))


def _within_reach(problem: PlanningProblem, task: Task) -> dict[str, Constraint]:
    """The constraints with the least concessions that make them possible.

    Giving no new first doses meets them all, unless earlier commitments clash with one. Then the limit on
    workload change gives way first, and published limits, the latest first, only to capacity or stock.
    """
    decisions, conceded = problem.decisions, dict(problem.constraints)
    invitations = filled_in_order(
        problem.scenario, np.argsort([wave.date.toordinal() for wave in problem.scenario.waves])
    )
    constraints = {name: constraint.given(invitations) for name, constraint in conceded.items()}
    possible = nothing = np.zeros(decisions.size, dtype=np.int64)
    breach_costs: dict[str, Floats | float] = {WORKLOAD_CHANGE: 1.0}
    if published := constraints.get(PUBLISHED):
        periods = np.array([period for _, period in published_limits(problem.scenario)])
        breach_costs[PUBLISHED] = 200.0 - 100.0 * periods / decisions.periods
        placing = Placing(decisions, problem.stocks, constraints, problem.demand.mean(invitations), False)
        none = np.zeros(decisions.owed.second.shape)
        possible = decisions.vector(*placing.place(none, none), none.astype(np.int64))
    if not published and (WORKLOAD_CHANGE not in constraints or constraints[WORKLOAD_CHANGE].holds(nothing)):
        return conceded
    if all(constraint.holds(possible) for constraint in constraints.values()):
        return conceded
    if decisions.size:
        possible = nearest_whole(possible, constraints, task, 0, breach_costs, gap=1e-4)
    if published:
        kept = published.value(possible)
        conceded[PUBLISHED] = replace(published, lower=kept, upper=kept)
    if limit := conceded.get(WORKLOAD_CHANGE):
        change = limit.value(possible)
        conceded[WORKLOAD_CHANGE] = replace(
            limit, lower=np.minimum(limit.lower, change), upper=np.maximum(limit.upper, change)
        )
    return conceded
