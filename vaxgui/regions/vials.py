"""Gathers each place's people into whole vials: those who would open another wait for a later period."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.regions.courses import SINGLE, Courses
from vaxgui.regions.room import Room
from vaxgui.regions.sites import Sites
from vaxgui.sharing import in_proportion, rounded_down

LONGEST_WAIT_DAYS = 14
_IDLE_CAPACITY = 0.1  # the share that may go unused, to save a vial, at a place that is falling behind


def gathered(sites: Sites, courses: Courses, people: Floats, owed: Floats) -> Floats:
    """People as place × course. A vial is opened for fewer than it holds only for slots already published,
    when people would wait too long, or when capacity leaves no other way."""
    scenario = sites.scenario
    vials = np.array([vaccine.doses_per_vial or 1 for vaccine in scenario.vaccines])
    movable = (vials[courses.vaccine] > 1) & ~courses.published & people.any(axis=0)
    result = np.where(movable, 0, people)
    slots = np.sum(courses.slots(result), axis=0) + owed
    room = Room(sites, slots.sum(axis=1))
    waiting, since = np.zeros((2, len(vials), len(sites)))
    patience = LONGEST_WAIT_DAYS // scenario.period_days
    usual = np.minimum(sites.capacity, sites.throughput[:, None])
    for course in np.flatnonzero(movable):
        vaccine, first, second = courses.vaccine[course], courses.first[course], courses.second[course]
        vial, queue, booked = int(vials[vaccine]), waiting[vaccine], slots[:, vaccine, first]
        since[vaccine, queue == 0] = first
        queue += people[:, course]
        free, in_all = room.fits(first, second)
        free = np.minimum(free, sites.first_dose_limits[:, vaccine, first])
        fitting = np.minimum(queue, free)
        fitting = in_proportion(min(in_all, fitting.sum()), fitting)
        whole = np.maximum(rounded_down(booked + fitting, vial) - booked, 0)
        later = courses.first[course + 1 :][(movable & (courses.vaccine == vaccine))[course + 1 :]]
        last_chance = (later[0] if len(later) else np.inf) - since[vaccine] > patience
        cramped = (queue - fitting >= vial) | ((queue >= free) & (usual[:, first] < vial))
        cramped &= fitting - whole > _IDLE_CAPACITY * usual[:, first]
        given = result[:, course] = np.where(last_chance | cramped, fitting, whole)
        queue -= given
        since[vaccine, given > 0] = first
        room.take(given, first, second)
        booked += given
        if second != SINGLE:
            slots[:, vaccine, second] += given
    return result
