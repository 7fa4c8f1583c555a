"""Coarser campaigns: classes of places for random futures, and one pooled place for the solver."""

from dataclasses import replace

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.lots import Lots
from vaxgui.campaign.model import Campaign, Resource
from vaxgui.campaign.places import by_class


def own_stock(campaign: Campaign) -> Floats:
    """Place × vaccine: the opening stock that has left the centre."""
    nothing = np.zeros(len(campaign.places))
    return np.column_stack([sum((lot.doses for lot in row.sent), nothing) for row in campaign.vaccines])


def throughput(campaign: Campaign) -> Floats:
    """Place × period: the doses that a place's own capacity and storage allow."""
    own = [row.limit for name, row in campaign.resources.items() if name != "capacity in all"]
    return np.asarray(np.min(own, axis=0).T)


def classes_of(campaign: Campaign, most: int, tolerance: float = 0.0) -> Ints:
    return campaign.places.classes(throughput(campaign), own_stock(campaign), most, tolerance)


def merged(campaign: Campaign, classes: Ints) -> Campaign:
    """Each class as one place, which ships any amount and wastes nothing in vials."""

    def summed(name: str, limit: Floats) -> Floats:
        return limit if name == "capacity in all" else by_class(classes, limit.T).T

    resources = {name: Resource(summed(name, row.limit), row[1]) for name, row in campaign.resources.items()}
    if not resources["capacity"].carries_over:  # one place's storage is of no use to another's capacity
        resources.pop("storage", None)
        resources["capacity"] = Resource(by_class(classes, throughput(campaign)).T)
    vaccines = tuple(
        replace(
            row, vial=1, pack=0, sent=tuple(s._replace(doses=by_class(classes, s.doses)) for s in row.sent)
        )
        for row in campaign.vaccines
    )
    places, owed = campaign.places.merged(classes), by_class(classes, campaign.owed)
    return replace(
        campaign,
        resources=resources,
        places=places,
        vaccines=vaccines,
        boosters=campaign.boosters
        and campaign.boosters._replace(ready=by_class(classes, campaign.boosters.ready)),
        owed=owed,
        owed_by_group=by_class(classes, campaign.owed_by_group),
        ordered={},
    )


def without_places(campaign: Campaign) -> Campaign:
    """One place, which draws straight from the centre."""
    if not campaign.is_placed:
        return campaign
    one = merged(campaign, np.zeros(len(campaign.places), dtype=np.int64))
    return replace(
        one,
        commitment=one.notice,
        resources={"capacity": one.resources["capacity"]._replace(limit=one.capacity[:, None])},
        places=replace(one.places, lead=np.zeros(1, dtype=np.int64)),
        regions=False,
        vaccines=tuple(replace(vaccine, sent=()) for vaccine in one.vaccines),
    )


def pooled(campaign: Campaign) -> Campaign:
    """What the solver plans: one place, where doses count from when they can have reached the regions."""
    one = without_places(campaign)
    if not campaign.places.lead.any():
        return one
    vaccines = tuple(replace(row, lots=_on_arrival(campaign, row.lots)) for row in one.vaccines)
    return replace(one, vaccines=vaccines)


def _on_arrival(campaign: Campaign, lots: Lots) -> Lots:
    """Splits each lot among the lead times by population, and delays each part by its lead time. A lead time
    gets none if the lot would expire on the way. Opening stock that has left the centre is not delayed."""
    leads, classes = np.unique(campaign.places.lead, return_inverse=True)
    there = lots.in_hand & (campaign.stocked_ahead or bool(own_stock(campaign).any()))
    delay = np.where(there[:, None], 0, leads)
    in_time = lots.on_time[:, None] + delay <= lots.last_usable[:, None]
    in_time[:, 0] = True
    heads = by_class(classes, campaign.places.population) * in_time
    shares = heads / heads.sum(axis=1, keepdims=True)
    return lots.split(shares, on_time=lots.on_time[:, None] + delay, late=lots.late[:, None] + delay)
