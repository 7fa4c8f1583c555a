"""What limits a policy's new slots besides stock: free capacity, and the people likely to want them."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import Campaign
from vaxgui.engine.state import Engine, total
from vaxgui.ledger.queues import take
from vaxgui.ledger.sharing import in_proportion
from vaxgui.ledger.stock import Amount
from vaxgui.planning.constants import CONSTANTS


def first_dose_room(engine: Engine, period: int) -> Floats:
    """Free capacity by place and future, after overdue second doses and within the limit on workload
    change."""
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
    """Mean bookings × the slots offered per person, as period × queue × place × 1. `invitations` is place ×
    wave."""
    invited = CONSTANTS.slots_each(campaign.appointments) * campaign.weighed(invitations).T
    return np.stack([queue.per_invitation @ invited for queue in campaign.demand.queues], axis=1)[..., None]


def without_a_slot(engine: Engine, period: int, bookings: Floats) -> Floats:
    """By queue, the backlog that the published slots leave at the end of that period, given these
    bookings."""
    waiting = engine.waiting.copy()
    for earlier in range(engine.period, period + 1):
        waiting += bookings[earlier]
        slots = [lane.limits[earlier] for lane in engine.lanes]
        if len(waiting) == 1:
            waiting = np.maximum(waiting - total(slots), 0)
        else:
            take(np.ceil(waiting, out=waiting), slots, engine.campaign.open_to[earlier])
    return np.asarray(np.ceil(waiting))


def with_takers(engine: Engine, period: int, waiting: Floats, offers: dict[int, Floats]) -> dict[int, Floats]:
    """Cuts each link's offer of slots to the eligible people in `waiting`, and takes them out of it. With a
    single queue nothing is cut, since the caller caps the total."""
    if len(waiting) == 1 or not offers:
        return offers
    taken = take(
        waiting, [np.ceil(own) for own in offers.values()], engine.campaign.open_to[period, list(offers)]
    )
    return {link: np.minimum(own, people) for (link, own), people in zip(offers.items(), taken, strict=True)}
