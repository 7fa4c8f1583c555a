"""One vaccine's deliveries by period, and the means and covariances of their running totals."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from vaxgui.arrays import Flags, Floats, Ints


@dataclass(frozen=True, eq=False)
class Promises:
    """The deliveries in date order, before wastage. `rows` are their places in the scenario, and those
    `in_hand` are opening stock."""

    rows: Ints
    in_hand: Flags
    doses: Floats
    covariance: Floats
    correlation: float
    late_chance: Floats


@dataclass(frozen=True, eq=False)
class Lots:
    """Each lot is a `share` of the promise `source`. It comes in the period `on_time`, or if that promise
    is late, in `late`. Most promises are one lot; the parts of one differ in their dates."""

    promises: Promises
    source: Ints
    share: Floats
    on_time: Ints
    late: Ints
    last_usable: Ints

    @cached_property
    def doses(self) -> Floats:
        return self.promises.doses[self.source] * self.share

    @cached_property
    def sd(self) -> Floats:
        return np.sqrt(np.diag(self.promises.covariance))[self.source] * self.share

    @cached_property
    def late_chance(self) -> Floats:
        return self.promises.late_chance[self.source]

    @cached_property
    def in_hand(self) -> Flags:
        return self.promises.in_hand[self.source]

    @cached_property
    def rows(self) -> Ints:
        return self.promises.rows[self.source]

    def split(self, shares: Floats, **dates: Ints) -> "Lots":
        """Each lot in parts. `shares`, and any of the dates, are given as lot × part."""
        lot, part = np.nonzero(shares)
        on_time, late, last_usable = (
            dates[name][lot, part] if name in dates else getattr(self, name)[lot]
            for name in ("on_time", "late", "last_usable")
        )
        return Lots(
            self.promises, self.source[lot], self.share[lot] * shares[lot, part], on_time, late, last_usable
        )

    def at_means(self) -> "Lots":
        """A lot that may be late comes partly on each of its dates."""
        arrival = np.column_stack([self.on_time, self.late])
        shares = np.column_stack([1 - self.late_chance, self.late_chance])
        return self.split(shares, on_time=arrival, late=arrival)

    def flows(self, periods: int) -> tuple[Floats, Floats]:
        """The doses arriving and expiring in each period, if all are on time. Lots that come expired are left
        out."""
        return flows(self.on_time, self.last_usable, self.doses * (self.on_time <= self.last_usable), periods)

    def of_promises(self, weights: Floats | Flags) -> Floats:
        """Weights on the lots, along the last axis, as weights on the promises."""
        places = np.arange(len(self.source)), self.source
        shape = len(self.source), len(self.promises.doses)
        return np.asarray(weights @ sparse.csr_array((self.share, places), shape=shape))


def flows(arrival: Ints, last_usable: Ints, doses: Floats, periods: int) -> tuple[Floats, Floats]:
    """The doses of these lots by period of arrival, and by last usable period."""
    arriving, expiring = (
        np.bincount(when.clip(0, periods), doses, periods + 1) for when in (arrival, last_usable)
    )
    return arriving[:-1].astype(float), expiring[:-1].astype(float)


@dataclass(frozen=True, eq=False)
class Supply:
    """Running totals of usable doses (net of wastage) over the T′ periods.

    `covariance` is that of `arrived` and `expired` stacked, in that order.
    """

    arrived: Floats
    expired: Floats
    covariance: Floats

    @property
    def arrived_sd(self) -> Floats:
        return np.sqrt(np.maximum(np.diag(self.covariance)[: len(self.arrived)], 0))

    @property
    def expired_sd(self) -> Floats:
        return np.sqrt(np.maximum(np.diag(self.covariance)[len(self.arrived) :], 0))


def moments(lots: Lots, on_time: Floats | Flags, late: Floats | Flags) -> tuple[Floats, Floats]:
    """The means and covariance of weighted sums of lots. Each row gives one sum's weights if a lot is
    `on_time`, and if it is `late`:

        S = Σ q_i (on_time_i + b_i · (late_i − on_time_i)),

    where q_i is the size of promise i, and b_i is 1 if it is late and else 0, independently.
    """
    promises, chance, base = lots.promises, lots.promises.late_chance, lots.of_promises(on_time)
    change = lots.of_promises(late) - base
    share = base + change * chance
    coin = chance * (1 - chance) * (promises.doses**2 + np.diag(promises.covariance))
    return share @ promises.doses, share @ promises.covariance @ share.T + (change * coin) @ change.T


def supply_of(lots: Lots, usable: float, periods: int) -> Supply:
    by = np.arange(periods)[:, None]

    def counted(arrival: Ints) -> Flags:
        # A lot that comes after its expiry date cannot expire before it has come.
        return np.vstack([by >= arrival, by >= np.maximum(arrival, lots.last_usable)])

    mean, covariance = moments(lots, counted(lots.on_time), counted(lots.late))
    arrived, expired = np.split(usable * mean, 2)
    return Supply(arrived, expired, usable**2 * covariance)
