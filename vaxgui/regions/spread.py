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
    for course, (vaccine, first, second) in enumerate(
        zip(courses.vaccine, courses.first, courses.second, strict=True)
    ):
        behind += shares[classes, course] * of_class
        waiting[vaccine] += shares[:, course].sum()
        free, in_all = room.fits(first, second)
        total = min(
            round(waiting[vaccine]), in_all, courses.planned[course] if courses.published[course] else np.inf
        )
        if total > 0:
            free = np.minimum(np.minimum(free, wanting), limits[:, vaccine, first])
            given = people[:, course] = levelled(total, behind, sites.population, free)
            room.take(given, first, second)
            for left in (behind, wanting, limits[:, vaccine, first]):
                left -= given
            waiting[vaccine] -= given.sum()
    return people
