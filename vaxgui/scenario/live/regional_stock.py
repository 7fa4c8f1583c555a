"""The part of a vaccine's stock that has left the centre: held in a region, or on its way there."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from vaxgui.scenario.live.by_region import orders_of
from vaxgui.scenario.live.refrigerator import Refrigerator
from vaxgui.scenario.live.restart import Lot
from vaxgui.scenario.live.stock import doses_drawn
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.scenario.opening import RegionalStock
from vaxgui.scenario.progress import Progress
from vaxgui.sharing import in_proportion


def stock_by_region(
    scenario: Scenario, progress: Progress, vaccine: Vaccine, day: dt.date, whole: Sequence[Lot]
) -> Iterator[RegionalStock]:
    """On the morning of `day`, and never more than the `whole` stock. `progress.given` all name a region.
    Shipments are taken to have left as published, since the last delivery that names a region."""
    until = min(day, progress.today)
    counts = [row for row in progress.stock if row.vaccine == vaccine.name and row.date <= day and row.region]
    since = max((row.date for row in counts), default=dt.date.min)
    delivered = [row for row in progress.delivered if row.vaccine == vaccine.name and row.region]
    events: dict[str | None, list[tuple[dt.date, int, Lot]]] = defaultdict(list)
    for count in counts:
        if count.date == since:
            events[count.region].append((since, 0, Lot(count.doses, count.expires)))
    for row in delivered:
        if since <= row.date < until:
            events[row.region].append((row.date, 0, Lot(row.doses, row.expires)))
    opening = [row for row in scenario.opening.stock if row.vaccine == vaccine.name]
    shipments = [
        row for row in opening if (row.arrives or scenario.start) >= since and (row.arrives or not counts)
    ]
    recorded = max((row.date for row in delivered), default=dt.date.min)
    lead = {region.name: region.lead_periods for region in scenario.regions}
    shipments += [
        RegionalStock(region=order.region, vaccine=vaccine.name, doses=order.shipment, arrives=order.date)
        for order in orders_of(scenario)
        if order.vaccine == vaccine.name
        and order.shipment
        and since <= order.date > recorded
        and scenario.period_of(order.date) - lead[order.region] < scenario.period_of(day)
    ]
    coming = [row for row in shipments if row.arrives and row.arrives >= day]
    for sent in shipments:
        if not (sent.arrives and sent.arrives >= day):
            events[sent.region].append((sent.arrives or scenario.start, 0, Lot(sent.doses, sent.expires)))
    begins = since if counts or delivered else scenario.start
    for date, region, doses in doses_drawn(scenario, progress, vaccine, begins, until):
        events[region].append((date, 1, Lot(doses)))
    held = [
        RegionalStock(region=region.name, vaccine=vaccine.name, doses=round(lot.doses), expires=lot.expires)
        for region in scenario.regions
        for lot in _left(events[region.name], day)
    ]
    return _out_of(whole, [*held, *coming])


def _left(events: list[tuple[dt.date, int, Lot]], day: dt.date) -> Iterator[Lot]:
    """Events are arrivals (0) and use (1). A region that used more than it had was sent the rest."""
    refrigerator = Refrigerator()
    for date, used, lot in sorted(events, key=lambda event: event[:2]):
        refrigerator.discard_before(date.toordinal())
        if used:
            refrigerator.draw(lot.doses)
        else:
            refrigerator.add(lot.doses, lot.expires.toordinal() if lot.expires else math.inf)
    refrigerator.discard_before(day.toordinal())
    lots: dict[float, float] = defaultdict(float)
    for end, doses in refrigerator.lots:
        lots[end] += doses
    return (
        Lot(doses, None if end == math.inf else dt.date.fromordinal(int(end))) for end, doses in lots.items()
    )


def _out_of(whole: Sequence[Lot], rows: Sequence[RegionalStock]) -> Iterator[RegionalStock]:
    """Each row's doses come from the lot of their expiry date, or else from the earliest to expire."""
    wanted, left = np.array([row.doses for row in rows], dtype=float), [lot.doses for lot in whole]
    taken = np.zeros((len(rows), len(whole)))
    for any_date in (False, True) if rows else ():
        for at, lot in enumerate(whole):
            fitting = wanted * [any_date or row.expires == lot.expires is not None for row in rows]
            parts = in_proportion(min(left[at], fitting.sum()), fitting)
            taken[:, at] += parts
            wanted -= parts
            left[at] -= parts.sum()
    for row, at in np.argwhere(taken).tolist():
        yield rows[row].model_copy(update={"doses": int(taken[row, at]), "expires": whole[at].expires})
