"""Seeded futures: what is delivered and who responds. They do not depend on any plan.

Every array has the future as its last axis. Doses and people are whole numbers held as floats, which is
exact at any size that a scenario allows.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum

import numpy as np
from numpy.typing import NDArray

from vaxgui.arrays import Floats, Ints
from vaxgui.errors import InputError
from vaxgui.planning.moments import NEVER, Demand, Lots, demand_of, lots_of
from vaxgui.scenario.model import Scenario
from vaxgui.simulation.booking_curves import BookingCurves
from vaxgui.simulation.copula import copula
from vaxgui.task import Task

Flags = NDArray[np.bool_]
MOST_RUNS = 10_000_000
_BATCH_CELLS = 500_000


class Stream(IntEnum):
    """Independent futures from one seed, so that nothing is judged on the futures it was tuned on."""

    REPORTED = 0
    TUNING = 1
    CONFIRMING = 2


@dataclass(frozen=True, eq=False)
class Deliveries:
    """One vaccine's lots as they really come: each lot's `doses`, and its `arrival` in one of two periods.
    Those `in_hand` are opening stock."""

    lots: Lots
    in_hand: Flags
    doses: Floats
    arrival: Ints
    suspended_from: int = NEVER


@dataclass(frozen=True, eq=False)
class Futures:
    """`response` has a row for each of `demand`'s waves, and `curve` one for each delay."""

    demand: Demand
    response: Floats
    curve: Floats
    deliveries: tuple[Deliveries, ...]

    @property
    def runs(self) -> int:
        return int(self.curve.shape[1])

    def take(self, runs: Ints) -> "Futures":
        """A copy of these futures, which may repeat."""
        deliveries = tuple(
            replace(real, doses=real.doses.take(runs, axis=1), arrival=real.arrival.take(runs, axis=1))
            for real in self.deliveries
        )
        return Futures(
            self.demand, self.response.take(runs, axis=1), self.curve.take(runs, axis=1), deliveries
        )

    def add_bookings(self, bookings: Floats, wave: int, people: float) -> None:
        """Add what a wave of invitations brings to `bookings` (T × run), in whole people."""
        so_far = np.rint(people * np.minimum(self.response[wave] * np.cumsum(self.curve, axis=0), 1))
        new = np.diff(so_far, axis=0, prepend=0)
        offset, last = int(self.demand.offsets[wave]), len(bookings) - 1
        new, offset = new[max(0, -offset) :], min(max(0, offset), last)
        inside = new[: last - offset]
        bookings[offset : offset + len(inside)] += inside
        bookings[last] += new[len(inside) :].sum(axis=0)


def whole(doses: Floats) -> Floats:
    """Whole doses in each row, rounded so that no running total drifts."""
    return np.diff(np.rint(np.cumsum(doses, axis=0)), axis=0, prepend=0)


class Sampler:
    """A scenario's futures. The n-th future of a seed and stream is the same however many are drawn."""

    def __init__(self, scenario: Scenario, task: Task | None = None) -> None:
        task = task or Task()
        self.scenario = scenario
        self._demand = demand = demand_of(scenario)
        self._lots = [lots_of(scenario, vaccine) for vaccine in scenario.vaccines]
        self._in_hand = [
            np.array([vaccine.deliveries[row].date < scenario.start for row in lots.rows], dtype=bool)
            for vaccine, lots in zip(scenario.vaccines, self._lots, strict=True)
        ]
        self._response = copula(demand.response, demand.response_covariance, shares=True, task=task)
        self._curves = BookingCurves(scenario.booking_curve, demand, task)
        self._sizes = [copula(lots.doses, lots.covariance, shares=False, task=task) for lots in self._lots]
        rows = max(scenario.periods * len(self._lots), sum(len(lots.doses) for lots in self._lots))
        self.batch = int(np.clip(_BATCH_CELLS // max(rows, len(demand.curve)), 100, 5000))

    @property
    def notes(self) -> tuple[str, ...]:
        """Where real deliveries and people cannot vary as the scenario says."""
        parts = [("the responses", self._response.faithful), ("the booking curve", self._curves.faithful)]
        for vaccine, sizes in zip(self.scenario.vaccines, self._sizes, strict=True):
            parts.append((f"the deliveries of {vaccine.name}", sizes.faithful))
        return tuple(
            f"The spread or correlation given for {part} is more than the simulation can reproduce with "
            "real doses and people, so its futures only come near it."
            for part, faithful in parts
            if not faithful
        )

    def batches(self, runs: int, seed: int, stream: int = Stream.REPORTED) -> Iterator[Futures]:
        """The futures a batch at a time, so that memory does not grow with their number."""
        if not 1 <= runs <= MOST_RUNS:
            raise InputError(f"The number of futures must be from 1 to {MOST_RUNS:,}.")
        if seed < 0:
            raise InputError("The seed must not be negative.")
        response, curve, *supply = np.random.default_rng([int(stream), seed]).spawn(2 + 2 * len(self._lots))
        for done in range(0, runs, self.batch):
            size = min(self.batch, runs - done)
            deliveries = []
            for vaccine, lots in enumerate(self._lots):
                doses = whole(self._sizes[vaccine].draw(supply[2 * vaccine], size))
                late = (supply[2 * vaccine + 1].random((size, len(doses))) < lots.late_chance).T
                deliveries.append(
                    Deliveries(
                        lots,
                        self._in_hand[vaccine],
                        doses,
                        np.where(late, lots.late[:, None], lots.on_time[:, None]),
                    )
                )
            yield Futures(
                self._demand,
                self._response.draw(response, size),
                self._curves.draw(curve, size),
                tuple(deliveries),
            )
