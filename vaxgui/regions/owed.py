"""Second doses owed from before the start, at the places that owe them. They come before all else."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.regions.mean_run import MeanRun
from vaxgui.regions.room import Room
from vaxgui.regions.sites import Sites
from vaxgui.sharing import DUST, in_proportion
from vaxgui.task import Task


def owed_by_capacity(sites: Sites) -> Floats:
    """Place × vaccine × period: each dose as soon as it is due and its place has room."""
    given, queue = np.zeros_like(sites.due), np.zeros(sites.due.shape[:2])
    room = Room(sites, given.sum(axis=1))
    for period in range(given.shape[2] if sites.due.any() else 0):
        queue += sites.due[:, :, period]
        for vaccine in range(given.shape[1]):
            given[:, vaccine, period] = _admitted(room, period, queue[:, vaccine])
        queue -= given[:, :, period]
    return given


def owed_by_stock(sites: Sites, wanted: Floats, task: Task) -> Floats:
    """The same, but later where no dose can be there yet."""
    given = np.zeros_like(wanted)
    room, run = Room(sites, given.sum(axis=1)), MeanRun(sites, np.zeros_like(wanted), wanted)
    for period in run.periods(task) if wanted.any() else ():
        for vaccine, shelves in enumerate(run.shelves):
            queue = run.overdue[:, vaccine] + wanted[:, vaccine, period]
            doses = shelves.enough_for()[:, 0]
            all_fit = shelves.attending([queue[:, None]])[0][:, 0] <= doses
            stocked = np.where(all_fit, queue, np.floor(doses / (1 - shelves.vaccine.drop_out) + DUST))
            served = given[:, vaccine, period] = _admitted(room, period, stocked)
            run.serve(vaccine, period, shelves.call(served[:, None])[:, 0])
            run.overdue[:, vaccine] = queue - served
    return given


def _admitted(room: Room, period: int, people: Floats) -> Floats:
    free, in_all = room.fits(period)
    people = np.minimum(people, free)
    people = in_proportion(min(in_all, people.sum()), people)
    room.take(people, period)
    return people


def late(sites: Sites, given: Floats) -> Floats:
    """Vaccine × period: the people who are not served in the period when they are due."""
    return np.asarray(np.minimum(sites.due, np.cumsum(sites.due - given, axis=2)).sum(axis=0))
