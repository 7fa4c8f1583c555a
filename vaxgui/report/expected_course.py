"""What a plan does when bookings follow their average and every booked dose is given."""

from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.planning.commitment import commitment
from vaxgui.planning.moments import demand_of, supply_of
from vaxgui.planning.plan import Plan, VaccinePlan
from vaxgui.scenario.model import Scenario, Vaccine


@dataclass(frozen=True, eq=False)
class Stock:
    """One vaccine's running totals of usable doses over the T′ periods."""

    name: str
    committed: Floats
    arrived: Floats
    arrived_sd: Floats


@dataclass(frozen=True, eq=False)
class ExpectedCourse:
    """`bookings` are T long. The rest are T′ long, and the last three are running totals. Coverage includes
    people vaccinated before the plan's start."""

    bookings: Floats
    bookings_sd: Floats
    waiting: Floats
    capacity: Floats
    slots: Floats
    stocks: tuple[Stock, ...]
    with_first_dose: Floats
    fully_vaccinated: Floats
    expired: Floats


def padded(values: Floats, length: int) -> Floats:
    return np.concatenate([values, np.zeros(length - len(values))])


def expected_course_of(plan: Plan) -> ExpectedCourse:
    scenario = plan.scenario
    demand = demand_of(scenario)
    bookings = demand.mean(plan.invitations)
    excess = np.cumsum(bookings - plan.first)
    waiting = excess - np.minimum(np.minimum.accumulate(excess), 0)
    served = np.clip(bookings - np.diff(waiting, prepend=0), 0, plan.first)
    filled = served / np.maximum(plan.first, 1)
    vaccines = list(zip(scenario.vaccines, plan.vaccines, strict=True))
    completed = np.sum([_completed(vaccine, doses, filled) for vaccine, doses in vaccines], axis=0)
    return ExpectedCourse(
        bookings=bookings,
        bookings_sd=np.sqrt(np.maximum(np.diag(demand.covariance(plan.invitations)), 0)),
        waiting=np.pad(waiting, (0, scenario.periods - len(waiting)), mode="edge"),
        capacity=np.array(scenario.capacity_by_period(), dtype=float),
        slots=padded(plan.first.astype(float), scenario.periods) + plan.second,
        stocks=tuple(_stock(scenario, vaccine, doses) for vaccine, doses in vaccines),
        with_first_dose=scenario.opening.with_first_dose + np.cumsum(padded(served, scenario.periods)),
        fully_vaccinated=scenario.opening.fully_vaccinated + np.cumsum(completed),
        expired=np.cumsum(np.sum([doses.write_off for doses in plan.vaccines], axis=0, dtype=float)),
    )


def _completed(vaccine: Vaccine, doses: VaccinePlan, filled: Floats) -> Floats:
    """People who finish their course in each period. A first-dose slot left empty has no second dose."""
    if vaccine.single_dose:
        return padded(doses.first * filled, len(doses.second))
    first, second, people = doses.pairs.reshape(-1, 3).T
    empty = np.bincount(second, people * (1 - filled[first]), len(doses.second))
    return np.asarray((doses.second - empty) * (1 - vaccine.drop_out))


def _stock(scenario: Scenario, vaccine: Vaccine, doses: VaccinePlan) -> Stock:
    supply = supply_of(scenario, vaccine)
    committed = commitment(scenario, vaccine, doses)
    return Stock(vaccine.name, committed, supply.arrived, supply.arrived_sd)
