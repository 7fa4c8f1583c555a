"""One vaccine's stock by place, from what was delivered, published as shipments, and given."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.ledger.sharing import DUST
from vaxgui.ledger.stock import Network, Stock
from vaxgui.scenario.live.by_region import orders_of
from vaxgui.scenario.live.fulfilment import fulfilments
from vaxgui.scenario.live.restart import Lot, expiry_of, time_of, whole_lots
from vaxgui.scenario.live.stock import doses_drawn, received
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.scenario.opening import RegionalStock
from vaxgui.scenario.progress import Progress


def stock_by_region(
    scenario: Scenario, progress: Progress, vaccine: Vaccine, day: dt.date
) -> tuple[list[Lot], list[RegionalStock]]:
    """The whole stock on the morning of `day`, and the part of it that has left the centre.
    `progress.given` all name a region."""
    period_of, now = scenario.period_of, scenario.period_of(day)
    row_of = {region.name: row for row, region in enumerate(scenario.regions)}
    network, nothing = Network((len(row_of),)), np.zeros(len(row_of))
    since, unrecorded, lots = received(scenario, progress, vaccine, day, fulfilments(scenario, vaccine))
    since = scenario.start if unrecorded else since
    begins = period_of(max(since, min([scenario.start, *(date for date, _, _ in lots)])))
    arriving = defaultdict(list)
    for date, region, lot in lots:
        arriving[max(begins, period_of(date))].append((region, lot))
    leaving: dict[int, dict[tuple[int, int], Floats]] = defaultdict(lambda: defaultdict(nothing.copy))
    for leaves, row in _shipments(scenario, progress, vaccine, since, now):
        arrival = period_of(row.arrives or scenario.start)
        lasting = time_of(row.expires or scenario.date_of(arrival))
        leaving[max(begins, leaves)][arrival, lasting][row_of[row.region]] += row.doses
    used: dict[int, Floats] = defaultdict(nothing.copy)
    for date, region, doses in doses_drawn(scenario, progress, vaccine, since, min(day, progress.today)):
        used[max(begins, period_of(date))][row_of[region or ""]] += doses
    lacking = 0.0
    for period in sorted({*arriving, *leaving, *used, now}):
        for region, lot in arriving[period]:
            if region is None:
                network.centre.add(lot.doses, time_of(lot.expires))
            else:
                there = np.arange(len(row_of)) == row_of[region]
                network.shelves.add(there * float(lot.doses), time_of(lot.expires))
        network.unload(period - 1)
        for stock in (network.centre, network.shelves):
            stock.discard_before(time_of(scenario.date_of(period)))
        for (arrival, lasting), doses_sent in sorted(leaving[period].items()):
            _send(scenario, vaccine, network, doses_sent, arrival, lasting)
        network.unload(min(period, now - 1))
        # Doses given beyond those shipped came from the centre, or else from other regions.
        lacking = network.centre.draw(lacking + network.shelves.draw(used[period]).sum()).sum()
        if lacking >= 1 and (held := network.shelves.held.sum()) > DUST:
            lacking = network.shelves.draw(network.shelves.held * lacking / held).sum()
    return _lots(scenario, network, vaccine)


def _send(
    scenario: Scenario, vaccine: Vaccine, network: Network, doses: Floats, arrival: int, lasting: int
) -> None:
    """As the plan did, it takes no more of a lot that ends in the week of arrival than that week can use."""
    centre, withheld = network.centre, dict[int, Floats]()
    for last in centre.lots.keys() & range(lasting, time_of(scenario.last_day(arrival))):
        most = scenario.usable_in_last_period(vaccine, dt.date.fromordinal(last))
        withheld |= centre.take(np.maximum(centre.lots[last] - most, 0), last, last + 1)
    network.send(doses, arrival, lasting)
    for last, rest in withheld.items():
        centre.add(rest, last)


def _shipments(
    scenario: Scenario, progress: Progress, vaccine: Vaccine, since: dt.date, now: int
) -> Iterator[tuple[int, RegionalStock]]:
    """Each with the period in which it left. Those published count after the last direct delivery."""
    counted = any(row.vaccine == vaccine.name and row.date == since and row.region for row in progress.stock)
    for row in scenario.opening.stock:
        if (
            row.vaccine == vaccine.name
            and (row.arrives or scenario.start) >= since
            and (row.arrives or not counted)
        ):
            yield 0, row
    direct = (row.date for row in progress.delivered if row.vaccine == vaccine.name and row.region)
    recorded = max(direct, default=dt.date.min)
    lead = {region.name: region.lead_periods for region in scenario.regions}
    for order in orders_of(scenario):
        leaves = scenario.period_of(order.date) - lead[order.region]
        if (
            order.vaccine == vaccine.name
            and order.shipment
            and since <= order.date > recorded
            and leaves < now
        ):
            yield (
                leaves,
                RegionalStock(
                    region=order.region, vaccine=vaccine.name, doses=order.shipment, arrives=order.date
                ),
            )


def _lots(scenario: Scenario, network: Network, vaccine: Vaccine) -> tuple[list[Lot], list[RegionalStock]]:
    whole, away = Stock(), []
    for last, doses in network.centre.lots.items():
        whole.add(doses.sum(), last)
    on_the_road = [(scenario.date_of(period), network.road[period]) for period in sorted(network.road)]
    for arrives, stock in [(None, network.shelves), *on_the_road]:
        for last, exact in sorted(stock.lots.items()):
            doses = np.ceil(exact - DUST)  # wastage is an average, so a fraction of a dose must cancel nobody
            whole.add(doses.sum(), last)
            away += [
                RegionalStock(
                    region=scenario.regions[row].name,
                    vaccine=vaccine.name,
                    doses=int(doses[row]),
                    expires=expiry_of(last),
                    arrives=arrives,
                )
                for row in np.flatnonzero(doses)
            ]
    return whole_lots(whole), away
