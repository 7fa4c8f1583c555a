"""A plain simulator of one future in exact arithmetic, to check the vectorised one against."""

import math
from collections import Counter
from fractions import Fraction


def split(people, weights):
    total = max(1, sum(weights))
    ends = [
        math.floor(Fraction(people * sum(weights[:i]), total) + Fraction(1, 2))
        for i in range(len(weights) + 1)
    ]
    return [ends[i + 1] - ends[i] for i in range(len(weights))]


def bookings_of(plan, futures, run):
    scenario, bookings = plan.scenario, Counter()
    people = [*futures.demand.sent, *plan.invitations]
    for invited, offset, response in zip(
        people, futures.demand.offsets, futures.response[:, run], strict=True
    ):
        share, so_far = 0.0, 0
        for delay, part in enumerate(futures.curve[:, run]):
            share += part
            new = round(invited * min(1, response * share)) - so_far
            so_far += new
            if offset + delay >= 0:
                bookings[min(offset + delay, scenario.first_dose_periods - 1)] += new
    return bookings


class Fridge:
    def __init__(self, vaccine, real, run):
        self.usable = 1 - Fraction(vaccine.wastage)
        lots = zip(real.lots.last_usable, real.arrival[:, run], real.doses[:, run], strict=True)
        self.lots = sorted([int(last), int(arrival), int(doses)] for last, arrival, doses in lots)
        self.given = self.drawn = 0

    def give(self, people, period):
        """One person at a time, until the doses run out."""
        for served in range(people):
            lots = [lot for lot in self.lots if lot[1] <= period <= lot[0]]
            if (self.drawn + sum(lot[2] for lot in lots)) * self.usable < self.given + 1:
                return served
            self.given += 1
            while self.drawn < math.floor(self.given / self.usable):
                next(lot for lot in lots if lot[2])[2] -= 1
                self.drawn += 1
        return people

    def expire(self, period):
        """A dose that wastage has begun comes out of a lot that expires."""
        for lot in self.lots:
            if lot[1] <= period == lot[0] and lot[2] and self.drawn < self.given / self.usable:
                lot[2] -= 1
                self.drawn += 1


def simulate_one(plan, futures, run):
    scenario, totals = plan.scenario, Counter()
    names = [vaccine.name for vaccine in scenario.vaccines]
    numbers = range(len(names))
    fridges = [Fridge(scenario.vaccines[v], futures.deliveries[v], run) for v in numbers]
    totals["delivered"] = sum(
        lot[2] for fridge in fridges for lot in fridge.lots if lot[1] < scenario.periods
    )
    bookings, waiting, room = bookings_of(plan, futures, run), scenario.opening.waiting, 0
    due, overdue, called = Counter(), Counter(), Counter()
    for owed in scenario.opening.owed:
        due[names.index(owed.vaccine), max(0, scenario.period_of(owed.due))] += owed.people

    def give(vaccine, people, measure):
        nonlocal room
        given = 0 if scenario.is_closed(period) else fridges[vaccine].give(min(people, room), period)
        room -= given
        totals[measure] += given
        return given

    for period, capacity in enumerate(scenario.capacity_by_period()):
        room = capacity + (room if scenario.capacity_carries_over else 0)
        for v in numbers:
            overdue[v] -= give(v, overdue[v], "second_doses")
        absent = 0
        for v in numbers:
            returning = 1 - Fraction(scenario.vaccines[v].drop_out)
            come = math.floor((called[v] + due[v, period]) * returning) - math.floor(called[v] * returning)
            called[v] += due[v, period]
            late = come - give(v, come, "second_doses")
            overdue[v] += late
            totals["late_second_doses"] += late
            absent += due[v, period] - come
        totals["dropped_out"] += absent
        room -= 0 if scenario.is_closed(period) else min(room, absent)
        if period < scenario.first_dose_periods:
            waiting += bookings[period]
            limits = [int(vaccine.first[period]) for vaccine in plan.vaccines]
            totals["idle_slots"] += max(0, sum(limits) - waiting)
            for v, booked in enumerate(split(min(waiting, sum(limits)), limits)):
                given = give(v, booked, "first_doses")
                waiting -= given
                totals["cancelled"] += booked - given
                pairs = [(later, n) for first, later, n in plan.vaccines[v].pairs.tolist() if first == period]
                for (later, _), people in zip(pairs, split(given, [n for _, n in pairs]), strict=True):
                    due[v, later] += people
            totals["waited"] += waiting * scenario.period_days
        for fridge in fridges:
            fridge.expire(period)
        totals["protected_weeks"] += totals["first_doses"] * scenario.period_days / 7

    for last, arrival, doses in (lot for fridge in fridges for lot in fridge.lots):
        if arrival < scenario.periods:
            totals["expired" if last < scenario.periods else "left_in_stock"] += doses
    totals["wasted"] = sum(fridge.drawn - fridge.given for fridge in fridges)
    totals["wait_days"] = totals.pop("waited") / max(1, totals["first_doses"] + waiting)
    totals["unserved"], totals["second_doses_owed"] = waiting, sum(overdue.values())
    return totals
