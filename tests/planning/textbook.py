"""The model written out plainly, with none of the product's reductions, scaling or shortcuts.

Tests and the benchmark compare the product with it. It shares only the moments, which are tested against
Monte Carlo.
"""

import itertools

import cvxpy as cp
import numpy as np
from scipy import sparse

from vaxgui.campaign.compiling import compiled
from vaxgui.campaign.demand import factor


class TextbookModel:
    """Decisions, hard constraints and the certain cost, counting people in multiples of `unit`."""

    def __init__(self, scenario, unit=1.0):
        self.scenario, self.unit = scenario, unit
        first_periods, periods = scenario.first_dose_periods, scenario.periods
        self.weights = np.ones(first_periods)
        self.weights[-1] += scenario.costs.unserved
        self.demand = compiled(scenario).demand
        self.supplies = compiled(scenario).supplies
        self.invitations = cp.Variable(len(scenario.waves), nonneg=True)
        self.constraints = [cp.sum(self.invitations) == scenario.population / unit]
        for people, wave in zip(self.invitations, scenario.waves, strict=True):
            self.constraints += [people >= wave.least / unit] if wave.least else []
            self.constraints += [] if wave.most is None else [people <= wave.most / unit]
        self.certain = invitation_weights(scenario) @ self.invitations
        self.first, workload = 0, 0
        self.doses, self.commitments, self.products = [], [], []
        for vaccine, supply in zip(scenario.vaccines, self.supplies, strict=True):
            first, second = self._add_vaccine(vaccine, supply)
            self.first += first
            workload += np.eye(periods, first_periods) @ first + second
        self._limit_workload(workload)
        self.excess = self.demand.per_invitation @ self.invitations - self.first
        if self.demand.is_certain:
            self.constraints.append(cp.cumsum(self.excess) >= -0.5 / unit)
        else:
            invited = (np.arange(first_periods)[:, None] >= self.demand.offsets) @ self.invitations
            self.constraints.append(cp.cumsum(self.first) <= 1.25 * invited)

    def _add_vaccine(self, vaccine, supply):
        scenario, costs = self.scenario, self.scenario.costs
        first_periods, periods = scenario.first_dose_periods, scenario.periods
        courses = cp.Variable((first_periods, len(vaccine.gaps) or 1), nonneg=True)
        write_off = cp.Variable(periods, nonneg=True)
        first, second = cp.sum(courses, axis=1), cp.Constant(np.zeros(periods))
        for column, gap in enumerate(vaccine.gaps):
            second += np.eye(periods, first_periods, -gap) @ courses[:, column]
            self.certain += costs.late_second_dose * column * cp.sum(courses[:, column])
        self.certain += costs.dose * (cp.sum(first) + cp.sum(second) + cp.sum(write_off))
        committed = np.tri(periods, first_periods) @ first + np.tri(periods) @ write_off
        committed += (1 - vaccine.drop_out) * np.tri(periods, k=scenario.reserve_periods) @ second
        if (last := scenario.first_dose_periods_of(vaccine)) < first_periods:
            self.constraints.append(first[last:] == 0)
        if costs.shortage is None:
            self.constraints.append(committed <= supply.arrived / self.unit)
        if costs.expiry is None:
            self.constraints.append(committed >= supply.expired / self.unit)
        self._give_each_slot_a_dose(
            vaccine, np.eye(periods, first_periods) @ first + (1 - vaccine.drop_out) * second
        )
        self.doses.append((np.eye(periods, first_periods) @ first, second, write_off))
        self.commitments.append(committed)
        return first, second

    def _give_each_slot_a_dose(self, vaccine, use):
        """A variable for every lot and every period in which it can be used."""
        lots = mean_lots(self.scenario, vaccine)
        cells = [(lot, t) for lot, (first, last, _) in enumerate(lots) for t in range(first, last + 1)]
        if not cells:
            self.constraints.append(use <= 0)
            return
        taken = cp.Variable(len(cells), nonneg=True)
        of_lot, in_period = (
            sparse.csr_array((np.ones(len(cells)), (rows, range(len(cells)))), shape=(height, len(cells)))
            for rows, height in zip(zip(*cells, strict=True), (len(lots), use.size), strict=True)
        )
        self.constraints += [of_lot @ taken <= np.array(lots)[:, 2] / self.unit, in_period @ taken == use]

    def _limit_workload(self, workload):
        scenario = self.scenario
        capacity = np.array(scenario.capacity_by_period()) / self.unit
        if scenario.capacity_carries_over:
            self.constraints.append(cp.cumsum(workload) <= np.cumsum(capacity))
            self.constraints += [workload[t] == 0 for t in range(len(capacity)) if scenario.is_closed(t)]
        else:
            self.constraints.append(workload <= capacity)
        if scenario.max_workload_change is not None and len(is_open := open_periods(scenario)) > 1:
            self.constraints.append(
                cp.abs(cp.diff(workload[is_open])) <= scenario.max_workload_change / self.unit
            )

    def demand_noise(self):
        """B(n) = the waves' people times [F_r⊗d̄, r̄⊗F_d, F_r⊗F_d]; None if demand is certain."""
        demand = self.demand
        responses = np.column_stack([demand.response, factor(demand.response_covariance)])
        curves = demand.spread(np.column_stack([demand.curve, factor(demand.curve_covariance)]))
        columns = np.einsum("kr,tkd->rdtk", responses, curves).reshape(-1, len(responses))[demand.periods :]
        return (
            cp.reshape(columns @ self.invitations, (demand.periods, -1), order="F") if len(columns) else None
        )

    def hinges(self):
        """For each vaccine with a soft side, the hinges' means and a factor of their covariance."""
        costs, periods = self.scenario.costs, self.scenario.periods
        slope = np.repeat([costs.shortage or 0, -(costs.expiry or 0)], periods)
        soft = np.flatnonzero(slope)
        for committed, supply in zip(self.commitments, self.supplies, strict=True) if len(soft) else ():
            gap = (
                cp.hstack([committed, committed])
                - np.concatenate([supply.arrived, supply.expired]) / self.unit
            )
            covariance = (supply.covariance * np.outer(slope, slope))[np.ix_(soft, soft)]
            yield cp.multiply(slope, gap)[soft], factor(covariance) / self.unit

    def minimise(self, uncertain, **options):
        problem = cp.Problem(cp.Minimize(self.certain + uncertain), self.constraints)
        problem.solve(**options)
        self.status = problem.status
        return problem.value * self.unit

    def average_backlog(self, excess):
        """The mean backlog cost over the columns of `excess`."""
        waiting = cp.Variable(excess.shape, nonneg=True)
        self.constraints.append(waiting - np.eye(len(self.weights), k=-1) @ waiting >= excess)
        return cp.sum(self.weights @ waiting) / excess.shape[1]

    def expected_cost(self):
        return self.average_backlog(self.excess[:, None]) + sum(
            cp.sum(cp.pos(mean)) for mean, _ in self.hinges()
        )

    def fast_cost(self):
        scarf = sum(
            cp.sum(mean + cp.norm(cp.vstack([mean, np.linalg.norm(noise, axis=1)]), axis=0)) / 2
            for mean, noise in self.hinges()
        )
        noise = self.demand_noise()
        if noise is None:
            return scarf + self.average_backlog(self.excess[:, None])
        return scarf + fast_backlog(self.excess, noise, self.weights, self.constraints)

    def sdp_cost(self):
        """Every product of constraints, on the 0/1 box."""
        cost = sum(self._sdp_bound(mean, noise, box(mean.size)) for mean, noise in self.hinges())
        noise = self.demand_noise()
        if noise is None:
            return cost + self.average_backlog(self.excess[:, None])
        return cost + self._sdp_bound(self.excess, noise, backlog_polytope(self.weights))

    def _sdp_bound(self, mean, noise, polytope):
        products = cp.Variable((len(polytope),) * 2, symmetric=True)
        self.products.append((polytope, products))
        square = sparse.csr_array(polytope.T) @ products @ sparse.csr_array(polytope)
        side = cp.hstack([(mean + 2 * square[0, 1:])[:, None], *([noise] if noise.size else [])]) / 2
        corner = cp.Variable((side.shape[1],) * 2, symmetric=True)
        self.constraints += [cp.upper_tri(products) >= 0, cp.diag(products) == 0]
        self.constraints.append(cp.bmat([[-square[1:, 1:], side], [side.T, corner]]) >> 0)
        return square[0, 0] + cp.trace(corner)


