"""Whole people dealt out period by period, as near to a wanted schedule as stock and capacity allow."""

import math
from bisect import bisect_left
from collections import deque
from collections.abc import Mapping
from itertools import accumulate, takewhile

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.model import Link
from vaxgui.ledger.sharing import DUST, down_the_list
from vaxgui.planning.formulation.constraints import CAPACITY, COMMITMENT, PEOPLE, PUBLISHED, Constraint
from vaxgui.planning.formulation.decisions import Decisions
from vaxgui.planning.formulation.mean_stock import MeanStock

# "Dust" is a tiny count where the solver means zero. A handful of slots in a national schedule would mislead,
# so a count moves to a nearby period if it is below these shares: of the busiest period of any link or of its
# own, and of what stock and capacity would have allowed.
_DUST_OF_ALL, _DUST_OF_VACCINE, DUST_OF_POSSIBLE = 2e-5, 5e-4, 0.1


class _Shelf:
    """One vaccine's stock on mean deliveries. `spare` is the room left under its hard limit on commitment."""

    def __init__(self, stock: MeanStock, spare: Floats) -> None:
        self._mornings = stock.mornings()
        self._arriving, self.latest_lot = iter(stock.flows(stock.doses > 0)[0].tolist()), 0.0
        self._spare = spare if np.isfinite(spare).all() else None

    def begin(self, claimed: float) -> None:
        self._stock = next(self._mornings)
        self.latest_lot = next(self._arriving) or self.latest_lot
        self._stock.draw(claimed)

    def available(self, committed_from: int) -> float:
        doses = float(self._stock.held)
        return doses if self._spare is None else min(doses, self._spare[committed_from:].min())

    def draw(self, doses: float, committed_from: int) -> None:
        self._stock.draw(doses)
        if self._spare is not None:
            self._spare[committed_from:] -= doses


class _Line:
    """One link's doses so far. People taken off the plan still count in `started` and `finished`, so that
    nobody is put in their place."""

    def __init__(self, link: Link, shelves: list[_Shelf], reserve: int) -> None:
        self.gaps, self.shelf, self._link, self._shelves = link.gaps, shelves[link.vaccine], link, shelves
        self.first, self.second = [0] * len(link.later), [0] * len(link.later)
        self.started = self.finished = 0
        self.unfinished: deque[list[int]] = deque()  # first-dose period and people
        self._reserve = reserve

    def _source(self, period: int, second: bool) -> tuple[_Shelf, float, int]:
        """The shelf, the doses for each slot, and the period from which they are committed."""
        if not second:
            return self.shelf, 1, period
        return self._shelves[self._link.later[period]], self._link.returning, max(0, period - self._reserve)

    def stock_for(self, period: int, second: bool) -> int:
        shelf, each, since = self._source(period, second)
        return max(0, math.floor(shelf.available(since) / each + DUST / 10))

    def give(self, period: int, people: int, second: bool) -> None:
        shelf, each, since = self._source(period, second)
        shelf.draw(people * each, since)
        (self.second if second else self.first)[period] += people
        if second:
            self.settle(people)
        elif people:
            self.started += people
            self.unfinished.append([period, people])

    def started_by(self, period: int) -> list[int]:
        """The running totals of the people who await a second dose, by first-dose period up to this one."""
        return [0, *accumulate(row[1] for row in takewhile(lambda row: row[0] <= period, self.unfinished))]

    def settle(self, people: int, take_off: bool = False) -> None:
        self.finished += people
        while people:
            oldest = self.unfinished[0]
            part = min(people, oldest[1])
            self.first[oldest[0]] -= part * take_off
            oldest[1] -= part
            people -= part
            if not oldest[1]:
                self.unfinished.popleft()


