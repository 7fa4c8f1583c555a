"""Caps on workload, with which a rule keeps `max_workload_change` on average."""

from collections.abc import Callable

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import Campaign
from vaxgui.engine.futures import Sampler, Stream
from vaxgui.engine.running import Policy, run
from vaxgui.planning.placing.workload import envelope
from vaxgui.task import Task

_FUTURES, _ROUNDS = 300, 8
_EXCESS_CUT = 0.6  # the share of a period's excess that one round takes off
_TOLERANCE = 0.02  # the excess that may remain, as a share of the limit


def ceilings(
    campaign: Campaign, under: Callable[[Floats | None], Policy], sampler: Sampler, task: Task
) -> Floats | None:
    """The cap on each period's workload, or None if none is needed. `under` gives the rule for some caps.

    A rule cannot prevent a fall when supply is short, so the periods before one must be low enough. Each
    round simulates, and cuts only part of their excess, since the doses saved also fill the dip.
    """
    if campaign.max_workload_change is None:
        return None
    futures, ceiling = next(sampler.batches(_FUTURES, 0, Stream.TUNING)), None
    for _ in range(_ROUNDS):
        lanes = run(
            under(ceiling), futures, task, stock=False
        ).engine.lanes  # boosters only fill what is left
        workloads = np.sum([(lane.limits + lane.due).sum(axis=1) for lane in lanes], axis=0)
        mean = workloads.mean(axis=1)
        excess = mean - envelope(campaign, mean)
        if excess.max() <= _TOLERANCE * campaign.max_workload_change:
            break
        ceiling = np.full(campaign.periods, np.inf) if ceiling is None else ceiling.copy()
        for period in np.flatnonzero(excess):
            ceiling[period] = min(
                ceiling[period], _cap(workloads[period], mean[period] - _EXCESS_CUT * excess[period])
            )
    return ceiling


def _cap(values: Floats, mean: float) -> float:
    """The whole c with which the mean of min(values, c) is `mean`."""
    caps = np.append(0, np.sort(values))
    means = (np.cumsum(caps) + caps * np.arange(len(values), -1, -1)) / len(values)
    return float(np.floor(np.interp(mean, means, caps)))
