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
    """One entry for each course, in order of first dose. `planned` are its people in the whole's plan."""

    scenario: Scenario
    first: Ints
    vaccine: Ints
    second: Ints
    planned: Floats
    published: NDArray[np.bool_]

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
    rows = sorted(
        (first, index, second, people, (vaccine.name, first) in published)
        for index, (vaccine, doses) in enumerate(zip(scenario.vaccines, plan.vaccines, strict=True))
        for first, second, people in _of_vaccine(scenario, vaccine, doses)
    )
    first, vaccine, second, people, fixed = np.array(rows, dtype=np.int64).reshape(-1, 5).T
    return Courses(scenario, first, vaccine, second, people.astype(float), fixed.astype(bool))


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
