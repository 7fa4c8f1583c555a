"""The hard constraints on doses, stated once for the solvers, the rounding and the final check."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.commitment import second_dose_commitment
from vaxgui.planning.decisions import Decisions, open_periods, published_limits
from vaxgui.planning.moments import Supply
from vaxgui.planning.owed import OwedSchedule
from vaxgui.scenario.model import Scenario

CAPACITY, STOCK, WORKLOAD_CHANGE, PUBLISHED = "capacity", "stock", "workload change", "published limits"
# Only a drop-out share makes a count fractional; this absorbs its floating-point error.
FRACTION = 1e-4


@dataclass(frozen=True, eq=False)
class Constraint:
    """lower ≤ matrix · doses ≤ upper. If `run` is set, on running totals that restart every `run` rows."""

    matrix: sparse.csr_array
    lower: Floats
    upper: Floats
    run: int = 0

    def value(self, doses: Floats | Ints) -> Floats:
        steps = self.matrix @ doses
        return np.asarray(np.cumsum(steps.reshape(-1, self.run), axis=1).ravel() if self.run else steps)

    def holds(self, doses: Ints) -> bool:
        value = self.value(doses)
        return bool(np.all(value >= self.lower - FRACTION) and np.all(value <= self.upper + FRACTION))


def differences(rows: int, run: int) -> sparse.csr_array:
    """The map from running totals back to their steps: a sparse chain in place of a dense sum."""
    links = -(np.arange(1, rows) % run > 0).astype(float)
    return sparse.diags_array([np.ones(rows), links], offsets=[0, -1], shape=(rows, rows), format="csr")


def owed_commitment(scenario: Scenario, owed: OwedSchedule) -> Floats:
    rows = zip(scenario.vaccines, owed.second, strict=True)
    return np.array([second_dose_commitment(scenario, vaccine, second) for vaccine, second in rows])


def hard_constraints(
    decisions: Decisions, supplies: tuple[Supply, ...], owed: OwedSchedule
) -> dict[str, Constraint]:
    """The stock rule is always there, since its running totals are U; a soft side has infinite limits."""
    scenario = decisions.scenario
    rules = {CAPACITY: _capacity(decisions, owed), STOCK: _stock(decisions, supplies, owed)}
    if scenario.max_workload_change is not None and np.count_nonzero(open_periods(scenario)) > 1:
        rules[WORKLOAD_CHANGE] = _workload_change(decisions, owed, scenario.max_workload_change)
    if published := published_limits(scenario):
        rows = [vaccine * decisions.periods + period for vaccine, period in published]
        limits = np.array(list(published.values()), dtype=float)
        rules[PUBLISHED] = Constraint(decisions.first_by_vaccine[rows], limits, limits)
    return rules


def _capacity(decisions: Decisions, owed: OwedSchedule) -> Constraint:
    room = np.array(decisions.scenario.capacity_by_period(), dtype=float) - owed.second.sum(axis=0)
    no_floor = np.full(len(room), -np.inf)
    if decisions.scenario.capacity_carries_over:
        return Constraint(decisions.workload, no_floor, np.cumsum(room), run=len(room))
    return Constraint(decisions.workload, no_floor, room)


def _stock(decisions: Decisions, supplies: tuple[Supply, ...], owed: OwedSchedule) -> Constraint:
    scenario = decisions.scenario
    taken = owed_commitment(scenario, owed)
    arrived = np.floor(np.round([supply.arrived for supply in supplies], 6))
    expired = np.ceil(np.round([supply.expired for supply in supplies], 6))
    lower, upper = np.full(taken.shape, -np.inf), np.full(taken.shape, np.inf)
    if scenario.costs.expiry is None:
        if scenario.costs.shortage is None:
            # Both limits can fall within one dose of each other, and whole people must fit between them.
            fractional = np.array([[vaccine.drop_out > 0] for vaccine in scenario.vaccines])
            expired = np.minimum(expired, arrived - fractional)
        lower = np.where(expired > taken, expired - taken, -np.inf)
    if scenario.costs.shortage is None:
        # The reserve for owed doses alone may pass the stock; that leaves no room, but is never infeasible.
        least_write_off = np.maximum.accumulate(np.ceil(np.maximum(lower - FRACTION, 0)), axis=1)
        upper = np.maximum(arrived - taken, least_write_off)
    return Constraint(decisions.commitment_step, lower.ravel(), upper.ravel(), run=decisions.periods)


def _workload_change(decisions: Decisions, owed: OwedSchedule, most: int) -> Constraint:
    is_open = np.flatnonzero(open_periods(decisions.scenario))
    change = decisions.workload[is_open[1:]] - decisions.workload[is_open[:-1]]
    owed_change = np.diff(owed.second.sum(axis=0)[is_open]).astype(float)
    return Constraint(change, -most - owed_change, most - owed_change)
