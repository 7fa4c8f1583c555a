"""The hard constraints on doses, stated once for the solvers, the rounding and the final check."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.commitment import second_dose_commitment
from vaxgui.planning.decisions import Decisions
from vaxgui.planning.mean_stock import MeanStock
from vaxgui.planning.moments import Demand, Supply
from vaxgui.planning.schedules import open_periods, published_limits

CAPACITY, COMMITMENT, USABLE, PEOPLE = "capacity", "commitment", "usable doses", "people"
SHORTEST, LONGEST, FIXED_GAP = "shortest interval", "longest interval", "fixed interval"
WORKLOAD_CHANGE, PUBLISHED = "workload change", "published limits"
# Drop-out, wastage and lateness make counts fractional; this absorbs their floating-point error.
FRACTION = 1e-4
# A slot that stays empty is lost, so uncertain timing needs some more slots than there are people.
_SLOTS_PER_PERSON = 1.25


@dataclass(frozen=True, eq=False)
class Constraint:
    """lower ≤ matrix · doses ≤ upper. If `run` is set, on running totals that restart every `run` rows.

    `per_invitation` raises `upper` for each person invited in each wave.
    """

    matrix: sparse.csr_array
    lower: Floats
    upper: Floats
    run: int = 0
    per_invitation: Floats | None = None

    def value(self, doses: Floats | Ints) -> Floats:
        steps = self.matrix @ doses
        return np.asarray(np.cumsum(steps.reshape(-1, self.run), axis=1).ravel() if self.run else steps)

    def holds(self, doses: Ints) -> bool:
        value = self.value(doses)
        return bool(np.all(value >= self.lower - FRACTION) and np.all(value <= self.upper + FRACTION))

    def given(self, invitations: Ints) -> "Constraint":
        if self.per_invitation is None:
            return self
        return replace(self, upper=self.upper + self.per_invitation @ invitations, per_invitation=None)


@dataclass(frozen=True, eq=False, kw_only=True)
class UsableDoses(Constraint):
    """Every slot has a usable dose: matrix · doses + own · s ≤ upper for some s ≥ 0, which holds what each
    queue of lots keeps and gives in each period. `by_use` maps the use by vaccine and period to the rows."""

    own: sparse.csr_array
    by_use: sparse.csr_array
    stocks: tuple[MeanStock, ...]
    decisions: Decisions

    def use(self, doses: Ints) -> Floats:
        first, second, _ = self.decisions.counts(doses)
        return np.asarray(first + self.decisions.returning * (second + self.decisions.owed.second))

    def holds(self, doses: Ints) -> bool:
        missing = (stock.after(use)[0] for stock, use in zip(self.stocks, self.use(doses), strict=True))
        return all(doses.max() <= FRACTION for doses in missing)


def differences(rows: int, run: int) -> sparse.csr_array:
    """The map from running totals back to their steps: a sparse chain in place of a dense sum."""
    links = -(np.arange(1, rows) % run > 0).astype(float)
    return sparse.diags_array([np.ones(rows), links], offsets=[0, -1], shape=(rows, rows), format="csr")


def owed_commitment(decisions: Decisions) -> Floats:
    rows = zip(decisions.scenario.vaccines, decisions.owed.second, strict=True)
    return np.array([second_dose_commitment(decisions.scenario, vaccine, second) for vaccine, second in rows])


def hard_constraints(
    decisions: Decisions, demand: Demand, supplies: tuple[Supply, ...], stocks: tuple[MeanStock, ...]
) -> dict[str, Constraint]:
    """The commitment is always there, since its running totals are U; a soft side has infinite limits."""
    scenario = decisions.scenario
    constraints = {
        CAPACITY: _capacity(decisions),
        COMMITMENT: _commitment(decisions, supplies),
        USABLE: _usable_doses(decisions, stocks),
        PEOPLE: _people(decisions, demand),
        **_intervals(decisions),
    }
    if scenario.max_workload_change is not None and np.count_nonzero(open_periods(scenario)) > 1:
        change, owed_change = workload_changes(decisions)
        most = scenario.max_workload_change
        constraints[WORKLOAD_CHANGE] = Constraint(change, -most - owed_change, most - owed_change)
    if published := published_limits(scenario):
        rows = [vaccine * decisions.periods + period for vaccine, period in published]
        limits = np.array(list(published.values()), dtype=float)
        constraints[PUBLISHED] = Constraint(decisions.first_by_vaccine[rows], limits, limits)
    return constraints


def workload_changes(decisions: Decisions) -> tuple[sparse.csr_array, Floats]:
    """From each open period to the next: the map from the decisions, and what the owed doses add."""
    is_open = np.flatnonzero(open_periods(decisions.scenario))
    change = decisions.workload[is_open[1:]] - decisions.workload[is_open[:-1]]
    return change, np.diff(decisions.owed.second.sum(axis=0)[is_open]).astype(float)


def _capacity(decisions: Decisions) -> Constraint:
    room = np.array(decisions.scenario.capacity_by_period(), dtype=float) - decisions.owed.second.sum(axis=0)
    no_floor = np.full(len(room), -np.inf)
    if decisions.scenario.capacity_carries_over:
        return Constraint(decisions.workload, no_floor, np.cumsum(room), run=len(room))
    return Constraint(decisions.workload, no_floor, room)


def _intervals(decisions: Decisions) -> dict[str, Constraint]:
    """On running totals, first in, first out keeps [lo, hi] exactly if X_{t−hi} ≤ Y_t ≤ X_{t−lo}."""
    gaps = [vaccine.gaps or range(1) for vaccine in decisions.scenario.vaccines]
    paired = decisions.may_finish.any(axis=1)
    fixed = np.array([len(gap) == 1 for gap in gaps])
    after_shortest = decisions.moved(decisions.first_by_vaccine, [gap[0] for gap in gaps]) - decisions.second
    before_longest = decisions.second - decisions.moved(decisions.first_by_vaccine, [gap[-1] for gap in gaps])
    constraints = {}
    for name, matrix, chosen, most, run in (
        (FIXED_GAP, after_shortest, paired & fixed, 0.0, 0),
        (SHORTEST, after_shortest, paired & ~fixed, np.inf, decisions.periods),
        (LONGEST, before_longest, paired & ~fixed, np.inf, decisions.periods),
    ):
        if len(rows := np.flatnonzero(np.repeat(chosen, decisions.periods))):
            constraints[name] = Constraint(matrix[rows], np.zeros(len(rows)), np.full(len(rows), most), run)
    return constraints


def _commitment(decisions: Decisions, supplies: tuple[Supply, ...]) -> Constraint:
    scenario = decisions.scenario
    taken = owed_commitment(decisions)
    arrived = np.round([supply.arrived for supply in supplies], 6)
    expired = np.round([supply.expired for supply in supplies], 6)
    lower, upper = np.full(taken.shape, -np.inf), np.full(taken.shape, np.inf)
    if scenario.costs.expiry is None:
        if scenario.costs.shortage is None:
            # Both limits can fall within one dose of each other, and whole people must fit between them.
            expired = np.minimum(expired, np.where(decisions.returning < 1, arrived - 1, np.floor(arrived)))
        lower = np.where(expired > taken, expired - taken, -np.inf)
    if scenario.costs.shortage is None:
        # The reserve for owed doses alone may pass the stock; that leaves no room, but is never infeasible.
        least_write_off = np.maximum.accumulate(np.ceil(np.maximum(lower - FRACTION, 0)), axis=1)
        upper = np.maximum(arrived - taken, least_write_off)
    steps = decisions.use(scenario.reserve_periods) + decisions.write_off
    return Constraint(steps, lower.ravel(), upper.ravel(), run=decisions.periods)


def _usable_doses(decisions: Decisions, stocks: tuple[MeanStock, ...]) -> UsableDoses:
    own, by_use, upper = zip(*map(_queue_rows, stocks), strict=True)
    rows_of_use = sparse.block_diag(by_use, format="csr")
    left = np.concatenate(upper) - rows_of_use @ (decisions.returning * decisions.owed.second).ravel()
    return UsableDoses(
        sparse.csr_array(rows_of_use @ decisions.use()),
        np.full(len(left), -np.inf),
        left,
        own=sparse.block_diag(own, format="csr"),
        by_use=rows_of_use,
        stocks=stocks,
        decisions=decisions,
    )


def _queue_rows(stock: MeanStock) -> tuple[sparse.csr_array, sparse.csr_array, Floats]:
    """A queue keeps at most what it had and got, less what it gave, and no more than is still in date.
    The first queue gives what the others do not."""
    periods, queues = stock.periods, int(stock.queue.max(initial=0)) + 1
    arriving, expiring = np.array([stock.flows(stock.queue == queue) for queue in range(queues)]).swapaxes(
        0, 1
    )
    size, ends = queues * periods, np.flatnonzero(expiring)
    in_date = np.maximum(np.cumsum(arriving - expiring, axis=1), 0).ravel()[ends]
    one = sparse.eye_array(size, format="csr")
    kept = sparse.vstack([differences(size, periods), one[ends]], format="csr")
    by_use = sparse.eye_array(size + len(ends), periods, format="csr")
    upper = np.concatenate([arriving.ravel(), in_date])
    if queues == 1:
        return kept, by_use, upper
    others = sparse.hstack([one[:periods, :periods]] * (queues - 1))
    given = sparse.eye_array(size + len(ends), size - periods, k=-periods) - by_use @ others
    return (
        sparse.block_array([[kept, given], [None, others]], format="csr"),
        sparse.vstack([by_use, -one[:periods, :periods]], format="csr"),
        np.concatenate([upper, np.zeros(periods)]),
    )


def _people(decisions: Decisions, demand: Demand) -> Constraint:
    """New slots so far: at most the bookings if those are certain, and else a quarter above the people."""
    periods, sent = demand.periods, len(demand.sent)
    unpublished, published = np.ones(decisions.owed.second.shape), np.zeros(periods)
    for (vaccine, period), limit in published_limits(decisions.scenario).items():
        unpublished[vaccine, period] = 0
        published[period] += limit
    booked = np.cumsum(demand.per_invitation(), axis=0)
    if demand.is_certain:
        each, spare = booked, demand.waiting + booked[:, :sent] @ demand.sent + 0.5
    else:
        yet_to_book = 1 - demand.response + booked[-1]
        each = _SLOTS_PER_PERSON * yet_to_book * (np.arange(periods)[:, None] >= demand.offsets)
        people = _SLOTS_PER_PERSON * demand.waiting + each[:, :sent] @ demand.sent
        # Published slots that people are expected to fill leave that many fewer people.
        expected = demand.waiting + booked[:, :sent] @ demand.sent
        spare = (
            people
            - np.cumsum(published)
            - np.minimum(np.minimum.accumulate(expected - np.cumsum(published)), 0)
        )
    new = decisions.moved(decisions.first_by_vaccine, [0] * len(unpublished), unpublished)
    return Constraint(
        decisions.summed(new)[:periods],
        np.full(periods, -np.inf),
        np.maximum(spare, 0),
        periods,
        each[:, sent:],
    )
