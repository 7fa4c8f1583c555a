"""What a plan does when bookings follow their average and so do deliveries."""

from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.planning.commitment import commitment, doses_used
from vaxgui.planning.mean_stock import mean_stock
from vaxgui.planning.moments import demand_of, supply_of
from vaxgui.planning.plan import Plan, VaccinePlan
from vaxgui.scenario.model import Scenario, Vaccine


@dataclass(frozen=True, eq=False)
class ExpectedStock:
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
    stocks: tuple[ExpectedStock, ...]
    with_first_dose: Floats
    fully_vaccinated: Floats
    expired: Floats


def padded(values: Floats, length: int) -> Floats:
    return np.concatenate([values, np.zeros(length - len(values))])


def expected_course_of(plan: Plan) -> ExpectedCourse:
    scenario = plan.scenario
    demand = demand_of(scenario)
    bookings = demand.mean(plan.invitations)
    vaccines = list(zip(scenario.vaccines, plan.vaccines, strict=True))
    supplied = [_supplied(scenario, vaccine, doses) for vaccine, doses in vaccines]
    usable = np.array([doses.first for doses in plan.vaccines]) * np.array(supplied)[:, : len(bookings)]
    excess = np.cumsum(bookings - usable.sum(axis=0))
    waiting = excess - np.minimum(np.minimum.accumulate(excess), 0)
    filled = np.clip((bookings - np.diff(waiting, prepend=0)) / np.maximum(usable.sum(axis=0), 1e-9), 0, 1)
    served, completed, expired = np.zeros((3, scenario.periods))
    for (vaccine, doses), share, slots in zip(vaccines, supplied, usable, strict=True):
        first = padded(slots * filled, scenario.periods)
        second = _second_doses(vaccine, doses, filled * share[: len(filled)]) * share
        served += first
        completed += second + first * vaccine.single_dose
        expired += mean_stock(scenario, vaccine).after(first + second)[1]
    return ExpectedCourse(
        bookings=bookings,
        bookings_sd=np.sqrt(np.maximum(np.diag(demand.covariance(plan.invitations)), 0)),
        waiting=np.pad(waiting, (0, scenario.periods - len(waiting)), mode="edge"),
        capacity=np.array(scenario.capacity_by_period(), dtype=float),
        slots=padded(plan.first.astype(float), scenario.periods) + plan.second,
        stocks=tuple(_stock(scenario, vaccine, doses) for vaccine, doses in vaccines),
        with_first_dose=scenario.opening.with_first_dose + np.cumsum(served),
        fully_vaccinated=scenario.opening.fully_vaccinated + np.cumsum(completed),
        expired=expired,
    )


def _supplied(scenario: Scenario, vaccine: Vaccine, doses: VaccinePlan) -> Floats:
    """The share of each period's slots that have a usable dose. Only a plan from a file can lack any."""
    use = doses_used(vaccine, doses)
    missing, _ = mean_stock(scenario, vaccine).after(use)
    return np.asarray(1 - missing * (missing > 0.5) / np.maximum(use, 1e-9))


def _second_doses(vaccine: Vaccine, doses: VaccinePlan, filled: Floats) -> Floats:
    """A first-dose slot left empty has no second dose."""
    first, second, people = doses.pairs.reshape(-1, 3).T
    empty = np.bincount(second, people * (1 - filled[first]), len(doses.second))
    return np.asarray((doses.second - empty) * (1 - vaccine.drop_out))


def _stock(scenario: Scenario, vaccine: Vaccine, doses: VaccinePlan) -> ExpectedStock:
    supply = supply_of(scenario, vaccine)
    committed = commitment(scenario, vaccine, doses)
    return ExpectedStock(vaccine.name, committed, supply.arrived, supply.arrived_sd)
