"""The cost formulas, and the queue that they weigh."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import Campaign
from vaxgui.planning.constants import CONSTANTS


def unserved_cost(campaign: Campaign) -> float:
    return max(campaign.costs.unserved, CONSTANTS.least_unserved_weeks * campaign.week * campaign.adapts)


def waiting_weights(campaign: Campaign) -> Floats:
    """w: what one person waiting costs in each period."""
    weights = np.ones(campaign.first_periods)
    weights[-1] += unserved_cost(campaign)
    return weights


def invitation_weights(campaign: Campaign) -> Floats:
    """γ: what one invitation costs in each wave. The quadratic form numbers the waves in date order."""
    weight, demand = campaign.costs.invitation, campaign.demand
    if weight.form == "linear":
        return np.asarray(weight.scale * demand.offsets[len(demand.sent) :], dtype=float)
    return np.asarray(weight.scale * (campaign.periods * (np.argsort(demand.order) + 1.0)) ** 2)


def backlog(excess: Floats) -> Floats:
    """W_t = max(0, W_{t−1} + excess_t) along the last axis."""
    total = np.cumsum(excess, axis=-1)
    return np.asarray(total - np.minimum(np.minimum.accumulate(total, axis=-1), 0))
