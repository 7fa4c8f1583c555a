"""The cost formulas, and the queue that they weigh."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.attribution import first_doses
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.places import by_class
from vaxgui.planning.constants import CONSTANTS


def unserved_cost(campaign: Campaign) -> float:
    return max(campaign.costs.unserved, CONSTANTS.least_unserved_weeks * campaign.week * campaign.adapts)


def waiting_weights(campaign: Campaign) -> Floats:
    """w: what one person waiting costs in each period."""
    weights = np.ones(campaign.first_periods)
    weights[-1] += unserved_cost(campaign)
    return weights


def invitation_weights(campaign: Campaign) -> Floats:
    """γ: what one invitation costs in each wave. The quadratic form numbers the dates in order. At a pace,
    whoever would come too late costs as much as one who is left waiting, or late waves would look cheap."""
    weight, demand = campaign.costs.invitation, campaign.demand
    too_late = (demand.response * (demand.pace > 0) * (1 - demand.timing.sum(axis=0)))[demand.own]
    lost = too_late * waiting_weights(campaign)[-1]
    if weight.form == "linear":
        return np.asarray(lost + weight.scale * demand.offsets[demand.own])
    rank, dates = np.zeros(len(demand.least)), list(dict.fromkeys(demand.date[demand.order].tolist()))
    rank[dates] = range(len(dates))
    return np.asarray(lost + weight.scale * (campaign.periods * (rank[demand.date] + 1.0)) ** 2)


def excess_of(campaign: Campaign, first: Floats, invitations: Floats) -> Floats:
    """c = m(n) − x as queue × period, from one place's slots as link × period."""
    demand, slots = campaign.demand, first[:, : campaign.first_periods].sum(axis=0)
    if len(demand.queues) > 1:
        by_group = first_doses(campaign, first[None], invitations[None])[0].sum(axis=(1, 3)).T
        slots = by_class(demand.queue_of, by_group)
    return np.asarray([queue.mean(invitations) for queue in demand.queues] - slots)


def backlog(excess: Floats) -> Floats:
    """W_t = max(0, W_{t−1} + excess_t) along the last axis."""
    total = np.cumsum(excess, axis=-1)
    return np.asarray(total - np.minimum(np.minimum.accumulate(total, axis=-1), 0))
