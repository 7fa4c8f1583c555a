"""The ceilings on workload with which a rule keeps, on average, the limit on its change."""

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.engine.futures import Futures
from vaxgui.engine.running import run
from vaxgui.planning.control.policies import CorrectedPlan
from vaxgui.planning.placing.workload import envelope
from vaxgui.task import Task

_ROUNDS, _STEP, _CLOSE = 8, 0.6, 0.02  # the last is a share of the limit


def levelled_rule(rule: CorrectedPlan, firm: int, futures: Futures, task: Task) -> CorrectedPlan:
    """A rule cannot prevent a fall, so it must keep the periods before one low enough. Each round takes off
    only a part of their excess, since the doses that this saves fill the dip."""
    campaign = rule.campaign
    for _ in range(_ROUNDS):
        lanes = run(rule.firmed(firm), futures, task, stock=False).engine.lanes
        workloads = np.sum([(lane.limits + lane.due).sum(axis=1) for lane in lanes], axis=0)
        mean = workloads.mean(axis=1)
        excess = mean - envelope(campaign, mean)
        if excess.max() <= _CLOSE * (campaign.max_workload_change or 0):
            break
        ceiling = np.full(campaign.periods, np.inf) if rule.ceiling is None else rule.ceiling.copy()
        for period in np.flatnonzero(excess):
            ceiling[period] = min(
                ceiling[period], _cap(workloads[period], mean[period] - _STEP * excess[period])
            )
        rule = rule.under(ceiling)
    return rule


def _cap(values: Floats, mean: float) -> float:
    """The whole c with which the mean of min(values, c) is `mean`."""
    caps = np.append(0, np.sort(values))
    means = (np.cumsum(caps) + caps * np.arange(len(values), -1, -1)) / len(values)
    return float(np.floor(np.interp(mean, means, caps)))
