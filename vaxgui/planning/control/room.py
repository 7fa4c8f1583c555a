"""What limits a policy's new slots besides stock: free capacity, and the people likely to want them."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import Campaign
from vaxgui.engine.state import Engine, total
from vaxgui.ledger.sharing import in_proportion
from vaxgui.ledger.stock import Amount
from vaxgui.planning.constants import CONSTANTS


def first_dose_room(engine: Engine, period: int) -> Floats:
    """The overdue take the first free capacity, and the workload rises by no more than its limit."""
    campaign, booked = engine.campaign, engine.booked
    room, overdue = booked.fit(np.inf, period), total(lane.overdue for lane in engine.lanes)
    if overdue.any():
        sooner = range(engine.period, period * (not campaign.resources["capacity"].carries_over))
        room = np.maximum(room - np.maximum(overdue - sum(booked.fit(np.inf, day) for day in sooner), 0), 0)
    earlier = np.flatnonzero(campaign.working[:period])
    if campaign.max_workload_change is not None and len(earlier):
        room = below(
            engine, room, period, booked.taken[earlier[-1]].sum(axis=0) + campaign.max_workload_change
        )
    return room


def below(engine: Engine, people: Floats, period: int, ceiling: Amount) -> Floats:
    """As many of these as keep the period's workload, over all places, within the ceiling."""
    free = ceiling - engine.booked.taken[period].sum(axis=0)
    return in_proportion(np.clip(free, 0, people.sum(axis=0)), people)


def generous_bookings(campaign: Campaign, invitations: Floats) -> Floats:
    """Period × place × 1, from invitations as place × wave."""
    invited = np.hstack([campaign.places.sent[:, campaign.demand.earlier], invitations])
    return np.asarray(CONSTANTS.slots_per_person * campaign.demand.per_invitation() @ invited.T)[:, :, None]


def without_a_slot(engine: Engine, period: int, bookings: Floats) -> Floats:
    """The people who will have no slot in that period, if these many book in each."""
    waiting = engine.waiting.sum(axis=0)
    for earlier in range(engine.period, period + 1):
        waiting = np.maximum(
            waiting + bookings[earlier] - total(lane.limits[earlier] for lane in engine.lanes), 0
        )
    return np.asarray(np.ceil(waiting))
