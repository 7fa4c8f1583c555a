"""The available-to-promise check: how many more slots the stock covers, net of safety stock.

A dose for period t leaves the centre in t − lead, from a lot that has come by then and is still in date at t.
So for every window (b, c), the doses that leave by c for use from b on must be covered by the lots that come
by c and last until b:

    Σ over places of net requirement(b, c) ≤ stock in date at b + counted deliveries(b, c).

Counted deliveries are the mean of those lots less safety stock, from `Margins`. Without expiry or places, b
is today, and this is cumulative commitments ≤ cumulative supply. docs/adaptive.md has an example.

While lots expire in the order of their arrival, these inequalities are also sufficient (Hall's theorem). A
lot that comes after another and expires before it, an overtaker, counts only for slots within its own life.
"""

from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

import numpy as np

from vaxgui.arrays import Floats, Ints, least_ahead, running
from vaxgui.campaign.model import NONE, Link
from vaxgui.engine.state import Engine
from vaxgui.ledger.sharing import DUST
from vaxgui.planning.control.margins import Margins
from vaxgui.planning.plan import Caution


class _Overtaker(NamedTuple):
    arrival: int
    last_usable: int
    claimed: Floats
    spare: Floats


class Guard:
    """The check for one vaccine and the courses that begin in `period`, on what the engine knows so far.

    `_ends` are the values of c, and `begins` those of b. `_drawn` is each place's net requirement, as place ×
    c × b × future. Nothing is sent back, so a place takes from the centre the running maximum of that over c,
    `_shipped`. `_slack` is each inequality's right side less its left.
    """

    def __init__(self, engine: Engine, vaccine: int, period: int, margins: Margins, caution: Caution) -> None:
        campaign, now = engine.campaign, engine.period
        lanes = [engine.lanes[link] for link in campaign.drawing_on[vaccine]]
        self._engine, self._first, self._margins, self._caution = engine, period, margins, caution
        self._store, self._real = engine.stores[vaccine], engine.futures.deliveries[vaccine]
        self._lead, lots = campaign.places.lead, self._real.lots
        latest = period + max(max(lane.link.gaps, default=0) for lane in lanes)
        last = max(latest, *(lane.last_claim for lane in lanes))
        committed = need = self._store.required(engine.use(vaccine, last), now)
        if campaign.reserve:
            second = running(engine.use(vaccine, last, second_only=True))
            committed = (
                need + second[np.minimum(np.arange(len(need)) + campaign.reserve, last - now)] - second
            )
        coming = np.flatnonzero((lots.late >= now) & (lots.on_time <= last) & ~self._real.in_hand)
        # Without places, slack only falls between one arrival and the next.
        self._ends = np.unique(
            np.concatenate([lots.on_time[coming] - 1, lots.late[coming] - 1, [last]]).clip(now, last)
        )
        if campaign.overhead or campaign.regions:
            self._ends = np.arange(now - self._lead.max(), last + 1)
        sent = running(np.maximum(need, 0), np.maximum) if campaign.overhead or campaign.regions else need
        coming, self._overtakers = self._without_overtakers(coming, sent, last)
        self.begins = self._begins(coming, need, sent, latest)
        used_in = self._ends + self._lead[:, None]
        wanted = committed[(used_in - now).clip(0, last - now), np.arange(len(used_in))[:, None]]
        drawn = np.empty((*used_in.shape, len(self.begins), engine.futures.runs))
        for window, begin in enumerate(self.begins.tolist()):
            # The new first doses may take a place's own stock, so later windows do not count on it.
            before = (sent if begin <= period else need)[begin - 1 - now, :, None] if begin > now else 0
            drawn[:, :, window] = wanted - before
            drawn[:, :, window][used_in < begin] = 0
        self._slack = np.stack([self._supply(coming, begin) for begin in self.begins.tolist()], axis=1)
        self._drawn = self._shipped = drawn
        if len(drawn) > 1:  # a place on its own meets every c anyway
            self._shipped = np.stack([running(np.maximum(doses, 0), np.maximum) for doses in drawn])
        self._slack -= self._shipped.sum(axis=0)
        self._least: dict[int, Floats] = {}

    def _counted(self, lots: Ints, periods: Ints) -> Floats:
        """These lots' running total net of safety stock, as period × future. In each future, a lot past its
        date has either come already or is known to be late."""
        now, real = self._engine.period, self._real
        ahead = lots[real.lots.on_time[lots] >= now]
        counted = self._margins.arrived(ahead, periods, self._caution)
        doses = np.repeat(counted[:, None], real.doses.shape[1], axis=1)
        for lot in lots[real.lots.on_time[lots] < now].tolist():
            with_it = self._margins.arrived(ahead, periods, self._caution, lot)
            doses += (with_it - counted)[:, None] * (real.arrival[lot] >= now)
        for lot in ahead[real.early[ahead]].tolist():
            without = self._margins.arrived(ahead[ahead != lot], periods, self._caution)
            doses = np.maximum(doses - (counted - without)[:, None] * (real.arrival[lot] < now), 0)
        return doses

    def _without_overtakers(self, coming: Ints, sent: Floats, last: int) -> tuple[Ints, list[_Overtaker]]:
        """Splits the coming lots into ordinary ones and overtakers. The slots within an overtaker's life have
        `claimed` part of it, and the rest is `spare` only for new slots within that life."""
        lots, now = self._real.lots, self._engine.period
        ends, held = lots.last_usable[coming], max(self._store.centre.lots, default=-1)
        outlasted = (lots.on_time[coming] < lots.late[coming, None]) & (ends > ends[:, None])
        overtaking = (ends < last) & (outlasted.any(axis=1) | ((lots.late[coming] > now) & (ends < held)))
        found, periods = [], np.arange(now, last + 1)
        claims = np.diff(sent, axis=0, prepend=0) if overtaking.any() else sent
        for lot in sorted(coming[overtaking].tolist(), key=lambda lot: lots.last_usable[lot]):
            doses = self._counted(np.array([lot]), periods)
            arrival = now + int(np.argmax(doses.sum(axis=1) == doses[-1].sum()))
            within = (periods[:, None] - self._lead >= arrival) & (periods[:, None] <= lots.last_usable[lot])
            taken = np.diff(np.minimum(running(claims[within]), doses[-1]), axis=0, prepend=0)
            claims[within] -= taken
            found.append(
                _Overtaker(arrival, lots.last_usable[lot], taken.sum(axis=0), doses[-1] - taken.sum(axis=0))
            )
        return coming[~overtaking], found

    def _begins(self, coming: Ints, need: Floats, sent: Floats, latest: int) -> Ints:
        """The values of b: now, and the period after each expiry that adds to the doses lost unused in any
        future. The other windows' inequalities follow from these."""
        now, lots, far = self._engine.period, self._real.lots, int(self._lead.max())
        ending: list[tuple[int, Floats | float]] = [*self._store.centre.lots.items()]
        ending += zip(lots.last_usable[coming].tolist(), lots.doses[coming].tolist(), strict=True)
        ending += [(lot.last_usable, lot.claimed) for lot in self._overtakers]
        begins, expired, unused = {now}, np.zeros(1), np.zeros(1)
        for last_usable, doses in sorted(
            (lot for lot in ending if now <= lot[0] < latest), key=lambda lot: lot[0]
        ):
            expired, row = expired + doses, last_usable - now
            used = np.minimum(need[row], need[row - far] if row >= far else 0).sum(axis=0)
            if (expired - used > unused).any():
                begins.add(last_usable + 1)
                unused = np.maximum(unused, expired - sent[row].sum(axis=0))
        return np.array(sorted(begins))

    def _supply(self, coming: Ints, begin: int) -> Floats:
        """The inequalities' right side for b = `begin`, as c × future."""
        engine, ends = self._engine, self._ends
        doses = self._counted(coming[self._real.lots.last_usable[coming] >= begin], ends)
        may_leave = (
            0 if engine.campaign.stocked_ahead and not engine.period else ends.searchsorted(engine.period)
        )
        doses[may_leave:] += self._store.centre.in_date(begin)
        for lot in self._overtakers:
            doses[ends.searchsorted(lot.arrival) :] += lot.claimed * (lot.last_usable >= begin)
        return doses

    @property
    def expiries(self) -> list[int]:
        """The last periods in which some stock could serve second doses that it cannot serve later."""
        return [*(self.begins[1:] - 1).tolist(), *(lot.last_usable for lot in self._overtakers)]

    def _cell(self, place: int, period: int, held_from: int | None = None) -> tuple[int, int]:
        """The first c and the last b of the windows that hold a dose for that period."""
        leaves = (period if held_from is None else held_from) - self._lead[place]
        return int(self._ends.searchsorted(leaves)), int(self.begins.searchsorted(period, side="right")) - 1

    def _spare(self, place: int, *periods: int) -> list[Floats]:
        """The spare doses of the overtakers that can serve the place in any of these periods."""
        lead = self._lead[place]
        lots = self._overtakers
        return [lot.spare for lot in lots if any(lot.arrival + lead <= t <= lot.last_usable for t in periods)]

    def allows(self, place: int, later: int = NONE, returning: float = 1, first_too: bool = True) -> Floats:
        """By future, the most people who can be added at that place, with their second dose `later`.

        Each needs 1 dose in the windows that hold only the first dose, `returning` in those that hold only
        the second, and 1 + `returning` in those that hold both. The least slack per dose needed decides.
        Without `first_too`, only the second dose is of this vaccine.
        """
        if place not in self._least:
            room = least_ahead(self._slack)
            if len(self._drawn) > 1:
                room = least_ahead(np.maximum(room + self._shipped[place], 0) - self._drawn[place])
            self._least[place] = running(np.maximum(room, 0).swapaxes(0, 1), np.minimum).swapaxes(0, 1)
        least, first = self._least[place], self._first
        most = least[self._cell(place, first)] + sum(self._spare(place, first))
        reserved = max(first, later - self._engine.campaign.reserve)
        if not first_too:
            most = (least[self._cell(place, later, reserved)] + sum(self._spare(place, later))) / returning
        elif later != NONE:
            both = least[self._cell(place, first, reserved)] + sum(self._spare(place, first, later))
            second = least[self._cell(place, later)] + sum(self._spare(place, later))
            most = np.minimum(most, np.minimum(both / (1 + returning), second / returning))
        return np.asarray(np.floor(most * self._store.product.usable + DUST / 2))

    def add(
        self, place: int, people: Floats, later: int = NONE, returning: float = 1, first_too: bool = True
    ) -> None:
        if not people.any():
            return
        self._least.clear()
        if first_too:
            self._claim(place, self._first, self._first, people)
        if later != NONE:
            self._claim(place, later, later - self._engine.campaign.reserve, returning * people)

    def boosters(self, wanted: Floats) -> Floats:
        """Add as many of these single doses as stock allows, by place. A shortage is first shared pro
        rata."""
        given, most = (
            np.zeros_like(wanted),
            np.max([self.allows(place) for place in range(len(wanted))], axis=0),
        )
        for target in (np.floor(wanted * np.minimum(most / np.maximum(wanted.sum(axis=0), 1), 1)), wanted):
            for place in np.flatnonzero((target > given).any(axis=1)).tolist():
                more = np.minimum(target[place] - given[place], self.allows(place))
                self.add(place, more)
                given[place] += more
        return given

    def _claim(self, place: int, period: int, held_from: int, given: Floats) -> None:
        doses = given / self._store.product.usable
        for spare in self._spare(place, period):
            taken = np.minimum(doses, spare)
            spare -= taken
            doses = doses - taken
        row, window = self._cell(place, period, held_from)
        cells = np.s_[row:, : window + 1]
        if len(self._drawn) > 1:
            self._drawn[place][cells] += doses
            shipped = running(np.maximum(self._shipped[place][cells], self._drawn[place][cells]), np.maximum)
            doses, self._shipped[place][cells] = shipped - self._shipped[place][cells], shipped
        self._slack[cells] -= doses


class LinkGuard:
    """The check for one link, whose two doses may be of different vaccines. `guards` gives each vaccine's
    guard, which all links that draw on that vaccine share."""

    def __init__(self, link: Link, guards: Callable[[int], Guard]) -> None:
        self._link, self._guards = link, guards

    @property
    def expiries(self) -> list[int]:
        return [last for vaccine in set(self._link.later.tolist()) for last in self._guards(vaccine).expiries]

    def _parts(self, later: int) -> list[tuple[Guard, tuple[int, float, bool]]]:
        link = self._link
        if later == NONE or link.later[later] == link.vaccine:
            return [(self._guards(link.vaccine), (later, link.returning, True))]
        second = self._guards(int(link.later[later])), (later, link.returning, False)
        return [(self._guards(link.vaccine), (NONE, 1, True)), second]

    def allows(self, place: int, later: int) -> Floats:
        return reduce(np.minimum, (guard.allows(place, *doses) for guard, doses in self._parts(later)))

    def add(self, place: int, later: int, people: Floats) -> None:
        for guard, doses in self._parts(later):
            guard.add(place, people, *doses)
