"""One vaccine's stock where it really is, in many futures at once: at the centre, on its way, or in regions.

The centre ships what the plan does, plus or minus what each future needs beyond the plan. Regions of one
lead time go together, so the work does not grow with their number. Doses are counted after wastage.
"""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from vaxgui.arrays import Floats, Ints
from vaxgui.planning.moments import NEVER
from vaxgui.regions.layout import Layout
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.futures import Deliveries
from vaxgui.simulation.stock import SLACK, Stock

Queue = Literal["overdue", "second", "first"]


class Places:
    """`limits` and `due` are the vaccine's own arrays of period × future, which its policy fills in."""

    def __init__(
        self,
        scenario: Scenario,
        vaccine: int,
        layout: Layout,
        deliveries: Deliveries,
        limits: Floats,
        due: Floats,
    ) -> None:
        row = scenario.vaccines[vaccine]
        self._leads, self._flows = layout.leads.tolist(), layout.flows[vaccine]
        self._usable, self._coming = 1 - row.wastage, 1 - row.drop_out
        self._limits, self._due = limits, due
        self._rounding = 1.0 if row.drop_out else 1e-3  # who drops out is rounded for the whole, not by place
        self._centre = Stock(deliveries, 0, scenario.periods)
        self._centre.receive(0, np.flatnonzero(deliveries.in_hand).tolist())
        self._held, self._overdue, self._served = np.zeros((3, len(self._leads), limits.shape[1]))
        self._unfilled: dict[int, Floats] = {}  # doses left in vials for want of bookings, by period
        self._gap = max(row.gaps, default=0)
        self._on_the_way: list[dict[int, Floats]] = [{} for _ in self._leads]
        self._stocked_ahead = layout.stocked_ahead
        for lot in sorted(
            (scenario.period_of(lot.expires) if lot.expires else NEVER, lot.doses)
            for lot in scenario.opening.stock
            if lot.vaccine == row.name
        ):
            self._draw(np.full(limits.shape[1], lot[1] * self._usable), min(lot[0], NEVER))

    def ship(self, period: int) -> None:
        """Take in the period's deliveries, send what must leave, nearest first, and unload what has come."""
        for ahead in range(self._leads[-1] if self._stocked_ahead and not period else 0):
            for place in np.flatnonzero(np.array(self._leads) > ahead).tolist():
                self._send(place, period, ahead)
        self._centre.by_expiry.pop(period - 1, None)
        self._centre.receive(period)
        for place, lead in enumerate(self._leads):
            self._send(place, period, period + lead)
            self._held[place] += self._on_the_way[place].pop(period, 0) - self._flows.overhead[place, period]
        self._served[:] = 0

    def _send(self, place: int, period: int, arrival: int) -> None:
        if arrival < len(self._due):
            wanted = np.maximum(self._lacking(place, period, arrival)[-1], 0)
            self._on_the_way[place][arrival] = self._draw(wanted, arrival)

    def _lacking(self, place: int, period: int, last: int) -> Floats:
        """What those regions must still be sent, to get through each period up to the last."""
        flows, ahead = self._flows, slice(period, last + 1)
        needed = flows.first[place, ahead, None] * self._limits[ahead] + flows.overhead[place, ahead, None]
        needed += self._coming * flows.second[place, ahead, None] * self._due[ahead]
        for day in self._unfilled.keys() & range(period, last + 1):
            needed[day - period] += self._unfilled[day][place]
        supplied = self._held[place] + sum(self._on_the_way[place].values())
        return np.asarray(
            np.cumsum(needed, axis=0) - flows.deferred[place, ahead, None] + self._overdue[place] - supplied
        )

    def _draw(self, doses: Floats, usable_in: int) -> Floats:
        lots, left = self._centre.by_expiry, doses / self._usable
        for last in sorted(lots):
            if last >= usable_in and left.any():
                taken = np.minimum(left, lots[last])
                lots[last] -= taken
                left = left - taken
        return doses - left * self._usable

    def admit(self, period: int, queue: Queue, people: Floats, possible: Floats) -> Floats:
        """Serve as many of `people` as have a dose where they are, and at most those `possible` overall."""
        flows = self._flows
        second = flows.second[:, period, None]
        if queue == "first":
            wanting = flows.first[:, period, None] * people
        elif queue == "overdue":
            joining = self._coming * second * self._due[period] - flows.deferred[:, period, None]
            wanting = np.maximum(self._overdue + np.minimum(joining, 0), 0)
        else:
            self._overdue += second * people
            wanting = np.clip(self._overdue - flows.deferred[:, period, None], 0, second * people)
        served = np.clip(self._held + self._rounding, 0, wanting)
        in_all = served.sum(axis=0)
        given = np.minimum(possible, np.floor(in_all + min(self._rounding, 1 - SLACK)))
        served *= given / np.maximum(in_all, SLACK)
        self._held -= served
        self._served += served
        if queue != "first":
            self._overdue -= served
        elif flows.at_stake[:, period].any():
            self._leave_unfilled(period, self._limits[period] - people, served > 0)
        return np.asarray(given)

    def _leave_unfilled(self, period: int, idle: Floats, opened: NDArray[np.bool_]) -> None:
        """Slots that nobody booked break up whole vials, at the first dose and again at the second."""
        flows = self._flows
        doses = np.minimum(flows.first[:, period, None] * idle, flows.at_stake[:, period, None]) * opened
        for day, share in ({period + self._gap: self._coming} | {period: 1}).items():
            self._unfilled[day] = self._unfilled.get(day, 0) + share * doses

    def lost(self, period: int) -> tuple[Floats, float]:
        """The period's doses left in opened vials, and those that expire in the regions."""
        in_vials = self._flows.vial_waste[:, period] @ (self._served > 0)
        if period in self._unfilled:
            self._held -= self._unfilled[period]
            in_vials += self._unfilled.pop(period).sum(axis=0)
        return in_vials, float(self._flows.expired[period])

    def shortfall(self, period: int, last: int) -> Floats:
        """What deliveries must bring by each period up to the last, to ship all that is committed."""
        end = len(self._due) - 1
        needed = np.zeros((last + 1 - period, self._due.shape[1]))
        for place, lead in enumerate(self._leads):
            lacking = self._lacking(place, period, min(last + lead, end))
            needed += np.maximum(lacking[np.minimum(np.arange(len(needed)) + lead, len(lacking) - 1)], 0)
        return needed - self._usable * sum(
            doses for end, doses in self._centre.by_expiry.items() if end >= period
        )

    def left_by(self, period: int, periods: Ints, queue: Queue) -> Floats:
        """The share of that period's doses that must have left the centre by each of `periods`."""
        shares = (self._flows.first if queue == "first" else self._flows.second)[:, period]
        return np.asarray((np.add.outer(periods, self._leads) >= period) @ shares)
