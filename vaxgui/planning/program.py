"""What every method's program shares: the decisions, the hard constraints and the certain cost.

Solvers need numbers near 1, so everything here counts people in multiples of `unit`.
"""

from functools import cached_property

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.constraints import CAPACITY, COMMITMENT, SHORTEST, Constraint, UsableDoses, differences
from vaxgui.planning.hinges import Hinges
from vaxgui.planning.problem import Choice, PlanningProblem

# An empty slot takes up surplus stock as well as a write-off does, so it must cost a little more.
_LEAST_DOSE_COST, _MORE_FOR_A_SLOT = 1e-6, 5e-4


class Program:
    """A method adds its bounds on the two random costs to `costs` and `constraints`."""

    def __init__(self, problem: PlanningProblem) -> None:
        self.problem = problem
        self.unit = _typical_flow(problem)
        self.constraints: list[cp.Constraint] = []
        self._ceilings: dict[str, tuple[Ints, cp.Constraint]] = {}
        # The rows and slopes of the hinges without variance, and their constraint, whose dual prices supply.
        self.certain_hinges: tuple[Ints, Floats, cp.Constraint] | None = None
        decisions = problem.decisions
        self._waves = len(problem.scenario.waves)
        self._invitation_unit = max(1.0, problem.scenario.to_invite / max(1, self._waves) / self.unit)
        # One spare place keeps the vector from being empty.
        self._chosen = cp.Variable(self._waves + decisions.size + 1, nonneg=True)
        self._values = {name: self._add(name, constraint) for name, constraint in problem.constraints.items()}
        self._add_invitation_limits()
        costs = problem.scenario.costs
        path = problem.path
        slot = path.slot if path else _MORE_FOR_A_SLOT
        unit_costs = max(costs.dose, _LEAST_DOSE_COST) + slot * decisions.first.sum(axis=0)
        weights = -path.invitation_gain if path else _relative_invitation_weights(problem)
        certain = np.concatenate([self._invitation_unit * weights, unit_costs, [1]]) @ self._chosen
        if path and len(path.owed_swings):
            swings = cp.Variable(len(path.owed_swings), nonneg=True)
            self.constraints.append(swings >= self.linear(doses=path.swings) + path.owed_swings / self.unit)
            certain += cp.sum(swings)
        if SHORTEST in self._values:
            certain += costs.late_second_dose * cp.sum(self._values[SHORTEST])
        self.costs: list[cp.Expression] = [certain]

    def linear(
        self, invitations: Floats | sparse.sparray | None = None, doses: sparse.sparray | None = None
    ) -> cp.Expression:
        """invitations · n + doses · (the dose decisions). One product compiles quicker than a sum of two."""
        rows = max(part.shape[0] for part in (invitations, doses) if part is not None)
        blocks = [
            sparse.csr_array(
                (rows, self._waves) if invitations is None else invitations * self._invitation_unit
            ),
            sparse.csr_array((rows, self.problem.decisions.size) if doses is None else doses),
            sparse.csr_array((rows, 1)),
        ]
        return sparse.hstack(blocks, format="csr") @ self._chosen

    def demand_columns(self, per_person: sparse.csr_array) -> cp.Expression:
        """One of the maps in `noise`, applied to the waves already sent and those to choose."""
        demand = self.problem.demand
        sent = len(demand.sent)
        entries = self.linear(per_person[:, sent:]) + per_person[:, :sent] @ (demand.sent / self.unit)
        return cp.reshape(entries, (demand.periods, -1), order="F")

    def excess(self) -> cp.Expression:
        """c = m(n) − x."""
        demand = self.problem.demand
        unplanned = demand.mean(np.zeros(self._waves)) / self.unit
        return (
            self.linear(demand.per_invitation()[:, len(demand.sent) :], -self.problem.decisions.first)
            + unplanned
        )

    def hinge_means(self, rows: Ints, slope: Floats, offset: Floats) -> cp.Expression:
        picked = sparse.csr_array(
            (slope, (np.arange(len(rows)), rows)), shape=(len(rows), len(self.problem.owed_commitment))
        )
        return (
            picked @ self._values[COMMITMENT]
            + (offset + slope * self.problem.owed_commitment[rows]) / self.unit
        )

    @cached_property
    def conic(self) -> cp.Problem:
        return cp.Problem(cp.Minimize(sum(self.costs[1:], self.costs[0])), self.constraints)

    def objective(self) -> float:
        """The solver's own figure for the total cost, in people. It is no bound, and is never shown."""
        certain = self.problem.certain_cost(self.choice())
        return float(self.unit * sum(float(cost.value) for cost in self.costs[1:]) + certain)

    def choice(self) -> Choice:
        people = np.maximum(self._chosen.value, 0) * self.unit
        return Choice(people[: self._waves] * self._invitation_unit, people[self._waves : -1])

    def ceiling_prices(self, name: str) -> Floats:
        """The fall in cost if one row of a constraint's upper limit rose by one."""
        prices = np.zeros(len(self.problem.constraints[name].upper))
        if name in self._ceilings:
            rows, constraint = self._ceilings[name]
            prices[rows] = constraint.dual_value
        return prices

    def _add(self, name: str, constraint: Constraint) -> cp.Expression:
        value = self.linear(doses=constraint.matrix)
        if constraint.run:
            steps, value = value, cp.Variable(len(constraint.upper))
            self.constraints.append(differences(len(constraint.upper), constraint.run) @ value == steps)
        if constraint.per_invitation is not None:
            value -= self.linear(constraint.per_invitation)
        has_variables = (abs(constraint.matrix).sum(axis=1) > 0) | (constraint.run > 0)
        if isinstance(constraint, UsableDoses):
            value += constraint.own @ cp.Variable(constraint.own.shape[1], nonneg=True)
            has_variables[:] = True
        fixed = constraint.lower == constraint.upper
        if len(rows := np.flatnonzero(has_variables & fixed)):
            self.constraints.append(value[rows] == constraint.upper[rows] / self.unit)
        if len(rows := np.flatnonzero(has_variables & ~fixed & np.isfinite(constraint.lower))):
            self.constraints.append(value[rows] >= constraint.lower[rows] / self.unit)
        if len(rows := np.flatnonzero(has_variables & ~fixed & np.isfinite(constraint.upper))):
            ceiling = constraint.upper[rows]
            if name == CAPACITY:  # a planner's "unlimited" must not swamp the solver's tolerances
                ceiling = np.minimum(ceiling, _beyond_any_use(self.problem))
            self.constraints.append(value[rows] <= ceiling / self.unit)
            self._ceilings[name] = rows, self.constraints[-1]
        return value

    def _add_invitation_limits(self) -> None:
        if not self._waves:
            return
        least, most = self.problem.invitation_range
        everyone, each = self.problem.scenario.to_invite, np.eye(self._waves)
        uninvited = everyone / self.unit - self.linear(np.ones((1, self._waves)))
        self.constraints.append(uninvited >= 0 if self.problem.path else uninvited == 0)
        limits = np.vstack([-each[least > 0], each[most < everyone]])
        if len(limits):
            self.constraints.append(
                self.linear(limits) <= np.concatenate([-least[least > 0], most[most < everyone]]) / self.unit
            )