def mean_lots(scenario, vaccine):
    """Each delivery's part on time and its part late, as [first period, last period, usable doses]."""
    lots = []
    for lot in vaccine.deliveries:
        due = scenario.period_of(lot.date)
        last = min(scenario.periods - 1, scenario.period_of(lot.expires) if lot.expires else scenario.periods)
        late = lot.late_chance if due >= 0 else 0
        for first, share in ((max(due, 0), 1 - late), (due + lot.late_by, late)):
            if share and first <= last:
                lots.append([first, last, lot.doses * share * (1 - vaccine.wastage)])
    return lots


def open_periods(scenario):
    capacity = scenario.capacity_by_period()
    usable = np.cumsum(capacity) if scenario.capacity_carries_over else capacity
    return [t for t, doses in enumerate(usable) if doses and not scenario.is_closed(t)]


def invitation_weights(scenario):
    weight = scenario.costs.invitation
    if weight.form == "linear":
        return np.array([weight.scale * scenario.period_of(wave.date) for wave in scenario.waves])
    return np.array([weight.scale * (scenario.periods * (k + 1)) ** 2 for k in range(len(scenario.waves))])


def backlog_polytope(weights):
    """Rows (ℓ₀, ℓ) with ℓ₀ + ℓᵀa ≥ 0, the first of them 1 ≥ 0."""
    size = len(weights)
    return np.vstack([np.eye(size + 1), np.column_stack([weights, np.eye(size, k=1) - np.eye(size)])])


