"""What a published plan tells each region: its first-dose slots and its shipments."""

import datetime as dt
from collections import Counter
from collections.abc import Sequence

import numpy as np

from vaxgui.planning.plan import Plan
from vaxgui.scenario import limits
from vaxgui.scenario.opening import RegionalOrder

_DAYS_AHEAD = 56  # beyond the notice and the lead time, in case updates are missed
_MOST = limits.ROWS // 2  # for the past, and again for the future


def orders_for(plan: Plan, earlier: Sequence[RegionalOrder]) -> tuple[RegionalOrder, ...]:
    """The `earlier` orders' past stays, with their shipments that had already left."""
    scenario, split = plan.scenario, plan.split
    if split is None or not scenario.regions:
        return ()
    lead = {region.name: region.lead_periods for region in scenario.regions}
    kept = [
        row if row.date < scenario.start else row.model_copy(update={"first": 0})
        for row in earlier
        if scenario.period_of(row.date) < lead.get(row.region, 0) * bool(row.shipment)
    ]
    ahead = scenario.notice + max(lead.values()) + _DAYS_AHEAD // scenario.period_days
    shipments = np.array([part.shipments[:, :ahead].T for part in split.vaccines]).swapaxes(0, 1)
    first = np.zeros_like(shipments)
    for vaccine, part in enumerate(split.vaccines):
        first[: part.first.shape[1], vaccine] = part.first[:, :ahead].T
    fitting = np.cumsum(np.count_nonzero(first + shipments, axis=(1, 2))) <= _MOST
    new = (
        RegionalOrder(
            region=scenario.regions[row].name,
            vaccine=scenario.vaccines[vaccine].name,
            date=scenario.date_of(period),
            first=int(first[period, vaccine, row]),
            shipment=int(shipments[period, vaccine, row]),
        )
        for period, vaccine, row in np.argwhere((first + shipments)[fitting]).tolist()
    )
    return (*_condensed(kept), *new)


def _condensed(orders: list[RegionalOrder]) -> list[RegionalOrder]:
    """Where there are too many, the oldest are added up, each region's on the earliest date."""
    if len(orders) <= _MOST:
        return orders
    since: dt.date = sorted(row.date for row in orders)[-_MOST // 2]
    earliest, doses = min(row.date for row in orders), Counter[tuple[str, str]]()
    for row in orders:
        doses[row.region, row.vaccine] += row.shipment * (row.date <= since)
    old = (
        RegionalOrder(region=region, vaccine=vaccine, date=earliest, shipment=total)
        for (region, vaccine), total in doses.items()
    )
    return [*old, *(row for row in orders if row.date > since)]
