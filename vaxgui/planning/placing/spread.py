"""From the program's shares by class to whole people at each place."""

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.places import by_class
from vaxgui.campaign.room import Room
from vaxgui.ledger.sharing import levelled
from vaxgui.planning.placing.courses import Courses


def spread(courses: Courses, classes: Ints, shares: Floats, owed: Floats, most: Floats) -> Floats:
    """People as place × course, at most `most` at each place unless published. Slots that a place has no room
    for go to the places furthest behind their share. Those that fit nowhere wait for the link's next
    course."""
    campaign, heads = courses.campaign, courses.campaign.places.population
    room, limits = Room.beside(campaign, owed.sum(axis=1)), courses.limits.copy()
    of_class, covered = heads / by_class(classes, heads)[classes], campaign.places.with_first_dose
    people = np.zeros((len(heads), len(courses)))
    behind = by_class(classes, covered)[classes] * of_class - covered
    wanting, waiting, left = most.copy(), np.zeros(len(campaign.links)), heads - covered

    def give(course: int, total: float, most: Floats) -> float:
        link, first, second = courses.link[course], courses.first[course], courses.second[course]
        free = room.fit(np.min([most, left, limits[:, link, first]], axis=0).clip(0), first, second)
        given = levelled(total, behind, heads, free)
        people[:, course] += given
        room.take(given, first, second)
        for counts in (behind, wanting, left, limits[:, link, first]):
            counts -= given
        return float(given.sum())

    # Places keep the slots that they were told: at the same interval if it still fits, or else at another.
    for course in np.flatnonzero(courses.told).tolist():
        behind += shares[classes, course] * of_class
        give(course, courses.planned[course], courses.ordered[:, course])
    for course in np.flatnonzero(courses.told).tolist():
        give(course, left.sum(), left)
    for course in np.flatnonzero(~courses.told).tolist():
        link, published = courses.link[course], courses.published[course]
        behind += shares[classes, course] * of_class
        waiting[link] += shares[:, course].sum()
        total = min(round(waiting[link]), courses.planned[course] if published else np.inf)
        if total > 0:
            waiting[link] -= give(course, total, left if published else wanting)
    return people
