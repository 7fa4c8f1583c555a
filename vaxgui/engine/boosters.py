"""Who is due for a booster, in each future."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.attribution import attributed
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.state import Engine
from vaxgui.ledger.sharing import DUST


class BoostersDue:
    """The engine counts completed courses by place, but not by group. So a place's first n courses are taken
    to be of the same groups as the schedule's first n there."""

    def __init__(self, schedule: Schedule) -> None:
        self._completed = np.pad(attributed(schedule).completed, ((0, 0), (0, 0), (1, 0)))

    def __call__(self, engine: Engine, period: int) -> Floats:
        """Group × place × future, with those who have had one since the start. For a period still to come,
        only the courses completed so far count."""
        boosters, people = engine.campaign.boosters, engine.campaign.places.people
        assert boosters
        ready = np.repeat(boosters.ready[:, :, period].T[:, :, None], engine.futures.runs, axis=2)
        latest = np.minimum(period - boosters.after[period], len(engine.history) - 1)
        for group in np.flatnonzero((latest >= 0) & (boosters.uptake[period] > 0)).tolist():
            for place, own in enumerate(self._completed):
                count = engine.history[latest[group]].completed[place]
                ready[group, place] += np.interp(count, own.sum(axis=0), own[group])
        wanting = np.floor(boosters.uptake[period, :, None, None] * ready + DUST)
        return np.asarray((wanting - people.boosted.T[:, :, None]).clip(0))
