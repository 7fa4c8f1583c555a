"""The capacity that is still free."""

from functools import reduce

import numpy as np

from vaxgui.arrays import Floats, running
from vaxgui.campaign.model import NONE, Campaign
from vaxgui.ledger.sharing import in_proportion
from vaxgui.ledger.stock import Amount


class Room:
    """`taken` holds the slots as period × place, and in the engine × future."""

    def __init__(self, campaign: Campaign, *futures: int) -> None:
        self.taken = taken = np.zeros((campaign.periods, len(campaign.places), *futures))
        self._resources = [
            (limit.reshape(limit.shape + (1,) * (taken.ndim - 2)), carries_over)
            for limit, carries_over in campaign.resources.values()
        ]
        self._open = campaign.open
        self._now, self._past = 0, np.zeros(taken.shape[1:])
        self._last = 0

    @classmethod
    def beside(cls, campaign: Campaign, workload: Floats) -> "Room":
        """What is left by these slots, as place × period."""
        room = cls(campaign)
        room.taken, room._last = workload.T.copy(), campaign.periods - 1
        return room

    def take(self, people: Amount, first: int, second: int = NONE) -> None:
        for period in (first, second)[: 1 + (second != NONE)]:
            self.taken[period] += people
            self._last = max(self._last, period)

    def close(self, period: int) -> None:
        """The period is over, so that what it took is settled."""
        self._now, self._past = period + 1, self._past + self.taken[period]

    def fit(self, people: Amount, first: int, second: int = NONE) -> Floats:
        """As many of these as can come in both periods. Places share a common limit in proportion."""
        periods = (first, second)[: 1 + (second != NONE)]
        if not all(self._open[period] for period in periods):
            return np.zeros_like(self._past)
        fitting: Floats = np.asarray(people)
        for limit, carries_over in self._resources:
            free = np.maximum(self._free(limit, carries_over, periods), 0)
            if len(free) == len(self._past):
                fitting = np.minimum(fitting, free)
            else:
                fitting = in_proportion(np.minimum(fitting.sum(axis=0), free[0]), fitting)
        return fitting

    def _free(self, limit: Floats, carries_over: bool, periods: tuple[int, ...]) -> Floats:
        def against(taken: Floats) -> Floats:
            shared = limit.shape[1] != len(self._past)
            return taken.sum(axis=-self._past.ndim, keepdims=True) if shared else taken

        if not carries_over:
            return np.asarray(reduce(np.minimum, (limit[day] - against(self.taken[day]) for day in periods)))
        # A dose uses capacity that every later period could have had.
        ahead = slice(self._now, max(self._last, *periods) + 1)
        unused = running(limit[ahead] - against(self.taken[ahead]))
        unused += limit[: self._now].sum(axis=0) - against(self._past)
        each = [unused[period - self._now :].min(axis=0) // doses for doses, period in enumerate(periods, 1)]
        return np.asarray(np.min(each, axis=0))
