"""The dose decisions as one vector, and the sparse maps from it to what the model counts.

The vector holds every vaccine's first doses x, then its second doses y, then its write-offs v. Maps with a
row for each vaccine and period hold one vaccine's periods after another's.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.model import Campaign
from vaxgui.planning.formulation.commitment import returning
from vaxgui.planning.formulation.mean_stock import MeanStock, mean_stock


class Decisions:
    """Only decisions that can be above zero get a place in the vector. `may_start`, `may_finish` and
    `may_write_off` say which, by vaccine and period. The second doses `owed` are no decision: they and the
    doses `tied_up` have `claimed` their part of the mean `stocks` already."""

    def __init__(self, campaign: Campaign, owed: Floats, tied_up: Floats | float) -> None:
        self.campaign, self.periods, self.owed = campaign, campaign.periods, owed
        self.returning = returning(campaign)
        self.stocks = tuple(mean_stock(campaign, vaccine) for vaccine in campaign.vaccines)
        self.claimed = self.returning * owed + tied_up
        for stock, doses in zip(self.stocks, self.claimed, strict=True):
            doses -= stock.after(doses)[0] if doses.any() else 0
        self.may_start, self.may_finish = self._possible(self.stocks)
        expiring = np.array([supply.expired + supply.expired_sd > 0 for supply in campaign.supplies])
        self.may_write_off = expiring & (campaign.costs.expiry != 0)
        self._places = np.flatnonzero([self.may_start, self.may_finish, self.may_write_off])
        self.size = len(self._places)
        self._rows = rows = owed.size
        every = sparse.eye_array(3 * rows, format="csr")[:, self._places]
        self.first_by_vaccine, self.second, self.write_off = (
            every[i * rows : (i + 1) * rows] for i in range(3)
        )

    def _possible(self, stocks: tuple[MeanStock, ...]) -> tuple[np.ndarray, np.ndarray]:
        usable = self.campaign.working & np.array([stock.in_date > 0 for stock in stocks])
        start, finish = usable.copy(), np.zeros_like(usable)
        for (vaccine, period), limit in self.campaign.published.items():
            start[vaccine, period] &= limit > 0
        for vaccine, row in enumerate(self.campaign.links):
            start[vaccine, row.until :] = False
            if row.gaps:
                window = (np.arange(row.gaps[-1] + 1) >= row.gaps[0]).astype(int)
                start[vaccine] &= np.convolve(usable[vaccine][::-1], window)[: self.periods][::-1] > 0
                finish[vaccine] = usable[vaccine] & (np.convolve(start[vaccine], window)[: self.periods] > 0)
        return start, finish

    def vector(self, first: Floats | Ints, second: Floats | Ints, write_off: Floats | Ints) -> Ints:
        """From counts by vaccine and period."""
        return np.array([first, second, write_off], dtype=np.int64).ravel()[self._places]

    def counts(self, doses: Floats | Ints) -> np.ndarray:
        """x, y and v, each by vaccine and period."""
        counts = np.zeros(3 * self._rows, dtype=doses.dtype)
        counts[self._places] = doses
        return counts.reshape(3, -1, self.periods)

    def moved(
        self, counts: sparse.csr_array, by: list[int], weights: Floats | float = 1.0
    ) -> sparse.csr_array:
        """A map by vaccine and period, with each vaccine's counts so many periods later, and weighted.
        What would come before the start counts in the first period."""
        vaccine, period = np.divmod(np.arange(self._rows), self.periods)
        later = np.clip(period + np.array(by)[vaccine], 0, self.periods - 1)
        entries = np.broadcast_to(weights, self.owed.shape).ravel()
        places = vaccine * self.periods + later, np.arange(self._rows)
        return sparse.csr_array(sparse.csr_array((entries, places), shape=(self._rows,) * 2) @ counts)

    def summed(self, counts: sparse.csr_array) -> sparse.csr_array:
        """A map by vaccine and period, summed over vaccines."""
        rows = np.arange(self._rows)
        return sparse.csr_array(sparse.csr_array((np.ones(self._rows), (rows % self.periods, rows))) @ counts)

    @cached_property
    def first(self) -> sparse.csr_array:
        """x, summed over vaccines."""
        return self.summed(self.first_by_vaccine)[: self.campaign.first_periods]

    @cached_property
    def workload(self) -> sparse.csr_array:
        """x + y, summed over vaccines."""
        return self.summed(self.first_by_vaccine + self.second)

    def use(self, reserve: int = 0) -> sparse.csr_array:
        """Doses that leave stock, or must be in it `reserve` periods before they do."""
        return self.first_by_vaccine + self.moved(
            self.second, [-reserve] * len(self.returning), self.returning
        )

    def drawn(self, first: Floats | Ints, second: Floats | Ints) -> Floats:
        """All that leaves stock, by vaccine and period."""
        return np.asarray(first + self.returning * second + self.claimed)
