"""Who takes which slots, where queues may have different vaccines."""

import numpy as np

from vaxgui.arrays import Flags, Floats
from vaxgui.ledger.sharing import shared_out

Taken = list[list[tuple[int, Floats]]]  # for each kind of slot, rows of (queue, people)


def matched(waiting: Floats, slots: list[Floats], open_to: Flags) -> Taken:
    """Matches the queues (the first axis) to slots, in order of priority. `open_to` is kind of slot × queue.
    A queue takes first the kinds that the fewest lower queues could use, and shares ties pro rata."""
    taken: Taken = [[] for _ in slots]
    left = list(slots)
    for queue, people in enumerate(waiting):
        rivals, kinds = (
            open_to[:, queue + 1 :].sum(axis=1).tolist(),
            np.flatnonzero(open_to[:, queue]).tolist(),
        )
        for count in sorted({rivals[kind] for kind in kinds}):
            if not people.any():
                break
            alike = [kind for kind in kinds if rivals[kind] == count]
            free = [left[kind] for kind in alike]
            booked = np.minimum(people, all_free := sum(free[1:], free[0]))
            people = people - booked
            for kind, part in zip(alike, shared_out(booked, free, all_free), strict=True):
                left[kind] = left[kind] - part
                taken[kind].append((queue, part))
    return taken


def serve(waiting: Floats, slots: list[Floats], open_to: Flags) -> Floats:
    """Take those who get a slot out of `waiting`. Returns them, as kind of slot × queue × …."""
    served = np.zeros((len(slots), *waiting.shape))
    for kind, rows in enumerate(matched(waiting, slots, open_to)):
        for queue, people in rows:
            served[kind, queue] = people
    waiting -= served.sum(axis=0)
    return served


def take(waiting: Floats, slots: list[Floats], open_to: Flags) -> list[Floats]:
    """Likewise, but returns only the slots of each kind that are taken."""
    taken = [np.zeros(waiting.shape[1:]) for _ in slots]
    for kind, rows in enumerate(matched(waiting, slots, open_to)):
        for queue, people in rows:
            waiting[queue] -= people
            taken[kind] += people
    return taken
