"""A vaccine's commitment U: the doses used, written off or held in reserve by each period."""

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.plan import VaccinePlan
from vaxgui.scenario.model import Scenario, Vaccine


def second_dose_commitment(scenario: Scenario, vaccine: Vaccine, second: Ints) -> Floats:
    """Second doses count from `reserve_periods` before they are due, less those who drop out."""
    reach = np.minimum(np.arange(len(second)) + scenario.reserve_periods, len(second) - 1)
    return np.asarray((1.0 - vaccine.drop_out) * np.cumsum(second)[reach])


def commitment(scenario: Scenario, vaccine: Vaccine, plan: VaccinePlan) -> Floats:
    first = np.pad(plan.first, (0, len(plan.second) - len(plan.first)))
    return np.cumsum(first + plan.write_off) + second_dose_commitment(scenario, vaccine, plan.second)


def doses_used(vaccine: Vaccine, plan: VaccinePlan) -> Floats:
    """What leaves the stock in each period, if every slot is booked."""
    first = np.pad(plan.first, (0, len(plan.second) - len(plan.first)))
    return np.asarray(first + (1.0 - vaccine.drop_out) * plan.second)
