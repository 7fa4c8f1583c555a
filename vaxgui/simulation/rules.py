"""The rules that planners use instead of a plan, applied with care.

Each period a rule publishes the first-dose limits that are `notice` periods ahead. It projects stock to then,
allowing for published slots, second doses, drop-out, wastage and expiry. It books second doses on open days
with room, and opens no more slots than people are likely to want.
"""

from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.regions.layout import Layout
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.expected_deliveries import Outlook, ScenarioOutlook
from vaxgui.simulation.futures import Futures
from vaxgui.simulation.room import first_dose_room, generous_bookings, second_dose_room, without_a_slot
from vaxgui.simulation.state import Amount, Course, SimulationState
from vaxgui.simulation.stock import SLACK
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
    def __init__(self, rule: Rule, invitations: Ints, outlook: Outlook | None = None) -> None:
        self._rule = rule
        self._invitations = invitations
        self._outlook = outlook or ScenarioOutlook()

    def decide(self, state: SimulationState) -> None:
        if state.period == 0:
            self._begin(state)
        ahead = state.period + state.scenario.notice
        for period in range(ahead if state.period else 0, min(ahead + 1, len(state.bookings))):
            if state.open[period]:
                self._publish(state, period)

    def _begin(self, state: SimulationState) -> None:
        for wave, people in enumerate(self._invitations):
            state.invite(wave, people)
        self._bookings = generous_bookings(state, self._invitations)
        for (vaccine, period), limit in sorted(state.announced.items()):
            course, people = state.courses[vaccine], np.full(state.futures.runs, float(limit))
            room = self._second_dose_room(state, course, period)
            if room:
                room[next(reversed(room))] += people  # a published limit stands, with room or without
            course.publish(period, people, _placed(people, room))

    def _publish(self, state: SimulationState, period: int) -> None:
        offers = {}
        for vaccine, course in enumerate(state.courses):
            in_use = period < state.scenario.first_dose_periods_of(course.vaccine)
            if in_use and (vaccine, period) not in state.announced:
                offer = self._stock_allows(state, vaccine, period)
                offers[course] = _within(offer, course, self._second_dose_room(state, course, period))
        if not offers:
            return
        most = np.minimum(first_dose_room(state, period), without_a_slot(state, period, self._bookings))
        share = np.clip(most / np.maximum(sum(offers.values()), 1), 0, 1)
        for course, offer in offers.items():
            room = self._second_dose_room(state, course, period)
            limit = _within(np.floor(offer * share + SLACK), course, room)
            course.publish(period, limit, _placed(limit, room))

    def _gaps(self, course: Course) -> range:
        return course.vaccine.gaps[:: -1 if self._rule.stretched else 1]

    def _second_dose_room(self, state: SimulationState, course: Course, period: int) -> dict[int, Floats]:
        """Free capacity in the open periods of the interval, the preferred one first."""
        return second_dose_room(state, (period + gap for gap in self._gaps(course)))

    def _stock_allows(self, state: SimulationState, vaccine: int, period: int) -> Floats:
        course, rule = state.courses[vaccine], self._rule
        gaps, returning = self._gaps(course), 1 - course.vaccine.drop_out
        reserve = len(state.capacity) if rule.reserve is None else rule.reserve
        horizon = period + (max(gaps, default=0) if rule.look_ahead else 0)
        spare = self._spare(state, vaccine, period, horizon)
        kept = returning * course.due[period + 1 : period + 1 + reserve].sum(axis=0)
        # A new first dose needs one dose from now on, and its second dose from the preferred date.
        second_from = gaps[0] if gaps else np.inf
        allowed = (spare[0] - kept) / (1 + returning * (second_from <= reserve))
        needs = 1 + returning * (np.arange(len(spare)) >= second_from)
        return np.asarray(np.maximum(np.minimum(allowed, (spare / needs[:, None]).min(axis=0)), 0))

    def _spare(self, state: SimulationState, vaccine: int, period: int, horizon: int) -> Floats:
        """Usable doses that nobody has a claim on, at the end of each period from `period` to `horizon`."""
        course, now = state.courses[vaccine], state.period
        arriving, expiring = np.zeros((2, horizon + 1 - now, state.futures.runs))
        arriving[0] = course.stock.held - course.stock.undrawn
        for last_usable, doses in course.stock.by_expiry.items():
            if last_usable < period:
                expiring[last_usable - now] += doses
        for promise in self._outlook.promises(state, vaccine, horizon):
            arrival = promise.late if self._rule.wary else promise.period
            if arrival <= min(horizon, promise.last_usable):
                firm = promise.firm and arrival == promise.late
                counted = promise.doses * (1.0 if firm else self._rule.trust[vaccine])
                arriving[arrival - now] += counted
                if promise.last_usable < period:
                    expiring[promise.last_usable - now] += counted
        usable, returning = 1 - course.vaccine.wastage, 1 - course.vaccine.drop_out
        claimed = course.limits[now : horizon + 1] + returning * course.due[now : horizon + 1]
        claimed[0] += course.overdue
        before = period - now
        lost = np.cumsum(usable * expiring[:before] - claimed[:before], axis=0).max(axis=0, initial=0)
        return np.asarray(np.cumsum(usable * arriving - claimed, axis=0)[before:] - lost)


class NoNewLimits(RulePolicy):
    """Honours only what was owed and published before the start: the harm that no policy can avoid."""

    def __init__(self, invitations: Ints) -> None:
        super().__init__(Rule(None, ()), invitations)

    def decide(self, state: SimulationState) -> None:
        if state.period == 0:
            self._begin(state)


def unavoidable_harm(
    scenario: Scenario, futures: Futures, invitations: Ints, task: Task, layout: Layout | None = None
) -> Floats:
    if not scenario.opening.owed and not scenario.opening.published:
        return np.zeros(futures.runs)
    state = SimulationState(scenario, futures)
    state.follow(layout)
    return state.run(NoNewLimits(invitations), task.silent()).harmed


def _within(people: Floats, course: Course, room: dict[int, Floats]) -> Floats:
    return people if course.vaccine.single_dose else np.minimum(people, sum(room.values()))


def _placed(people: Floats, room: dict[int, Floats]) -> dict[int, Floats]:
    """Second doses by period, filling the periods in order."""
    pairs = {}
    for later, free in room.items():
        if not people.any():
            break
        pairs[later] = np.minimum(people, free)
        people = people - pairs[later]
    return pairs
