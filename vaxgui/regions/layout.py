"""A split plan summed by lead time: all that a simulation needs to follow stock out of the centre."""

from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.plan import Plan
from vaxgui.regions.invitations import Invitations
from vaxgui.regions.lag import workload
from vaxgui.regions.sites import Sites, by_class

_DEMAND_MARGIN = 1.1


@dataclass(frozen=True, eq=False)
class Flows:
    """One vaccine, as lead time × period, in usable doses.

    `first` and `second` are each lead time's share of the people due. `overhead` is what the plan ships
    beyond their doses: it rises with whole packs, opened vials and expiry, and falls as stock in the regions
    is used. `deferred` are the people whose owed second dose the plan has not yet found room for.
    `at_stake` is the further vial waste to be expected if first-dose slots are not filled.
    """

    first: Floats
    second: Floats
    overhead: Floats
    deferred: Floats
    vial_waste: Floats
    at_stake: Floats
    expired: Floats


@dataclass(frozen=True, eq=False)
class Layout:
    """`most_started` bounds the first doses by each period: a region with capacity to spare can serve only
    its own people."""

    leads: Ints
    stocked_ahead: bool
    flows: tuple[Flows, ...]
    most_started: Floats


def layout_of(plan: Plan) -> Layout | None:
    if (split := plan.split) is None:
        return None
    scenario, sites = plan.scenario, Sites(plan.scenario)
    leads, classes = np.unique(sites.lead, return_inverse=True)
    heads = by_class(classes, sites.population)[:, None]

    def shares(people: Floats) -> Floats:
        weights = np.where(people.sum(axis=0) > 0, people, heads)
        return np.asarray(weights / weights.sum(axis=0))

    flows = []
    for index, (vaccine, whole, part) in enumerate(
        zip(scenario.vaccines, plan.vaccines, split.vaccines, strict=True)
    ):
        second, owed = by_class(classes, part.second), by_class(classes, sites.due[:, index])
        first, paired = np.zeros((2, *second.shape))
        first[:, : scenario.first_dose_periods] = by_class(classes, part.first)
        np.add.at(paired.T, whole.pairs[:, 1], by_class(classes, part.pairs).T)
        coming, half_vial = 1 - vaccine.drop_out, ((vaccine.doses_per_vial or 1) - 1) / 2
        at_stake = np.maximum(half_vial - part.vial_waste[:, : part.first.shape[1]], 0) * (part.first > 0)
        flows.append(
            Flows(
                first=shares(first),
                second=shares(paired + owed),
                overhead=by_class(classes, part.shipments) * (1 - vaccine.wastage) - first - coming * second,
                deferred=coming * np.cumsum(owed + paired - second, axis=1),
                vial_waste=by_class(classes, part.vial_waste),
                at_stake=by_class(classes, at_stake),
                expired=part.expired.sum(axis=0).astype(float),
            )
        )
    doses_each = 1 if all(vaccine.single_dose for vaccine in scenario.vaccines) else 2
    spare = np.minimum(sites.capacity, sites.throughput[:, None]) - workload(split)
    possible = np.cumsum(
        split.first + np.maximum(spare[:, : scenario.first_dose_periods], 0) / doses_each, axis=1
    )
    wanted = np.maximum(_DEMAND_MARGIN * Invitations(sites, plan).most_wanted(), split.first.sum(axis=1))
    most = np.minimum(possible, wanted[:, None]).sum(axis=0)
    return Layout(leads, sites.stocked_ahead, tuple(flows), most if scenario.regions else most + np.inf)
