"""Gathers each place's people into whole vials: those who would open another wait for a later period."""

import itertools

import numpy as np

from vaxgui.arrays import Floats, Ints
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
    room = Room(sites, (np.sum(courses.slots(result), axis=0) + owed).sum(axis=1))
    _return_together(courses, result, vials, room)
    slots = np.sum(courses.slots(result), axis=0) + owed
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


def _return_together(courses: Courses, people: Floats, vials: Ints, room: Room) -> None:
    """Published first doses keep their day, but part of a vial's people can come back on a later one."""
    free = np.flatnonzero(courses.published & ~courses.told & (vials[courses.vaccine] > 1))
    for early, late in itertools.pairwise(free):
        if (courses.first[early], courses.vaccine[early]) == (courses.first[late], courses.vaccine[late]):
            rest = people[:, early] % vials[courses.vaccine[early]]
            each, in_all = room.fits(courses.second[late])
            rest *= (rest <= each) & (np.cumsum(rest) <= in_all)
            for course, change in ((early, -rest), (late, rest)):
                people[:, course] += change
                room.take(change, courses.second[course])
