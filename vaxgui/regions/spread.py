"""From the program's shares by class to whole people at each place."""

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.regions.courses import Courses
from vaxgui.regions.room import Room
from vaxgui.regions.sites import Sites, by_class
from vaxgui.sharing import levelled


def spread(
    sites: Sites, courses: Courses, classes: Ints, shares: Floats, owed: Floats, most: Floats
) -> Floats:
    """People as place × course. What a place has no room for goes to those furthest behind their share,
    and what nobody has room for waits for the vaccine's next course."""
    room, limits = Room(sites, owed.sum(axis=1)), sites.first_dose_limits.copy()
    of_class = sites.population / by_class(classes, sites.population)[classes]
    people = np.zeros((len(sites), len(courses)))
    covered = sites.opening("with_first_dose")
    behind = by_class(classes, covered)[classes] * of_class - covered
    wanting, waiting = most.copy(), np.zeros(len(sites.scenario.vaccines))
    left = sites.population - covered

    def give(course: int, total: float, most: Floats) -> float:
        vaccine, first, second = courses.vaccine[course], courses.first[course], courses.second[course]
        free, in_all = room.fits(first, second)
        free = np.min([free, most, left, limits[:, vaccine, first]], axis=0).clip(0)
        given = levelled(min(total, in_all), behind, sites.population, free)
        people[:, course] += given
        room.take(given, first, second)
        for counts in (behind, wanting, left, limits[:, vaccine, first]):
            counts -= given
        return float(given.sum())

    # Places keep the slots that they were told: at the same interval if it still fits, or else at another.
    for course in np.flatnonzero(courses.told).tolist():
        behind += shares[classes, course] * of_class
        give(course, courses.planned[course], courses.ordered[:, course])
    for course in np.flatnonzero(courses.told).tolist():
        give(course, left.sum(), left)
    for course in np.flatnonzero(~courses.told).tolist():
        vaccine, published = courses.vaccine[course], courses.published[course]
        behind += shares[classes, course] * of_class
        waiting[vaccine] += shares[:, course].sum()
        total = min(round(waiting[vaccine]), courses.planned[course] if published else np.inf)
        if total > 0:
            waiting[vaccine] -= give(course, total, left if published else wanting)
    return people