def all_hinges(parts: list[Hinges]) -> tuple[Ints, Floats, Floats, Floats]:
    """Rows, slopes, offsets and standard deviations, end to end."""
    return (
        np.concatenate([part.rows for part in parts]),
        np.concatenate([part.slope for part in parts]),
        np.concatenate([part.offset for part in parts]),
        np.concatenate([part.sd for part in parts]),
    )


def _typical_flow(problem: PlanningProblem) -> float:
    scenario = problem.scenario
    doses = min(
        float(np.sum(scenario.capacity_by_period())), sum(supply.arrived[-1] for supply in problem.supplies)
    )
    return max(1.0, min(2.0 * scenario.population, doses or np.inf) / scenario.periods)


def _beyond_any_use(problem: PlanningProblem) -> float:
    scenario = problem.scenario
    published = sum(row.first for row in scenario.opening.published)
    return 100.0 * (scenario.population + published + int(problem.decisions.owed.second.sum()))


def _relative_invitation_weights(problem: PlanningProblem) -> Floats:
    """γ less a constant, with each gap between waves narrowed to a size that still outweighs any queue.

    The quadratic form can be millions of times the other costs, which a solver could then not see.
    """
    weights = problem.invitation_weights
    order = np.argsort(weights, kind="stable")
    decisive = 4 * float(problem.waiting_weights.sum())
    relative = np.zeros(len(weights))
    relative[order[1:]] = np.cumsum(np.minimum(np.diff(weights[order]), decisive))
    return relative
