"""An adaptive plan's schedule as its corrections are likely to leave it, at every place."""

from dataclasses import replace

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.attribution import attributed, boosters_due
from vaxgui.campaign.model import NONE
from vaxgui.campaign.room import Room
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.mean_run import with_stock
from vaxgui.ledger.sharing import DUST, in_proportion, levelled
from vaxgui.planning.placing.classes import on_classes
from vaxgui.planning.placing.workload import envelope
from vaxgui.planning.plan import Plan


def likely_schedule(plan: Plan, means: Floats) -> Schedule:
    """From the mean slots of the futures, as `Summary.mean_slots` has them. The periods that are
    published as planned keep the path's slots and shipments. The later ones have no pairs."""
    path, campaign, kept = plan.schedule, plan.campaign, plan.as_planned
    coarse, classes = on_classes(path)
    slots, boosters = np.floor(means[:2] + DUST), np.floor(means[2, :, : len(campaign.vaccines)] + DUST)
    slots[..., :kept] = np.array([coarse.first, coarse.second])[..., :kept]
    if campaign.max_workload_change is not None:
        _level(coarse, slots, kept)
    first, second = _at_places(path, classes, slots, kept) if campaign.regions else slots
    cells = np.argwhere(first.any(axis=0)).tolist()
    likely = Schedule.of(campaign, (((period, link, NONE), first[:, link, period]) for link, period in cells))
    shipments = None if path.shipments is None else path.shipments[:, :, :kept]
    likely = replace(likely, owed=second, invitations=path.invitations)
    if campaign.boosters:
        likely = _with_boosters(likely, path, classes, boosters, kept)
    return with_stock(replace(likely, shipments=shipments))


def _with_boosters(likely: Schedule, path: Schedule, classes: Ints, means: Floats, kept: int) -> Schedule:
    """A class's go to its places by those who are still due, as far as there is room."""
    campaign, members = path.campaign, classes[:, None] == np.arange(len(means))
    slots = path.slots.booster * (np.arange(campaign.periods) < kept)
    room = Room.beside(campaign, likely.workload + slots.sum(axis=1))
    due = boosters_due(campaign, attributed(likely).completed).sum(axis=1)
    for period, vaccine in np.argwhere(means.any(axis=0).T).tolist():
        if period >= kept:
            free = room.fit((due[period] - slots.sum(axis=(1, 2))).clip(0), period)[:, None] * members
            slots[:, vaccine, period] = in_proportion(
                np.minimum(means[:, vaccine, period], free.sum(axis=0)), free
            ).sum(axis=1)
            room.take(slots[:, vaccine, period], period)
    return replace(likely, boosters=attributed(replace(likely, boosters=slots)).slots.booster.sum(axis=1))


def _level(path: Schedule, slots: Floats, kept: int) -> None:
    """The rule keeps the limit on workload change only to within sampling error, so this trims the excess.
    Where firm periods or owed doses force a higher workload, it adds slots instead, up to the path's."""
    campaign, planned = path.campaign, np.array([path.first, path.second])
    workload, later = slots.sum(axis=(0, 1, 2)), np.arange(campaign.periods) >= kept
    floor = -envelope(campaign, -np.where(later, path.owed.sum(axis=(0, 1)), workload))
    floor = np.minimum(floor, path.workload.sum(axis=0))
    change = later * (np.maximum(envelope(campaign, np.maximum(workload, floor)), floor) - workload)
    for doses, most in zip(slots, planned, strict=True):
        cells, room = doses.reshape(-1, len(later)), np.maximum(most - doses, 0).reshape(-1, len(later))
        step = in_proportion(np.clip(change, 0, room.sum(axis=0)), room)
        step -= in_proportion(np.clip(-change, 0, cells.sum(axis=0)), cells)
        doses += step.reshape(doses.shape)
        change -= step.sum(axis=0)


def _at_places(path: Schedule, classes: Ints, slots: Floats, kept: int) -> Floats:
    """A class's first doses are shared as the path shares them. Its second doses follow the first, in
    order."""
    campaign, early = path.campaign, np.arange(path.campaign.periods) < kept
    placed, heads = np.array([path.first, path.second]) * early, campaign.places.population
    room, owed = Room.beside(campaign, placed.sum(axis=(0, 2))), np.cumsum(path.owed, axis=2)
    planned, members = np.cumsum(path.first, axis=2), [classes == label for label in range(slots.shape[1])]
    for period, dose, label, link in np.argwhere((slots[::-1] * ~early).transpose(3, 0, 1, 2)).tolist():
        rows, (started, finished) = members[label], slots[:, label, link]
        so_far = np.cumsum(placed[0, rows, link], axis=1)
        if dose:
            share = planned[rows, link, period] + heads[rows] / heads.sum()
            target = share * started[: period + 1].sum() / share.sum()
        else:
            returning = max(finished.sum() - owed[rows, link, -1].sum(), 1) / max(started.sum(), 1)
            reached = (finished[: period + 1].sum() - owed[rows, link, period].sum()) / returning
            at = np.interp(reached, np.append(0, so_far.sum(axis=0)), np.arange(len(early) + 1))
            ends = np.pad(so_far, ((0, 0), (1, 0)))[:, [int(at), int(np.ceil(at))]]
            target = owed[rows, link, period] + returning * ends @ [1 - at % 1, at % 1]
        given = placed[1 - dose, :, link]
        free = room.fit(rows * slots[1 - dose, label, link, period], period)[rows]
        wanted = target - given[rows].sum(axis=1)
        given[rows, period] = levelled(slots[1 - dose, label, link, period], wanted, heads[rows], free)
        room.take(given[:, period] * rows, period)
    return np.asarray(placed)
