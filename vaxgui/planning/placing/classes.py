"""Aggregates a schedule to classes of similar places, on which random futures run, and disaggregates it."""

from dataclasses import replace

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.merging import classes_of, merged, own_stock
from vaxgui.campaign.model import Overhead
from vaxgui.campaign.places import by_class
from vaxgui.campaign.room import Room
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.mean_run import on_means
from vaxgui.engine.owed import put_off
from vaxgui.ledger.sharing import in_proportion, rounded_down
from vaxgui.planning.constants import CONSTANTS


def on_classes(schedule: Schedule) -> tuple[Schedule, Ints]:
    """The same schedule with each class as one place, and each place's class. An `Overhead` carries the
    losses to packs and vials, so that on mean deliveries a class draws from the centre what its places do."""
    campaign = schedule.campaign
    if not campaign.is_placed:
        return schedule, np.zeros(1, dtype=np.int64)
    classes, run = (
        classes_of(campaign, CONSTANTS.future_classes, CONSTANTS.class_tolerance),
        on_means(schedule),
    )
    tied_up = in_vials = np.cumsum(run.drawn - run.used, axis=2)
    if campaign.regions:
        tied_up = own_stock(campaign)[:, :, None] + np.cumsum(run.shipments - run.used, axis=2)
    half_vial = np.array([[(vaccine.vial - 1) / 2] for vaccine in campaign.vaccines])
    half_vials = np.maximum(half_vial - run.vial_waste, 0) * (schedule.slots.first > 0)
    by_place = (
        tied_up,
        in_vials,
        np.cumsum(run.expired[:-1], axis=2),
        half_vials,
        *put_off(campaign.owed, schedule.owed),
    )
    overhead = Overhead(*(np.moveaxis(by_class(classes, values), 0, 2)[..., None] for values in by_place))
    people, owed, invited = (
        by_class(classes, rows) for rows in (schedule.people, schedule.owed, schedule.invitations)
    )
    coarse = replace(merged(campaign, classes), owed=owed, overhead=overhead)
    boosters = None if schedule.boosters is None else by_class(classes, schedule.boosters)
    return Schedule(
        coarse, schedule.courses, people, owed, invited, schedule.write_off, None, boosters
    ), classes


def on_places(changed: Schedule, schedule: Schedule, classes: Ints) -> Schedule:
    """`schedule` with the changes that were made to its classes. Cuts fall on all of a class's places alike,
    in whole vials, and new slots go to the places that lost some in that period."""
    campaign, nobody = schedule.campaign, np.zeros(len(classes))
    before, after = (
        dict(zip(map(tuple, s.courses.tolist()), s.people.T, strict=True)) for s in (schedule, changed)
    )
    flows = {course: before.get(course, nobody).copy() for course in sorted(before | after)}
    change = {course: after.get(course, 0) - by_class(classes, people) for course, people in flows.items()}
    members, lost = (
        classes[:, None] == np.arange(classes.max() + 1),
        np.zeros((campaign.periods, len(classes))),
    )

    def shared(totals: Floats, weights: Floats) -> Floats:
        return np.asarray(in_proportion(totals, weights[:, None] * members).sum(axis=1))

    for (first, link, second), people in flows.items():
        vial, fewer = campaign.vial_of(link), np.maximum(-change[first, link, second], 0)
        if fewer.any():
            cut = np.minimum(vial * shared(np.ceil(fewer / vial), people), people)
            cut = np.where((fewer == by_class(classes, people))[classes], people, cut)
            people -= cut
            lost[first] += cut
    room = Room.beside(campaign, Schedule.of(campaign, flows.items()).workload + schedule.owed.sum(axis=1))
    for (first, link, second), people in flows.items():
        if (more := np.maximum(change[first, link, second], 0)).any():
            wanted = shared(np.minimum(more, by_class(classes, lost[first])), lost[first])
            added = rounded_down(room.fit(wanted, first, second), campaign.vial_of(link))
            room.take(added, first, second)
            people += added
            lost[first] -= added
    placed = Schedule.of(campaign, flows.items())
    return replace(schedule.with_people(placed.people), courses=placed.courses)
