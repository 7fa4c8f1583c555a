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
_LOWER_QUEUE_FIRST = 1e-3  # a cost that only breaks ties: the engine serves the queues in order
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
        self._waves = len(problem.demand.date) if problem.invitations is None else 0
        self._settled = np.append(
            problem.demand.sent, [] if problem.invitations is None else problem.invitations
        )
        self._shared = np.argwhere(problem.campaign.open_to & decisions.may_start.T[:, :, None])
        self._shared = self._shared[: None if len(problem.queues) > 1 else 0]
        self._invitation_unit = max(1.0, problem.campaign.to_invite / max(1, self._waves) / self.unit)
        self._taken = self._waves + decisions.size
        self._width = self._taken + sum(map(_own_columns, problem.constraints.values()))
        self._width += len(self._shared) + (len(path.owed_swings) if path else 0)
        self._chosen = cp.Variable(self._width)
        self._equal: list[_Rows] = []
        self._at_most: list[_Rows] = [(-sparse.eye_array(self._taken, self._width), np.zeros(self._taken))]
        self._ceilings: dict[str, tuple[Ints, int]] = {}
        self._values = {name: self._add(name, constraint) for name, constraint in problem.constraints.items()}
        self._add_invitation_limits()
        slot = path.slot if path else _MORE_FOR_A_SLOT
        unit_costs = max(costs.dose, _LEAST_DOSE_COST) + slot * decisions.first.sum(axis=0)
        weights = -path.invitation_gain if path else _relative_invitation_weights(problem)
        certain = np.concatenate([self._invitation_unit * weights[: self._waves], unit_costs])
        certain = np.pad(certain, (0, self._width - len(certain)))
        if path:
            swings = self._new(len(path.owed_swings), nonneg=True)
            self._at_most.append((self._map(doses=path.swings) - swings, -path.owed_swings / self.unit))
            certain += swings.sum(axis=0)
        self._first = [self._map(doses=decisions.first)] if len(problem.queues) == 1 else self._share_slots()
        for queue, slots in enumerate(self._first[1:], 1):
            certain += _LOWER_QUEUE_FIRST * queue * (np.linspace(1, 0, slots.shape[0]) @ slots)
        if SHORTEST in self._values:
            certain += costs.late_second_dose * self._values[SHORTEST].sum(axis=0)
        self.costs: list[cp.Expression] = [certain @ self._chosen]
        self.preferences: list[cp.Expression] = []  # these steer the solver, and are no part of the cost
        self.constraints: list[cp.Constraint] = [
            self._stacked(self._at_most) <= 0,
            self._stacked(self._equal) == 0,
        ]

    def demand_columns(self, per_person: sparse.csr_array) -> cp.Expression:
        """One of the maps in `noise`, applied to the waves that are settled and those to choose."""
        settled = len(self._settled)
        entries = self._map(per_person[:, settled:]) @ self._chosen + per_person[:, :settled] @ (
            self._settled / self.unit
        )
        return cp.reshape(entries, (self.problem.demand.periods, -1), order="F")

    def excess(self, queue: int) -> cp.Expression:
        """c = m(n) − x."""
        demand, settled = self.problem.queues[queue], self.problem.invitations
        unplanned = demand.mean(np.zeros(self._waves) if settled is None else settled) / self.unit
        chosen = self._map(demand.per_invitation[:, len(self._settled) :]) - self._first[queue]
        return chosen @ self._chosen + unplanned

    def hinge_means(self, rows: Ints, slope: Floats, offset: Floats) -> cp.Expression:
        picked = sparse.csr_array(
            (slope, (np.arange(len(rows)), rows)), shape=(len(rows), len(self.problem.owed_commitment))
        )
        known = (offset + slope * self.problem.owed_commitment[rows]) / self.unit
        return (picked @ self._values[COMMITMENT]) @ self._chosen + known

    @cached_property
    def conic(self) -> cp.Problem:
        return cp.Problem(
            cp.Minimize(sum([*self.costs[1:], *self.preferences], self.costs[0])), self.constraints
        )

    def objective(self) -> float:
        """The solver's own figure for the total cost, in people. It is no bound, and is never shown."""
        certain = self.problem.certain_cost(self.choice())
        return float(self.unit * sum(float(cost.value) for cost in self.costs[1:]) + certain)

    def choice(self) -> Choice:
        people = np.maximum(self._chosen.value, 0) * self.unit
        invitations, settled = people[: self._waves] * self._invitation_unit, self.problem.invitations
        return Choice(
            invitations if settled is None else settled,
            people[self._waves :][: self.problem.decisions.size],
            np.array([slots @ people for slots in self._first]),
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

    def _share_slots(self) -> list[sparse.csr_array]:
        """Each link's first doses are shared among the queues that may have them. Returns each queue's."""
        decisions, (period, link, queue) = self.problem.decisions, self._shared.T
        parts, periods = self._new(len(queue), nonneg=True), self.problem.demand.periods
        rows, row = np.unique(link * decisions.periods + period, return_inverse=True)

        def summed(rows: Ints, size: int) -> sparse.csr_array:
            ones = np.ones(len(rows)), (rows, np.arange(len(rows)))
            return sparse.csr_array(sparse.csr_array(ones, shape=(size, len(rows))) @ parts)

        self._equal.append(
            (summed(row, len(rows)) - self._map(doses=decisions.first_by_link[rows]), np.zeros(len(rows)))
        )
        by_queue = summed(queue * periods + period, len(self.problem.queues) * periods)
        return [by_queue[start : start + periods] for start in range(0, by_queue.shape[0], periods)]

    def _add_invitation_limits(self) -> None:
        if not self._waves:
            return
        demand = self.problem.demand
        filled, by_date = demand.by_date(demand.filled_in_order()), demand.by_date(np.eye(self._waves)).T
        least, most, everyone = np.minimum(demand.least, filled), demand.most, filled.sum()
        in_all = self._map(np.ones((1, self._waves))), np.array([everyone / self.unit])
        (self._at_most if self.problem.path else self._equal).append(in_all)
        groups = np.unique(demand.group[demand.own])[: None if demand.in_groups else 0]
        rows = [-by_date[least > 0], by_date[most < everyone], groups[:, None] == demand.group[demand.own]]
        limits = np.concatenate([-least[least > 0], most[most < everyone], demand.uninvited[groups]])
        self._at_most.append((self._map(np.vstack(rows)), limits / self.unit))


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
