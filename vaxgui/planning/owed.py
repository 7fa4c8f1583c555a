"""Second doses owed from before the start. They take stock and capacity before anything is planned."""

import math
from collections import Counter, deque
from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Ints
from vaxgui.planning.mean_stock import MeanStock
from vaxgui.planning.plan import Cause, Shortfall
from vaxgui.scenario.model import Scenario


@dataclass(frozen=True, eq=False)
class OwedSchedule:
    """`second` is vaccine × period."""

    second: Ints
    shortfalls: tuple[Shortfall, ...]


def schedule_owed(scenario: Scenario, stocks: tuple[MeanStock, ...]) -> OwedSchedule:
    """Give each owed dose once it is due and average stock and capacity allow, the oldest first."""
    second = np.zeros((len(stocks), scenario.periods), dtype=np.int64)
    names = [vaccine.name for vaccine in scenario.vaccines]
    coming = deque(
        (max(0, scenario.period_of(row.due)), names.index(row.vaccine), row.people)
        for row in sorted(scenario.opening.owed, key=lambda row: row.due)
    )
    mornings = zip(*(stock.mornings() for stock in stocks), strict=True)
    queue = Counter[tuple[int, int]]()
    late = Counter[tuple[int, int, Cause]]()
    room = 0
    for period, capacity in enumerate(scenario.capacity_by_period() if coming else ()):
        refrigerators, is_open = next(mornings), not scenario.is_closed(period)
        room = capacity + (room if scenario.capacity_carries_over else 0)
        while is_open and coming and coming[0][0] <= period:
            _, vaccine, people = coming.popleft()
            queue[period, vaccine] += people
        for (due, vaccine), people in list(queue.items()) if is_open else ():
            per_slot = 1 - scenario.vaccines[vaccine].drop_out
            in_stock = max(0, math.floor(refrigerators[vaccine].held / per_slot + 1e-6))
            served = min(people, in_stock, room)
            refrigerators[vaccine].draw(served * per_slot)
            room -= served
            second[vaccine, period] += served
            queue[due, vaccine] -= served
            if served == people:
                del queue[due, vaccine]
            elif due == period:
                late[vaccine, period, "stock" if served == in_stock else "capacity"] += people - served
    for due, vaccine, people in coming:  # due on closed days, with no open one left
        late[vaccine, due, "capacity"] += people
    shortfalls = (
        Shortfall("second_dose", names[vaccine], period, people, cause)
        for (vaccine, period, cause), people in late.items()
        if people
    )
    return OwedSchedule(second, tuple(shortfalls))
