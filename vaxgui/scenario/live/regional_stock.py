"""One vaccine's stock by place, from what was delivered, published as shipments, and given."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.scenario.live.by_region import orders_of
from vaxgui.scenario.live.fulfilment import fulfilments
from vaxgui.scenario.live.restart import Lot
from vaxgui.scenario.live.stock import doses_drawn, received
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.scenario.opening import RegionalStock
from vaxgui.scenario.progress import Progress
from vaxgui.sharing import DUST, in_proportion

NEVER = dt.date.max


class _Ledger:
    """Doses by expiry date. Those on their way go by period of arrival too. Arrays are by region."""

    def __init__(self, scenario: Scenario) -> None:
        self.scenario = scenario
        self.row_of = {region.name: row for row, region in enumerate(scenario.regions)}
        self.centre: dict[dt.date, float] = defaultdict(float)
        self.held: dict[dt.date, Floats] = defaultdict(self.nothing)
        self.coming: dict[tuple[int, dt.date], Floats] = defaultdict(self.nothing)

    def nothing(self) -> Floats:
        return np.zeros(len(self.row_of))

    def send(self, doses: Floats, arrival: int, lasting_until: dt.date) -> None:
        """As far as the centre has them, earliest expiry first."""
        for end in sorted(end for end in self.centre if end >= lasting_until):
            taken = in_proportion(np.floor(min(self.centre[end], doses.sum()) + DUST), doses)
            self.centre[end] -= taken.sum()
            self.coming[arrival, end] += taken
            doses = doses - taken

    def unload(self, period: int) -> None:
        for key in [key for key in self.coming if key[0] <= period]:
            self.held[key[1]] += self.coming.pop(key)

    def use(self, doses: Floats) -> float:
        """Returns what the regions did not hold."""
        for end in sorted(self.held):
            taken = np.minimum(doses, self.held[end])
            self.held[end] -= taken
            doses = doses - taken
        return float(doses.sum())

    def settle(self, lacking: float) -> float:
        """Doses given beyond those shipped came from the centre, or else from other regions."""
        for end in sorted(self.centre):
            taken = min(lacking, self.centre[end])
            self.centre[end] -= taken
            lacking -= taken
        for end in sorted(self.held) if lacking >= 1 else ():
            taken = min(lacking, self.held[end].sum())
            self.held[end] *= 1 - taken / max(self.held[end].sum(), DUST)
            lacking -= taken
        return lacking

    def discard_before(self, date: dt.date) -> None:
        for lots in (self.centre, self.held):
            for end in [end for end in lots if end < date]:
                del lots[end]


def stock_by_region(
    scenario: Scenario, progress: Progress, vaccine: Vaccine, day: dt.date
) -> tuple[list[Lot], list[RegionalStock]]:
    """The whole stock on the morning of `day`, and the part of it that has left the centre.
    `progress.given` all name a region."""
    ledger, period_of, now = _Ledger(scenario), scenario.period_of, scenario.period_of(day)
    since, unrecorded, lots = received(scenario, progress, vaccine, day, fulfilments(scenario, vaccine))
    since = scenario.start if unrecorded else since
    begins = period_of(max(since, min([scenario.start, *(date for date, _, _ in lots)])))
    arriving = defaultdict(list)
    for date, region, lot in lots:
        arriving[max(begins, period_of(date))].append((region, lot))
    leaving: dict[int, dict[tuple[int, dt.date], Floats]] = defaultdict(lambda: defaultdict(ledger.nothing))
    for leaves, row in _shipments(scenario, progress, vaccine, since, now):
        arrives = row.arrives or scenario.start
        lasting = row.expires or scenario.date_of(period_of(arrives))
        leaving[max(begins, leaves)][period_of(arrives), lasting][ledger.row_of[row.region]] += row.doses
    used: dict[int, Floats] = defaultdict(ledger.nothing)
    for date, region, doses in doses_drawn(scenario, progress, vaccine, since, min(day, progress.today)):
        used[max(begins, period_of(date))][ledger.row_of[region or ""]] += doses
    lacking = 0.0
    for period in sorted({*arriving, *leaving, *used, now}):
        for region, lot in arriving[period]:
            if region is None:
                ledger.centre[lot.expires or NEVER] += lot.doses
            else:
                ledger.held[lot.expires or NEVER][ledger.row_of[region]] += lot.doses
        ledger.unload(period - 1)
        ledger.discard_before(scenario.date_of(period))
        for (arrival, lasting), doses_sent in sorted(leaving[period].items()):
            ledger.send(doses_sent, arrival, lasting)
        ledger.unload(min(period, now - 1))
        lacking = ledger.settle(lacking + ledger.use(used[period]))
    return _lots(ledger, vaccine)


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


def _lots(ledger: _Ledger, vaccine: Vaccine) -> tuple[list[Lot], list[RegionalStock]]:
    scenario, whole, away = ledger.scenario, defaultdict(float, ledger.centre), []
    places: list[tuple[dt.date | None, dt.date, Floats]] = [
        (None, *lot) for lot in sorted(ledger.held.items())
    ]
    places += [
        (scenario.date_of(period), end, doses) for (period, end), doses in sorted(ledger.coming.items())
    ]
    for arrives, end, exact in places:
        doses = np.ceil(exact - DUST)  # wastage is an average, so a fraction of a dose must cancel nobody
        whole[end] += doses.sum()
        away += [
            RegionalStock(
                region=scenario.regions[row].name,
                vaccine=vaccine.name,
                doses=int(doses[row]),
                expires=None if end == NEVER else end,
                arrives=arrives,
            )
            for row in np.flatnonzero(doses)
        ]
    return [
        Lot(round(doses), None if end == NEVER else end)
        for end, doses in sorted(whole.items())
        if round(doses)
    ], away
