"""Which regions trail the others in first doses, why, and what would mend it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.split import Split
from vaxgui.regions.sites import Sites

LAGGING = 0.03  # of a region's people
_MENDED = 0.01
Reason = Literal["capacity", "storage", "start", "lead", "packs"]


@dataclass(frozen=True)
class Lag:
    """`gap` is the most that the region trails by, in `period`. `more` is the capacity in each period, or
    the storage, that would mend it."""

    row: int
    gap: float
    period: int
    reason: Reason
    more: int


def coverage(sites: Sites, split: Split) -> Floats:
    """Place × T: the share of people with a first dose, if every slot is filled."""
    dosed = sites.opening("with_first_dose")[:, None] + np.cumsum(split.first, axis=1)
    return np.asarray(np.minimum(dosed / sites.population[:, None], 1))


def workload(split: Split) -> Floats:
    """Place × T′."""
    doses = split.second.astype(float)
    doses[:, : split.first.shape[1]] += split.first
    return doses


def _better_half(sites: Sites, covered: Floats) -> Ints:
    """The yardstick, since the whole's own coverage sinks with a large region that lags."""
    order = np.argsort(-covered.sum(axis=1), kind="stable")
    return order[: np.searchsorted(np.cumsum(sites.population[order]), sites.population.sum() / 2) + 1]


def behind(sites: Sites, split: Split) -> Floats:
    """Place × T: how far coverage trails that of the places where the better-served half of people live."""
    covered = coverage(sites, split)
    better = _better_half(sites, covered)
    return np.asarray(np.average(covered[better], axis=0, weights=sites.population[better]) - covered)


def lags(sites: Sites, split: Split) -> list[Lag]:
    """The worst first."""
    heads, gaps, better = sites.population, behind(sites, split), _better_half(sites, coverage(sites, split))
    before = sites.opening("with_first_dose")
    at_start = before[better].sum() / heads[better].sum() - before / heads
    wanted = np.outer(heads, workload(split)[better].sum(axis=0) / heads[better].sum())
    capacity = _more_needed(sites, wanted - sites.capacity, sites.scenario.capacity_carries_over)
    throughput = _more_needed(sites, wanted - sites.throughput[:, None], False)
    usable = 1 - max(vaccine.wastage for vaccine in sites.scenario.vaccines)
    found = []
    for row in np.flatnonzero(gaps.max(axis=1) >= LAGGING).tolist():
        gap, period = float(gaps[row].max()), int(gaps[row].argmax())
        reason: Reason = "packs"
        more = 0.0
        if gap < at_start[row] + _MENDED:
            reason = "start"
        elif throughput[row] > capacity[row]:
            reason, more = "storage", _storage_needed(sites, row, throughput[row] / usable)
        elif capacity[row]:
            reason, more = "capacity", capacity[row]
        elif sites.lead[row] > sites.lead[better].min():
            reason = "lead"
        found.append(Lag(row, gap, period, reason, int(np.ceil(more))))
    return sorted(found, key=lambda lag: -lag.gap)


def _storage_needed(sites: Sites, row: int, doses: float) -> float:
    leftovers = sum(sites.pack(vaccine) - 1 for vaccine in sites.scenario.vaccines)
    clear = max(sites.storage[row] - leftovers, sites.storage[row] / 2) + doses
    return float(min(clear + leftovers, 2 * clear) - sites.storage[row])


def _more_needed(sites: Sites, excess: Floats, carries_over: bool) -> Floats:
    """The least extra doses in each open period with which the work left undone stays small."""
    low, high = np.zeros(len(sites)), np.ceil(np.maximum(excess.max(axis=1), 0))
    while (low < high).any():
        middle = (low + high) // 2
        running = np.cumsum(
            np.maximum(excess - middle[:, None] * sites.open, -sites.population[:, None]), axis=1
        )
        undone = running if carries_over else running - np.minimum(np.minimum.accumulate(running, axis=1), 0)
        enough = undone.max(axis=1) <= _MENDED * sites.population
        low, high = np.where(enough, low, middle + 1), np.where(enough, middle, high)
    return np.asarray(high)
