"""The hard constraints on doses, stated once for the solvers, the rounding and the final check.

x and y are a link's first and second doses by period, v a vaccine's write-offs, and X and Y running totals.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from vaxgui.arrays import Flags, Floats, Ints
from vaxgui.campaign.model import Campaign
from vaxgui.ledger.sharing import DUST
from vaxgui.planning.constants import CONSTANTS
from vaxgui.planning.formulation.commitment import second_dose_commitment
from vaxgui.planning.formulation.decisions import Decisions
from vaxgui.planning.formulation.mean_stock import MeanStock

CAPACITY, COMMITMENT, USABLE, PEOPLE = "capacity", "commitment", "usable doses", "people"
SHORTEST, LONGEST, FIXED_GAP = "shortest interval", "longest interval", "fixed interval"
WORKLOAD_CHANGE, PUBLISHED = "workload change", "published limits"


def hard_constraints(decisions: Decisions) -> dict[str, "Constraint"]:
    """The model's constraint blocks, less those that this campaign has no use for."""
    blocks: dict[str, Callable[[Decisions], Constraint | None]] = {
        CAPACITY: _capacity,
        COMMITMENT: _commitment,
        USABLE: _usable_doses,
        PEOPLE: _people,
        FIXED_GAP: _fixed_interval,
        SHORTEST: _shortest_interval,
        LONGEST: _longest_interval,
        WORKLOAD_CHANGE: _workload_change,
        PUBLISHED: _published_limits,
    }
    return {name: constraint for name, block in blocks.items() if (constraint := block(decisions))}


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
        return bool(np.all(value >= self.lower - DUST) and np.all(value <= self.upper + DUST))

    def given(self, invitations: Floats | Ints) -> "Constraint":
        if self.per_invitation is None:
            return self
        return replace(self, upper=self.upper + self.per_invitation @ invitations, per_invitation=None)


@dataclass(frozen=True, eq=False, kw_only=True)
class UsableDoses(Constraint):
    """Every slot has a usable dose: matrix · doses + own · s ≤ upper for some s ≥ 0, which holds what each
    queue of lots keeps and gives in each period. `by_use` maps the use by vaccine and period to the rows."""

    own: sparse.csr_array
    by_use: sparse.csr_array
    decisions: Decisions

    def holds(self, doses: Ints) -> bool:
        drawn = self.decisions.drawn(*self.decisions.counts(doses)[:2])
        missing = (stock.after(use)[0] for stock, use in zip(self.decisions.stocks, drawn, strict=True))
        return all(doses.max() <= DUST for doses in missing)


def differences(rows: int, run: int) -> sparse.csr_array:
    """The map from running totals back to their steps: a sparse chain in place of a dense sum."""
    links = -(np.arange(1, rows) % run > 0).astype(float)
    return sparse.diags_array([np.ones(rows), links], offsets=[0, -1], shape=(rows, rows), format="csr")


def workload_changes(
    campaign: Campaign, workload: sparse.csr_array, owed: Floats
) -> tuple[sparse.csr_array, Floats]:
    """From each working period to the next: the change in a map by period, and in the doses owed."""
    working = np.flatnonzero(campaign.working)
    return workload[working[1:]] - workload[working[:-1]], np.diff(owed[working])


def changes_within(campaign: Campaign, workload: sparse.csr_array, owed: Floats) -> Constraint:
    (change, owed_change), most = (
        workload_changes(campaign, workload, owed),
        campaign.max_workload_change or 0,
    )
    return Constraint(change, -most - owed_change, most - owed_change)


def _capacity(decisions: Decisions) -> Constraint:
    """Σ over vaccines of x + y ≤ capacity − owed, in running totals if capacity carries over."""
    room = decisions.campaign.capacity - decisions.owed.sum(axis=0)
    no_floor = np.full(len(room), -np.inf)
    if decisions.campaign.resources["capacity"].carries_over:
        return Constraint(decisions.workload, no_floor, np.cumsum(room), run=len(room))
    return Constraint(decisions.workload, no_floor, room)


def _commitment(decisions: Decisions) -> Constraint:
    """mean expired ≤ U ≤ mean arrived, on a side whose cost is null. It is always there, since it defines
    U."""
    campaign = decisions.campaign
    taken = second_dose_commitment(campaign, decisions.owed)
    arrived = np.round([supply.arrived for supply in campaign.supplies], 6)
    expired = np.round([supply.expired for supply in campaign.supplies], 6)
    lower, upper = np.full(taken.shape, -np.inf), np.full(taken.shape, np.inf)
    if campaign.costs.expiry is None:
        if campaign.costs.shortage is None:
            # Both limits can fall within one dose of each other, and whole people must fit between them.
            in_fractions = [[decisions.returning[links].min() < 1] for links in campaign.drawing_on]
            expired = np.minimum(expired, np.where(in_fractions, arrived - 1, np.floor(arrived)))
        lower = np.where(expired > taken, expired - taken, -np.inf)
    if campaign.costs.shortage is None:
        # The reserve for owed doses alone may pass the stock; that leaves no room, but is never infeasible.
        least_write_off = np.maximum.accumulate(np.ceil(np.maximum(lower - DUST, 0)), axis=1)
        upper = np.maximum(arrived - taken, least_write_off)
    steps = decisions.use(campaign.reserve) + decisions.write_off
    return Constraint(steps, lower.ravel(), upper.ravel(), run=decisions.periods)


