"""The doses that a plan may count on: every delivery at its mean, followed lot by lot."""

import bisect
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.lots import flows
from vaxgui.campaign.model import Campaign, Product
from vaxgui.ledger.stock import Stock

# Queues × periods × vaccines. It keeps the program small when expiry dates are in no order at all.
_QUEUE_ROWS = 8_000


@dataclass(frozen=True, eq=False)
class MeanStock:
    """One vaccine's usable doses, net of wastage. Lots are in order of arrival, and those of one `queue`
    also expire in that order, so running totals describe a queue exactly."""

    periods: int
    arrival: Ints
    last_usable: Ints
    doses: Floats
    queue: Ints

    @cached_property
    def in_date(self) -> Floats:
        """By period, all doses that have come and not expired, if none is used."""
        arriving, expiring = self.flows(np.ones(len(self.doses), dtype=bool))
        alive = np.cumsum(arriving) - np.cumsum(expiring) + expiring
        return np.asarray(alive * (alive > 1e-12 * arriving.sum()))

    def flows(self, chosen: np.ndarray) -> tuple[Floats, Floats]:
        return flows(self.arrival[chosen], self.last_usable[chosen], self.doses[chosen], self.periods)

    def mornings(self) -> Iterator[Stock]:
        """The stock at each period, once its deliveries are in. The caller draws from it."""
        stock, lots = Stock(), list(zip(self.doses.tolist(), self.last_usable.tolist(), strict=True))
        ends = np.searchsorted(self.arrival, np.arange(self.periods + 1)).tolist()
        for period in range(self.periods):
            stock.discard_before(period)
            for lot in lots[ends[period] : ends[period + 1]]:
                stock.add(*lot)
            yield stock

    def after(self, use: Floats) -> tuple[Floats, Floats]:
        """With this use by period: the doses missing in each, and all that has expired by its end."""
        missing, expired = np.zeros((2, self.periods))
        for period, (stock, doses) in enumerate(zip(self.mornings(), use.tolist(), strict=True)):
            missing[period], expired[period] = stock.draw(doses), stock.discard_before(period + 1)
        return missing, np.cumsum(expired)


def mean_stock(campaign: Campaign, vaccine: Product) -> MeanStock:
    """What comes after it expires is no stock."""
    lots, periods = vaccine.lots.at_means(), campaign.periods
    doses: dict[tuple[int, int], float] = defaultdict(float)
    for first, last, size in zip(lots.on_time.tolist(), lots.last_usable.tolist(), lots.doses, strict=True):
        if size and first <= min(last, periods - 1):
            doses[first, last] += size * vaccine.usable
    lives = sorted(doses)
    first, last = np.array(lives, dtype=np.int64).reshape(-1, 2).T
    most = max(2, _QUEUE_ROWS // (periods * len(campaign.vaccines)))
    queue = np.minimum(_queues(last.tolist()), most - 1)
    # Lots that fit no queue share the last, and count as expiring with the earliest of those behind them.
    last[queue == most - 1] = np.minimum.accumulate(last[queue == most - 1][::-1])[::-1]
    return MeanStock(periods, first, last, np.array([doses[life] for life in lives]), queue)


def _queues(last_usable: list[int]) -> Ints:
    """The fewest queues: each lot joins the one whose last lot expires soonest before it."""
    ends: list[int] = []  # negated, so that they rise
    queues = []
    for last in last_usable:
        queues.append(bisect.bisect_left(ends, -last))
        ends[queues[-1] : queues[-1] + 1] = [-last]
    return np.array(queues, dtype=np.int64)
