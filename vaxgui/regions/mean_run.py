"""The network of stock, period by period, when deliveries come at their means."""

from collections.abc import Iterator

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.planning.moments import NEVER, lots_of
from vaxgui.regions.network import Need, Network, Shelves
from vaxgui.regions.sites import Sites
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.sharing import DUST
from vaxgui.task import Task

IN_HAND = -1  # the period of arrival of opening stock


def mean_lots(scenario: Scenario, vaccine: Vaccine) -> dict[int, list[tuple[int, float]]]:
    """By period of arrival, rows of (last usable period, whole doses). A delivery that may be late comes
    partly on each date."""
    lots = lots_of(scenario, vaccine)
    in_hand = [vaccine.deliveries[row].date < scenario.start for row in lots.rows]
    arrival = np.concatenate([np.where(in_hand, IN_HAND, dates) for dates in (lots.on_time, lots.late)])
    last = np.tile(np.where(lots.last_usable < scenario.periods, lots.last_usable, NEVER), 2)
    order = np.lexsort((last, arrival))
    doses = np.concatenate([lots.doses * (1 - lots.late_chance), lots.doses * lots.late_chance])[order]
    whole = np.diff(np.floor(np.cumsum(doses) + DUST), prepend=0)
    by_period: dict[int, list[tuple[int, float]]] = {}
    for period, end, count in zip(arrival[order].tolist(), last[order].tolist(), whole.tolist(), strict=True):
        if count and end >= period:
            by_period.setdefault(period, []).append((end, count))
    return by_period


class MeanRun:
    """`first` and `second` are slots as place × vaccine × period, like the records that it keeps. The
    caller may change them as it goes."""

    def __init__(self, sites: Sites, first: Floats, second: Floats, ample: bool = False) -> None:
        """With `ample`, the centre never runs short."""
        scenario = sites.scenario
        self.first, self.second = first, second
        self.shipments, self.stock, self.expired, self.vial_waste, self.drawn = np.zeros((5, *first.shape))
        self.written_off = np.zeros(first.shape[1:])
        self.overdue = np.zeros(first.shape[:2])
        self.received, self.dated = np.zeros((2, *first.shape))
        self._sites = sites
        self._lots = [mean_lots(scenario, vaccine) for vaccine in scenario.vaccines]
        self.shelves = [
            Shelves(vaccine, sites.pack(vaccine), {}, (len(sites), 1)) for vaccine in scenario.vaccines
        ]
        self._network = Network(scenario, self.shelves, sites.lead, sites.storage)
        self._receive(IN_HAND)
        self._network.hand_out(sites.row_of)
        for shelves in self.shelves if ample else ():
            shelves.whole[NEVER] = shelves.whole.get(NEVER, 0) + np.array([1e15])

    def periods(self, task: Task) -> Iterator[int]:
        """Each period, once its shipments have come. The caller then serves each vaccine's people."""
        if self._sites.stocked_ahead:
            self._dispatch(0, earlier=True)
        for period in range(self.first.shape[2]):
            task.raise_if_stopped()
            self._receive(period)
            self._dispatch(period)
            for vaccine, shelves in enumerate(self.shelves):
                for last, doses in shelves.arrive(period).items():
                    self.received[:, vaccine, period, None] += doses
                    self.dated[:, vaccine, last : last + 1] += doses
            yield period
            for vaccine, shelves in enumerate(self.shelves):
                self.expired[:, vaccine, period, None] = shelves.expire(period)
                self.written_off[vaccine, period, None] = shelves.whole.pop(period, 0)
                self.stock[:, vaccine, period, None] = shelves.held

    def serve(self, vaccine: int, period: int, people: Floats) -> None:
        shelves = self.shelves[vaccine]
        self.vial_waste[:, vaccine, period] = shelves.opened(people) - people
        self.drawn[:, vaccine, period, None] = shelves.use(people[:, None])

    def _receive(self, period: int) -> None:
        for shelves, lots in zip(self.shelves, self._lots, strict=True):
            for last, doses in lots.get(period, ()):
                shelves.whole[last] = shelves.whole.get(last, 0) + np.array([doses])

    def _dispatch(self, period: int, earlier: bool = False) -> None:
        days = range(period, min(period + self._network.reach + 1, self.first.shape[2]))
        needs = []
        for vaccine, shelves in enumerate(self.shelves):
            overdue = self.overdue[:, vaccine, None]
            due = [self.second[:, vaccine, day, None] for day in days]
            second = shelves.attending([due[0] + overdue, *due[1:]])
            everyone = [self.first[:, vaccine, day, None] + second[day - period] for day in days]
            needs.append(Need(everyone, second, overdue))
        for vaccine, rows, arrival, doses in self._network.dispatch(period, needs, earlier):
            self.shipments[rows, vaccine, arrival] += doses[:, 0]