def _usable_doses(decisions: Decisions) -> UsableDoses:
    """x + (1 − δ) y ≤ what the queues of mean lots give, each within its own arrivals and expiries."""
    own, by_use, upper = zip(*map(_queue_rows, decisions.stocks), strict=True)
    rows_of_use = sparse.block_diag(by_use, format="csr")
    left = np.concatenate(upper) - rows_of_use @ decisions.claimed.ravel()
    return UsableDoses(
        sparse.csr_array(rows_of_use @ decisions.use()),
        np.full(len(left), -np.inf),
        left,
        own=sparse.block_diag(own, format="csr"),
        by_use=rows_of_use,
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


def _people(decisions: Decisions) -> Constraint:
    """X ≤ bookings so far if those are certain, and else slots per person × the people invited so far. That
    holds for everybody, and for each set of queues with the slots that only they may take."""
    rows, spare, each = zip(
        *(_people_in(decisions, *own) for own in decisions.campaign.audiences), strict=True
    )
    upper, periods = np.concatenate(spare), decisions.campaign.first_periods
    return Constraint(
        sparse.vstack(rows, format="csr"), np.full(len(upper), -np.inf), upper, periods, np.vstack(each)
    )


def _people_in(decisions: Decisions, queues: Flags, slots: Flags) -> tuple[sparse.csr_array, Floats, Floats]:
    demand, per_person = (
        decisions.campaign.demand.of_queues(queues),
        CONSTANTS.slots_each(decisions.campaign.appointments),
    )
    periods, sent, waiting = demand.periods, len(demand.sent), demand.waiting.sum()
    unpublished, published = slots.astype(float), np.zeros(periods)
    for (link, period), limit in decisions.campaign.published.items():
        unpublished[link, period] = 0
        published[period] += limit * slots[link, period] * decisions.campaign.starts[link, period]
    booked = np.cumsum(demand.per_invitation, axis=0)
    if demand.is_certain:
        each, spare = booked, waiting + booked[:, :sent] @ demand.sent + 0.5
    else:
        yet_to_book = demand.counted - demand.response + booked[-1]
        each = per_person * yet_to_book * (np.arange(periods)[:, None] >= demand.offsets)
        people = per_person * waiting + each[:, :sent] @ demand.sent
        # Published slots that people are expected to fill leave that many fewer people.
        expected = waiting + booked[:, :sent] @ demand.sent
        spare = (
            people
            - np.cumsum(published)
            - np.minimum(np.minimum.accumulate(expected - np.cumsum(published)), 0)
        )
    new = decisions.moved(decisions.first_by_link, [0] * len(unpublished), unpublished)
    return decisions.summed(new)[:periods], np.maximum(spare, 0), each[:, sent:]


def _fixed_interval(decisions: Decisions) -> Constraint | None:
    """y_t = x_{t−gap}, where there is only one gap."""
    return _interval(decisions, 0, fixed=True)


def _shortest_interval(decisions: Decisions) -> Constraint | None:
    """Y_t ≤ X_{t−lo}. With the longest interval, it lets doses pair up first in, first out."""
    return _interval(decisions, 0, fixed=False)


def _longest_interval(decisions: Decisions) -> Constraint | None:
    """X_{t−hi} ≤ Y_t."""
    return _interval(decisions, -1, fixed=False)


def _interval(decisions: Decisions, end: int, fixed: bool) -> Constraint | None:
    gaps = [link.gaps or range(1) for link in decisions.campaign.links]
    chosen = decisions.may_finish.any(axis=1) & np.array([(len(gap) == 1) == fixed for gap in gaps])
    if not len(rows := np.flatnonzero(np.repeat(chosen, decisions.periods))):
        return None
    ahead = (decisions.moved(decisions.first_by_link, [gap[end] for gap in gaps]) - decisions.second)[rows]
    most, run = (0.0, 0) if fixed else (np.inf, decisions.periods)
    return Constraint(-ahead if end else ahead, np.zeros(len(rows)), np.full(len(rows), most), run)


def _workload_change(decisions: Decisions) -> Constraint | None:
    """|workload − that of the working period before| ≤ the limit."""
    campaign = decisions.campaign
    if campaign.max_workload_change is None or np.count_nonzero(campaign.working) < 2:
        return None
    return changes_within(campaign, decisions.workload, decisions.owed.sum(axis=0))


def _published_limits(decisions: Decisions) -> Constraint | None:
    """x = the limit that was announced."""
    if not (published := decisions.campaign.published):
        return None
    rows = [link * decisions.periods + period for link, period in published]
    limits = np.array(list(published.values()), dtype=float)
    return Constraint(decisions.first_by_link[rows], limits, limits)
