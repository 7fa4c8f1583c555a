"""What every method's program shares: the decisions, the hard constraints and the certain cost.

Solvers need numbers near 1, so everything here counts people in multiples of `unit`.
"""

from functools import cached_property

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.formulation.constraints import (
    CAPACITY,
    COMMITMENT,
    SHORTEST,
    Constraint,
    UsableDoses,
    differences,
)
from vaxgui.planning.formulation.hinges import Hinges
from vaxgui.planning.formulation.problem import Choice, PlanningProblem

# An empty slot takes up surplus stock as well as a write-off does, so it must cost a little more.
_LEAST_DOSE_COST, _MORE_FOR_A_SLOT = 1e-6, 5e-4
_Rows = tuple[sparse.csr_array, Floats]  # a map from the variable, and its limits


class Program:
    """A method adds its bounds on the two random costs to `costs` and `constraints`.

    What is shared is one variable and two constraints, since cvxpy takes as long over a small one as a large.
    The variable holds the invitations, the dose decisions, and then whatever the constraints add.
    """

    def __init__(self, problem: PlanningProblem) -> None:
        self.problem = problem
        self.unit = _typical_flow(problem)
        # The rows and slopes of the hinges without variance, and their constraint, whose dual prices supply.
        self.certain_hinges: tuple[Ints, Floats, cp.Constraint] | None = None
        decisions, path, costs = problem.decisions, problem.path, problem.campaign.costs
        self._waves = len(problem.demand.least)
        self._invitation_unit = max(1.0, problem.campaign.to_invite / max(1, self._waves) / self.unit)
        self._taken = self._waves + decisions.size
        self._width = self._taken + sum(map(_own_columns, problem.constraints.values()))
        self._width += len(path.owed_swings) if path else 0
        self._chosen = cp.Variable(self._width)
        self._equal: list[_Rows] = []
        self._at_most: list[_Rows] = [(-sparse.eye_array(self._taken, self._width), np.zeros(self._taken))]
        self._ceilings: dict[str, tuple[Ints, int]] = {}
        self._values = {name: self._add(name, constraint) for name, constraint in problem.constraints.items()}
        self._add_invitation_limits()
        slot = path.slot if path else _MORE_FOR_A_SLOT
        unit_costs = max(costs.dose, _LEAST_DOSE_COST) + slot * decisions.first.sum(axis=0)
        weights = -path.invitation_gain if path else _relative_invitation_weights(problem)
        certain = np.concatenate([self._invitation_unit * weights, unit_costs])
        certain = np.pad(certain, (0, self._width - len(certain)))
        if path:
            swings = self._new(len(path.owed_swings), nonneg=True)
            self._at_most.append((self._map(doses=path.swings) - swings, -path.owed_swings / self.unit))
            certain += swings.sum(axis=0)
        if SHORTEST in self._values:
            certain += costs.late_second_dose * self._values[SHORTEST].sum(axis=0)
        self.costs: list[cp.Expression] = [certain @ self._chosen]
        self.constraints: list[cp.Constraint] = [
            self._stacked(self._at_most) <= 0,
            self._stacked(self._equal) == 0,
        ]

    def linear(
        self, invitations: Floats | sparse.sparray | None = None, doses: sparse.sparray | None = None
    ) -> cp.Expression:
        """invitations · n + doses · (the dose decisions)."""
        return self._map(invitations, doses) @ self._chosen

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
        known = (offset + slope * self.problem.owed_commitment[rows]) / self.unit
        return (picked @ self._values[COMMITMENT]) @ self._chosen + known

    @cached_property
    def conic(self) -> cp.Problem:
        return cp.Problem(cp.Minimize(sum(self.costs[1:], self.costs[0])), self.constraints)

    def objective(self) -> float:
        """The solver's own figure for the total cost, in people. It is no bound, and is never shown."""
        certain = self.problem.certain_cost(self.choice())
        return float(self.unit * sum(float(cost.value) for cost in self.costs[1:]) + certain)

    def choice(self) -> Choice:
        people = np.maximum(self._chosen.value, 0) * self.unit
        return Choice(
            people[: self._waves] * self._invitation_unit,
            people[self._waves :][: self.problem.decisions.size],
        )

    def ceiling_prices(self, name: str) -> Floats:
        """The fall in cost if one row of a constraint's upper limit rose by one."""
        prices = np.zeros(len(self.problem.constraints[name].upper))
        if name in self._ceilings:
            rows, start = self._ceilings[name]
            prices[rows] = np.asarray(self.constraints[0].dual_value)[start : start + len(rows)]
        return prices

    def _map(
        self, invitations: Floats | sparse.sparray | None = None, doses: sparse.sparray | None = None
    ) -> sparse.csr_array:
        parts = [
            self._from(start, sparse.csr_array(part * scale))
            for part, start, scale in ((invitations, 0, self._invitation_unit), (doses, self._waves, 1))
            if part is not None
        ]
        return sum(parts[1:], parts[0])

    def _from(self, column: int, matrix: sparse.csr_array) -> sparse.csr_array:
        entries = matrix.data, matrix.indices + column, matrix.indptr
        return sparse.csr_array(entries, shape=(matrix.shape[0], self._width))

    def _new(self, size: int, nonneg: bool = False) -> sparse.csr_array:
        """The map to so many more entries of the variable."""
        picked = self._from(self._taken, sparse.eye_array(size, format="csr"))
        self._taken += size
        if nonneg:
            self._at_most.append((-picked, np.zeros(size)))
        return picked

    def _stacked(self, parts: list[_Rows]) -> cp.Expression:
        matrices, limits = zip(*parts, strict=True)
        return sparse.vstack(matrices, format="csr") @ self._chosen - np.concatenate(limits)

    def _add(self, name: str, constraint: Constraint) -> sparse.csr_array:
        value, size = self._map(doses=constraint.matrix), len(constraint.upper)
        if constraint.run:
            steps, value = value, self._new(size)
            self._equal.append((differences(size, constraint.run) @ value - steps, np.zeros(size)))
        if constraint.per_invitation is not None:
            value = value - self._map(constraint.per_invitation)
        has_variables = (abs(constraint.matrix).sum(axis=1) > 0) | (constraint.run > 0)
        if isinstance(constraint, UsableDoses):
            value = value + constraint.own @ self._new(constraint.own.shape[1], nonneg=True)
            has_variables[:] = True
        fixed = constraint.lower == constraint.upper
        if len(rows := np.flatnonzero(has_variables & fixed)):
            self._equal.append((value[rows], constraint.upper[rows] / self.unit))
        if len(rows := np.flatnonzero(has_variables & ~fixed & np.isfinite(constraint.lower))):
            self._at_most.append((-value[rows], -constraint.lower[rows] / self.unit))
        if len(rows := np.flatnonzero(has_variables & ~fixed & np.isfinite(constraint.upper))):
            ceiling = constraint.upper[rows]
            if name == CAPACITY:  # a planner's "unlimited" must not swamp the solver's tolerances
                ceiling = np.minimum(ceiling, _beyond_any_use(self.problem))
            self._ceilings[name] = rows, sum(len(limits) for _, limits in self._at_most)
            self._at_most.append((value[rows], ceiling / self.unit))
        return value

    def _add_invitation_limits(self) -> None:
        if not self._waves:
            return
        least, most = self.problem.demand.least, self.problem.demand.most
        everyone, each = self.problem.campaign.to_invite, np.eye(self._waves)
        in_all = self._map(np.ones((1, self._waves))), np.array([everyone / self.unit])
        (self._at_most if self.problem.path else self._equal).append(in_all)
        limits = np.concatenate([-least[least > 0], most[most < everyone]])
        self._at_most.append(
            (self._map(np.vstack([-each[least > 0], each[most < everyone]])), limits / self.unit)
        )


def _own_columns(constraint: Constraint) -> int:
    kept = constraint.own.shape[1] if isinstance(constraint, UsableDoses) else 0
    return int(kept + len(constraint.upper) * bool(constraint.run))


def all_hinges(parts: list[Hinges]) -> tuple[Ints, Floats, Floats, Floats]:
    """Rows, slopes, offsets and standard deviations, end to end."""
    return (
        np.concatenate([part.rows for part in parts]),
        np.concatenate([part.slope for part in parts]),
        np.concatenate([part.offset for part in parts]),
        np.concatenate([part.sd for part in parts]),
    )


def _typical_flow(problem: PlanningProblem) -> float:
    campaign = problem.campaign
    doses = min(float(campaign.capacity.sum()), sum(supply.arrived[-1] for supply in campaign.supplies))
    return max(1.0, min(2.0 * campaign.population, doses or np.inf) / campaign.periods)


def _beyond_any_use(problem: PlanningProblem) -> float:
    campaign = problem.campaign
    return 100.0 * (campaign.population + sum(campaign.published.values()) + int(campaign.owed.sum()))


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
