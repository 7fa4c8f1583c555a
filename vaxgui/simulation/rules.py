"""The rules of thumb that planners use instead of a plan.

Each period a rule publishes first-dose limits with the same notice as the plan. It projects stock to that
period, allowing for published slots, second doses, drop-out, wastage and expiry. It books second doses on
open days with room, and opens no more slots than people are likely to want.
"""

from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats, running
from vaxgui.campaign.model import NONE, Campaign
from vaxgui.engine.futures import Futures
from vaxgui.engine.running import run
from vaxgui.engine.state import Engine
from vaxgui.ledger.sharing import DUST, in_proportion
from vaxgui.ledger.stock import Amount, unused
from vaxgui.planning.control.room import (
    below,
    first_dose_room,
    generous_bookings,
    with_takers,
    without_a_slot,
)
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
    trust: tuple[float, ...]
    look_ahead: bool = False
    stretched: bool = False
    wary: bool = False


class RulePolicy:
    """Its campaign's places are classes, and `invitations` is class × wave. Without a `rule` it opens no
    slots but those published before."""

    def __init__(
        self,
        campaign: Campaign,
        rule: Rule | None,
        invitations: Floats,
        outlook: Outlook | None = None,
        ceiling: Floats | None = None,
    ) -> None:
        self.campaign, self._rule, self._outlook = campaign, rule, outlook or ScenarioOutlook()
        self._invitations, self._heads = invitations, campaign.places.population[:, None]
        self._bookings, self._ceiling = generous_bookings(campaign, invitations), ceiling

    def decide(self, engine: Engine) -> None:
        campaign = self.campaign
        if engine.period == 0:
            self._begin(engine)
        ahead = engine.period + campaign.commitment
        for period in range(ahead if engine.period else 0, min(ahead + 1, campaign.first_periods)):
            if self._rule and campaign.open[period]:
                for lead in np.unique(campaign.places.lead)[::-1].tolist():
                    self._publish(engine, self._rule, period, lead)

    def _begin(self, engine: Engine) -> None:
        for wave, people in enumerate(self._invitations.T):
            engine.invite(wave, people)
        for (link, period), limit in sorted(self.campaign.published.items()):
            room = self._second_dose_room(engine, link, period) or {NONE: np.zeros(1)}
            last = next(reversed(room))
            room[last] = room[last] + limit  # a published limit stands, with room or without
            engine.publish(link, period, _placed(in_proportion(float(limit), self._heads), room))

    def _publish(self, engine: Engine, rule: Rule, period: int, lead: int) -> None:
        """The places of one lead time get their share, by population, of what the farther ones have left."""
        campaign, leads = self.campaign, self.campaign.places.lead[:, None]
        part = self._heads * (leads == lead) / self._heads[leads <= lead].sum()
        offers = {
            link: np.minimum(part * self._stock_allows(engine, rule, link, period, lead), sum(room.values()))
            for link in range(len(campaign.links))
            if campaign.starts[link, period] and (link, period) not in campaign.published
            if period >= lead or campaign.stocked_ahead
            if (room := self._second_dose_room(engine, link, period))
        }
        waiting = without_a_slot(engine, period, self._bookings)
        most = np.minimum(first_dose_room(engine, period), waiting.sum(axis=0))
        offers = with_takers(engine, period, waiting, offers)
        share = np.clip(most / np.maximum(sum(offers.values()), 1), 0, 1)
        for link, offer in offers.items():
            people = self._below(engine, np.floor(offer * share + DUST), period)
            engine.publish(link, period, _placed(people, self._second_dose_room(engine, link, period)))

    def _below(self, engine: Engine, people: Floats, period: int) -> Floats:
        return people if self._ceiling is None else below(engine, people, period, self._ceiling[period])

    def _gaps(self, link: int) -> range:
        return self.campaign.links[link].gaps[:: -1 if self._rule and self._rule.stretched else 1]

    def _second_dose_room(self, engine: Engine, link: int, period: int) -> dict[int, Floats]:
        """Free capacity in the open periods of the interval, the preferred one first."""
        if not (gaps := self._gaps(link)):
            return {NONE: np.full(1, np.inf)}
        return {
            period + gap: self._below(engine, engine.booked.fit(np.inf, period + gap), period + gap)
            for gap in gaps
            if self.campaign.open[period + gap]
        }

    def _stock_allows(self, engine: Engine, rule: Rule, link: int, period: int, lead: int) -> Floats:
        """Links that draw on one vaccine share it equally."""
        campaign, gaps, own = self.campaign, self._gaps(link), self.campaign.links[link]
        reserve = campaign.periods if rule.reserve is None else rule.reserve
        leaves, ahead = max(period - lead, engine.period), slice(period + 1, period + 1 + reserve)
        # A new first dose needs one dose from now on, and its second dose from the preferred date.
        second_from, second = (gaps[0], int(own.later[period + gaps[0]])) if gaps else (np.inf, own.vaccine)
        allowed: Floats = np.full(1, np.inf)
        for vaccine in {own.vaccine, second}:
            lanes = [engine.lanes[row] for row in campaign.drawing_on[vaccine]]
            spare = self._spare(
                engine, rule, vaccine, leaves, period + max(gaps, default=0) * rule.look_ahead
            )
            kept = sum(
                x.link.returning * x.due[ahead][x.link.later[ahead] == vaccine].sum(axis=(0, 1))
                for x in lanes
            )
            first, later = float(vaccine == own.vaccine), own.returning * (vaccine == second)
            rivals = max(1, int(campaign.starts[campaign.drawing_on[vaccine], period].sum()))
            needs = np.maximum(first + later * (np.arange(len(spare)) >= second_from), DUST)
            at_once = (spare[period - leaves] - kept) / max(first + later * (second_from <= reserve), DUST)
            allowed = np.minimum(
                allowed, np.minimum(at_once, (spare / needs[:, None, None]).min(axis=0)) / rivals
            )
        return np.asarray(np.maximum(allowed, 0))

    def _spare(self, engine: Engine, rule: Rule, vaccine: int, period: int, horizon: int) -> Floats:
        """Available to promise: the centre's uncommitted usable doses, at the end of each period from
        `period` to `horizon`."""
        store, now, lead = engine.stores[vaccine], engine.period, self.campaign.places.lead
        need = store.required(engine.use(vaccine, min(horizon + lead.max(), self.campaign.periods - 1)), now)
        used_in = np.minimum(np.arange(horizon + 1 - now)[:, None] + lead, len(need) - 1)
        need = need[used_in, np.arange(len(lead))].sum(axis=1, keepdims=True)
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


def unavoidable_harm(campaign: Campaign, futures: Futures, invitations: Floats, task: Task) -> Floats:
    """By future, the appointments let down among those owed or published before the start, with no new
    slots."""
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
