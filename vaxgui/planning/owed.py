"""Second doses owed from before the start. They take stock and capacity before anything is planned."""

import math
from collections import deque
from dataclasses import dataclass, replace

import numpy as np

from vaxgui.arrays import Ints
from vaxgui.planning.moments import Supply
from vaxgui.planning.plan import Cause, Shortfall
from vaxgui.scenario.model import Scenario


@dataclass(frozen=True, eq=False)
class OwedSchedule:
    """`second` and `stock_needed` are vaccine × period. Where stock is needed, a first dose would make an
    owed second dose later still."""

    second: Ints
    stock_needed: np.ndarray
    shortfalls: tuple[Shortfall, ...]


class _Stock:
    """One vaccine's average stock, used earliest expiry first."""

    def __init__(self, supply: Supply, per_slot: float) -> None:
        self._supply = supply
        self._per_slot = per_slot
        self._gone = 0.0
        self.useful_since = 0

    def slots(self, period: int) -> int:
        if period and self._supply.expired[period - 1] > self._gone:
            self._gone = self._supply.expired[period - 1]
            self.useful_since = period  # doses saved before this would have expired
        return max(0, math.floor((self._supply.arrived[period] - self._gone) / self._per_slot + 1e-6))

    def take(self, slots: int) -> None:
        self._gone += slots * self._per_slot


def schedule_owed(scenario: Scenario, supplies: tuple[Supply, ...]) -> OwedSchedule:
    """Give each owed dose once it is due and average stock and capacity allow, the oldest first."""
    second = np.zeros((len(supplies), scenario.periods), dtype=np.int64)
    stock_needed = np.zeros(second.shape, dtype=bool)
    names = [vaccine.name for vaccine in scenario.vaccines]
    coming = deque(
        (max(0, scenario.period_of(row.due)), names.index(row.vaccine), row.people)
        for row in sorted(scenario.opening.owed, key=lambda row: row.due)
    )
    stocks = [
        _Stock(supply, 1 - row.drop_out) for supply, row in zip(supplies, scenario.vaccines, strict=True)
    ]
    queue: list[tuple[int, int, int]] = []
    shortfalls: list[Shortfall] = []
    room = 0
    for period, capacity in enumerate(scenario.capacity_by_period() if coming else ()):
        room = capacity + (room if scenario.capacity_carries_over else 0)
        while coming and coming[0][0] == period:
            queue.append(coming.popleft())
        is_open = not scenario.is_closed(period)
        unserved = []
        for due, vaccine, people in queue:
            stock = stocks[vaccine]
            in_stock = stock.slots(period)
            served = min(people, in_stock, room if is_open else 0)
            stock.take(served)
            room -= served
            second[vaccine, period] += served
            if served == people:
                continue
            unserved.append((due, vaccine, people - served))
            if served == in_stock:
                stock_needed[vaccine, stock.useful_since : period + 1] = True
            if due == period:
                cause: Cause = "stock" if served == in_stock else "capacity"
                shortfalls.append(Shortfall("second_dose", names[vaccine], period, people - served, cause))
        queue = unserved
    return OwedSchedule(second, stock_needed, _merged(shortfalls))


def _merged(shortfalls: list[Shortfall]) -> tuple[Shortfall, ...]:
    people: dict[Shortfall, int] = {}
    for shortfall in shortfalls:
        key = replace(shortfall, people=0)
        people[key] = people.get(key, 0) + shortfall.people
    return tuple(replace(key, people=count) for key, count in people.items())
