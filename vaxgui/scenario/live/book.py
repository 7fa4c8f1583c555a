"""One vaccine's stock book: one pass through the record, with every dose at a place.

The places are the regions, then the road, then the central store. A campaign that is not kept by region has
only the store.
"""

import datetime as dt
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.ledger.sharing import DUST
from vaxgui.ledger.stock import NEVER, Network, Stock
from vaxgui.scenario.live.entries import Drawn, Load, Receipt, Stretch, stretches_of
from vaxgui.scenario.live.fulfilment import Fulfilment
from vaxgui.scenario.live.restart import Lot, expiry_of, time_of, whole_lots
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.scenario.opening import RegionalStock
from vaxgui.scenario.progress import CountedStock, LostDoses, MovedDoses, Progress, Shipment

# opening + received + moved + corrected = given + wasted + lost + expired + closing
INFLOWS, OUTFLOWS = ("opening", "received", "moved", "corrected"), ("given", "wasted", "lost", "expired")
ROAD, CENTRE = -2, -1
_REPAID_WITHIN = dt.timedelta(days=6)  # a week's doses are often entered under its first day
_SAME_COUNT = 0.02


class Difference(NamedTuple):
    date: dt.date
    region: str | None
    counted: int
    book: int


@dataclass(frozen=True, eq=False)
class Book:
    """`lots` is the whole stock that this period's slots draw on, and `away` the part of it that has left the
    centre. `morning` and `road` are today's. The `ledger` has each flow by place. `missing` doses were given
    beyond the stock, and `unfound` ones were lost or moved from a place that did not have them.
    `held` has all the stock as each stretch of the record ends, by the day on which it begins."""

    lots: list[Lot]
    away: list[RegionalStock]
    morning: list[CountedStock]
    road: list[Shipment]
    ledger: dict[str, Floats]
    differences: list[Difference]
    missing: int
    unfound: int
    held: dict[dt.date, float]

    def held_after(self, day: dt.date) -> float:
        return self.held.get(max((begins for begins in self.held if begins <= day), default=day), 0)


def book_of(
    scenario: Scenario, progress: Progress, vaccine: Vaccine, met: Sequence[Fulfilment], regional: bool
) -> Book:
    """If it is `regional`, `progress.given` all name a region."""
    keeper = _Keeper(scenario, progress, vaccine, [row.name for row in scenario.regions] * regional)
    held = {}
    for stretch in stretches_of(scenario, progress, vaccine, met, keeper.row_of):
        keeper.enter(stretch)
        held[stretch.begins] = keeper.in_all
    return keeper.closed(held)


