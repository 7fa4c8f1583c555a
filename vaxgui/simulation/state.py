"""The period loop: doses and people, in many futures at once, under any policy."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.planning.plan import Shortfall
from vaxgui.planning.schedules import published_limits
from vaxgui.regions.layout import Layout
from vaxgui.scenario.model import Scenario, Vaccine
from vaxgui.scenario.opening import SentInvitations
from vaxgui.simulation.futures import Deliveries, Futures
from vaxgui.simulation.outcomes import CURVES
from vaxgui.simulation.places import Places, Queue
from vaxgui.simulation.stock import SLACK, Stock
from vaxgui.task import Task

Amount = Floats | float  # one for each future, or the same in all


class Policy(Protocol):
    def decide(self, state: "SimulationState") -> None:
        """Invite people and publish limits, at the start of each first-dose period: before its deliveries."""


def shared_out(people: Floats, weights: Iterable[Amount], total: Amount) -> Iterator[Floats]:
    """Whole people in proportion to whole `weights`, which add up to `total`. While there are no more
    people than that, no part exceeds its weight."""
    running: Amount = 0.0
    placed: Amount = 0.0
    divisor = np.maximum(total, 1)
    for weight in weights:
        running = running + weight
        upto = np.floor(people * running / divisor + 0.5)
        yield upto - placed
        placed = upto


class Course:
    """One vaccine's stock, limits and second doses. `due` counts a published slot's second dose until the
    slot's period has passed, and from then on only the first doses really given. `withdrawn` are slots
    that were published and then taken off `limits`: whoever would have had one is cancelled."""

    def __init__(self, scenario: Scenario, vaccine: Vaccine, deliveries: Deliveries) -> None:
        runs = deliveries.doses.shape[1]
        self.vaccine = vaccine
        self.stock = Stock(deliveries, vaccine.wastage, scenario.periods)
        self.stock.receive(0, np.flatnonzero(deliveries.in_hand).tolist())
        self.limits, self.withdrawn, self.due = np.zeros((3, scenario.periods, runs))
        self.places: Places | None = None
        self.pairs: dict[int, Mapping[int, Amount]] = {}
        self.first_doses, self.second_doses, self.overdue, self.came, self.dropped_out = np.zeros((5, runs))
        for owed in scenario.opening.owed:
            if owed.vaccine == vaccine.name:
                self.due[_next_open(scenario, scenario.period_of(owed.due))] += owed.people
        self.last_claim = int(np.flatnonzero(self.due[:, 0]).max(initial=0))

    def publish(self, period: int, limit: Amount, pairs: Mapping[int, Amount]) -> None:
        """Open `limit` first-dose slots. `pairs` shares them out by the period of the second dose."""
        self._withdraw(period)
        self.limits[period] = limit
        self.pairs[period] = pairs
        self.last_claim = max(self.last_claim, period, *pairs)
        for later, people in pairs.items():
            self.due[later] += people

    def call_second_doses(self, period: int) -> tuple[Floats, Floats]:
        """Those due now who come, and those who never will."""
        called = self.came + self.dropped_out + self.due[period]
        come = np.floor(called * (1 - self.vaccine.drop_out) + SLACK) - self.came
        absent = self.due[period] - come
        self.came += come
        self.dropped_out += absent
        return come, absent

    def give_first_doses(self, period: int, people: Floats) -> None:
        self.stock.give(people)
        self.first_doses += people
        pairs = self._withdraw(period)
        for later, part in zip(pairs, shared_out(people, pairs.values(), self.limits[period]), strict=True):
            self.due[later] += part

    def owed(self) -> Floats:
        """Second doses by period, for first doses really given."""
        owed: Floats = self.due.copy()
        for pairs in self.pairs.values():
            for later, people in pairs.items():
                owed[later] -= people
        return owed

    def _withdraw(self, period: int) -> Mapping[int, Amount]:
        pairs = self.pairs.pop(period, {})
        for later, people in pairs.items():
            self.due[later] -= people
        return pairs


def _next_open(scenario: Scenario, period: int) -> int:
    """Nobody has an appointment before the start, or on a closed day."""
    period = max(0, period)
    return next((day for day in range(period, scenario.periods) if not scenario.is_closed(day)), period)


@dataclass(frozen=True, eq=False)
class Run:
    """Each of MEASURES by future, and each of CURVES by period and future."""

    totals: dict[str, Floats]
    curves: dict[str, Floats]

    @property
    def harmed(self) -> Floats:
        return self.totals["cancelled"] + self.totals["late_second_doses"]

    def harmed_beyond(self, foreseen: Sequence[Shortfall]) -> Floats:
        """A cancelled slot that nobody had booked excuses no later cancellation, and no late second dose."""
        slots = [row for row in foreseen if row.kind == "published_limit"]
        then = self.curves["cancelled"][max(row.period for row in slots)] if slots else 0
        cancelled = np.minimum(then, sum(row.people for row in slots))
        late = sum(row.people for row in foreseen if row.kind == "second_dose")
        return np.asarray(self.harmed - cancelled - np.minimum(self.totals["late_second_doses"], late))


class SimulationState:
    """The state that a policy sees and acts on. It must not look at `futures` beyond what has happened."""

    def __init__(self, scenario: Scenario, futures: Futures) -> None:
        self.scenario = scenario
        self.futures = futures
        self.period = 0
        self.layout: Layout | None = None
        self.capacity = np.array(scenario.capacity_by_period(), dtype=float)
        self.open = np.array([not scenario.is_closed(period) for period in range(len(self.capacity))])
        self.courses = [
            Course(scenario, vaccine, deliveries)
            for vaccine, deliveries in zip(scenario.vaccines, futures.deliveries, strict=True)
        ]
        self.invitations = np.zeros(len(scenario.waves))
        self.sent: list[SentInvitations] = []
        self.bookings = np.zeros((scenario.first_dose_periods, futures.runs))
        for wave, people in enumerate(futures.demand.sent):
            futures.add_bookings(self.bookings, wave, people)
        self.waiting = np.full(futures.runs, float(scenario.opening.waiting))
        self.carried, self.cancelled, self.late, self.idle = np.zeros((4, futures.runs))
        self.workload = np.zeros((len(self.capacity), futures.runs))

    @cached_property
    def announced(self) -> Mapping[tuple[int, int], int]:
        """The first-dose limits published before the start, by vaccine and period."""
        return published_limits(self.scenario)

    def follow(self, layout: Layout | None) -> None:
        """Keep stock where that plan ships it. Limits must then be published its longest lead time ahead."""
        self.layout = layout
        for vaccine, course in enumerate(self.courses):
            if layout:
                deliveries = self.futures.deliveries[vaccine]
                course.places = Places(self.scenario, vaccine, layout, deliveries, course.limits, course.due)

    def invite(self, wave: int, people: float, period: int | None = None) -> None:
        """With a `period`, they are invited then, and respond as that wave does."""
        row = self.scenario.waves[wave]
        date = row.date if period is None else self.scenario.date_of(period)
        self.invitations[wave] += people
        if people:
            self.sent.append(
                SentInvitations(
                    date=date, people=int(people), response=row.response, response_sd=row.response_sd
                )
            )
        self.futures.add_bookings(self.bookings, len(self.futures.demand.sent) + wave, people, period)

    def run(self, policy: Policy, task: Task, periods: int | None = None) -> Run:
        """Live through every period, or only the first `periods`."""
        periods = periods or len(self.capacity)
        curves = {name: np.empty((periods, self.futures.runs)) for name in CURVES}
        for self.period in range(periods):
            task.raise_if_stopped()
            task.progress(self.period / periods)
            self._step(policy)
            for name, value in self.standing().items():
                curves[name][self.period] = value
        return Run(self._totals(curves), curves)

    def _step(self, policy: Policy) -> None:
        period = self.period
        booking = period < len(self.bookings)
        if booking:
            policy.decide(self)
        for course in self.courses:
            course.stock.receive(period)
            if course.places:
                course.places.ship(period)
        room = (self.carried + self.capacity[period]) * self.open[period]
        self._give_second_doses(room)
        if booking:
            self._give_first_doses(room)
        for course in self.courses:
            if course.places:
                course.stock.lose(*course.places.lost(period))
            course.stock.expire(period)
        if self.scenario.capacity_carries_over and self.open[period]:
            self.carried = room

    def _give_second_doses(self, room: Floats) -> None:
        """The overdue of every vaccine come before those due now. Uses up `room`."""
        for course in self.courses:
            if course.overdue.any():
                course.overdue -= self._give_second(course, "overdue", course.overdue, room)
        absent = np.zeros_like(room)
        for course in self.courses:
            come, never_come = course.call_second_doses(self.period)
            late = come - self._give_second(course, "second", come, room)
            course.overdue += late
            self.late += late
            absent += never_come
        room -= np.minimum(room, absent)  # their slots were kept for them

    def _give_second(self, course: Course, queue: Queue, people: Floats, room: Floats) -> Floats:
        given = self._admit(course, queue, people, room)
        course.stock.give(given)
        course.second_doses += given
        return given

    def _give_first_doses(self, room: Floats) -> None:
        self.waiting += self.bookings[self.period]
        limits = [course.limits[self.period] for course in self.courses]
        slots = np.sum(limits, axis=0)
        booked = np.minimum(self.waiting, slots)
        self.idle += slots - booked
        self.cancelled += np.minimum(
            self.waiting - booked, _total(c.withdrawn[self.period] for c in self.courses)
        )
        for course, people in zip(self.courses, shared_out(booked, limits, slots), strict=True):
            given = self._admit(course, "first", people, room)
            course.give_first_doses(self.period, given)
            self.cancelled += people - given
            self.waiting -= given

    def _admit(self, course: Course, queue: Queue, people: Floats, room: Floats) -> Floats:
        admitted: Floats = np.minimum(np.minimum(people, room), course.stock.available(self.period))
        if course.places:
            admitted = course.places.admit(self.period, queue, people, admitted)
        room -= admitted
        self.workload[self.period] += admitted
        return admitted

    def standing(self) -> dict[str, Floats]:
        """Each of CURVES, now."""
        opening, courses = self.scenario.opening, self.courses
        completed = (c.first_doses if c.vaccine.single_dose else c.second_doses for c in courses)
        return {
            "with_first_dose": opening.with_first_dose + _total(course.first_doses for course in courses),
            "fully_vaccinated": opening.fully_vaccinated + _total(completed),
            "waiting": self.waiting,
            "stock": _total(course.stock.held for course in courses),
            "overdue": _total(course.overdue for course in courses),
            "cancelled": self.cancelled,
            "expired": _total(course.stock.expired for course in courses),
        }

    def _totals(self, curves: dict[str, Floats]) -> dict[str, Floats]:
        courses, opening, days = self.courses, self.scenario.opening, self.scenario.period_days
        lived = self.period + 1
        first_doses = _total(course.first_doses for course in courses)
        waited = curves["waiting"][: len(self.bookings)].sum(axis=0)
        workload = self.workload[:lived][self.open[:lived]]
        ahead = (course.owed()[lived:].sum(axis=0) for course in courses)
        return {
            "delivered": _total(course.stock.delivered for course in courses),
            "first_doses": first_doses,
            "second_doses": _total(course.second_doses for course in courses),
            "expired": curves["expired"][-1].copy(),
            "wasted": _total(c.stock.drawn - c.stock.given + c.stock.in_vials for c in courses),
            "left_in_stock": curves["stock"][-1].copy(),
            "cancelled": self.cancelled,
            "late_second_doses": self.late,
            "second_doses_owed": curves["overdue"][-1] + _total(ahead),
            "dropped_out": _total(course.dropped_out for course in courses),
            "unserved": self.waiting,
            "wait_days": days * waited / np.maximum(first_doses + self.waiting, 1),
            "idle_slots": self.idle,
            "workload_change": np.abs(np.diff(workload, axis=0)).max(axis=0, initial=0),
            "protected_weeks": (curves["with_first_dose"] - opening.with_first_dose).sum(axis=0) * days / 7,
            "fully_protected_weeks": (curves["fully_vaccinated"] - opening.fully_vaccinated).sum(axis=0)
            * days
            / 7,
        }


def _total(parts: Iterable[Floats]) -> Floats:
    return np.asarray(sum(parts))
