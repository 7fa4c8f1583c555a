"""The rules that planners use instead of a plan, applied with care.

Each period a rule publishes the first-dose limits that are `notice` periods ahead. It projects stock to then,
allowing for published slots, second doses, drop-out, wastage and expiry. It books second doses on open days
with room, and opens no more slots than people are likely to want.
"""

from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats, Ints, running
from vaxgui.campaign.merging import without_places
from vaxgui.campaign.model import NONE, Campaign
from vaxgui.engine.futures import Futures
from vaxgui.engine.running import run
from vaxgui.engine.state import Engine
from vaxgui.ledger.sharing import DUST
from vaxgui.ledger.stock import Amount, unused
from vaxgui.planning.control.room import first_dose_room, generous_bookings, without_a_slot
from vaxgui.simulation.expected_deliveries import Outlook, ScenarioOutlook
from vaxgui.task import Task


@dataclass(frozen=True, eq=False)
class Rule:
    """A first dose needs the second doses due within `reserve` periods to be in stock, or all of them if
    that is None. Deliveries to come count at the vaccine's share in `trust`, and firm ones in full.

    `look_ahead` also asks that they cover every later second dose on its date. `stretched` books second
    doses at the longest interval instead of the shortest. `wary` counts a delivery that may be late on its
    late date.
    """

    reserve: int | None
    trust: tuple[Amount, ...]
    look_ahead: bool = False
    stretched: bool = False
    wary: bool = False


class RulePolicy:
    """It runs on pooled stock and capacity. Without a `rule` it opens no slots but those published before."""

    def __init__(
        self, campaign: Campaign, rule: Rule | None, invitations: Ints, outlook: Outlook | None = None
    ) -> None:
        self.campaign, self._rule, self._outlook = (
            without_places(campaign),
            rule,
            outlook or ScenarioOutlook(),
        )
        self._invitations = invitations[None].astype(float)
        self._bookings = generous_bookings(self.campaign, self._invitations)

    def decide(self, engine: Engine) -> None:
        if engine.period == 0:
            self._begin(engine)
        ahead = engine.period + self.campaign.notice
        for period in range(ahead if engine.period else 0, min(ahead + 1, self.campaign.first_periods)):
            if self._rule and self.campaign.open[period]:
                self._publish(engine, self._rule, period)

    def _begin(self, engine: Engine) -> None:
        for wave, people in enumerate(self._invitations.T):
            engine.invite(wave, people)
        for (link, period), limit in sorted(self.campaign.published.items()):
            room = self._second_dose_room(engine, link, period) or {NONE: np.zeros(1)}
            room[next(reversed(room))] += limit  # a published limit stands, with room or without
            engine.publish(link, period, _placed(np.array(float(limit)), room))

    def _publish(self, engine: Engine, rule: Rule, period: int) -> None:
        offers = {
            link: np.minimum(self._stock_allows(engine, rule, link, period), sum(room.values()))
            for link in range(len(engine.lanes))
            if period < self.campaign.links[link].until and (link, period) not in self.campaign.published
            if (room := self._second_dose_room(engine, link, period))
        }
        most = np.minimum(first_dose_room(engine, period), without_a_slot(engine, period, self._bookings))
        share = np.clip(most / np.maximum(sum(offers.values()), 1), 0, 1)
        for link, offer in offers.items():
            engine.publish(
                link,
                period,
                _placed(np.floor(offer * share + DUST), self._second_dose_room(engine, link, period)),
            )

    def _gaps(self, link: int) -> range:
        return self.campaign.links[link].gaps[:: -1 if self._rule and self._rule.stretched else 1]

    def _second_dose_room(self, engine: Engine, link: int, period: int) -> dict[int, Floats]:
        """Free capacity in the open periods of the interval, the preferred one first."""
        if not (gaps := self._gaps(link)):
            return {NONE: np.full(1, np.inf)}
        return {
            period + gap: engine.booked.fit(np.inf, period + gap)
            for gap in gaps
            if self.campaign.open[period + gap]
        }

    def _stock_allows(self, engine: Engine, rule: Rule, link: int, period: int) -> Floats:
        gaps, returning = self._gaps(link), self.campaign.links[link].returning
        reserve = self.campaign.periods if rule.reserve is None else rule.reserve
        spare = self._spare(engine, rule, link, period, period + max(gaps, default=0) * rule.look_ahead)
        kept = returning * engine.lanes[link].due[period + 1 : period + 1 + reserve].sum(axis=0)
        # A new first dose needs one dose from now on, and its second dose from the preferred date.
        second_from = gaps[0] if gaps else np.inf
        allowed = (spare[0] - kept) / (1 + returning * (second_from <= reserve))
        needs = 1 + returning * (np.arange(len(spare)) >= second_from)
        return np.asarray(np.maximum(np.minimum(allowed, (spare / needs[:, None, None]).min(axis=0)), 0))

    def _spare(self, engine: Engine, rule: Rule, vaccine: int, period: int, horizon: int) -> Floats:
        """Usable doses that nobody has a claim on, at the end of each period from `period` to `horizon`."""
        store, now = engine.stores[vaccine], engine.period
        need = store.required(engine.use(vaccine, horizon), now)
        arriving = np.zeros_like(need)
        arriving[0] = store.centre.held
        lots: list[tuple[int, Amount]] = [*store.centre.lots.items()]
        for promise in self._outlook.promises(engine, vaccine, horizon):
            arrival = promise.late if rule.wary else promise.period
            if arrival <= min(horizon, promise.last_usable):
                counted = promise.doses * (
                    1.0 if promise.firm and arrival == promise.late else rule.trust[vaccine]
                )
                arriving[arrival - now] += counted
                lots.append((promise.last_usable, counted))
        lost = unused(lots, need[: period - now + 1], now)[-1]
        return np.asarray(store.product.usable * ((running(arriving) - need)[period - now :] - lost))


def unavoidable_harm(campaign: Campaign, futures: Futures, invitations: Ints, task: Task) -> Floats:
    """Of what was owed and published before the start, which no rule can avoid."""
    if not campaign.owed.any() and not campaign.published:
        return np.zeros(futures.runs)
    return run(RulePolicy(campaign, None, invitations), futures, task.silent(), stock=False).harmed


def _placed(people: Floats, room: dict[int, Floats]) -> dict[int, Floats]:
    """Second doses by period, filling the periods in order, for as many as they hold."""
    pairs = {}
    for later, free in room.items():
        if not people.any():
            break
        pairs[later] = np.minimum(people, free)
        people = people - pairs[later]
    return pairs