class _Keeper:
    def __init__(self, scenario: Scenario, progress: Progress, vaccine: Vaccine, names: list[str]) -> None:
        self.scenario, self.progress, self.vaccine, self.names = scenario, progress, vaccine, names
        self.row_of = {name: row for row, name in enumerate(names)}
        self.now = max(0, scenario.period_of(progress.today))
        self.network, self.drawn_now = Network((len(names),)), Network((len(names),))
        self.ledger = {key: np.zeros(len(names) + 2) for key in (*INFLOWS, *OUTFLOWS)}
        self._givers = slice(ROAD) if names else slice(CENTRE, None)
        self.unsent: list[Load] = []
        self.sent: list[Load] = []
        self.debts: list[tuple[dt.date, Floats]] = []
        self.morning: list[CountedStock] = []
        self.differences: list[Difference] = []
        self.missing = self.unfound = 0.0

    def _held(self) -> Floats:
        road = sum(load.held.sum() for load in self.network.road.values())
        return np.concatenate([self.network.shelves.held, [road], self.network.centre.held])

    @contextmanager
    def _as(self, flow: str) -> Iterator[None]:
        """Whatever happens to the stock meanwhile is entered in the ledger as that."""
        before = self._held()
        yield
        self.ledger[flow] += (self._held() - before) * (1 if flow in INFLOWS else -1)

    def _at(self, region: str | None, doses: float) -> tuple[Stock, Floats]:
        if region not in self.row_of:
            return self.network.centre, np.full(1, float(doses))
        return self.network.shelves, (np.arange(len(self.names)) == self.row_of[region]) * float(doses)

    def enter(self, stretch: Stretch) -> None:
        network, period = self.network, self.scenario.period_of(stretch.begins)
        if stretch.begins == self.scenario.date_of(period):
            self.unsent = [load for load in self.unsent if load.leaves >= period]
            with self._as("moved"):
                network.unload(period - 1)
            self._expire(stretch.begins)
        self.unsent += stretch.loads
        if stretch.counts:
            self._count(stretch.begins, stretch.counts)
        if stretch.begins == max(self.progress.today, self.scenario.start):
            self.morning = list(self._counted_rows(stretch.begins))
        for receipt in stretch.receipts:
            self._receive(receipt)
        for loss in (row for row in stretch.losses if row.region is None):
            self._lose(loss)
        with self._as("moved"):
            self._send([load for load in self.unsent if load.leaves < self.now or load.gone])
            # This period's loads are the plan's to use. They count as there once it is under way.
            if period < self.now or self.progress.today > self.scenario.date_of(period):
                network.unload(period)
            for move in stretch.moves:
                self._move(move)
        for loss in (row for row in stretch.losses if row.region is not None):
            self._lose(loss)
        for drawn in stretch.draws:
            self._draw(drawn, period == self.now)

    def _expire(self, before: dt.date) -> None:
        with self._as("expired"):
            for stock in (self.network.centre, self.network.shelves):
                stock.discard_before(time_of(before))

    def _receive(self, receipt: Receipt) -> None:
        stock, doses = self._at(receipt.region, receipt.doses)
        with self._as("opening" if receipt.opening else "received"):
            stock.add(doses, receipt.last)
        debts, self.debts = self.debts, []
        for date, owed in (debt for debt in debts if receipt.date - debt[0] <= _REPAID_WITHIN):
            with self._as("moved"):
                left = owed * self._borrow(owed.sum(), False) / owed.sum()
            self.ledger["moved"][self._givers] += owed - left
            self.ledger["corrected"][self._givers] -= owed - left
            self.missing -= (owed - left).sum()
            self.debts += [(date, left)] if left.sum() > DUST else []

    def _send(self, loads: Sequence[Load]) -> None:
        """Of a lot that ends in the week of arrival it takes only what that week can use, as the plan did."""
        centre, scenario = self.network.centre, self.scenario
        for load in sorted(loads, key=lambda own: (own.arrives, own.lasting)):
            withheld = dict[int, Floats]()
            for last in centre.lots.keys() & range(load.lasting, time_of(scenario.last_day(load.arrives))):
                most = scenario.usable_in_last_period(self.vaccine, dt.date.fromordinal(last))
                withheld |= centre.take(np.maximum(centre.lots[last] - most, 0), last, last + 1)
            sent = self.network.send(load.doses, load.arrives, load.lasting)
            for last, rest in withheld.items():
                centre.add(rest, last)
            self.unsent = [own for own in self.unsent if own is not load]
            self.unsent += [load._replace(doses=load.doses - sent)] if (load.doses > sent).any() else []
            self.sent += [load._replace(doses=sent)] if load.arrives >= self.now else []

    def _take(self, region: str | None, doses: float, expires: dt.date | None) -> dict[int, Floats]:
        stock, amount = self._at(region, doses)
        return stock.take(amount, *((time_of(expires), time_of(expires) + 1) if expires else ()))

    def _move(self, move: MovedDoses) -> None:
        self.unfound += move.doses
        for last, doses in self._take(move.source, move.doses, move.expires).items():
            stock, amount = self._at(move.to, doses.sum())
            stock.add(amount, last)
            self.unfound -= doses.sum()

    def _lose(self, loss: LostDoses) -> None:
        """A lot that is recalled without a place is taken wherever it is."""
        with self._as("lost"):
            left = loss.doses - sum(
                part.sum() for part in self._take(loss.region, loss.doses, loss.expires).values()
            )
            last = time_of(loss.expires)
            for stock in (*self.network.road.values(), self.network.shelves) if loss.expires else ():
                if loss.region is None and (there := stock.lots.get(last)) is not None and left > DUST:
                    left -= stock.take(there * min(1, left / there.sum()), last, last + 1)[last].sum()
        self.unfound += left

    def _draw(self, drawn: Drawn, now: bool) -> None:
        """Doses given beyond a region's stock came from the centre, or else from other regions."""
        if not now:
            self._expire(drawn.date)
        places, before, lacking = self._givers, self._held(), drawn.doses
        if self.names:
            lacking = lacking - self._taken("shelves", lacking, now)
        unmet = lacking * (self._borrow(lacking.sum(), now) / max(lacking.sum(), DUST))
        self.ledger["given"][places] += drawn.people
        self.ledger["wasted"][places] += drawn.doses - drawn.people
        self.ledger["corrected"][places] += unmet
        self.ledger["moved"] += self._held() - before
        self.ledger["moved"][places] += drawn.doses - unmet
        if unmet.sum() > DUST and drawn.recorded:
            self.missing += unmet.sum()
            self.debts.append((drawn.date, unmet))

    def _taken(self, where: str, doses: Floats, now: bool) -> Floats:
        parts = getattr(self.network, where).take(doses)
        for last, part in parts.items() if now else ():
            getattr(self.drawn_now, where).add(part, last)
        return sum(parts.values(), np.zeros_like(doses))

    def _borrow(self, doses: float, now: bool) -> float:
        """Returns what could not be found anywhere."""
        doses -= self._taken("centre", np.full(1, doses), now).sum()
        if doses >= 1 and (held := self.network.shelves.held.sum()) > DUST:
            doses -= self._taken("shelves", self.network.shelves.held * min(1, doses / held), now).sum()
        return max(0.0, doses)

    def _count(self, date: dt.date, rows: Sequence[CountedStock]) -> None:
        """Each place that is named holds just what was counted there."""
        network, since = self.network, self.progress.counts_by_place_from
        by_place, counted = since is not None and date >= since, np.zeros(len(self.names) + 2)
        named = np.zeros(len(counted), bool)
        for row in rows:
            counted[place := self.row_of.get(row.region or "", CENTRE)] += row.doses
            named[place] = True
        book = self._held()
        # An older count of the centre is of everything: it includes the road, and other places hold nothing.
        true_count = book[:CENTRE].any() and abs(counted[CENTRE] - book[CENTRE]) <= _SAME_COUNT * book[CENTRE]
        if whole := named[CENTRE] and not by_place and not (true_count and counted[CENTRE]):
            named[:] = True
        with self._as("corrected"):
            lots = self._lots_counted(rows, by_place)
            for stock, part in ((network.shelves, slice(ROAD)), (network.centre, slice(CENTRE, None))):
                stock.take(stock.held * named[part] * 2)
                for last in (last for last, doses in lots.items() if doses[part].any()):
                    stock.add(lots[last][part], last)
            for arrives in sorted(network.road) if whole else ():
                network.send(network.road.pop(arrives).held, arrives, time_of(self.scenario.date_of(arrives)))
        self.missing, self.debts = 0.0, []
        self.differences += [
            Difference(date, [*self.names, None, None][place], round(counted[place]), round(book[place]))
            for place in np.flatnonzero(named & (np.abs(counted - book) >= 1) & (not whole or not self.names))
        ]

    def _lots_counted(self, rows: Sequence[CountedStock], by_place: bool) -> dict[int, Floats]:
        """Doses that are counted without an expiry date are the book's freshest there."""
        lots: dict[int, Floats] = defaultdict(lambda: np.zeros(len(self.names) + 2))
        for row in rows:
            lots[time_of(row.expires)][self.row_of.get(row.region or "", CENTRE)] += row.doses
        stocks = self.network.shelves, self.network.centre
        known = sorted({*stocks[0].lots, *stocks[1].lots}, reverse=True)
        if by_place and known and NEVER in lots:
            undated = lots.pop(NEVER)
            for last in known:
                shelves, centre = (stock.lots.get(last, 0 * stock.held) for stock in stocks)
                part = np.minimum(
                    undated, (np.concatenate([shelves, [0], centre]) - lots[last]).clip(0).round()
                )
                lots[last], undated = lots[last] + part, undated - part
            lots[known[0]] += undated
        return lots

    def _counted_rows(self, date: dt.date) -> Iterator[CountedStock]:
        for names, stock in (([None], self.network.centre), (self.names, self.network.shelves)):
            for last, doses in sorted(stock.lots.items()):
                for row in np.flatnonzero(whole := doses.round()):
                    own: dict[str, Any] = {
                        "expires": expiry_of(last),
                        "region": names[row],
                        "doses": int(whole[row]),
                    }
                    yield CountedStock.model_construct(vaccine=self.vaccine.name, date=date, **own)

    @property
    def in_all(self) -> float:
        return float(self._held().sum())

    def closed(self, held: dict[dt.date, float]) -> Book:
        """This period's doses go back into the stock, since they are part of its slots."""
        ledger, network, date_of = (
            self.ledger | {"closing": self._held()},
            self.network,
            self.scenario.date_of,
        )
        for where in ("centre", "shelves"):
            for last, doses in getattr(self.drawn_now, where).lots.items():
                getattr(network, where).add(doses, last)
        whole, away, name = Stock(), [], self.vaccine.name
        for last, doses in network.centre.lots.items():
            whole.add(doses.sum(), last)
        on_the_road = [(date_of(period), network.road[period]) for period in sorted(network.road)]
        for arrives, stock in [(None, network.shelves), *on_the_road]:
            for last, exact in sorted(stock.lots.items()):
                doses = np.ceil(
                    exact - DUST
                )  # wastage is an average: a fraction of a dose must cancel nobody
                whole.add(doses.sum(), last)
                own = {"vaccine": name, "expires": expiry_of(last), "arrives": arrives}
                away += [
                    RegionalStock(region=self.names[x], doses=int(doses[x]), **own)
                    for x in np.flatnonzero(doses)
                ]
        loads = Counter[tuple[int, int, int]]()
        for load in (own for own in self.sent if own.arrives in network.road):
            loads.update(
                {
                    (load.due, load.arrives, row): round(load.doses[row])
                    for row in np.flatnonzero(load.doses).tolist()
                }
            )
        road = [
            Shipment(
                vaccine=name, region=self.names[row], due=date_of(due), doses=doses, arrives=date_of(arrives)
            )
            for (due, arrives, row), doses in sorted(loads.items())
        ]
        lacks = round(self.missing), round(self.unfound)
        return Book(whole_lots(whole), away, self.morning, road, ledger, self.differences, *lacks, held)
