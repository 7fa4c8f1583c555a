"""The scenario that the whole is planned on, before its plan is split."""

import datetime as dt
from collections.abc import Iterator

import numpy as np

from vaxgui.regions.sites import Sites, by_class
from vaxgui.scenario.model import Capacity, Delivery, Scenario, Vaccine
from vaxgui.sharing import in_proportion


def is_placed(scenario: Scenario) -> bool:
    """Whether its plans have a split."""
    return bool(scenario.regions) or any((vaccine.doses_per_vial or 1) > 1 for vaccine in scenario.vaccines)


def as_pooled(scenario: Scenario) -> Scenario:
    """Deliveries count from when they can have reached the regions, and capacity is what their storage can
    pass. The scenario has no `progress`."""
    if not scenario.regions:
        return scenario
    sites = Sites(scenario)
    vaccines = tuple(
        vaccine.model_copy(update={"deliveries": tuple(_on_arrival(sites, vaccine))})
        for vaccine in scenario.vaccines
    )
    return scenario.model_copy(update={"vaccines": vaccines, "capacity": _within_storage(sites)})


def _on_arrival(sites: Sites, vaccine: Vaccine) -> Iterator[Delivery]:
    """A delivery takes the average person's lead time. Opening stock reaches each region in its own."""
    scenario = sites.scenario
    usual = dt.timedelta(scenario.period_days * int(np.average(sites.lead, weights=sites.population) + 0.5))
    for lot in vaccine.deliveries:
        if lot.date >= scenario.start:
            yield lot.model_copy(update={"date": lot.date + usual})
        elif sites.stocked_ahead or scenario.opening.stock or not sites.lead.any():
            yield lot
        else:
            parts = in_proportion(lot.doses, by_class(sites.lead, sites.population))
            for lead, doses in enumerate(parts.tolist()):
                later = {"date": scenario.date_of(lead), "late_by": 0} if lead else {}
                if doses:
                    yield lot.model_copy(update=later | {"doses": doses, "sd": lot.sd * doses / lot.doses})


def _within_storage(sites: Sites) -> tuple[Capacity, ...]:
    scenario = sites.scenario
    passing = np.minimum(sites.capacity, sites.throughput[:, None]).sum(axis=0)
    whole = scenario.capacity_by_period()
    if scenario.capacity_carries_over or (passing >= whole).all():
        return scenario.capacity
    return tuple(
        Capacity.model_construct(since=scenario.date_of(period), doses=doses)
        for period, doses in enumerate(np.minimum(passing, whole).tolist())
    )
