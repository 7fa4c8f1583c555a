"""The period loop: doses and people, at every place and in many futures at once, under any policy.

Arrays end in place × future. People are whole numbers held as floats.
"""

from collections import defaultdict
from collections.abc import Iterable, Mapping

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import NONE, Campaign, Link
from vaxgui.campaign.room import Room
from vaxgui.engine.futures import Futures
from vaxgui.engine.shipping import ship
from vaxgui.engine.store import Store
from vaxgui.ledger.sharing import DUST, shared_out
from vaxgui.ledger.stock import Amount

Pairs = Mapping[int, Amount]  # one period's people by the period of their next dose, or NONE


class Lane:
    """The people on one link. `limits` are the slots at its source, and `pairs` say when those who take them
    come back. `due` counts them in full until the slots' period has passed, and then only those who came.
    `overdue` and `called` are slots too, so they include the people who drop out."""

    def __init__(self, link: Link, owed: Floats, runs: int) -> None:
        self.link = link
        self.limits, self.due = np.zeros((2, *owed.T.shape, runs))
        self.pairs: dict[int, dict[int, Amount]] = {}
        self.withdrawn: dict[int, Amount] = {}  # published slots taken back: whoever books one is cancelled
        self.unfilled: dict[int, Floats] = {}  # second doses that a class will leave in vials
        self.started = self.overdue = self.called = np.zeros(self.due.shape[1:])
        self.last_claim = int(np.flatnonzero(owed.any(axis=0)).max(initial=0))

    def attending(self, slots: Floats) -> Floats:
        """How many come, of the first so many who are called."""
        return slots if self.link.returning == 1 else np.floor(slots * self.link.returning + DUST)

    def owed(self) -> Floats:
        """Slots by period, for the people who have really started."""
        owed: Floats = self.due.copy()
        for pairs in self.pairs.values():
            for later, people in pairs.items():
                owed[later] -= people * (later != NONE)
        return owed


