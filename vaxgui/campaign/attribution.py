"""Whose slots they are, if bookings come at their means.

The queues choose in order of priority, and within one, people are served in the order of booking. Slots that
stay empty go to the groups that may take them, by their bookings then.
"""

from dataclasses import dataclass
from weakref import WeakKeyDictionary

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule, Slots
from vaxgui.ledger.queues import serve
from vaxgui.ledger.sharing import DUST, in_proportion


def bookings_by_group(campaign: Campaign, invitations: Floats) -> Floats:
    """Period × group × place, from invitations as place × wave. Those waiting count in the first period."""
    demand, places = campaign.demand, campaign.places
    people, each = campaign.weighed(invitations), demand.per_invitation
    bookings = np.stack(
        [each @ (people * (demand.group == group)).T for group in range(len(demand.queue_of))], 1
    )
    bookings[0] += places.people.waiting.T
    return bookings


def first_doses(campaign: Campaign, slots: Floats, invitations: Floats) -> tuple[Floats, Floats]:
    """From slots as place × link × period: each group's slots, and those of them that are booked. Both are
    period × link × group × place."""
    queue_of, bookings = campaign.demand.queue_of, bookings_by_group(campaign, invitations)
    asked = np.rint(np.cumsum(bookings, axis=0))
    members = [np.flatnonzero(queue_of == queue) for queue in range(queue_of[-1] + 1)]
    waiting, so_far = np.zeros((len(members), len(slots))), np.zeros(asked.shape[1:])
    booked, spare = np.zeros((2, len(asked), slots.shape[1], *asked.shape[1:]))
    for period in np.flatnonzero(slots[:, :, : len(asked)].any(axis=(0, 1))).tolist():
        waiting[:] = [(asked[period] - so_far)[own].sum(axis=0) for own in members]
        served = serve(waiting, list(slots[:, :, period].T), campaign.open_to[period])
        for queue in np.flatnonzero(served.any(axis=(0, 2))).tolist():
            own = members[queue]
            line = asked[: period + 1, own]
            new = in_order(line, (line[-1].sum(axis=0) - waiting[queue])[None])[0] - so_far[own]
            so_far[own] += new
            for link in np.flatnonzero(served[:, queue].any(axis=1)).tolist():
                booked[period, link, own] = part = in_proportion(served[link, queue], new)
                new = new - part
        likely = bookings[period] + 1e-4 * asked[period] + 1e-12 * (campaign.places.people.size.T + 1)
        for link, empty in enumerate(slots[:, :, period].T - served.sum(axis=1)):
            if empty.any():
                takers = campaign.open_to[period, link, queue_of, None]
                spare[period, link] = in_proportion(empty, likely * takers if takers.any() else likely)
    return booked + spare, booked


def in_order(line: Floats, reached: Floats, counted: Floats | None = None) -> Floats:
    """First come, first served: how many of each group are among the first n people, for each row n of
    `reached`. `line` has the running totals who join, as batch × group × place, and a batch is served pro
    rata. With `counted`, it returns the same part of those running totals instead."""
    line, counted = (
        np.pad(x, ((1, 0), (0, 0), (0, 0))) for x in (line, line if counted is None else counted)
    )
    ends, places = line.sum(axis=1), np.arange(line.shape[2])
    batch = np.array([np.searchsorted(*own) for own in zip(ends.T, reached.T, strict=True)]).T.clip(
        1, len(line) - 1
    )

    def at(totals: Floats, batch: Ints) -> Floats:
        return totals[batch, :, places].transpose(2, 0, 1)

    sizes = at(line, batch) - at(line, batch - 1)
    begun = np.clip(reached - ends[batch - 1, places], 0, sizes.sum(axis=0))
    part = in_proportion(begun, sizes) / np.maximum(sizes, 1)
    found = at(counted, batch - 1) + part * (at(counted, batch) - at(counted, batch - 1))
    return np.asarray(np.floor(found + DUST).swapaxes(0, 1))


@dataclass(frozen=True, eq=False)
class ByGroup:
    """`slots` are place × group × vaccine × period. The running totals `started` and `completed` count people
    from the start on, as place × group × period."""

    slots: Slots
    started: Floats
    completed: Floats


_KNOWN: WeakKeyDictionary[Schedule, ByGroup] = WeakKeyDictionary()


def attributed(schedule: Schedule) -> ByGroup:
    """Second doses follow the first, first in, first out."""
    if schedule in _KNOWN:
        return _KNOWN[schedule]
    campaign = schedule.campaign
    later = ((0, campaign.periods - campaign.first_periods), (0, 0), (0, 0), (0, 0))
    first, booked = (np.pad(x, later) for x in first_doses(campaign, schedule.first, schedule.invitations))
    second, completed = np.zeros(first.shape), np.zeros(first[:, 0].shape)
    due = np.cumsum(campaign.owed_by_group, axis=3).transpose(3, 2, 1, 0)
    owed = np.minimum(np.cumsum(schedule.owed, axis=2).T, due.sum(axis=2))
    for row, link in enumerate(campaign.links):
        slots, people = np.cumsum(first[:, row], axis=0), np.cumsum(booked[:, row], axis=0)
        if link.gaps:
            earlier = in_order(due[:, row], owed[:, row])
            reached = np.cumsum(schedule.second[:, row], axis=1).T - owed[:, row]
            second[:, row] = np.diff(earlier + in_order(slots, reached), axis=0, prepend=0)
            people = link.returning * (earlier + in_order(slots, reached, people))
        completed += people
    first, second = (x.transpose(3, 2, 1, 0) for x in (first, second))
    boosters = _boosters(schedule, completed.T)
    slots_given = Slots(campaign.first_by_vaccine(first), campaign.second_by_vaccine(second), boosters)
    found = _KNOWN[schedule] = ByGroup(slots_given, np.cumsum(booked.sum(axis=1), axis=0).T, completed.T)
    return found


def boosters_due(campaign: Campaign, completed: Floats) -> Floats:
    """Period × group × place: all who want a booster by then, and had none before the start."""
    boosters = campaign.boosters
    assert boosters
    latest = (np.arange(campaign.first_periods)[:, None] - boosters.after).T
    new = np.take_along_axis(completed, latest.clip(0)[None], axis=2) * (latest >= 0)
    wanting = np.floor(boosters.uptake.T * (boosters.ready + new) + DUST)
    return np.asarray((wanting - campaign.places.people.boosted[:, :, None]).clip(0).T)


def _boosters(schedule: Schedule, completed: Floats) -> Floats:
    """Those that somebody is due for."""
    campaign, slots = schedule.campaign, schedule.slots.booster
    given = np.zeros((*completed.shape[:2], *slots.shape[1:]))
    if campaign.boosters and slots.any():
        for period, due in enumerate(boosters_due(campaign, completed)):
            waiting = (due - given.sum(axis=(2, 3)).T).clip(0)
            given[..., period] = serve(
                waiting, list(slots[:, :, period].T), campaign.boosters.open_to[period]
            ).T
    return given


def dosed_by_group(schedule: Schedule) -> Floats:
    """Group × period: people with a first dose, in all places."""
    before = schedule.campaign.places.people.with_first_dose
    return np.asarray((before[:, :, None] + attributed(schedule).started).sum(axis=0))
