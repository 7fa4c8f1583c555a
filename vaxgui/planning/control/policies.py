"""The rule that corrects a path as deliveries are seen."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from weakref import WeakKeyDictionary

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import NONE, Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.futures import Sampler, promised_future
from vaxgui.engine.running import FixedPlan, Policy
from vaxgui.engine.state import Engine, Pairs, total
from vaxgui.ledger.sharing import DUST
from vaxgui.planning.constants import CONSTANTS
from vaxgui.planning.control.boosters import BoosterRule
from vaxgui.planning.control.guard import Guard, LinkGuard
from vaxgui.planning.control.margins import Margins
from vaxgui.planning.control.room import (
    below,
    first_dose_room,
    generous_bookings,
    with_takers,
    without_a_slot,
)
from vaxgui.planning.placing.classes import on_classes
from vaxgui.planning.plan import Caution, Plan


def policy_of(plan: Plan, sampler: Sampler | None = None) -> Policy:
    schedule, _ = on_classes(plan.schedule)
    if plan.caution is None:
        return FixedPlan(schedule)
    return CorrectedPlan(schedule, margins_of(sampler or Sampler(plan.campaign)), plan.caution, plan.ceiling)


_MARGINS: WeakKeyDictionary[Campaign, list[Margins]] = WeakKeyDictionary()


def margins_of(sampler: Sampler) -> list[Margins]:
    """Cached by campaign, so that the fit and the simulations after it sample deliveries only once."""
    if (campaign := sampler.campaign) not in _MARGINS:
        _MARGINS[campaign] = [Margins(sampler, vaccine) for vaccine in range(len(campaign.vaccines))]
    return _MARGINS[campaign]


class CorrectedPlan(FixedPlan):
    """A rolling plan. Limits within the notice period are frozen. Each later one is set that far ahead: the
    path's limit, adjusted by `_wanted`, and cut to demand, capacity, any `ceiling` on workload, and the
    guard. Arrays are place × future."""

    def __init__(
        self, schedule: Schedule, margins: Sequence[Margins], caution: Caution, ceiling: Floats | None = None
    ) -> None:
        super().__init__(schedule)
        campaign = self.campaign
        self._margins, self._caution, self.ceiling = margins, caution, ceiling
        self._path = schedule.first.T[..., None]
        self._started = np.cumsum(self._path, axis=0) - self._path
        self._heads = campaign.places.population[:, None] / campaign.population
        self._bookings = generous_bookings(campaign, schedule.invitations)
        self._supply_sd = [supply.arrived_sd.max() for supply in campaign.supplies]
        self._boosters = campaign.boosters and BoosterRule(schedule, margins, caution)
        self._demand_sd = np.sqrt(max(0, campaign.demand.covariance(schedule.invitations.sum(axis=0)).sum()))

    def decide(self, engine: Engine) -> None:
        period = engine.period + self.campaign.commitment
        if not engine.period:
            self.begin(engine, period + 1)
        elif period < self.campaign.first_periods and self.campaign.open[period]:
            self._correct(engine, period)
            if self._boosters:
                room = first_dose_room(engine, period)
                room = room if self.ceiling is None else below(engine, room, period, self.ceiling[period])
                self._boosters.correct(engine, period, room)

    def under(self, ceiling: Floats | None) -> "CorrectedPlan":
        return CorrectedPlan(self.schedule, self._margins, self._caution, ceiling)

    def firmed(self, periods: int) -> "CorrectedPlan":
        """The same rule, with the path's first `periods` cut to what the guard allows today. People who are
        cut get any other vaccine or interval that it does allow."""
        engine = Engine(self.campaign, promised_future(self.campaign))
        self.begin(engine, 0)
        for period in range(periods):
            for link in self._open_to_correction(period):
                if planned := self.pairs.get((link, period)):
                    self._add(engine, link, period, self._guards(engine, period)[link], planned, checked=True)
        for period in np.flatnonzero(self.campaign.open[:periods]).tolist():
            for link in self._open_to_correction(period):
                cut = self._path[period].sum(axis=0) - total(lane.limits[period] for lane in engine.lanes)
                if len(engine.waiting) > 1 and cut.max() > 0:
                    waiting = without_a_slot(engine, period, self._bookings)
                    cut = with_takers(engine, period, waiting, {link: cut.clip(0)})[link]
                if (people := np.minimum(cut, first_dose_room(engine, period))).max() > 0:
                    self._offer(engine, link, period, self._guards(engine, period)[link], people.clip(0))
        flows: dict[tuple[int, int], Pairs]
        flows = {(first, link): pairs for (link, first), pairs in self.pairs.items() if first >= periods}
        flows |= {
            (first, link): pairs
            for link, lane in enumerate(engine.lanes)
            for first, pairs in lane.pairs.items()
        }
        rows = (
            ((*key, later), np.ravel(people))
            for key, pairs in flows.items()
            for later, people in pairs.items()
        )
        firm = Schedule.of(self.campaign, (row for row in rows if row[1].any()))
        schedule = replace(self.schedule, courses=firm.courses, people=firm.people)
        return CorrectedPlan(schedule, self._margins, self._caution, self.ceiling)

    def _guards(self, engine: Engine, period: int) -> list[LinkGuard]:
        of_vaccine = cache(
            lambda vaccine: Guard(engine, vaccine, period, self._margins[vaccine], self._caution)
        )
        return [LinkGuard(link, of_vaccine) for link in self.campaign.links]

    def _open_to_correction(self, period: int) -> list[int]:
        """The links that may start then, are not published yet, and have a working day for second doses."""
        campaign = self.campaign
        return [
            row
            for row, link in enumerate(campaign.links)
            if campaign.starts[row, period]
            and (row, period) not in campaign.published
            and (not link.gaps or campaign.working[period + link.gaps[0] : period + link.gaps[-1] + 1].any())
        ]

    def _correct(self, engine: Engine, period: int) -> None:
        """Sets the period's limits. Slots up to the path's get demand and capacity before any extra ones."""
        guards, planned, extra = self._guards(engine, period), {}, {}
        waiting = without_a_slot(engine, period, self._bookings)
        for link in self._open_to_correction(period):
            if not waiting[self.campaign.open_to[period, link]].any():
                continue
            wanted = self._wanted(engine, link, period, guards[link])
            planned[link] = np.minimum(wanted, self._path[period, link])
            extra[link] = wanted - planned[link]
        most = np.minimum(first_dose_room(engine, period), waiting.sum(axis=0))
        planned, extra = (with_takers(engine, period, waiting, offers) for offers in (planned, extra))
        all_planned, all_extra = sum(planned.values()), sum(extra.values())
        of_planned = np.minimum(most / np.maximum(all_planned, DUST), 1)
        of_extra = np.clip((most - all_planned) / np.maximum(all_extra, DUST), 0, 1)
        so_far = placed = np.zeros_like(most)
        for link in planned:
            so_far = so_far + of_planned * planned[link] + of_extra * extra[link]
            people, placed = np.rint(so_far) - placed, np.rint(so_far)
            self._offer(engine, link, period, guards[link], people)

    def _allowed(self, link: int, period: int, guard: LinkGuard) -> Floats:
        """The guard's limit for each place if no other took any, with the best date for second doses."""
        dates = self._dates(link, period, guard)
        allowed = [[guard.allows(place, later) for place in range(len(self._heads))] for later in dates]
        return np.asarray(np.max(allowed, axis=0))

    def _wanted(self, engine: Engine, link: int, period: int, guard: LinkGuard) -> Floats:
        """The larger of these two, within what the guard allows:

            wanted = path + catch_up_rate × behind
            min(wanted, path) + min(spare_stock_rate × (allowed − path), behind + leeway)

        `behind` is the first doses by which the campaign trails the path, plus those that deliveries above
        their promise could serve. The leeway limits the lead, since the path may keep stock for a better use.
        """
        days, lane, now = self.campaign.period_days, engine.lanes[link], engine.period
        path, allowed = self._path[period, link], self._allowed(link, period, guard)
        campaign, vaccine = self.campaign, lane.link.vaccine
        doses_each = 1 + lane.link.returning * bool(lane.link.gaps) * (lane.link.later[-1] == vaccine)
        delivered = campaign.vaccines[vaccine].usable * engine.stores[vaccine].delivered
        surprise = delivered - campaign.supplies[vaccine].arrived[now - 1]
        surprise /= campaign.starts[campaign.links_of[vaccine], period].sum()
        behind = self._started[period, link] - lane.started - lane.limits[now:period].sum(axis=0)
        behind += self._heads * surprise / doses_each
        wanted = path + CONSTANTS.catch_up_rate.of(days) * behind
        spare = CONSTANTS.spare_stock_rate.of(days) * self._heads * (allowed.max(axis=0) - path.sum())
        leeway = self._heads * CONSTANTS.leeway * (self._supply_sd[vaccine] / doses_each + self._demand_sd)
        with_spare = np.minimum(wanted, path) + np.minimum(spare, behind + leeway)
        return np.asarray(np.clip(np.maximum(wanted, with_spare), 0, allowed))

    def _dates(self, link: int, period: int, guard: LinkGuard) -> list[int]:
        """The second-dose dates worth trying, the latest first: the last of the interval, and the last before
        each expiry. Between expiries, a later date can only count on more deliveries."""
        gaps = self.campaign.links[link].gaps
        if not gaps:
            return [NONE]
        possible = [
            later for later in range(period + gaps[0], period + gaps[-1] + 1) if self.campaign.working[later]
        ]
        ends = np.searchsorted(possible, [*guard.expiries, possible[-1]], side="right").tolist()
        return sorted({later for end in ends for later in possible[:end][-1:]}, reverse=True)

    def _offer(self, engine: Engine, link: int, period: int, guard: LinkGuard, people: Floats) -> None:
        """Second doses go where the path has them, or if they do not fit, as late as they can. If stock is
        short, every place first gets the same share of its slots."""
        dates = self._dates(link, period, guard)
        path = self.pairs.get((link, period), {})
        gaps, working = self.campaign.links[link].gaps, self.campaign.working
        dates = [period + gap for gap in gaps if working[period + gap]][: not path] + dates
        rounds = [people]
        if len(people) > 1:
            share = self._allowed(link, period, guard).max(axis=0) / np.maximum(people.sum(axis=0), 1)
            rounds.insert(0, np.floor(people * np.minimum(share, 1)))
        given = np.zeros_like(people)
        for most in rounds:
            left, tried = most - given, np.zeros_like(self._heads)
            wanted = left
            for later, planned in reversed(path.items()):
                tried = tried + planned
                after = np.floor(wanted * (1 - tried / np.maximum(self._path[period, link], 1)) + DUST)
                left = left - self._add(engine, link, period, guard, {later: left - after})
            for later in dates:
                if left.any():
                    left = left - self._add(engine, link, period, guard, {later: left})
            given = most - left

    def _add(
        self,
        engine: Engine,
        link: int,
        period: int,
        guard: LinkGuard,
        wanted: dict[int, Floats],
        checked: bool = False,
    ) -> Floats:
        """Open as many of these slots as the guard allows, and return them. `wanted` goes by second-dose
        period, whose capacity limits them too unless it is already `checked`."""
        added = np.zeros_like(engine.late)
        for later, people in reversed(wanted.items()):
            people = people if checked or later == NONE else engine.booked.fit(people, later)
            for day in (period, later)[: 1 + (later != NONE)]:
                people = people if self.ceiling is None else below(engine, people, day, self.ceiling[day])
            taken = np.zeros_like(added)
            for place in np.flatnonzero(people.any(axis=1)).tolist():
                taken[place] = np.minimum(people[place], guard.allows(place, later))
                guard.add(place, later, taken[place])
            if taken.any():
                engine.publish(link, period, {later: taken})
                added += taken
        return added
