"""Which regions trail the others in first doses, why, and what would mend it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.attribution import dosed_by_group
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.mean_run import on_means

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


def coverage(schedule: Schedule) -> Floats:
    """Place × T: the share of people with a first dose, if deliveries and bookings are as expected."""
    campaign, dosed = schedule.campaign, on_means(schedule, all_booked=False).with_first_dose
    return np.asarray(dosed[:, : campaign.first_periods] / campaign.places.population[:, None])


def _relative(schedule: Schedule) -> Floats:
    """Coverage, less what the place's groups and their uptake account for where people differ."""
    campaign = schedule.campaign
    if campaign.places.alike:
        return coverage(schedule)
    fair = campaign.places.fair_share(dosed_by_group(schedule))[:, : campaign.first_periods]
    return np.asarray(coverage(schedule) - fair / campaign.places.population[:, None])


def own_limit(campaign: Campaign, resource: str) -> Floats:
    """Place × period: the doses that each place's capacity, or its storage, allows."""
    if resource not in campaign.resources:
        return np.full((len(campaign.places), campaign.periods), np.inf)
    return campaign.resources[resource].limit.T


def _better_half(heads: Floats, covered: Floats) -> Ints:
    """The yardstick, since the whole's own coverage sinks with a large region that lags."""
    order = np.argsort(-covered.sum(axis=1), kind="stable")
    return order[: np.searchsorted(np.cumsum(heads[order]), heads.sum() / 2) + 1]


def behind(schedule: Schedule) -> Floats:
    """Place × T: how far coverage trails that of the places where the better-served half of people live."""
    covered, heads = _relative(schedule), schedule.campaign.places.population
    better = _better_half(heads, covered)
    return np.asarray(np.average(covered[better], axis=0, weights=heads[better]) - covered)


def lags(schedule: Schedule) -> list[Lag]:
    """The worst first."""
    campaign, places, gaps = schedule.campaign, schedule.campaign.places, behind(schedule)
    heads, before = places.population, places.with_first_dose
    better = _better_half(heads, _relative(schedule))
    before = before - (0 if places.alike else places.fair_share(places.people.with_first_dose.sum(axis=0)))
    at_start = before[better].sum() / heads[better].sum() - before / heads
    wanted = np.outer(heads, schedule.workload[better].sum(axis=0) / heads[better].sum())
    if not campaign.stocked_ahead:  # no capacity could serve those whose first shipment has yet to come
        wanted *= (np.arange(campaign.periods) >= places.lead[:, None]) | (schedule.workload > 0)
    capacity = _more_needed(
        campaign, wanted - own_limit(campaign, "capacity"), campaign.resources["capacity"].carries_over
    )
    throughput = _more_needed(campaign, wanted - own_limit(campaign, "storage"), False)
    found = []
    for row in np.flatnonzero(gaps.max(axis=1) >= LAGGING).tolist():
        gap, period = float(gaps[row].max()), int(gaps[row].argmax())
        reason: Reason = "packs"
        more = 0.0
        if gap < at_start[row] + _MENDED:
            reason = "start"
        elif places.lead[row] > max(period, places.lead[better].min()) and not campaign.stocked_ahead:
            reason = "lead"
        elif throughput[row] > capacity[row]:
            reason, more = "storage", _storage_needed(campaign, places.storage[row], throughput[row])
        elif capacity[row]:
            reason, more = "capacity", capacity[row]
        elif places.lead[row] > places.lead[better].min():
            reason = "lead"
        found.append(Lag(row, gap, period, reason, int(np.ceil(more))))
    return sorted(found, key=lambda lag: -lag.gap)


def _storage_needed(campaign: Campaign, storage: float, given: float) -> float:
    leftovers = sum(vaccine.pack - 1 for vaccine in campaign.vaccines)
    clear = max(storage - leftovers, storage / 2) + given / min(
        vaccine.usable for vaccine in campaign.vaccines
    )
    return float(min(clear + leftovers, 2 * clear) - storage)


def _more_needed(campaign: Campaign, excess: Floats, carries_over: bool) -> Floats:
    """The least extra doses in each open period with which the work left undone stays small."""
    heads = campaign.places.population
    low, high = np.zeros(len(heads)), np.ceil(np.maximum(excess.max(axis=1), 0))
    while (low < high).any():
        middle = (low + high) // 2
        running = np.cumsum(np.maximum(excess - middle[:, None] * campaign.open, -heads[:, None]), axis=1)
        undone = running if carries_over else running - np.minimum(np.minimum.accumulate(running, axis=1), 0)
        enough = undone.max(axis=1) <= _MENDED * heads
        low, high = np.where(enough, low, middle + 1), np.where(enough, middle, high)
    return np.asarray(high)
