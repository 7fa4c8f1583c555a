"""One vaccine's stock in many futures at once. Arrays are place × future, in doses as delivered.

Wastage and drop-out are averages, so the stock holds fractions of a dose, just as the solver's does.
"""

from collections import defaultdict

import numpy as np

from vaxgui.arrays import Floats, running
from vaxgui.campaign.model import Campaign
from vaxgui.engine.futures import Deliveries
from vaxgui.ledger.sharing import DUST, rounded_down, rounded_up
from vaxgui.ledger.stock import Amount, Network, unused


class Store:
    """`today` counts the doses given so far in this period, which leave the shelves at its end. `used`,
    `expired` and `expired_at_centre` are running totals, and `shipped` goes by period of arrival."""

    def __init__(self, campaign: Campaign, vaccine: int, deliveries: Deliveries) -> None:
        self.product, self._deliveries = campaign.vaccines[vaccine], deliveries
        shape: tuple[int, ...] = len(campaign.places), deliveries.doses.shape[1]
        self.network = Network(shape, whole=self.product.pack > 0)
        self.centre = self.network.centre
        self.shelves = self.network.shelves if campaign.regions else self.centre
        self.today = self.used = self.expired = self._tied_up = np.zeros(shape)
        self.delivered = self.expired_at_centre = np.zeros((1, shape[1]))
        self.shipped: dict[int, Floats] = {}
        self.arrived: list[tuple[int, Floats]] = []
        self._overhead, self._vaccine = campaign.overhead, vaccine
        self._expected: defaultdict[int, list[tuple[Deliveries, int]]] = defaultdict(list)
        for part in (deliveries, *deliveries.rest):
            for lot, arrival in enumerate(part.arrival):
                periods = np.flatnonzero(np.bincount(arrival.clip(0, campaign.periods))).tolist()
                for period in [-1] if part.in_hand[lot] else periods:
                    self._expected[period].append((part, lot))
        self.receive(-1)
        for last_usable, arrival, doses in self.product.sent:
            self.network.send(doses[:, None] + self.today, arrival, last_usable)
        if self._overhead:  # which says when a class's own stock is used
            self._tied_up = sum((load.held for load in self.network.road.values()), self._tied_up)
            self.network.road.clear()

    def receive(self, period: int) -> None:
        """Take in the period's deliveries. Opening stock is that of period −1."""
        for real, lot in self._expected.pop(period, ()):
            doses = real.doses[lot] * (real.arrival[lot] == max(period, 0))
            self.delivered = self.delivered + doses
            self.centre.add(doses, int(real.lots.last_usable[lot]))
        self.expired_at_centre = self.expired_at_centre + self.centre.discard_before(max(period, 0))

    def ship(self, doses: Floats, arrival: int) -> None:
        self.shipped[arrival] = self.shipped.get(arrival, 0) + self.network.send(doses, arrival, arrival)

    def drawn_for(self, given: Floats) -> Floats:
        """What a period's doses take from stock, with wastage and the rest of the last vial."""
        return (
            rounded_up(given, self.product.vial) if self.product.vial > 1 else given
        ) / self.product.usable

    def available(self, period: int) -> Floats:
        """How many more doses can be given."""
        if period >= self._deliveries.suspended_from:
            return np.zeros_like(self.today)
        doses = self.shelves.held
        if self._overhead:
            doses = doses + self._tied_up - self._overhead.tied_up[self._vaccine, period]
        doses = doses * self.product.usable
        opened = rounded_down(doses, self.product.vial) if self.product.vial > 1 else doses
        return np.maximum(opened - self.today, 0)

    def close(self, period: int) -> None:
        """Draw the period's doses, earliest expiry first, and discard the lots that end with it."""
        drawn = used = self.drawn_for(self.today)
        if self._overhead:
            drawn = np.maximum(used + self._overhead.tied_up[self._vaccine, period] - self._tied_up, 0)
        missing = self.shelves.draw(drawn)
        if self._overhead:
            self._tied_up = self._tied_up + drawn - missing - used
        self.used, self.today = self.used + used, np.zeros_like(used)
        self.expired_at_centre = self.expired_at_centre + self.centre.discard_before(period + 1)
        if self.shelves is not self.centre:
            self.expired = self.expired + self.shelves.discard_before(period + 1)

    def required(self, use: Floats, now: int) -> Floats:
        """Net requirements: what the centre must still provide, in all, for this use by period from now on.
        They are below 0 while a place's own stock has doses to spare."""
        need = running(use.copy())
        if self._overhead:
            need += self._overhead.tied_up[self._vaccine, now : now + len(use)] - self._tied_up
        if self.shelves is self.centre:
            return need
        own = [self.shelves, *self.network.road.values()]
        lost = unused((lot for stock in own for lot in stock.lots.items()), need, now)
        return need + lost - sum(stock.held for stock in own)

    def lost(self, given: Amount, period: int) -> tuple[Floats, Floats]:
        """By future, the whole doses wasted and expired so far, if so many have been given."""
        wasted, expired = self.used, self.expired
        if self._overhead:
            in_vials = np.clip(self._tied_up, 0, self._overhead.in_vials[self._vaccine, period])
            wasted = wasted + in_vials
            expired = expired + np.clip(
                self._tied_up - in_vials, 0, self._overhead.expired[self._vaccine, period]
            )
        expired = expired.sum(axis=0) + self.expired_at_centre[0]
        return np.floor(wasted.sum(axis=0) - given + DUST).clip(0), np.floor(expired + DUST)
