"""What is shared out: a vaccine, the period of its first dose and the period of its second."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.plan import Plan, VaccinePlan
from vaxgui.scenario.model import Scenario, Vaccine

SINGLE = -1  # the second period of a single dose


@dataclass(frozen=True, eq=False)
class Courses:
    """One entry for each course, in order of first dose. `planned` are its people in the whole's plan.

    Where places were `told` their own published slots, `ordered` holds them, as place × course.
    """

    scenario: Scenario
    first: Ints
    vaccine: Ints
    second: Ints
    planned: Floats
    published: NDArray[np.bool_]
    told: NDArray[np.bool_]
    ordered: Floats

    def __len__(self) -> int:
        return len(self.first)

    def slots(self, people: Floats) -> tuple[Floats, Floats]:
        """First and second doses as place × vaccine × T′, from people as place × course."""
        first, second = np.zeros((2, len(self.scenario.vaccines), self.scenario.periods, len(people)))
        paired = self.second != SINGLE
        np.add.at(first, (self.vaccine, self.first), people.T)
        np.add.at(second, (self.vaccine[paired], self.second[paired]), people.T[paired])
        return np.moveaxis(first, 2, 0), np.moveaxis(second, 2, 0)


def courses_of(plan: Plan) -> Courses:
    """The plan's own, and with regions an empty one for each later period, in which a place may catch up."""
    scenario = plan.scenario
    published = {(row.vaccine, scenario.period_of(row.date)) for row in scenario.opening.published}
    orders = _orders(plan)
    rows = [
        (first, index, second, people, (vaccine.name, first) in published)
        for index, (vaccine, doses) in enumerate(zip(scenario.vaccines, plan.vaccines, strict=True))
        for first, second, people in _of_vaccine(scenario, vaccine, doses)
        if (first, index) not in orders
    ]
    rows += [
        (*key, second, people.sum(), True) for key, told in orders.items() for second, people in told.items()
    ]
    first, vaccine, second, people, fixed = np.array(sorted(rows), dtype=np.int64).reshape(-1, 5).T
    told = np.array([key in orders for key in zip(first.tolist(), vaccine.tolist(), strict=True)], dtype=bool)
    ordered = np.zeros((len(scenario.regions) or 1, len(first)))
    for course in np.flatnonzero(told):
        ordered[:, course] = orders[first[course], vaccine[course]][second[course]]
    return Courses(scenario, first, vaccine, second, people.astype(float), fixed.astype(bool), told, ordered)


def _orders(plan: Plan) -> dict[tuple[int, int], dict[int, Floats]]:
    """By first period and vaccine, each place's people by second period, where the whole keeps them all."""
    scenario = plan.scenario
    row_of = {region.name: row for row, region in enumerate(scenario.regions)}
    index_of = {vaccine.name: index for index, vaccine in enumerate(scenario.vaccines)}
    orders: dict[tuple[int, int], dict[int, Floats]] = {}
    for order in scenario.opening.orders:
        first, index = scenario.period_of(order.date), index_of[order.vaccine]
        if order.first and first in range(scenario.first_dose_periods):
            gaps = scenario.vaccines[index].gaps
            if (first, index) not in orders:
                orders[first, index] = {
                    second: np.zeros(len(row_of)) for second in [first + gap for gap in gaps] or [SINGLE]
                }
            gap = (order.days_to_second or 0) // scenario.period_days
            second = first + min(max(gap, gaps[0]), gaps[-1]) if gaps else SINGLE
            orders[first, index][second][row_of[order.region]] += order.first
    return {
        (first, index): told
        for (first, index), told in orders.items()
        if np.sum(list(told.values())) == plan.vaccines[index].first[first]
    }


def _of_vaccine(scenario: Scenario, vaccine: Vaccine, doses: VaccinePlan) -> Iterator[list[int]]:
    singles = [[period, SINGLE, people] for period, people in enumerate(doses.first.tolist())]
    planned = [row for row in (doses.pairs.reshape(-1, 3).tolist() if vaccine.gaps else singles) if row[2]]
    yield from planned
    if not scenario.regions or not planned:
        return
    usual = np.average([second - first for first, second, _ in planned], weights=[row[2] for row in planned])
    gaps = sorted(vaccine.gaps, key=lambda gap: abs(gap - usual))
    for first in range(min(planned)[0], scenario.first_dose_periods_of(vaccine)):
        if not doses.first[first] and not scenario.is_closed(first):
            later = (first + gap for gap in gaps if not scenario.is_closed(first + gap))
            if (second := next(later, None) if gaps else SINGLE) is not None:
                yield [first, second, 0]
