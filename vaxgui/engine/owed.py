"""Second doses owed from before the start. They take stock and capacity before anything is planned."""

from dataclasses import replace

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.room import Room
from vaxgui.engine.futures import mean_future
from vaxgui.engine.state import Engine
from vaxgui.task import Task


def owed_by_capacity(campaign: Campaign) -> Floats:
    """Place × link × period: each dose as soon as it is due and its place has room."""
    given, queue, room = np.zeros_like(campaign.owed), np.zeros(campaign.owed.shape[:2]), Room(campaign)
    for period in range(campaign.periods if campaign.owed.any() else 0):
        queue += campaign.owed[:, :, period]
        for link in np.flatnonzero(queue.any(axis=0)):
            given[:, link, period] = room.fit(queue[:, link], period)
            room.take(given[:, link, period], period)
        queue -= given[:, :, period]
        room.close(period)
    return given


def owed_slots(campaign: Campaign, task: Task) -> Floats:
    """The same, but later where mean deliveries have no dose there yet. Doses are shipped only for slots that
    have room."""
    with_room = owed_by_capacity(campaign)
    called = np.zeros_like(with_room)
    engine = Engine(replace(campaign, owed=with_room), mean_future(campaign))
    while engine.period < campaign.periods and called[:, :, -1].sum() < with_room.sum():
        task.raise_if_stopped()
        engine.step()
        called[:, :, engine.period - 1 :] = np.stack([lane.called for lane in engine.lanes], axis=1)
    return np.diff(called, prepend=0)


def put_off(due: Floats, given: Floats) -> tuple[Floats, Floats]:
    """By period: the second doses that become late in it, and the backlog of overdue ones at its end."""
    overdue = np.cumsum(due - given, axis=-1).clip(0)
    return np.minimum(due, overdue), overdue
