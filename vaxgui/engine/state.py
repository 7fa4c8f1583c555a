"""The period loop: doses and people, at every place and in many futures at once, under any policy.

Arrays end in place × future. People are whole numbers held as floats.
"""

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import NONE, Campaign, Link
from vaxgui.campaign.room import Room
from vaxgui.engine.futures import Futures
from vaxgui.engine.shipping import ship
from vaxgui.engine.store import Store
from vaxgui.ledger.queues import matched
from vaxgui.ledger.sharing import DUST, shared_out
from vaxgui.ledger.stock import Amount

Pairs = Mapping[int, Amount]  # one period's people by the period of their next dose, or NONE


class Past(NamedTuple):
    """At the end of a first-dose period."""

    waiting: Floats
    completed: Floats


class Lane:
    """One link's appointments. `limits` are its first-dose slots, and `pairs` split them by second-dose
    period. `due` are second-dose slots: one for each first-dose slot until its period has passed, and then
    one for each person who came. `called` are those served so far, and `overdue` those that have missed their
    period. All three include the people who drop out."""

    def __init__(self, link: Link, owed: Floats, runs: int) -> None:
        self.link = link
        self.limits, self.due = np.zeros((2, *owed.T.shape, runs))
        self.pairs: dict[int, dict[int, Amount]] = {}
        self.withdrawn: dict[int, Amount] = {}  # published slots taken back: whoever books one is cancelled
        self.unfilled: dict[int, Floats] = {}  # second doses that a class will leave in vials
        self.started = self.overdue = self.called = np.zeros(self.due.shape[1:])
        self.last_claim = int(np.flatnonzero(owed.any(axis=0)).max(initial=0))

    def attending(self, slots: Floats) -> Floats:
        """The people who come for so many slots. Pass running totals, so that rounding does not add up."""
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
    `waiting` and `bookings` begin with the queue. `boosters` are slots, as vaccine × period, and `boosted`
    goes by group. A policy that opens any says who is due, in `boosters_due`.
    """

    def __init__(self, campaign: Campaign, futures: Futures, orders: Floats | None = None) -> None:
        """`orders` are settled shipments, as place × vaccine × the first so many periods."""
        self.campaign, self.futures, self.period = campaign, futures, 0
        places, runs, queue_of = campaign.places, futures.runs, campaign.demand.queue_of
        self._orders = np.zeros((0, 0, 0)) if orders is None else orders
        self.stores = [Store(campaign, vaccine, real) for vaccine, real in enumerate(futures.deliveries)]
        self.lanes = [Lane(link, campaign.owed[:, row], runs) for row, link in enumerate(campaign.links)]
        self.booked, self.used = Room(campaign, runs), Room(campaign, runs)
        for link, period in np.argwhere(campaign.owed.any(axis=0)).tolist():
            self._expect(self.lanes[link], period, campaign.owed[:, link, period, None])
        shape = (len(campaign.demand.waiting), len(places), runs)
        self.waiting, self.bookings = (
            np.zeros(shape),
            np.zeros((shape[0], campaign.first_periods, *shape[1:])),
        )
        np.add.at(self.waiting, queue_of, places.people.waiting.T[:, :, None])
        self.sent: list[
            tuple[int, int | None, Floats]
        ] = []  # wave, any other period than its own, and people
        for wave, people in enumerate(places.booking.T):
            futures.add_bookings(self.bookings[queue_of[futures.demand.group[wave]]], wave, people)
        self.boosters = np.zeros((len(self.stores) * bool(campaign.boosters), campaign.periods, *shape[1:]))
        self.boosted = np.zeros((len(queue_of), *shape[1:]))
        self.boosters_due: Callable[[Engine, int], Floats] | None = None
        self.history: list[Past] = []
        self.cancelled, self.late, self.idle, self.started, self.completed = np.zeros((5, *shape[1:]))
        self.given = np.zeros((len(self.stores), *shape[1:]))

    def invite(self, wave: int, people: Floats, period: int | None = None) -> None:
        """So many at each place. With a `period`, they are invited then, and respond as that wave does."""
        demand = self.futures.demand
        self.sent.append((wave, period, people))
        if people.any():
            group = demand.group[wave := wave + len(demand.sent)]
            keenness = self.campaign.places.keenness[:, group]
            self.futures.add_bookings(self.bookings[demand.queue_of[group]], wave, people, period, keenness)

    def publish(self, link: int, period: int, pairs: Pairs) -> None:
        """Open these slots, beside any that are open already."""
        lane = self.lanes[link]
        opened = lane.pairs.setdefault(period, {})
        lane.last_claim = max([lane.last_claim, period, *pairs])
        for later, people in pairs.items():
            opened[later] = opened.get(later, 0) + people
            lane.limits[period] += people
            self._expect(lane, later, people)
            self.booked.take(people, period)

    def publish_boosters(self, vaccine: int, period: int, people: Floats) -> None:
        self.boosters[vaccine, period] += people
        self.lanes[vaccine].last_claim = max(self.lanes[vaccine].last_claim, period)
        self.booked.take(people, period)

    def _expect(self, lane: Lane, period: int, people: Amount) -> None:
        if period != NONE:
            lane.due[period] += people
            self.booked.take(people, period)

    def use(self, vaccine: int, last: int, second_only: bool = False) -> Floats:
        """The doses that the slots will draw in each period from now to the last, if all are booked."""
        ahead = slice(self.period, last + 1)
        doses = np.zeros_like(self.lanes[0].due[ahead])
        if len(self.boosters) and not second_only:
            doses += self.boosters[vaccine, ahead]
        for lane in (self.lanes[link] for link in self.campaign.drawing_on[vaccine]):
            if lane.link.vaccine == vaccine and not second_only:
                doses += lane.limits[ahead]
            if (own := lane.link.later[ahead] == vaccine).any():
                doses += (lane.link.returning * own)[:, None, None] * lane.due[ahead]
                doses[0] += lane.link.returning * own[0] * lane.overdue
                for period in lane.unfilled.keys() & range(self.period, last + 1):
                    doses[period - self.period] += own[period - self.period] * lane.unfilled[period]
        return self.stores[vaccine].drawn_for(doses)

    def step(self) -> None:
        """Live through one period: deliveries, shipments, second doses, first doses, boosters, and expiry."""
        campaign, now = self.campaign, self.period
        if campaign.regions and campaign.stocked_ahead and not now:
            ship(campaign, self.stores, self.use, now, self._orders, early=True)
        for store in self.stores:
            store.receive(now)
        if campaign.regions:
            ship(campaign, self.stores, self.use, now, self._orders, early=False)
            for store in self.stores:
                store.arrived = store.network.unload(now)
        self._give_second_doses()
        if now < campaign.first_periods:
            self._give_first_doses()
            self._give_boosters()
            self.history.append(Past(self.waiting.copy(), self.completed.copy()))
        for store in self.stores:
            store.close(now)
        self.booked.taken[now] = self.used.taken[now]
        self.booked.close(now)
        self.used.close(now)
        self.period += 1

    def _give_second_doses(self) -> None:
        """The overdue of every vaccine come before those due now."""
        for lane in self.lanes:
            if lane.overdue.any():
                lane.overdue = lane.overdue - self._call(lane, lane.overdue)
        for lane in self.lanes:
            if (due := lane.due[self.period]).any() and (left := due - self._call(lane, due)).any():
                before, lane.overdue = lane.called + lane.overdue, lane.overdue + left
                self.late += lane.attending(before + left) - lane.attending(before)

    def _call(self, lane: Lane, slots: Floats) -> Floats:
        """Those who drop out keep their slot, and use no dose. Returns the slots served."""
        vaccine = int(lane.link.later[self.period])
        served = self._admit(vaccine, slots, lane.link.returning)
        people = lane.attending(lane.called + served) - lane.attending(lane.called)
        lane.called = lane.called + served
        self.given[vaccine] += people
        self.completed += people
        if self.period in lane.unfilled:
            self._leave_in_vials(vaccine, lane.unfilled.pop(self.period))
        return served

    def _give_first_doses(self) -> None:
        now, overhead = self.period, self.campaign.overhead
        self.waiting += self.bookings[:, now]
        unbooked = self.waiting.sum(axis=0)
        taken = matched(self.waiting, [lane.limits[now] for lane in self.lanes], self.campaign.open_to[now])
        for lane, queues in zip(self.lanes, taken, strict=True):
            vaccine = lane.link.vaccine
            people, given = self._serve(vaccine, queues, self.waiting)
            unbooked -= people
            self.idle += lane.limits[now] - people
            self.started += given
            if not lane.link.gaps:
                self.completed += given
            if overhead and (half_vials := overhead.half_vials[vaccine, now]).any():
                # Slots that nobody booked break up whole vials, at the first dose and again at the second.
                unfilled = np.minimum(lane.limits[now] - people, half_vials) * (given > 0)
                self._leave_in_vials(vaccine, unfilled)
                for later, paired in lane.pairs.get(now, {}).items():
                    share = lane.link.returning * paired / np.maximum(lane.limits[now], 1)
                    lane.unfilled[later] = lane.unfilled.get(later, 0) + share * unfilled
            self._book_second_doses(lane, given)
        if withdrawn := [lane.withdrawn[now] for lane in self.lanes if now in lane.withdrawn]:
            self.cancelled += np.minimum(unbooked, sum(withdrawn))

    def _give_boosters(self) -> None:
        now, boosters = self.period, self.campaign.boosters
        if boosters and self.boosters_due and self.boosters[:, now].any():
            waiting = (self.boosters_due(self, now) - self.boosted).clip(0)
            self.boosted += waiting
            for vaccine, groups in enumerate(
                matched(waiting, list(self.boosters[:, now]), boosters.open_to[now])
            ):
                self._serve(vaccine, groups, waiting)
            self.boosted -= waiting

    def _serve(
        self, vaccine: int, booked: list[tuple[int, Floats]], waiting: Floats
    ) -> tuple[Floats, Floats]:
        """Returns those who booked, and those who got a dose. The rest are cancelled, the last queue's first,
        and wait on."""
        if not booked:
            return (nobody := np.zeros_like(self.late)), nobody
        people = total(own for _, own in booked)
        given = left = self._admit(vaccine, people, 1)
        self.given[vaccine] += given
        self.cancelled += people - given
        for queue, own in booked:
            waiting[queue] -= (part := np.minimum(own, left))
            left = left - part
        return people, given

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

    def _book_second_doses(self, lane: Lane, people: Floats) -> None:
        """Scales the second-dose slots down, pro rata, to the `people` who really had this period's first
        dose."""
        lane.started, pairs = lane.started + people, dict(sorted(lane.pairs.pop(self.period, {}).items()))
        if not np.array_equal(people, slots := lane.limits[self.period]):
            for later, part in zip(pairs, shared_out(people, pairs.values(), slots), strict=True):
                self._expect(lane, later, part - pairs[later])


def total(parts: Iterable[Floats]) -> Floats:
    first, *rest = parts
    return sum(rest, first)
