"""The dose decisions as one vector, and the sparse maps from it to what the model counts.

The vector holds the courses z[t, t′] of every vaccine (t′ = t for a single dose), then the write-offs v.
Maps with a row for each vaccine and period hold one vaccine's periods after another's.
"""

from functools import cached_property

import numpy as np
from scipy import sparse

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.moments import Supply
from vaxgui.planning.owed import OwedSchedule
from vaxgui.planning.plan import VaccinePlan
from vaxgui.scenario.model import Scenario


def published_limits(scenario: Scenario) -> dict[tuple[int, int], int]:
    """First-dose limits already announced, by (vaccine, period)."""
    names = [vaccine.name for vaccine in scenario.vaccines]
    limits: dict[tuple[int, int], int] = {}
    for row in scenario.opening.published:
        key = names.index(row.vaccine), scenario.period_of(row.date)
        if 0 <= key[1] < scenario.first_dose_periods:
            limits[key] = limits.get(key, 0) + row.first
    return limits


def open_periods(scenario: Scenario) -> np.ndarray:
    """Whether any dose can be given. Capacity that carries over does not open a closed day."""
    capacity = np.array(scenario.capacity_by_period())
    if not scenario.capacity_carries_over:
        return capacity > 0
    closed = np.array([scenario.is_closed(period) for period in range(len(capacity))])
    return np.asarray((np.cumsum(capacity) > 0) & ~closed)


class Decisions:
    """Only decisions that can be above zero get a place in the vector."""

    def __init__(self, scenario: Scenario, supplies: tuple[Supply, ...], owed: OwedSchedule) -> None:
        self.scenario = scenario
        self.periods = scenario.periods
        self._owed = owed
        courses = np.array(self._possible_courses(), dtype=np.int64).reshape(-1, 3)
        self.vaccine, self.first_period, self.second_period = courses.T
        self.courses = len(courses)
        self.has_second = self.second_period > self.first_period
        self.reserved_from = np.maximum(self.second_period - scenario.reserve_periods, 0)
        self.second_use = (
            self.has_second * np.array([1 - row.drop_out for row in scenario.vaccines])[self.vaccine]
        )
        expiring = np.concatenate([supply.expired + supply.expired_sd > 0 for supply in supplies])
        self.write_off_rows = np.flatnonzero(expiring & (scenario.costs.expiry != 0))
        self.size = self.courses + len(self.write_off_rows)

    def _possible_courses(self) -> list[tuple[int, int, int]]:
        scenario = self.scenario
        is_open = open_periods(scenario)
        published = published_limits(scenario)

        def may_start(vaccine: int, period: int) -> bool:
            if period >= scenario.first_dose_periods_of(scenario.vaccines[vaccine]) or not is_open[period]:
                return False
            return published.get((vaccine, period), not self._owed.stock_needed[vaccine, period]) > 0

        return [
            (vaccine, period, period + gap)
            for period in range(scenario.first_dose_periods)
            for vaccine, row in enumerate(scenario.vaccines)
            if may_start(vaccine, period)
            for gap in row.gaps or [0]
            if is_open[period + gap]
        ]

    def _count(
        self, rows: Ints, height: int, weights: Floats | float = 1.0, start: int = 0
    ) -> sparse.csr_array:
        columns = start + np.arange(len(rows))
        entries = np.broadcast_to(weights, len(rows)).astype(float)
        return sparse.csr_array((entries, (rows, columns)), shape=(height, self.size))

    def _by_vaccine(self, periods: Ints, weights: Floats | float = 1.0) -> sparse.csr_array:
        return self._count(self.vaccine * self.periods + periods, self._owed.second.size, weights)

    @cached_property
    def first(self) -> sparse.csr_array:
        """x, summed over vaccines."""
        return self._count(self.first_period, self.scenario.first_dose_periods)

    @cached_property
    def first_by_vaccine(self) -> sparse.csr_array:
        return self._by_vaccine(self.first_period)

    @cached_property
    def workload(self) -> sparse.csr_array:
        """x + y, summed over vaccines, without the owed doses."""
        second = self._count(self.second_period, self.periods, self.has_second.astype(float))
        return self._count(self.first_period, self.periods) + second

    @cached_property
    def write_off(self) -> sparse.csr_array:
        return self._count(self.write_off_rows, self._owed.second.size, start=self.courses)

    @cached_property
    def commitment_step(self) -> sparse.csr_array:
        """U_t − U_{t−1}, without the owed doses."""
        return self.first_by_vaccine + self._by_vaccine(self.reserved_from, self.second_use) + self.write_off

    @cached_property
    def unit_costs(self) -> Floats:
        costs = self.scenario.costs
        shortest = np.array([min(vaccine.gaps, default=0) for vaccine in self.scenario.vaccines])
        delay = self.second_period - self.first_period - shortest[self.vaccine]
        courses = costs.dose * (1 + self.has_second) + costs.late_second_dose * delay
        return np.concatenate([courses, np.full(len(self.write_off_rows), costs.dose)])

    def vaccine_plans(self, doses: Ints) -> tuple[VaccinePlan, ...]:
        def counted(matrix: sparse.csr_array) -> Ints:
            return np.asarray(np.rint(matrix @ doses).astype(np.int64).reshape(-1, self.periods))

        first = counted(self.first_by_vaccine)[:, : self.scenario.first_dose_periods]
        second = (
            counted(self._by_vaccine(self.second_period, self.has_second.astype(float))) + self._owed.second
        )
        write_off = counted(self.write_off)
        people = doses[: self.courses]
        pairs = np.column_stack([self.first_period, self.second_period, people])
        paired = self.has_second & (people > 0)
        return tuple(
            VaccinePlan(
                row.name,
                first[index],
                second[index],
                write_off[index],
                pairs[paired & (self.vaccine == index)],
            )
            for index, row in enumerate(self.scenario.vaccines)
        )
