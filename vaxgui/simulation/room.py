"""What limits a policy's new slots besides stock: free capacity, and the people likely to want them."""

from collections.abc import Iterable

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.simulation.state import SimulationState

_DEMAND_MARGIN = 1.25


def load(state: SimulationState, periods: list[int]) -> Floats:
    """Slots booked in each of the periods."""
    return np.asarray(sum(course.limits[periods] + course.due[periods] for course in state.courses))


def second_dose_room(state: SimulationState, periods: Iterable[int]) -> dict[int, Floats]:
    """Free capacity in those of the periods that are open, in their order."""
    later = [period for period in periods if state.open[period]]
    return dict(zip(later, np.maximum(state.capacity[later, None] - load(state, later), 0), strict=True))


def first_dose_room(state: SimulationState, period: int) -> Floats:
    scenario, until = state.scenario, list(range(state.period, period + 1))
    booked = load(state, until)
    free = state.capacity[until, None] - booked
    overdue = sum(course.overdue for course in state.courses)
    # The overdue take the first free capacity.
    before = free[:-1].sum(axis=0) + state.carried - overdue
    room: Floats = free[-1] + (before if scenario.capacity_carries_over else np.minimum(before, 0))
    if state.layout:
        started = sum(course.first_doses + course.limits[until].sum(axis=0) for course in state.courses)
        room = np.minimum(room, state.layout.most_started[period] - started)
    earlier = np.flatnonzero(state.open[:period])
    if scenario.max_workload_change is not None and len(earlier):
        last = load(state, [earlier[-1]])[0]
        room = np.minimum(room, last + scenario.max_workload_change - booked[-1])
    return room


def generous_bookings(state: SimulationState, invitations: Ints) -> Floats:
    demand = state.futures.demand
    return np.asarray(_DEMAND_MARGIN * demand.per_invitation() @ np.append(demand.sent, invitations))


def without_a_slot(state: SimulationState, period: int, bookings: Floats) -> Floats:
    """The people who will have no slot in that period, if these many book in each."""
    waiting = state.waiting
    for earlier in range(state.period, period + 1):
        slots = sum(course.limits[earlier] for course in state.courses)
        waiting = np.maximum(waiting + bookings[earlier] - slots, 0)
    return np.asarray(np.ceil(waiting))
