"""Gathers each place's people into whole vials: those who would open another wait for a later period."""

import itertools

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.merging import throughput
from vaxgui.campaign.model import NONE
from vaxgui.campaign.room import Room
from vaxgui.ledger.sharing import rounded_down
from vaxgui.planning.constants import CONSTANTS
from vaxgui.planning.placing.courses import Courses


def gathered(courses: Courses, people: Floats, owed: Floats) -> Floats:
    """People as place × course. A vial is opened for fewer than it holds only for slots already published,
    when people would wait too long, or when capacity leaves no other way."""
    campaign = courses.campaign
    vials = np.array([campaign.vial_of(link) for link in range(len(campaign.links))])
    movable = (vials[courses.link] > 1) & ~courses.published & people.any(axis=0)
    result = np.where(movable, 0, people)
    room = Room.beside(campaign, courses.schedule(result, owed).workload)
    _return_together(courses, result, vials, room)
    settled = courses.schedule(result, owed)
    slots, usual = settled.first + settled.second, throughput(campaign)
    waiting, since = np.zeros((2, len(vials), len(people)))
    patience = CONSTANTS.longest_vial_wait_days // campaign.period_days
    for course in np.flatnonzero(movable):
        link, first, second = courses.link[course], courses.first[course], courses.second[course]
        vial, queue, booked = int(vials[link]), waiting[link], slots[:, link, first]
        since[link, queue == 0] = first
        queue += people[:, course]
        fitting = room.fit(np.minimum(queue, courses.limits[:, link, first]), first, second)
        whole = np.maximum(rounded_down(booked + fitting, vial) - booked, 0)
        later = courses.first[course + 1 :][(movable & (courses.link == link))[course + 1 :]]
        last_chance = (later[0] if len(later) else np.inf) - since[link] > patience
        cramped = (queue - fitting >= vial) | (
            (fitting >= usual[:, first] - room.taken[first]) & (usual[:, first] < vial)
        )
        given = result[:, course] = np.where(last_chance | cramped, fitting, whole)
        queue -= given
        since[link, given > 0] = first
        room.take(given, first, second)
        booked += given
        if second != NONE:
            slots[:, link, second] += given
    return result


def _return_together(courses: Courses, people: Floats, vials: Ints, room: Room) -> None:
    """Published first doses keep their day, but the people who would part-fill a vial of second doses move to
    the next second-dose date, if it has room."""
    free = np.flatnonzero(courses.published & ~courses.told & (vials[courses.link] > 1))
    for early, late in itertools.pairwise(free):
        if (courses.first[early], courses.link[early]) == (courses.first[late], courses.link[late]):
            rest = people[:, early] % vials[courses.link[early]]
            rest *= room.fit(rest, courses.second[late]) == rest
            for course, change in ((early, -rest), (late, rest)):
                people[:, course] += change
                room.take(change, courses.second[course])
