"""One vaccine's rows of the record, sorted into stretches of time for its stock book."""

import datetime as dt
import math
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeVar

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.scenario.live.by_region import orders_of
from vaxgui.scenario.live.fulfilment import Fulfilment, promised_expiries
from vaxgui.scenario.live.restart import time_of
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.scenario.progress import ActualDelivery, CountedStock, LostDoses, MovedDoses, Progress

Taking = TypeVar("Taking", LostDoses, MovedDoses)


class Receipt(NamedTuple):
    date: dt.date
    region: str | None
    doses: float
    last: int
    opening: bool = False


class Load(NamedTuple):
    """Doses for each region, by the periods in which they leave, were due and arrive. They must last until
    the time `lasting`. One that leaves in today's period is the new plan's to decide, unless it is `gone`."""

    leaves: int
    due: int
    arrives: int
    lasting: int
    gone: bool
    doses: Floats


class Drawn(NamedTuple):
    """The `people` served at each place, and the `doses` that this took. It is not `recorded` if the opening
    stock stands in for that time."""

    date: dt.date
    people: Floats
    doses: Floats
    recorded: bool


@dataclass
class Stretch:
    """From the morning on which it `begins`, that of a period, of a count or of today, to the next."""

    begins: dt.date
    counts: list[CountedStock] = field(default_factory=list)
    receipts: list[Receipt] = field(default_factory=list)
    loads: list[Load] = field(default_factory=list)
    moves: list[MovedDoses] = field(default_factory=list)
    losses: list[LostDoses] = field(default_factory=list)
    draws: list[Drawn] = field(default_factory=list)


def stretches_of(
    scenario: Scenario,
    progress: Progress,
    vaccine: Vaccine,
    met: Sequence[Fulfilment],
    row_of: Mapping[str, int],
) -> list[Stretch]:
    name, today = vaccine.name, max(progress.today, scenario.start)
    counts = [row for row in progress.stock if row.vaccine == name]
    delivered = [row for row in progress.delivered if row.vaccine == name]
    expiries = promised_expiries(met)
    receipts = [Receipt(x.date, x.region, x.doses, time_of(x.expires or expiries.get(x))) for x in delivered]
    # Unless the record reaches back before the start, the scenario's opening stock stands in for that time.
    if unrecorded := all(row.date >= scenario.start for row in (*delivered, *counts)):  # type: ignore[attr-defined]
        opening = (row for row in vaccine.deliveries if row.date < scenario.start)
        receipts += [Receipt(row.date, None, row.doses, time_of(row.expires), True) for row in opening]
    mornings = sorted({today, *(row.date for row in counts), *(row.date for row in receipts if row.opening)})
    found: dict[dt.date, Stretch] = {}

    def stretch(date: dt.date) -> Stretch:
        first, place = scenario.date_of(scenario.period_of(date)), bisect_right(mornings, date)
        found.setdefault(first, Stretch(first))
        begins = max(first, mornings[place - 1]) if place else first
        return found.get(begins) or found.setdefault(begins, Stretch(begins))

    stretch(today)
    for count in counts:
        stretch(count.date).counts.append(count)
    for receipt in sorted(receipts, key=lambda row: row.date):
        stretch(receipt.date).receipts.append(receipt)
    lots = {row.lot: row.expires or expiries.get(row) for row in delivered if row.lot}
    for loss in _with_expiries(progress.lost, name, lots):
        stretch(loss.date).losses.append(loss)
    for move in _with_expiries(progress.moved, name, lots):
        stretch(move.date).moves.append(move)
    first = min([0, *(scenario.period_of(row.date) for row in receipts if not (row.opening and row_of))])
    for load in _loads(scenario, progress, name, row_of, counts, delivered):
        stretch(scenario.date_of(max(first, load.leaves))).loads.append(
            load._replace(leaves=max(first, load.leaves))
        )
    for date, drawn in _draws(scenario, progress, vaccine, row_of):
        recorded = not unrecorded or date >= scenario.start
        if recorded or not row_of:
            stretch(date).draws.append(drawn._replace(recorded=recorded))
    return [found[begins] for begins in sorted(found)]


