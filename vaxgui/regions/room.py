"""The capacity that is still free at each place."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.regions.courses import SINGLE
from vaxgui.regions.sites import Sites


class Room:
    """The last row is the whole, which may have a lower limit of its own."""

    def __init__(self, sites: Sites, taken: Floats) -> None:
        """`taken` is place × period."""
        scenario = sites.scenario
        self._carries_over = scenario.capacity_carries_over
        taken = np.vstack([taken, taken.sum(axis=0)])
        self._free = np.vstack([sites.capacity, scenario.capacity_by_period()]) - taken
        self._peak = np.where(sites.open, np.append(sites.throughput, np.inf)[:, None], 0) - taken

    def fits(self, first: int, second: int = SINGLE) -> tuple[Floats, float]:
        """How many more people can come in both periods: at each place, and in all."""
        periods = [first] if second == SINGLE else [first, second]
        if self._carries_over:
            unused = np.cumsum(self._free, axis=1)
            free = np.min(
                [unused[:, day:].min(axis=1) // dose for dose, day in enumerate(periods, 1)], axis=0
            )
        else:
            free = self._free[:, periods].min(axis=1)
        room = np.maximum(np.minimum(free, self._peak[:, periods].min(axis=1)), 0)
        return room[:-1], float(room[-1])

    def take(self, people: Floats, first: int, second: int = SINGLE) -> None:
        taken = np.append(people, people.sum())
        for period in [first] if second == SINGLE else [first, second]:
            self._free[:, period] -= taken
            self._peak[:, period] -= taken