class Dealing:
    """Cumulative rounding: follows the running totals of `first` and `second`, so that errors do not add up.
    Second doses come first. Whoever can have none within the interval loses their first dose too.

    It cannot look ahead: owed doses, published limits and the limit on workload changes need checking after.
    """

    def __init__(
        self,
        decisions: Decisions,
        constraints: Mapping[str, Constraint],
        invitations: Floats,
        only_booked: bool,
    ) -> None:
        self._decisions, self._constraints = decisions, constraints
        self._campaign, self._only_booked = decisions.campaign, only_booked
        self._bookings = np.array([queue.mean(invitations) for queue in self._campaign.demand.queues]).T
        self._published = np.full(decisions.size, -1)
        if published := constraints.get(PUBLISHED):
            rows, columns = published.matrix.nonzero()
            self._published[columns] = published.lower[rows]

    def deal(self, first: Floats, second: Floats, lean: float = 0.0) -> tuple[Ints, Ints]:
        """Totals go to the nearest whole number after adding `lean`."""
        decisions, capacity = self._decisions, self._constraints[CAPACITY]
        spare = self._constraints[COMMITMENT].upper.reshape(-1, decisions.periods).copy()
        shelves = [_Shelf(*own) for own in zip(decisions.stocks, spare, strict=True)]
        self._lines = [_Line(link, shelves, self._campaign.reserve) for link in self._campaign.links]
        self._started, self._finished = (
            np.floor(np.cumsum([first, second], axis=2) + 0.5 + lean).astype(int).tolist()
        )
        busiest = first.max(axis=1)
        self._dust = np.maximum(_DUST_OF_ALL * busiest.max(), _DUST_OF_VACCINE * busiest).tolist()
        self._fixed = (decisions.counts(self._published + 1)[0] - 1).tolist()
        self._most_new = [
            *map(_from_here_on, self._constraints[PEOPLE].upper.reshape(-1, len(self._bookings)))
        ]
        self._new_slots, self._waiting, self._room = (
            [0] * len(self._most_new),
            np.zeros(self._bookings.shape[1]),
            0,
        )
        rooms = np.diff(_from_here_on(capacity.upper), prepend=0).tolist() if capacity.run else capacity.upper
        # Those who cannot wait for the next period with second doses are due in this one.
        later = np.where(decisions.may_finish, np.arange(decisions.periods), 10**6)
        self._next = np.minimum.accumulate(np.c_[later[:, 1:], later[:, :1] * 0 + 10**6][:, ::-1], axis=1)[
            :, ::-1
        ]
        for period, claimed in enumerate(decisions.claimed.T.tolist()):
            self._room = self._all_room = int(rooms[period]) + (self._room if capacity.run else 0)
            for shelf, doses in zip(shelves, claimed, strict=True):
                shelf.begin(doses)
            finishing = np.flatnonzero(decisions.may_finish[:, period]).tolist()
            for link in finishing:
                self._deal_due(link, period)
            if period < len(self._bookings):
                self._waiting += self._bookings[period]
            takers = self._campaign.open_to[period].sum(axis=1).tolist()
            starting = sorted(np.flatnonzero(decisions.may_start[:, period]).tolist(), key=takers.__getitem__)
            for link in (link for link in starting if self._fixed[link][period] >= 0):
                self._deal_first(link, period)
            for link in finishing:
                self._deal_second(link, period)
            for link in (link for link in starting if self._fixed[link][period] < 0):
                self._deal_first(link, period)
        return np.array([line.first for line in self._lines]), np.array([line.second for line in self._lines])

    def _deal_due(self, link: int, period: int) -> None:
        line = self._lines[link]
        due = line.started_by(int(self._next[link, period]) - 1 - line.gaps[-1])[-1]
        people = min(due, self._room, line.stock_for(period, second=True))
        line.give(period, people, second=True)
        line.settle(due - people, take_off=True)
        self._room -= people

    def _deal_second(self, link: int, period: int) -> None:
        line = self._lines[link]
        if (wanted := self._finished[link][period] - line.finished) <= 0:
            return
        totals = line.started_by(period - line.gaps[0])
        possible = min(totals[-1], self._room, line.stock_for(period, second=True))
        people = min(wanted, possible)
        # Rather than split a few people off their period's others, take the nearest whole period that fits.
        place = bisect_left(totals, people)
        around = [total for total in totals[max(0, place - 1) : place + 1] if total <= possible]
        nearest = min(around, key=lambda total: abs(total - people))
        if abs(nearest - people) < min(
            self._dust[link], DUST_OF_POSSIBLE * max(possible, line.second[period])
        ):
            people = nearest
        line.give(period, people, second=True)
        self._room -= people

    def _deal_first(self, link: int, period: int) -> None:
        line, people = self._lines[link], self._fixed[link][period]
        possible = min(self._room, line.stock_for(period, second=False))
        queues = np.flatnonzero(self._campaign.open_to[period, link])
        if people < 0:
            waiting = max(0, math.floor(self._waiting[queues].sum() + 0.5))
            among = [row for row, (_, slots) in enumerate(self._campaign.audiences) if slots[link, period]]
            possible = min(possible, *(self._most_new[row][period] - self._new_slots[row] for row in among))
            people = min(self._started[link][period] - line.started, possible)
            people = max(0, min(people, waiting) if self._only_booked else people)
            # The last few doses of a large lot, or places of a full period, are dust too.
            real = min(max(possible, line.shelf.latest_lot), self._all_room, waiting)
            if people < self._dust[link] and not 0 < DUST_OF_POSSIBLE * real <= people:
                people = 0
            for row in among:
                self._new_slots[row] += people
        people = min(people, possible)
        line.give(period, people, second=False)
        self._room -= people
        self._waiting[queues] -= down_the_list(people, self._waiting[queues], self._waiting[queues] + 0.5)


def _from_here_on(limits: Floats) -> list[int]:
    """The least limit from each period on: a running total never falls, so later limits bind it too."""
    return [math.floor(limit + DUST) for limit in np.minimum.accumulate(limits[::-1])[::-1].tolist()]
