"""Takes off the plan whatever slots would have no usable dose at their place, on mean deliveries."""

import itertools

import numpy as np
from numpy.typing import NDArray

from vaxgui.arrays import Floats, Ints
from vaxgui.regions.courses import SINGLE, Courses
from vaxgui.regions.mean_run import MeanRun
from vaxgui.regions.sites import Sites
from vaxgui.sharing import in_proportion, rounded_up
from vaxgui.task import Task

Mask = NDArray[np.bool_]
_GENTLE_ROUNDS = 12


def supplied(sites: Sites, courses: Courses, people: Floats, owed: Floats, task: Task) -> MeanRun:
    """Cuts `people` (place × course) until a run serves everyone, and returns that run. Published slots,
    and then second doses `owed`, are cut only when there is nobody else to cut."""
    movable = np.ones(len(courses), dtype=bool)
    if people[:, courses.published].any() and people[:, ~courses.published].any():
        firm, movable = people * courses.published, ~courses.published
        supplied(sites, courses, firm, owed, task)
        people[:, ~movable] = firm[:, ~movable]
    for rounds in itertools.count():
        kept = people.copy()
        run, short = tried(sites, courses, kept, owed, task)
        short += courses.slots((people - kept) * ~movable)[0]
        if not short.any():
            if np.array_equal(kept, people):
                break
            people[:] = kept
        # Someone who comes off frees two doses. Cuts then grow, so that the search always ends soon.
        depth = 0.5 * 1.3 ** max(0, rounds - _GENTLE_ROUNDS)
        stuck = []
        for vaccine, period in np.argwhere(short.any(axis=0)).tolist():
            cut = rounded_up(np.ceil(depth * short[:, vaccine, period]), run.shelves[vaccine].vial)
            ending = np.flatnonzero((courses.vaccine == vaccine) & (courses.second == period) & movable)
            promised = (owed[:, vaccine, period] > 0) | (not movable.all())
            nobody = ~people[:, ending].any(axis=1) & promised & (cut > 0)
            _take_off(people, ending, cut)
            for place in np.flatnonzero(nobody).tolist():
                if not _make_way(sites, courses, people, movable, (place, vaccine, period), cut[place]):
                    stuck.append(((place, vaccine, period), cut[place]))
        for cell, lacking in stuck if movable.all() else ():
            owed[cell] -= min(lacking, owed[cell])
        if stuck and rounds > _GENTLE_ROUNDS:
            movable = np.ones_like(movable)
    return run


def tried(
    sites: Sites, courses: Courses, people: Floats, owed: Floats, task: Task, ample: bool = False
) -> tuple[MeanRun, Floats]:
    """One run, which cuts first doses from `people` as they find no dose. Also returns the second doses
    that found none, as place × vaccine × period."""
    first, second = courses.slots(people)
    run, short = MeanRun(sites, first, second + owed, ample), np.zeros_like(first)
    for period in run.periods(task):
        for vaccine, shelves in enumerate(run.shelves):
            doses = shelves.enough_for()[:, 0]
            come = shelves.call(run.second[:, vaccine, period, None])[:, 0]
            short[:, vaccine, period] = np.maximum(come - doses, 0)
            cut = np.maximum(first[:, vaccine, period] - np.maximum(doses - come, 0), 0)
            if cut.any():
                first[:, vaccine, period] -= cut
                starting = np.flatnonzero((courses.vaccine == vaccine) & (courses.first == period))
                for later, gone in zip(
                    courses.second[starting], _take_off(people, starting, cut).T, strict=True
                ):
                    if later != SINGLE:
                        run.second[:, vaccine, later] -= gone
            run.serve(vaccine, period, np.minimum(come, doses) + first[:, vaccine, period])
    return run, short


def _take_off(people: Floats, columns: Ints, cut: Floats) -> Floats:
    """From the last of these courses backwards. Returns what came off each."""
    held = people[:, columns]
    after = held.sum(axis=1, keepdims=True) - np.cumsum(held, axis=1)
    gone = np.clip(cut[:, None] - after, 0, held)
    people[:, columns] -= gone
    return np.asarray(gone)


def _make_way(
    sites: Sites, courses: Courses, people: Floats, movable: Mask, cell: tuple[int, int, int], cut: float
) -> bool:
    """Cut first doses that took what a promised dose lacks: its own place's, or else everyone's."""
    place, vaccine, period = cell
    same = movable & (courses.vaccine == vaccine)
    in_the_way = (courses.first <= period) & (movable if np.isfinite(sites.storage[place]) else same)
    if people[place, in_the_way].any():
        _take_off(people[place, None], np.flatnonzero(in_the_way), np.array([cut]))
        return True
    rivals = same & (courses.first <= period + sites.lead.max())
    held = people[:, rivals].sum(axis=1)
    _take_off(people, np.flatnonzero(rivals), in_proportion(min(cut, held.sum()), held))
    return bool(held.any())
