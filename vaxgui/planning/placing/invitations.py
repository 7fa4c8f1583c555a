"""Who may want a first dose at each place, and each wave's invitations in step with the places' slots."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.ledger.sharing import DUST, in_proportion, levelled


def assured(campaign: Campaign) -> Floats:
    """Place × period: mean bookings that need no further invitation."""
    places, demand = campaign.places, campaign.demand
    bookings = places.sent[:, demand.earlier] @ demand.per_invitation()[:, : len(demand.sent)].T
    bookings[:, 0] += places.waiting
    return np.asarray(bookings)


def most_wanted(campaign: Campaign, pooled: Schedule) -> Floats:
    """The first doses that each place could fill, with its part of the pooled schedule's spare slots."""
    places, demand, planned = campaign.places, campaign.demand, pooled.invitations[0]
    response = demand.response[len(demand.sent) :] @ planned / max(planned.sum(), 1)
    willing = assured(campaign).sum(axis=1) + (places.population - places.invited) * response
    if not willing.any():
        willing = places.population
    return np.asarray(np.ceil(willing * max(1, pooled.people.sum() / willing.sum()) - DUST))


def invited(schedule: Schedule, planned: Floats) -> Floats:
    """Place × wave. A wave first fills each place's slots until the next wave. The whole's later slots are
    filled in the order of invitation, and the rest of it goes where the slots are that its people would
    fill."""
    campaign = schedule.campaign
    places, demand, periods = campaign.places, campaign.demand, campaign.first_periods
    offsets = demand.offsets[len(demand.sent) :].clip(0)
    booking = np.cumsum(demand.per_invitation()[:, len(demand.sent) :], axis=0)
    slots = np.cumsum(np.pad(schedule.first.sum(axis=1)[:, :periods], ((0, 0), (1, 0))), axis=1)
    booked, left = np.cumsum(assured(campaign), axis=1), places.population - places.invited
    invitations, in_all = np.zeros((len(places), len(planned))), slots.sum(axis=0)
    for wave in demand.order:
        people, each = float(planned[wave]), np.maximum(booking[:, wave], 0.01)
        soon = slice(offsets[wave], offsets[offsets > offsets[wave]].min(initial=periods))
        needed = ((slots[:, 1:] - booked) / each)[:, soon].max(axis=1, initial=0)
        needed = np.minimum(np.ceil(needed - DUST).clip(0), left)
        needed = in_proportion(min(people, needed.sum()), needed)
        until = np.interp(booked[:, -1].sum() + people * booking[-1, wave], in_all, np.arange(len(in_all)))
        by_then = slots[:, int(until)] * (1 - until % 1) + slots[:, int(np.ceil(until))] * (until % 1)
        wanted = (by_then - booked[:, -1]) / each[-1] - needed
        invitations[:, wave] = needed + levelled(
            people - needed.sum(), wanted, places.population, left - needed
        )
        left = left - invitations[:, wave]
        booked += np.outer(invitations[:, wave], booking[:, wave])
    return invitations
