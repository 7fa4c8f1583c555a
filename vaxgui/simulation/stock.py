"""One vaccine's stock, by expiry date, in many futures at once."""

from collections import defaultdict

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.planning.moments import NEVER
from vaxgui.simulation.futures import Deliveries

SLACK = 1e-6  # keeps a product that is a whole number on paper from rounding down


class Stock:
    """Counts doses as delivered. Giving one draws 1 / (1 − wastage) of them, rounded on the running total."""

    def __init__(self, deliveries: Deliveries, wastage: float, periods: int) -> None:
        self._deliveries = deliveries
        self._usable = 1 - wastage
        self._last_usable = np.where(
            deliveries.lots.last_usable < periods, deliveries.lots.last_usable, NEVER
        )
        self._expected: defaultdict[int, list[int]] = defaultdict(list)
        for lot, arrival in enumerate(deliveries.arrival):
            for period in {int(arrival.min()), int(arrival.max())}:
                self._expected[period].append(lot)
        self.by_expiry: dict[int, Floats] = {}
        self.in_vials = np.zeros(deliveries.doses.shape[1])
        self.held, self.delivered, self.expired, self.given, self.drawn = np.zeros(
            (5, deliveries.doses.shape[1])
        )

    def receive(self, period: int, lots: list[int] | None = None) -> None:
        """Take in what arrives in this period, or only these `lots` of it."""
        waiting = self._expected[period]
        for lot in list(waiting) if lots is None else lots:
            waiting.remove(lot)
            doses = np.where(self._deliveries.arrival[lot] == period, self._deliveries.doses[lot], 0.0)
            self.delivered += doses
            last_usable = int(self._last_usable[lot])
            if last_usable < period:
                self.expired += doses
            else:
                self.held += doses
                self.by_expiry[last_usable] = self.by_expiry.get(last_usable, 0) + doses

    @property
    def undrawn(self) -> Floats:
        """The fraction of a dose that wastage has taken, and that `held` still counts."""
        return np.maximum(self.given / self._usable - self.drawn, 0)

    def available(self, period: int) -> Floats:
        """How many people can be given a dose."""
        if period >= self._deliveries.suspended_from:
            return np.zeros_like(self.held)
        return np.maximum(np.floor((self.drawn + self.held) * self._usable + SLACK) - self.given, 0)

    def give(self, people: Floats) -> None:
        """Draw the doses that expire first."""
        self.given += people
        needed = np.clip(np.floor(self.given / self._usable + SLACK) - self.drawn, 0, self.held)
        self.drawn += needed
        self._take(needed)

    def lose(self, in_vials: Floats, expiring: float) -> None:
        """Doses left in opened vials; and doses that expire in a region, though others could use them."""
        wasted = np.minimum(np.floor(in_vials / self._usable + SLACK), self.held)
        self.in_vials += wasted
        self._take(wasted.copy())
        if expiring:
            expired = np.minimum(expiring, self.held)
            self.expired += expired
            self._take(expired.copy())

    def _take(self, needed: Floats) -> None:
        self.held -= needed
        for last_usable in sorted(self.by_expiry):
            taken = np.minimum(needed, self.by_expiry[last_usable])
            self.by_expiry[last_usable] -= taken
            needed -= taken
            if not needed.any():
                return
            if not self.by_expiry[last_usable].any():
                del self.by_expiry[last_usable]

    def expire(self, period: int) -> None:
        if (doses := self.by_expiry.pop(period, None)) is None:
            return
        # The fraction of a dose that wastage has taken comes out of this lot, not out of the next.
        wasted = np.clip(np.ceil(self.given / self._usable - SLACK) - self.drawn, 0, doses)
        self.drawn += wasted
        self.expired += doses - wasted
        self.held -= doses
