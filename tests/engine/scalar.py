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

    def give(self, slots, period, doses_each=1):
        """One slot at a time, until the doses run out."""
        for served in range(slots):
            lots, needed = [lot for lot in self.lots if lot[1] <= period <= lot[0]], doses_each / self.usable
            if sum(lot[2] for lot in lots) < needed:
                return served
            self.drawn += needed
            for lot in lots:
                taken = min(needed, lot[2])
                lot[2], needed = lot[2] - taken, needed - taken
        return slots


def next_open(scenario, date):
    due = max(0, scenario.period_of(date))
    return next((period for period in range(due, scenario.periods) if not scenario.is_closed(period)), due)


def simulate_one(plan, futures, run):
    scenario, totals = plan.scenario, Counter()
    names = [vaccine.name for vaccine in scenario.vaccines]
    numbers = range(len(names))
    fridges = [Fridge(scenario.vaccines[v], futures.deliveries[v], run) for v in numbers]
    totals["delivered"] = sum(
        lot[2] for fridge in fridges for lot in fridge.lots if lot[1] < scenario.periods
    )
    returning = [1 - Fraction(vaccine.drop_out) for vaccine in scenario.vaccines]
    bookings, waiting, room = bookings_of(plan, futures, run), scenario.opening.waiting, 0
    due, overdue, called = Counter(), Counter(), Counter()
    for owed in scenario.opening.owed:
        due[names.index(owed.vaccine), next_open(scenario, owed.due)] += owed.people

    def serve(v, slots, doses_each=1):
        nonlocal room
        served = 0 if scenario.is_closed(period) else fridges[v].give(min(slots, room), period, doses_each)
        room -= served
        return served

    def coming(v, slots):
        """Of so many more slots."""
        return math.floor((called[v] + slots) * returning[v]) - math.floor(called[v] * returning[v])

    def call(v, slots):
        served = serve(v, slots, returning[v])
        totals["second_doses"] += coming(v, served)
        fridges[v].given += coming(v, served)
        called[v] += served
        return slots - served

    for period, capacity in enumerate(scenario.capacity_by_period()):
        room = capacity + (room if scenario.capacity_carries_over else 0)
        for v in numbers:
            overdue[v] = call(v, overdue[v])
        for v in numbers:
            left = call(v, due[v, period])
            totals["late_second_doses"] += coming(v, overdue[v] + left) - coming(v, overdue[v])
            overdue[v] += left
        if period < scenario.first_dose_periods:
            waiting += bookings[period]
            limits = [int(vaccine.first[period]) for vaccine in plan.vaccines]
            totals["idle_slots"] += max(0, sum(limits) - waiting)
            for v, booked in enumerate(split(min(waiting, sum(limits)), limits)):
                given = serve(v, booked)
                fridges[v].given += given
                totals["first_doses"] += given
                waiting -= given
                totals["cancelled"] += booked - given
                pairs = [(later, n) for first, later, n in plan.vaccines[v].pairs.tolist() if first == period]
                for (later, _), people in zip(pairs, split(given, [n for _, n in pairs]), strict=True):
                    due[v, later] += people
            totals["waited"] += waiting * scenario.period_days
        totals["protected_weeks"] += totals["first_doses"] * scenario.period_days / 7

    for fridge in fridges:
        totals["wasted"] += math.floor(fridge.drawn - fridge.given)
        totals["expired"] += math.floor(sum(lot[2] for lot in fridge.lots if max(lot[:2]) < scenario.periods))
    totals["wait_days"] = totals.pop("waited") / max(1, totals["first_doses"] + waiting)
    totals["unserved"], totals["second_doses_owed"] = waiting, sum(coming(v, overdue[v]) for v in numbers)
    return totals
