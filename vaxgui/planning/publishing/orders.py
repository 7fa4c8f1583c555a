"""What a published plan tells each region: its first-dose slots and its shipments."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from vaxgui.arrays import Ints
from vaxgui.planning.plan import Plan
from vaxgui.scenario import limits
from vaxgui.scenario.opening import RegionalOrder

_DAYS_AHEAD = 56  # beyond the notice and the lead time, in case updates are missed
_MOST = limits.ROWS // 2  # for the past, and again for the future


def orders_for(plan: Plan, earlier: Sequence[RegionalOrder]) -> tuple[RegionalOrder, ...]:
    """The `earlier` orders' past stays, with their shipments that had already left."""
    scenario, shipments = plan.scenario, plan.schedule.shipments
    if shipments is None or not scenario.regions:
        return ()
    lead = {region.name: region.lead_periods for region in scenario.regions}
    kept = [
        row if row.date < scenario.start else row.model_copy(update={"first": 0, "days_to_second": None})
        for row in earlier
        if scenario.period_of(row.date) < lead.get(row.region, 0) * bool(row.shipment)
    ]
    ahead = scenario.notice + max(lead.values()) + _DAYS_AHEAD // scenario.period_days
    new: list[RegionalOrder] = []
    doses = shipments.astype(np.int64)
    for period in range(min(ahead, scenario.periods)):
        rows = list(_orders_in(plan, doses, period))
        if new and len(new) + len(rows) > _MOST:
            break
        new += rows
    return (*_condensed(kept), *new)


def _orders_in(plan: Plan, shipments: Ints, period: int) -> Iterator[RegionalOrder]:
    """A row for each interval. A region's shipment is on the first of its rows."""
    scenario = plan.scenario
    for vaccine, whole in enumerate(plan.vaccines):
        columns = np.flatnonzero(whole.pairs[:, 0] == period)
        days = ((whole.pairs[columns, 1] - period) * scenario.period_days).tolist() or [None]
        single = plan.schedule.slots.first[:, vaccine, period, None].astype(np.int64)
        first = plan.schedule.pairs(vaccine)[1][:, columns] if len(columns) else single
        for region, people, doses in zip(
            scenario.regions, first.tolist(), shipments[:, vaccine, period].tolist(), strict=True
        ):
            slots = [(count, gap) for count, gap in zip(people, days, strict=False) if count]
            for number, (count, gap) in enumerate(slots or [(0, None)] * bool(doses)):
                yield RegionalOrder(
                    region=region.name,
                    vaccine=whole.name,
                    date=scenario.date_of(period),
                    first=count,
                    days_to_second=gap if gap and gap <= limits.INTERVAL_PERIODS else None,
                    shipment=0 if number else doses,
                )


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