class Engine:
    """The state that a policy sees and acts on. It must not look at `futures` beyond what has happened.

    `booked` is the capacity that published slots leave, and `used` that which the slots served have left.
    """

    def __init__(self, campaign: Campaign, futures: Futures, orders: Floats | None = None) -> None:
        """`orders` are settled shipments, as place × vaccine × the first so many periods."""
        self.campaign, self.futures, self.period = campaign, futures, 0
        places, runs, steps = campaign.places, futures.runs, campaign.steps
        self._orders = np.zeros((0, 0, 0)) if orders is None else orders
        self.stores = [Store(campaign, vaccine, real) for vaccine, real in enumerate(futures.deliveries)]
        self.lanes = [Lane(link, campaign.owed[:, row], runs) for row, link in enumerate(campaign.links)]
        self.booked, self.used = Room(campaign, runs), Room(campaign, runs)
        for link, period in np.argwhere(campaign.owed.any(axis=0)).tolist():
            self._expect(self.lanes[link], period, campaign.owed[:, link, period, None])
        self._served_from: dict[int, list[Lane]] = defaultdict(list)
        for lane in self.lanes:
            if (queue := steps[lane.link.source].queue) is not None:
                self._served_from[queue].append(lane)
        shape = (max(self._served_from) + 1, len(places), runs)
        self.waiting, self.bookings = (
            np.zeros(shape),
            np.zeros((shape[0], campaign.first_periods, *shape[1:])),
        )
        self.waiting[0] = places.waiting[:, None]
        self.sent: list[tuple[int, int | None, float]] = []  # wave, any other period than its own, and people
        for wave, column in enumerate(futures.demand.earlier):
            futures.add_bookings(self.bookings[futures.demand.queue[wave]], wave, places.sent[:, column])
        self.cancelled, self.late, self.idle, self.started, self.completed = np.zeros((5, *shape[1:]))
        self.given = np.zeros((len(self.stores), *shape[1:]))

    def invite(self, wave: int, people: Floats, period: int | None = None) -> None:
        """So many at each place. With a `period`, they are invited then, and respond as that wave does."""
        demand = self.futures.demand
        self.sent.append((wave, period, float(people.sum())))
        wave += len(demand.sent)
        self.futures.add_bookings(self.bookings[demand.queue[wave]], wave, people, period)

    def publish(self, link: int, period: int, pairs: Pairs) -> None:
        """Open these slots, beside any that are open already."""
        lane = self.lanes[link]
        opened = lane.pairs.setdefault(period, {})
        lane.last_claim = max([lane.last_claim, period, *pairs])
        for later, people in pairs.items():
            opened[later] = opened.get(later, 0) + people
            lane.limits[period] += people
            self._expect(lane, later, people)
            if self.campaign.steps[lane.link.source].queue is not None:
                self.booked.take(people, period)

    def _expect(self, lane: Lane, period: int, people: Amount) -> None:
        if period != NONE:
            lane.due[period] += people
            self.booked.take(people, period)

    def use(self, vaccine: int, last: int, second_only: bool = False) -> Floats:
        """The doses that the slots will draw in each period from now to the last, if all are booked."""
        steps, ahead = self.campaign.steps, slice(self.period, last + 1)
        doses = np.zeros_like(self.lanes[0].due[ahead])
        for lane in self.lanes:
            source, target = steps[lane.link.source], steps[lane.link.target]
            if source.vaccine == vaccine and source.queue is not None and not second_only:
                doses += lane.limits[ahead]
            if target.vaccine == vaccine:
                doses += lane.link.returning * lane.due[ahead]
                doses[0] += lane.link.returning * lane.overdue
                for period in lane.unfilled.keys() & range(self.period, last + 1):
                    doses[period - self.period] += lane.unfilled[period]
        return self.stores[vaccine].drawn_for(doses)

    def step(self) -> None:
        """Live through one period: deliveries, shipments, second doses, first doses, and then expiry."""
        campaign, now = self.campaign, self.period
        if campaign.regions and campaign.stocked_ahead and not now:
            ship(campaign, self.stores, self.use, now, self._orders, early=True)
        for store in self.stores:
            store.receive(now)
        if campaign.regions:
            ship(campaign, self.stores, self.use, now, self._orders, early=False)
            for store in self.stores:
                store.arrived = store.network.unload(now)
        self._give_later_doses()
        for queue, lanes in self._served_from.items() if now < campaign.first_periods else ():
            self._give_first_doses(self.waiting[queue], self.bookings[queue, now], lanes)
        for store in self.stores:
            store.close(now)
        self.booked.taken[now] = self.used.taken[now]
        self.booked.close(now)
        self.used.close(now)
        self.period += 1

    def _give_later_doses(self) -> None:
        """The overdue of every vaccine come before those due now."""
        came: dict[int, Floats] = defaultdict(lambda: np.zeros_like(self.late))
        for lane in self.lanes:
            if lane.overdue.any():
                lane.overdue = lane.overdue - self._call(lane, lane.overdue, came)
        for lane in self.lanes:
            if (due := lane.due[self.period]).any() and (left := due - self._call(lane, due, came)).any():
                before, lane.overdue = lane.called + lane.overdue, lane.overdue + left
                self.late += lane.attending(before + left) - lane.attending(before)
        for lane in self.lanes:
            if self.campaign.steps[lane.link.source].queue is None:
                self._refer(lane, np.minimum(came[lane.link.source], lane.limits[self.period]))

    def _call(self, lane: Lane, slots: Floats, came: dict[int, Floats]) -> Floats:
        """Those who drop out keep their slot, and use no dose. Returns the slots served."""
        step = self.campaign.steps[lane.link.target]
        served = self._admit(step.vaccine, slots, lane.link.returning)
        people = lane.attending(lane.called + served) - lane.attending(lane.called)
        lane.called = lane.called + served
        came[lane.link.target] += people
        self._count(lane.link.target, people)
        if self.period in lane.unfilled:
            self._leave_in_vials(step.vaccine, lane.unfilled.pop(self.period))
        return served

    def _give_first_doses(self, waiting: Floats, bookings: Floats, lanes: list[Lane]) -> None:
        now, overhead = self.period, self.campaign.overhead
        waiting += bookings
        limits = [lane.limits[now] for lane in lanes]
        slots = total(limits)
        booked = np.minimum(waiting, slots)
        self.idle += slots - booked
        if withdrawn := [lane.withdrawn[now] for lane in lanes if now in lane.withdrawn]:
            self.cancelled += np.minimum(waiting - booked, sum(withdrawn))
        for lane, people in zip(lanes, shared_out(booked, limits, slots), strict=True):
            vaccine = self.campaign.steps[lane.link.source].vaccine
            given = self._admit(vaccine, people, 1)
            self._count(lane.link.source, given)
            self.started += given
            self.cancelled += people - given
            waiting -= given
            if overhead and (half_vials := overhead.half_vials[vaccine, now]).any():
                # Slots that nobody booked break up whole vials, at the first dose and again at the second.
                unfilled = np.minimum(lane.limits[now] - people, half_vials) * (given > 0)
                self._leave_in_vials(vaccine, unfilled)
                for later, paired in lane.pairs.get(now, {}).items():
                    share = lane.link.returning * paired / np.maximum(lane.limits[now], 1)
                    lane.unfilled[later] = lane.unfilled.get(later, 0) + share * unfilled
            self._refer(lane, given)

    def _admit(self, vaccine: int, slots: Floats, doses_each: float) -> Floats:
        """Serve as many as have a dose where they are, and capacity."""
        store = self.stores[vaccine]
        stocked = np.floor(store.available(self.period) / doses_each + DUST)
        served = self.used.fit(np.minimum(slots, stocked), self.period)
        self.used.take(served, self.period)
        store.today = store.today + served * doses_each
        return served

    def _leave_in_vials(self, vaccine: int, doses: Floats) -> None:
        store = self.stores[vaccine]
        store.today = store.today + np.minimum(doses, store.available(self.period))

    def _count(self, step: int, people: Floats) -> None:
        self.given[self.campaign.steps[step].vaccine] += people
        if self.campaign.steps[step].completes:
            self.completed += people

    def _refer(self, lane: Lane, people: Floats) -> None:
        """Those who took the period's slots fall due in its proportions."""
        lane.started, pairs = lane.started + people, dict(sorted(lane.pairs.pop(self.period, {}).items()))
        if not np.array_equal(people, slots := lane.limits[self.period]):
            for later, part in zip(pairs, shared_out(people, pairs.values(), slots), strict=True):
                self._expect(lane, later, part - pairs[later])


def total(parts: Iterable[Floats]) -> Floats:
    first, *rest = parts
    return sum(rest, first)
