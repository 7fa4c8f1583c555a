"""The scenario that the whole is planned on, before its plan is split."""

import datetime as dt

import numpy as np

from vaxgui.regions.sites import Sites
from vaxgui.scenario.model import Delivery, Scenario


def is_placed(scenario: Scenario) -> bool:
    """Whether its plans have a split."""
    return bool(scenario.regions) or any((vaccine.doses_per_vial or 1) > 1 for vaccine in scenario.vaccines)


def usual_lead(scenario: Scenario) -> int:
    """The lead time of the average person's region, in whole periods."""
    sites = Sites(scenario)
    return int(np.average(sites.lead, weights=sites.population) + 0.5)


def as_pooled(scenario: Scenario) -> Scenario:
    """Deliveries count from when they can have reached the regions. The scenario has no `progress`."""
    lead = dt.timedelta(days=usual_lead(scenario) * scenario.period_days)
    if not lead:
        return scenario
    shipped = Sites(scenario).stocked_ahead or bool(scenario.opening.stock)

    def delayed(delivery: Delivery) -> Delivery:
        if delivery.date >= scenario.start:
            return delivery.model_copy(update={"date": delivery.date + lead})
        return (
            delivery if shipped else delivery.model_copy(update={"date": scenario.start + lead, "late_by": 0})
        )

    vaccines = tuple(
        vaccine.model_copy(update={"deliveries": tuple(map(delayed, vaccine.deliveries))})
        for vaccine in scenario.vaccines
    )
    return scenario.model_copy(update={"vaccines": vaccines})
