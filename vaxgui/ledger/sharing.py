"""Sharing whole people among places."""

from collections.abc import Collection, Iterator

import numpy as np

from vaxgui.arrays import Floats, Ints

DUST = 1e-4  # keeps a number that is whole on paper from rounding the wrong way, up to ten billion


def in_proportion(total: Floats | float, weights: Floats) -> Floats:
    """Splits `total` pro rata along the first axis, by cumulative rounding. If the weights are whole and add
    up to at least `total`, no part exceeds its weight. Where the weights are all 0, so are the parts."""
    running = np.cumsum(weights, axis=0)
    upto = np.floor(running * (total / np.where(running[-1] > 0, running[-1], 1)) + 0.5)
    upto[1:] -= upto[:-1].copy()
    return np.asarray(upto)


def shared_out(people: Floats, weights: Collection[Floats | float], total: Floats) -> Iterator[Floats]:
    """As `in_proportion`, one part at a time, for weights that add up to `total`."""
    so_far: Floats | float = 0.0
    placed: Floats | float = 0.0
    for number, weight in enumerate(weights, 1):
        so_far = so_far + weight
        upto = people if number == len(weights) else np.floor(people * so_far / np.maximum(total, 1) + 0.5)
        yield upto - placed
        placed = upto


def levelled(total: float, wanted: Floats, sizes: Floats, room: Floats) -> Floats:
    """Water-filling: whole parts clip(wanted + level × sizes, 0, room), with the one level at which they add
    up to `total`, or all of `room` if that is less. For 100, wanted (30, 10) and sizes (1, 3), they are (45,
    55)."""
    room = np.clip(room, 0, total)
    if room.sum() <= total:
        return room
    # The sum of clip(wanted + level · sizes, 0, room) is linear in the level between these corners.
    corners = np.concatenate([-wanted / sizes, (room - wanted) / sizes])
    order = np.argsort(corners, kind="stable")
    slopes = np.cumsum(np.concatenate([sizes, -sizes])[order])[:-1]
    sums = np.concatenate([[0], np.cumsum(slopes * np.diff(corners[order]))])
    exact = np.clip(wanted + np.interp(total, sums, corners[order]) * sizes, 0, room)
    parts = np.floor(exact + DUST)
    nearest = np.argsort(np.where(parts < room, parts - exact, np.inf), kind="stable")
    parts[nearest[: max(0, int(total - parts.sum()))]] += 1
    return np.asarray(np.minimum(parts, room))


def rounded_up(doses: Floats, unit: int) -> Floats:
    return np.asarray(np.ceil((doses - DUST) / unit) * unit)


def rounded_down(doses: Floats, unit: int) -> Floats:
    return np.asarray(np.floor((doses + DUST) / unit) * unit)


def down_the_list(total: Floats | float, *rooms: Floats | Ints) -> Floats:
    """Allocates `total` in order of priority along the first axis, each up to its room. With several `rooms`,
    everyone is filled to the first limit before anyone goes on to the next."""
    given = np.zeros(rooms[0].shape)
    for room in rooms:
        free = np.maximum(room - given, 0)
        given = given + np.clip(total - given.sum(axis=0) - (np.cumsum(free, axis=0) - free), 0, free)
    return given