def _with_expiries(rows: Sequence[Taking], vaccine: str, lots: Mapping[str, dt.date | None]) -> list[Taking]:
    """The book knows a lot by its expiry date."""
    own = sorted((row for row in rows if row.vaccine == vaccine), key=lambda row: row.date)
    return [row.model_copy(update={"expires": row.expires or lots.get(row.lot or "")}) for row in own]


def _loads(
    scenario: Scenario,
    progress: Progress,
    vaccine: str,
    row_of: Mapping[str, int],
    counts: Sequence[CountedStock],
    delivered: Sequence[ActualDelivery],
) -> Iterator[Load]:
    """The opening's stock by region, and the published shipments as the planner has corrected them. A
    region's count only after its last direct delivery."""
    period_of, now = scenario.period_of, max(0, scenario.period_of(progress.today))
    counted = any(row.region and row.date <= scenario.start for row in counts)
    direct = {row.region: row.date for row in sorted(delivered, key=lambda row: row.date)}
    lead = {region.name: region.lead_periods for region in scenario.regions}
    rows = Counter[tuple[str, int, int, dt.date | None, bool]]()
    for held in scenario.opening.stock if row_of else ():
        if held.vaccine == vaccine and (held.arrives or not counted):
            rows[held.region, 0, period_of(held.arrives or scenario.start), held.expires, True] += held.doses
    for order in orders_of(scenario) if row_of else ():
        if order.vaccine == vaccine and order.shipment and order.date > direct.get(order.region, dt.date.min):
            due = period_of(order.date)
            rows[order.region, due - lead[order.region], due, None, False] += order.shipment
    told = {(row.region, period_of(row.due)): row for row in progress.shipments if row.vaccine == vaccine}
    for region, due in told:
        rows.setdefault((region, min(now - 1, due - lead[region]), due, None, False), 0)
    loads: dict[tuple[int, int, int, int, bool], Floats] = defaultdict(lambda: np.zeros(len(row_of)))
    done, day = set(), scenario.date_of(now)
    # What a region counts, loses or passes on in mid-week is out of this week's shipment.
    supplied = {row.region for row in (*counts, *progress.lost) if row.date > day}  # type: ignore[attr-defined]
    supplied |= {row.source for row in progress.moved if row.date > day}
    for (region, leaves, due, expires, opening), doses in rows.items():
        arrives = due
        if (row := told.get((region, due))) and leaves < now + opening and (due > 0 or not opening):
            doses, arrives = (
                row.doses * ((region, due) not in done),
                max(leaves, period_of(row.arrives or row.due)),
            )
            done.add((region, due))
        if leaves <= now:
            lasting = time_of(expires or scenario.date_of(due))
            loads[leaves, due, arrives, lasting, opening or (due == now and region in supplied)][
                row_of[region]
            ] += doses
    return (Load(*key, doses) for key, doses in loads.items())


def _draws(
    scenario: Scenario, progress: Progress, vaccine: Vaccine, row_of: Mapping[str, int]
) -> Iterator[tuple[dt.date, Drawn]]:
    """With wastage, and with the rest of each period's last vial. A place's first row of a week may hold the
    whole week, so it draws on lots that were in date as the week began."""
    vial, so_far = vaccine.doses_per_vial or 1, Counter[tuple[int, int]]()
    firsts: dict[tuple[int, int], dt.date] = {}
    sums: dict[tuple[dt.date, dt.date], Floats] = defaultdict(lambda: np.zeros((2, max(1, len(row_of)))))
    for row in sorted(
        (row for row in progress.given if row.vaccine == vaccine.name), key=lambda row: row.date
    ):
        key = period, place = scenario.period_of(row.date), row_of.get(row.region or "", 0)
        before = math.ceil(so_far[key] / vial)
        so_far[key] += row.doses
        since = scenario.date_of(period) if firsts.setdefault(key, row.date) == row.date else row.date
        own = sums[since, row.date]
        own[0, place] += row.doses
        own[1, place] += (math.ceil(so_far[key] / vial) - before) * vial / (1 - vaccine.wastage)
    return ((date, Drawn(since, own[0], own[1], True)) for (since, date), own in sorted(sums.items()))
