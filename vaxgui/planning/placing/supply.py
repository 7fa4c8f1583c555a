"""Makes a schedule feasible: cuts the slots that find no dose, or that break the limit on workload change."""

import itertools
from dataclasses import replace

import numpy as np

from vaxgui.arrays import Flags, Floats
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.futures import Futures, mean_future
from vaxgui.engine.mean_run import MeanRun, tried, with_stock
from vaxgui.ledger.sharing import in_proportion, rounded_up
from vaxgui.planning.placing.courses import is_published
from vaxgui.planning.placing.workload import within_workload_change
from vaxgui.task import Task

_ROUNDS_BEFORE_DEEPER_CUTS = 12


def runnable(schedule: Schedule, task: Task) -> Schedule:
    """The schedule, cut until every slot has a dose at its place on mean deliveries, with its shipments and
    write-offs. Published slots, and then second doses owed, are cut only as a last resort."""
    campaign, future = schedule.campaign, mean_future(schedule.campaign)
    published, everyone = is_published(campaign, schedule.courses), np.ones(len(schedule.courses), dtype=bool)
    while (
        schedule.owed.any()
        and (late := tried(schedule.with_people(0 * schedule.people), future, task).late).any()
    ):
        schedule = replace(schedule, owed=schedule.owed - late)
    if schedule.people[:, published].any():
        kept = served(schedule.with_people(schedule.people * published), future, published, task)[0]
        schedule = schedule.with_people(np.where(published, kept.people, schedule.people))
    while True:
        schedule, run = served(within_workload_change(schedule, ~published, task), future, ~published, task)
        if run.late.any() or (run.first < schedule.first).any():
            schedule, run = served(schedule, future, everyone, task)
        if within_workload_change(schedule, ~published, task) is schedule:
            return with_stock(schedule, run)


def served(schedule: Schedule, future: Futures, movable: Flags, task: Task) -> tuple[Schedule, MeanRun]:
    """Cuts the `movable` courses until a run on that future serves everyone, or no cut can help."""
    first, links, second = schedule.courses.T
    for rounds in itertools.count():
        run, people = tried(schedule, future, task), schedule.people.copy()
        unserved, short = schedule.first - run.first, run.late.copy()
        for link, period in np.argwhere(unserved.any(axis=0)).tolist():
            starting = movable & (links == link) & (first == period)
            short[:, link, period] += _take_off(people, starting, unserved[:, link, period])
        # Cutting a person frees two doses, so cut half the shortage. Later cuts grow, to end the loop soon.
        depth = 0.5 * 1.3 ** max(0, rounds - _ROUNDS_BEFORE_DEEPER_CUTS)
        for link, period in np.argwhere(short.any(axis=0)).tolist():
            cut = rounded_up(np.ceil(depth * short[:, link, period]), schedule.campaign.vial_of(link))
            ending = movable & (links == link) & (second == period)
            _take_off(people, ending, cut)
            promised = cut * ~schedule.people[:, ending].any(axis=1)
            _make_way(schedule, run, people, movable, link, period, promised)
        if np.array_equal(people, schedule.people):
            break
        schedule = schedule.with_people(people)
    return schedule, run


def _take_off(people: Floats, courses: Flags, cut: Floats) -> Floats:
    """From the last of these courses backwards. Returns what could not come off."""
    held = people[:, courses]
    after = held.sum(axis=1, keepdims=True) - np.cumsum(held, axis=1)
    people[:, courses] -= np.clip(cut[:, None] - after, 0, held)
    return np.asarray(np.maximum(cut - held.sum(axis=1), 0))


def _make_way(
    schedule: Schedule, run: MeanRun, people: Floats, movable: Flags, link: int, period: int, cut: Floats
) -> None:
    """Free stock for committed doses that lack it, by cutting the first doses that compete with them: at the
    same place, for stock or storage, or else anywhere whose doses left the centre no later."""
    if not cut.any():
        return
    campaign, first = schedule.campaign, schedule.courses[:, 0]
    drawn = {campaign.links[link].vaccine, campaign.links[link].later[period]}
    same = movable & np.isin(schedule.courses[:, 1], [row for v in drawn for row in campaign.drawing_on[v]])
    lead, vaccine = campaign.places.lead, campaign.vaccines[campaign.links[link].later[period]]
    on_shelves = (run.stock[:-1, :, period] + run.drawn[:, :, period]).sum(axis=1)
    full = on_shelves + vaccine.pack + run.late[:, link, period] / vaccine.usable > campaign.places.storage
    left = _take_off(people, same & (first <= period), cut * ~full)
    left += _take_off(people, movable & (first <= period), cut * full)
    if not left.any():
        return
    rivals = same & (first - lead[:, None] <= period - lead[left > 0].min())
    if not people[rivals].any():
        rivals = same & (first <= period + lead.max())
    held = people * rivals
    kept = held.copy()
    _take_off(kept, same, in_proportion(min(left.sum(), held.sum()), held.sum(axis=1)))
    people -= held - kept
