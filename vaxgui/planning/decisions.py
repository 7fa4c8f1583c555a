"""The dose decisions as one vector, and the sparse maps from it to what the model counts.

The vector holds every vaccine's first doses x, then its second doses y, then its write-offs v. Maps with a
row for each vaccine and period hold one vaccine's periods after another's.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.mean_stock import MeanStock
from vaxgui.planning.moments import Supply
from vaxgui.planning.owed import OwedSchedule
from vaxgui.planning.plan import VaccinePlan
from vaxgui.planning.schedules import first_in_first_out, open_periods, published_limits
from vaxgui.scenario.model import Scenario


class Decisions:
    """Only decisions that can be above zero get a place in the vector. `may_start`, `may_finish` and
    `may_write_off` say which, by vaccine and period. Second doses that are owed are no decision."""

    def __init__(
        self,
        scenario: Scenario,
        supplies: tuple[Supply, ...],
        stocks: tuple[MeanStock, ...],
        owed: OwedSchedule,
    ) -> None:
        self.scenario = scenario
        self.periods = scenario.periods
        self.owed = owed
        self.returning = np.array([[1 - vaccine.drop_out] for vaccine in scenario.vaccines])
        self.may_start, self.may_finish = self._possible(stocks)
        expiring = np.array([supply.expired + supply.expired_sd > 0 for supply in supplies])
        self.may_write_off = expiring & (scenario.costs.expiry != 0)
        self._places = np.flatnonzero([self.may_start, self.may_finish, self.may_write_off])
        self.size = len(self._places)
        self._rows = rows = owed.second.size
        every = sparse.eye_array(3 * rows, format="csr")[:, self._places]
        self.first_by_vaccine, self.second, self.write_off = (
            every[i * rows : (i + 1) * rows] for i in range(3)
        )

    def _possible(self, stocks: tuple[MeanStock, ...]) -> tuple[np.ndarray, np.ndarray]:
        scenario = self.scenario
        usable = open_periods(scenario) & np.array([stock.in_date > 0 for stock in stocks])
        start, finish = usable.copy(), np.zeros_like(usable)
        for (vaccine, period), limit in published_limits(scenario).items():
            start[vaccine, period] &= limit > 0
        for vaccine, row in enumerate(scenario.vaccines):
            start[vaccine, scenario.first_dose_periods_of(row) :] = False
            if row.gaps:
                window = (np.arange(row.gaps[-1] + 1) >= row.gaps[0]).astype(int)
                start[vaccine] &= np.convolve(usable[vaccine][::-1], window)[: self.periods][::-1] > 0
                finish[vaccine] = usable[vaccine] & (np.convolve(start[vaccine], window)[: self.periods] > 0)
        return start, finish

    def vector(self, first: Ints, second: Ints, write_off: Ints) -> Ints:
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
        entries = np.broadcast_to(weights, self.owed.second.shape).ravel()
        places = vaccine * self.periods + later, np.arange(self._rows)
        return sparse.csr_array(sparse.csr_array((entries, places), shape=(self._rows,) * 2) @ counts)

    def summed(self, counts: sparse.csr_array) -> sparse.csr_array:
        """A map by vaccine and period, summed over vaccines."""
        rows = np.arange(self._rows)
        return sparse.csr_array(sparse.csr_array((np.ones(self._rows), (rows % self.periods, rows))) @ counts)

    @cached_property
    def first(self) -> sparse.csr_array:
        """x, summed over vaccines."""
        return self.summed(self.first_by_vaccine)[: self.scenario.first_dose_periods]

    @cached_property
    def workload(self) -> sparse.csr_array:
        """x + y, summed over vaccines."""
        return self.summed(self.first_by_vaccine + self.second)

    def use(self, reserve: int = 0) -> sparse.csr_array:
        """Doses that leave stock, or must be in it `reserve` periods before they do."""
        return self.first_by_vaccine + self.moved(
            self.second, [-reserve] * len(self.returning), self.returning
        )

    def vaccine_plans(self, doses: Ints) -> tuple[VaccinePlan, ...]:
        first, second, write_off = self.counts(doses)
        return tuple(
            VaccinePlan(
                row.name,
                first[index, : self.scenario.first_dose_periods],
                second[index] + self.owed.second[index],
                write_off[index],
                first_in_first_out(first[index], second[index]),
            )
            for index, row in enumerate(self.scenario.vaccines)
        )
