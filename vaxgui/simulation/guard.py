"""How many more first doses stock allows, if deliveries are as poor as they only rarely are.

In every run of periods, the doses claimed must not exceed those that have come by its end and had not expired
before it began. That splits into the least slack at its end, less the greatest loss at its beginning.
"""

from typing import NamedTuple

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.simulation.margins import Margins, running
from vaxgui.simulation.places import Places
from vaxgui.simulation.state import Course, SimulationState
from vaxgui.simulation.stock import SLACK

_MOST_BEGINNINGS = 5


class _Runs(NamedTuple):
    """The runs that begin from row `begin` until `end`, which count only the lots still in date at `begin`.
    Both arrays are running totals of usable doses."""

    begin: int
    end: int
    arrived: Floats
    expired_before: Floats


class Guard:
    """For one vaccine's first doses in `period`, from what is known at the start of the state's period.

    Slack only falls between one arrival or expiry and the next, so its rows are just the periods beside them.
    """

    def __init__(
        self, state: SimulationState, vaccine: int, period: int, margins: Margins, correction: float
    ) -> None:
        course, now, real = state.courses[vaccine], state.period, state.futures.deliveries[vaccine]
        self._first, self._places, lots = period, course.places, real.lots
        self._returning, self._reserve = 1 - course.vaccine.drop_out, state.scenario.reserve_periods
        last = max(period + max(course.vaccine.gaps, default=0), course.last_claim)
        coming = np.flatnonzero((lots.late >= now) & (lots.on_time <= last) & ~real.in_hand)
        ends = np.append(lots.last_usable[coming], list(course.stock.by_expiry)).astype(np.int64)
        events = np.concatenate(
            [lots.on_time[coming] - 1, lots.late[coming] - 1, ends, ends + 1, [now, last]]
        )
        self._periods = np.arange(now, last + 1) if course.places else np.unique(events.clip(now, last))
        self._count_claims(course, now, last)
        begins = np.unique(np.append(lots.last_usable[coming] + 1, now).clip(now))
        begins = begins[begins <= last]
        begins = begins[:: -(-len(begins) // _MOST_BEGINNINGS)].tolist()
        self._runs, usable = [], 1 - course.vaccine.wastage
        for begin, end in zip(begins, [*begins[1:], last + 1], strict=True):
            arrived, expiring = self._in_hand(course, begin)
            alive = coming[lots.last_usable[coming] >= begin]
            ahead = alive[lots.on_time[alive] >= now]
            counted = margins.arrived(ahead, self._periods, correction)
            arrived += counted[:, None]
            for lot in alive[(lots.on_time[alive] < now) | (lots.last_usable[alive] < end - 1)].tolist():
                doses: Floats | float = lots.doses[lot]
                if lots.on_time[lot] < now:  # it has come, or is known to be late
                    awaited = real.arrival[lot] >= now
                    with_it = margins.arrived(ahead, self._periods, correction, lot)
                    arrived += (with_it - counted)[:, None] * awaited
                    doses = doses * awaited
                if lots.last_usable[lot] < end - 1:
                    expiring[self._row(lots.last_usable[lot] + 1)] += doses
            self._runs.append(
                _Runs(self._row(begin), self._row(end), usable * arrived, usable * running(expiring))
            )

    def _row(self, period: int) -> int:
        return int(self._periods.searchsorted(period))

    def _count_claims(self, course: Course, now: int, last: int) -> None:
        """`_committed` adds the reserve, and what must have left the centre or is tied up in the regions."""
        rows = self._periods - now
        second = running(self._returning * course.due[now : last + 1])
        first = running(course.limits[now : min(last, max(course.pairs, default=now)) + 1].copy())
        self._claimed = first[np.minimum(rows, len(first) - 1)] + course.overdue
        self._committed = self._claimed + second[np.minimum(rows + self._reserve, last - now)]
        self._claimed += second[rows]
        if course.places:
            held = (1 - course.vaccine.wastage) * course.stock.held
            self._committed += np.maximum(course.places.shortfall(now, last) + held - self._claimed, 0)

    def _in_hand(self, course: Course, begin: int) -> tuple[Floats, Floats]:
        held, expiring = np.zeros((2, *self._claimed.shape))
        for last_usable, doses in course.stock.by_expiry.items():
            if last_usable >= begin:
                held[0] += doses
                if last_usable < self._periods[-1]:
                    expiring[self._row(last_usable + 1)] += doses
        held[0] = np.maximum(held[0] - course.stock.undrawn, 0)
        held[1:] = held[0]
        return held, expiring

    def allows(self, later: int | None) -> Floats:
        """The most people who can be added, with their second dose in the period `later`."""
        first, second, returning = self._first, later or self._first, self._returning
        most = np.full(self._claimed.shape[1], np.inf)
        leaving = self._leaving(self._places, later) if self._places else None
        for runs in self._runs:
            if self._periods[runs.begin] > second:
                break
            slack = runs.arrived - self._committed
            lost = runs.expired_before[runs.begin : min(runs.end, self._row(second + 1))].copy()
            lost[runs.begin == 0 :] -= self._claimed[max(0, runs.begin - 1) : runs.begin + len(lost) - 1]
            if self._periods[runs.begin] <= first:
                before = lost[: self._row(first + 1) - runs.begin].max(axis=0)
                most = np.minimum(most, slack[self._row(first) :].min(axis=0) - before)
                if later is not None:
                    both = slack[self._row(max(first, second - self._reserve)) :].min(axis=0) - before
                    most = np.minimum(most, both / (1 + returning))
                if leaving:
                    most = np.minimum(most, _shippable(slack - before, np.add(*leaving)))
            if later is not None:
                most = np.minimum(
                    most, (slack[self._row(second) :].min(axis=0) - lost.max(axis=0)) / returning
                )
                if leaving:
                    most = np.minimum(most, _shippable(slack - lost.max(axis=0), leaving[1]))
        return np.asarray(np.maximum(np.floor(most + SLACK), 0))

    def _leaving(self, places: Places, later: int | None) -> tuple[Floats, Floats]:
        """For each new person, the first and second doses that must have left the centre by each period."""
        first = places.left_by(self._first, self._periods, "first")
        if later is None:
            return first, 0 * first
        return first, self._returning * places.left_by(later, self._periods, "second")

    def add(self, people: Floats, later: int | None) -> None:
        if self._places:
            first, second = self._leaving(self._places, later)
            early = first * (self._periods < self._first) + second * (self._periods < (later or 0))
            self._committed += np.outer(early, people)
        self._claimed[self._row(self._first) :] += people
        self._committed[self._row(self._first) :] += people
        if later is not None:
            self._claimed[self._row(later) :] += self._returning * people
            self._committed[self._row(later - self._reserve) :] += self._returning * people


def _shippable(slack: Floats, leaving: Floats) -> Floats:
    """For how many people the slack suffices, if so much of each one's doses has left by each period."""
    return np.asarray((slack[leaving > 0] / leaving[leaving > 0, None]).min(axis=0, initial=np.inf))
