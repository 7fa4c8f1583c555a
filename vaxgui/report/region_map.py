"""Regions against dates, for a heat map."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.report.lag import LAGGING, behind, coverage, own_limit
from vaxgui.report.result import Result
from vaxgui.text.translation import marked, tr

MEASURES = {
    "capacity": marked("Capacity used"),
    "coverage": marked("With a first dose"),
    "behind": marked("Behind in first doses"),
}


@dataclass(frozen=True, eq=False)
class RegionMap:
    """`shares` are region × date, with NaN where a region has no capacity. `top` has the strongest colour."""

    measure: str
    title: str
    names: Sequence[str]
    dates: Sequence[dt.date]
    period_days: int
    shares: Floats
    top: float


def region_map(result: Result, measure: str) -> RegionMap:
    """The regions that are most stretched, or furthest behind, come first."""
    scenario, shown, capacity = (
        result.plan.scenario,
        result.shown,
        own_limit(result.plan.campaign, "capacity"),
    )
    top = 1.0
    if measure == "capacity":
        shares = shown.workload / np.where(capacity, capacity, np.nan)
    elif measure == "coverage":
        shares = coverage(shown)
    else:
        shares = np.maximum(behind(shown), 0)
        top = max(LAGGING, float(np.ceil(100 * shares.max()) / 100))
    order = np.argsort(np.nansum(shares, axis=1) * (1 if measure == "coverage" else -1), kind="stable")
    names = [scenario.regions[row].name for row in order]
    dates = result.dates[: shares.shape[1]]
    return RegionMap(measure, tr(MEASURES[measure]), names, dates, scenario.period_days, shares[order], top)