def box(size):
    return np.vstack([np.eye(size + 1), np.column_stack([np.ones(size), -np.eye(size)])])


def fast_backlog(mean, noise, weights, constraints):
    size = len(weights)
    top, step = np.cumsum(weights[::-1])[::-1], np.eye(size) - np.eye(size, k=1)
    mixed, level, steps, floor, room = (cp.Variable(size, nonneg=True) for _ in range(5))
    h = steps @ (weights * (top - weights)) + room @ weights
    g = cp.multiply(mixed, weights) + cp.multiply(level, top) + floor
    g += step.T @ (cp.multiply(steps, 2 * weights - top) - room)
    by_steps = cp.Variable((size, 1 + noise.shape[1]))
    by_levels = cp.hstack([(mean + g)[:, None], noise]) - step.T @ by_steps
    for rows, curvature in ((by_levels, step.T @ mixed / 2 + level), (by_steps, mixed / 2 + steps)):
        cost = cp.Variable(size)
        constraints.append(cp.SOC(cost + curvature, cp.hstack([rows, (cost - curvature)[:, None]]), axis=1))
        h += cp.sum(cost)
    return h


def backlog_vertices(weights):
    for queued in itertools.product([0, 1], repeat=len(weights)):
        vertex = [0.0]
        for weight, waits in zip(weights[::-1], queued, strict=True):
            vertex.append(waits * (vertex[-1] + weight))
        yield np.array(vertex[:0:-1])


def box_vertices(size):
    return np.array(list(itertools.product([0.0, 1.0], repeat=size)))


def exact_worst_case(mean, covariance, vertices):
    """sup E max over the vertices, by the moment problem's exact dual."""
    unit = max(np.abs(mean).max(), np.sqrt(np.diag(covariance).max()), 1e-9)
    noise = factor(covariance) / unit
    quadratic = cp.Variable((1 + noise.shape[1],) * 2, symmetric=True)
    constraints = []
    for vertex in vertices:
        piece = np.zeros(quadratic.shape)
        piece[0] = np.concatenate([[vertex @ mean / unit], vertex @ noise]) / 2
        constraints.append(quadratic - piece - piece.T >> 0)
    return unit * cp.Problem(cp.Minimize(cp.trace(quadratic)), constraints).solve(solver=cp.CLARABEL)
