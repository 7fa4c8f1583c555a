"""Which constraints are relaxed when earlier commitments make the problem infeasible."""

from dataclasses import replace

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.planning.formulation.constraints import PUBLISHED, WORKLOAD_CHANGE, Constraint
from vaxgui.planning.formulation.problem import PlanningProblem
from vaxgui.planning.rounding.dealing import Dealing
from vaxgui.planning.rounding.integer_repair import nearest_whole
from vaxgui.task import Task


def within_reach(problem: PlanningProblem, task: Task) -> dict[str, Constraint]:
    """The constraints, relaxed as little as makes them feasible in whole people.

    Giving no new first doses meets them all, unless earlier commitments clash with one. Then the limit on
    workload change is relaxed first. Published limits are cut, the latest first, only for lack of capacity or
    stock.
    """
    decisions, conceded = problem.decisions, dict(problem.constraints)
    invitations = problem.demand.filled_in_order() if problem.invitations is None else problem.invitations
    constraints = {name: constraint.given(invitations) for name, constraint in conceded.items()}
    possible = nothing = np.zeros(decisions.size, dtype=np.int64)
    breach_costs: dict[str, Floats | float] = {WORKLOAD_CHANGE: 1.0}
    if published := constraints.get(PUBLISHED):
        periods = np.array([period for _, period in problem.campaign.published])
        breach_costs[PUBLISHED] = 200.0 - 100.0 * periods / decisions.periods
        dealing = Dealing(decisions, constraints, invitations, False)
        none = np.zeros(decisions.owed.shape)
        possible = decisions.vector(*dealing.deal(none, none))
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
