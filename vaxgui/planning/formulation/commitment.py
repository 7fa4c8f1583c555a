"""The commitment U: the doses used, written off or held in reserve by each period, as vaccine × period."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule


def returning(campaign: Campaign) -> Floats:
    """1 − δ, as a column by link."""
    return np.array([[link.returning] for link in campaign.links])


def second_dose_commitment(campaign: Campaign, second: Floats) -> Floats:
    """Second doses count from the reserve before they are due, less those who drop out."""
    reach = np.minimum(np.arange(campaign.periods) + campaign.reserve, campaign.periods - 1)
    return np.cumsum(campaign.second_by_vaccine(returning(campaign) * second), axis=1)[:, reach]


def commitment(schedule: Schedule) -> Floats:
    taken = np.cumsum(
        (schedule.slots.first + schedule.slots.booster).sum(axis=0) + schedule.write_off, axis=1
    )
    return np.asarray(taken + second_dose_commitment(schedule.campaign, schedule.second.sum(axis=0)))
