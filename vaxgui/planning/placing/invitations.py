"""Who may want a first dose at each place, and each wave's invitations in step with the places' slots."""

import numpy as np

from vaxgui.arrays import Flags, Floats
from vaxgui.campaign.attribution import bookings_by_group
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.ledger.sharing import DUST, in_proportion, levelled


def assured(campaign: Campaign, queues: Flags | None = None) -> Floats:
    """Place × period: mean bookings that need no further invitation, in these queues or in all."""
    bookings = bookings_by_group(campaign, np.zeros((len(campaign.places), len(campaign.demand.date))))
    return np.asarray(
        bookings[:, slice(None) if queues is None else queues[campaign.demand.queue_of]].sum(axis=1).T
    )


def most_wanted(campaign: Campaign, pooled: Schedule) -> Floats:
    """The first doses that each place could fill, with its part of the pooled schedule's spare slots."""
    places, demand, planned = campaign.places, campaign.demand, pooled.invitations[0]
    groups, each = demand.group[demand.own], demand.per_invitation[:, demand.own].sum(axis=0)
    booking, invited = (np.bincount(groups, x, len(demand.queue_of)) for x in (each * planned, planned))
    willing = assured(campaign).sum(axis=1) + places.willing @ (booking / np.maximum(invited, 1))
    if not willing.any():
        willing = places.population
    return np.asarray(np.ceil(willing * max(1, pooled.people.sum() / willing.sum()) - DUST))


def invited(schedule: Schedule, planned: Floats) -> Floats:
    """Shares each wave's `planned` invitations among the places, as place × wave.

    A place first gets enough to fill its slots until the next wave. The rest of the wave will fill later
    slots. It is shared so that each place's bookings match its slots up to the date on which the whole's
    slots have served them all.
    """
    campaign = schedule.campaign
    places, demand, periods = campaign.places, campaign.demand, campaign.first_periods
    offsets = demand.offsets[len(demand.sent) :].clip(0)
    booking = np.cumsum(demand.per_invitation[:, len(demand.sent) :], axis=0)
    slots = np.cumsum(np.pad(schedule.first.sum(axis=1)[:, :periods], ((0, 0), (1, 0))), axis=1)
    booked, uninvited = np.cumsum(assured(campaign), axis=1), places.people.uninvited
    invitations, in_all = np.zeros((len(places), len(planned))), slots.sum(axis=0)
    for wave in demand.order[planned[demand.order] > 0]:
        group = demand.group[demand.own][wave]
        own, left = np.outer(places.keenness[:, group], booking[:, wave]), uninvited[:, group]
        people, each = float(planned[wave]), np.maximum(own, 0.01)
        soon = slice(offsets[wave], offsets[offsets > offsets[wave]].min(initial=periods))
        needed = ((slots[:, 1:] - booked) / each)[:, soon].max(axis=1, initial=0)
        needed = np.minimum(np.ceil(needed - DUST).clip(0), left)
        needed = in_proportion(min(people, needed.sum()), needed)
        until = np.interp(booked[:, -1].sum() + people * booking[-1, wave], in_all, np.arange(len(in_all)))
        by_then = slots[:, int(until)] * (1 - until % 1) + slots[:, int(np.ceil(until))] * (until % 1)
        wanted = (by_then - booked[:, -1]) / each[:, -1] - needed
        invitations[:, wave] = needed + levelled(
            people - needed.sum(), wanted, np.maximum(places.people.size[:, group], 1e-6), left - needed
        )
        left -= invitations[:, wave]
        booked += invitations[:, wave, None] * own
    return invitations
