"""The dose decisions as one vector, and the sparse maps from it to what the model counts.

The vector holds every link's first doses x, then its second doses y, then every vaccine's write-offs v. Maps
with a row for each link or vaccine and period hold one's periods after another's.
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
    `may_write_off` say which. The second doses `owed` are no decision: they and the
    doses `tied_up` have `claimed` their part of the mean `stocks` already."""

    def __init__(self, campaign: Campaign, owed: Floats, tied_up: Floats | float) -> None:
        self.campaign, self.periods, self.owed = campaign, campaign.periods, owed
        self.returning = returning(campaign)
        self.stocks = tuple(mean_stock(campaign, vaccine) for vaccine in campaign.vaccines)
        self.claimed = campaign.second_by_vaccine(self.returning * owed) + tied_up
        for stock, doses in zip(self.stocks, self.claimed, strict=True):
            doses -= stock.after(doses)[0] if doses.any() else 0
        self.may_start, self.may_finish = self._possible(self.stocks)
        expiring = np.array([supply.expired + supply.expired_sd > 0 for supply in campaign.supplies])
        self.may_write_off = expiring & (campaign.costs.expiry != 0)
        self._places = np.flatnonzero(np.vstack([self.may_start, self.may_finish, self.may_write_off]))
        self.size = len(self._places)
        self._rows = rows = owed.size
        every = sparse.eye_array(2 * rows + self.claimed.size, format="csr")[:, self._places]
        self.first_by_link, self.second, self.write_off = (every[i * rows : (i + 1) * rows] for i in range(3))

    def _possible(self, stocks: tuple[MeanStock, ...]) -> tuple[np.ndarray, np.ndarray]:
        campaign = self.campaign
        usable = campaign.working & np.array([stock.in_date > 0 for stock in stocks])
        start = usable[[link.vaccine for link in campaign.links]] & campaign.starts
        finish = np.zeros_like(start)
        for (link, period), limit in campaign.published.items():
            start[link, period] &= limit > 0
        for link, row in enumerate(campaign.links):
            if row.gaps:
                window, stocked = (
                    (np.arange(row.gaps[-1] + 1) >= row.gaps[0]).astype(int),
                    usable[row.later, np.arange(self.periods)],
                )
                start[link] &= np.convolve(stocked[::-1], window)[: self.periods][::-1] > 0
                finish[link] = stocked & (np.convolve(start[link], window)[: self.periods] > 0)
        return start, finish

    def vector(
        self, first: Floats | Ints, second: Floats | Ints, write_off: Floats | Ints | None = None
    ) -> Ints:
        lost = np.zeros(self.claimed.shape) if write_off is None else write_off
        return np.vstack([first, second, lost]).astype(np.int64).ravel()[self._places]

    def counts(self, doses: Floats | Ints) -> list[np.ndarray]:
        """x and y by link and period, and v by vaccine and period."""
        counts = np.zeros(2 * self._rows + self.claimed.size, dtype=doses.dtype)
        counts[self._places] = doses
        return np.split(counts.reshape(-1, self.periods), [len(self.owed), 2 * len(self.owed)])

    def moved(
        self, counts: sparse.csr_array, by: list[int], weights: Floats | float = 1.0
    ) -> sparse.csr_array:
        """A map by link and period, with each link's counts so many periods later, and weighted.
        What would come before the start counts in the first period."""
        link, period = np.divmod(np.arange(self._rows), self.periods)
        later = np.clip(period + np.array(by)[link], 0, self.periods - 1)
        entries = np.broadcast_to(weights, self.owed.shape).ravel()
        places = link * self.periods + later, np.arange(self._rows)
        return sparse.csr_array(sparse.csr_array((entries, places), shape=(self._rows,) * 2) @ counts)

    def summed(self, counts: sparse.csr_array) -> sparse.csr_array:
        """A map by link and period, summed over links."""
        rows = np.arange(self._rows)
        return sparse.csr_array(sparse.csr_array((np.ones(self._rows), (rows % self.periods, rows))) @ counts)

    @cached_property
    def first(self) -> sparse.csr_array:
        """x, summed over links."""
        return self.summed(self.first_by_link)[: self.campaign.first_periods]

    @cached_property
    def workload(self) -> sparse.csr_array:
        """x + y, summed over links."""
        return self.summed(self.first_by_link + self.second)

    def use(self, reserve: int = 0) -> sparse.csr_array:
        """By vaccine and period: doses that leave stock, or must be in it `reserve` periods before they
        do."""
        links, (link, period) = self.campaign.links, np.divmod(np.arange(self._rows), self.periods)
        first = np.array([row.vaccine for row in links])[link] * self.periods + period
        second = np.ravel([row.later for row in links]) * self.periods + np.maximum(period - reserve, 0)
        drawn = [
            sparse.csr_array((each, (rows, np.arange(self._rows))), shape=(self.claimed.size, self._rows))
            for rows, each in ((first, np.ones(self._rows)), (second, self.returning[link, 0]))
        ]
        return sparse.csr_array(drawn[0] @ self.first_by_link + drawn[1] @ self.second)

    def drawn(self, first: Floats | Ints, second: Floats | Ints) -> Floats:
        """All that leaves stock, by vaccine and period."""
        campaign = self.campaign
        return (
            campaign.first_by_vaccine(first)
            + campaign.second_by_vaccine(self.returning * second)
            + self.claimed
        )
