"""Seeded futures: what is delivered and who responds. They do not depend on any plan.

Every array has the future as its last axis. Doses and people are whole numbers held as floats, which is
exact at any size that a scenario allows.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property

import numpy as np

from vaxgui.arrays import Flags, Floats, Ints
from vaxgui.campaign.demand import Demand
from vaxgui.campaign.lots import Lots
from vaxgui.campaign.model import Campaign
from vaxgui.engine import shapes
from vaxgui.engine.booking_curves import BookingCurves
from vaxgui.engine.copula import copula
from vaxgui.errors import InputError
from vaxgui.languages import with_english
from vaxgui.ledger.sharing import DUST
from vaxgui.ledger.stock import NEVER
from vaxgui.task import Task
from vaxgui.text.formats import count
from vaxgui.text.translation import tr

MOST_RUNS = 10_000_000
_BATCH_CELLS = 500_000


class Stream(IntEnum):
    """Independent futures from one seed, so that nothing is judged on the futures it was tuned on."""

    REPORTED = 0
    TUNING = 1
    MARGINS = 2
    CONFIRMING = 3  # and one more for each further attempt
    FAILING = 1_000  # is added to a stream, for its futures of every shape


@dataclass(frozen=True, eq=False)
class Deliveries:
    """One vaccine's lots as they really come: each lot's `doses`, and its period of `arrival`.
    Those `in_hand` are opening stock. Of a lot that comes in parts, the `rest` follow unannounced."""

    lots: Lots
    in_hand: Flags
    doses: Floats
    arrival: Ints
    suspended_from: int = NEVER
    rest: tuple["Deliveries", ...] = ()

    @cached_property
    def early(self) -> Flags:
        """The lots that come before their date in some future."""
        return np.asarray(self.arrival.min(axis=1, initial=NEVER) < self.lots.on_time)

    def take(self, runs: Ints) -> "Deliveries":
        doses, arrival = self.doses.take(runs, axis=1), self.arrival.take(runs, axis=1)
        return replace(self, doses=doses, arrival=arrival, rest=tuple(part.take(runs) for part in self.rest))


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
        deliveries = tuple(real.take(runs) for real in self.deliveries)
        return Futures(
            self.demand, self.response.take(runs, axis=1), self.curve.take(runs, axis=1), deliveries
        )

    def add_bookings(
        self,
        bookings: Floats,
        wave: int,
        people: Floats,
        period: int | None = None,
        keenness: Floats | None = None,
    ) -> None:
        """Add what a wave's invitations by place bring to `bookings` (T × place × run), in whole people. It
        goes out on its own date, or in `period`."""
        response = self.response[wave] * (1 if keenness is None else keenness[:, None])
        if pace := self.demand.pace[wave]:
            offset = max(0, int(self.demand.offsets[wave]) if period is None else period)
            so_far = 1 - (1 - pace) ** np.arange(1 + len(bookings[offset:]))
            bookings[offset:] += np.diff(
                np.rint(so_far[:, None, None] * people[:, None] * np.minimum(response, 1)), axis=0
            )
            return
        booking = np.minimum(response * np.cumsum(self.curve, axis=0)[:, None], 1)
        new = np.diff(np.rint(people[:, None] * booking), axis=0, prepend=0)
        offset, last = int(self.demand.offsets[wave]) if period is None else period, len(bookings) - 1
        new, offset = new[max(0, -offset) :], min(max(0, offset), last)
        inside = new[: last - offset]
        bookings[offset : offset + len(inside)] += inside
        bookings[last] += new[len(inside) :].sum(axis=0)


def mean_future(campaign: Campaign) -> Futures:
    """The one future in which everything is at its mean: a lot that may be late comes partly on each date.
    Doses that must be shipped are whole."""
    deliveries = []
    for lots in (vaccine.lots.at_means() for vaccine in campaign.vaccines):
        doses, order = lots.doses.copy(), np.lexsort((lots.last_usable, lots.on_time, ~lots.in_hand))
        if campaign.regions:
            doses[order] = np.diff(np.floor(np.cumsum(doses[order]) + DUST), prepend=0)
        deliveries.append(Deliveries(lots, lots.in_hand, doses[:, None], lots.on_time[:, None]))
    demand = campaign.demand
    return Futures(demand, demand.response[:, None], demand.curve[:, None], tuple(deliveries))


def promised_future(campaign: Campaign) -> Futures:
    """The one future in which every lot is on time. Opening stock of unsure size is still to be counted."""
    deliveries = tuple(
        Deliveries(lots, lots.in_hand & (lots.sd == 0), whole(lots.doses[:, None]), lots.on_time[:, None])
        for lots in (vaccine.lots for vaccine in campaign.vaccines)
    )
    return replace(mean_future(campaign), deliveries=deliveries)


def delivered(lots: Lots, promised: Floats, late: Flags) -> Deliveries:
    """From what each promise brings, and whether it is late, by future."""
    arrival = np.where(late[lots.source], lots.late[:, None], lots.on_time[:, None])
    return Deliveries(lots, lots.in_hand, whole(promised[lots.source] * lots.share[:, None]), arrival)


def whole(doses: Floats) -> Floats:
    """Whole doses in each row, rounded so that no running total drifts."""
    return np.diff(np.rint(np.cumsum(doses, axis=0)), axis=0, prepend=0)


class Sampler:
    """A campaign's futures. The n-th future of a seed and stream is the same however many are drawn."""

    def __init__(self, campaign: Campaign, task: Task | None = None) -> None:
        task = task or Task()
        self.campaign = campaign
        self._demand = demand = campaign.demand
        self._lots = [vaccine.lots for vaccine in campaign.vaccines]
        self._response = copula(demand.draw_mean, demand.draw_covariance, shares=True, task=task)
        self._curves = BookingCurves(demand, task)
        promises = [lots.promises for lots in self._lots]
        self._sizes = [copula(row.doses, row.covariance, shares=False, task=task) for row in promises]
        rows = max(campaign.periods * len(self._lots), sum(len(lots.doses) for lots in self._lots))
        rows = max(rows, campaign.first_periods * len(demand.waiting), len(demand.draw))
        self.batch = int(np.clip(_BATCH_CELLS // max(rows, len(demand.curve)), 100, 5000))

    @property
    def notes(self) -> tuple[str, ...]:
        """Where real deliveries and people cannot vary as the scenario says."""

        def notes() -> Iterator[str]:
            if not self._response.faithful:
                yield tr(
                    "The responses cannot vary as much as the scenario says, so the simulations only come "
                    "near it."
                )
            if not self._curves.faithful:
                yield tr(
                    "The booking curve cannot vary as much as the scenario says, so the simulations only "
                    "come near it."
                )
            for vaccine, sizes in zip(self.campaign.vaccines, self._sizes, strict=True):
                if not sizes.faithful:
                    yield tr(
                        "The deliveries of {vaccine} cannot vary as much as the scenario says, so the "
                        "simulations only come near it.",
                        vaccine=vaccine.name,
                    )

        return with_english(notes)

    def deliveries(self, vaccine: int, runs: int, stream: int) -> Deliveries:
        sizes, delays = np.random.default_rng([int(stream), 0, vaccine]).spawn(2)
        return self._drawn(vaccine, sizes, delays, runs)

    def _drawn(
        self, vaccine: int, sizes: np.random.Generator, delays: np.random.Generator, runs: int
    ) -> Deliveries:
        lots, promised = self._lots[vaccine], self._sizes[vaccine].draw(sizes, runs)
        return delivered(lots, promised, (delays.random((runs, len(promised))) < lots.promises.late_chance).T)

    def of_every_shape(self, each: int, seed: int, stream: int = Stream.REPORTED) -> Iterator[Futures]:
        """`each` futures for each shape of deliveries, interleaved. The shapes share bookings and delays."""
        random = np.random.default_rng([Stream.FAILING + stream, seed])
        for batch in np.array_split(range(each), -(-each * shapes.SHAPES // self.batch)):
            yield self._of_every_shape(len(batch), random)

    def _of_every_shape(self, each: int, random: np.random.Generator) -> Futures:
        response, curve, deliveries = (
            self._response.draw(random, each)[self._demand.draw],
            self._curves.draw(random, each),
            [],
        )
        for lots, smooth in zip(self._lots, self._sizes, strict=True):
            sizes = [smooth.draw(random, each)]
            sizes += [
                shapes.failing(lots.promises, chance, random, each) for chance in shapes.FAILURE_CHANCES
            ]
            late = shapes.late(lots.promises, random, each).repeat(shapes.SHAPES, axis=1)
            deliveries.append(delivered(lots, np.stack(sizes, axis=2).reshape(late.shape), late))
        bookings = (values.repeat(shapes.SHAPES, axis=1) for values in (response, curve))
        return Futures(self._demand, next(bookings), next(bookings), tuple(deliveries))

    def batches(self, runs: int, seed: int, stream: int = Stream.REPORTED) -> Iterator[Futures]:
        """The futures a batch at a time, so that memory does not grow with their number."""
        if not 1 <= runs <= MOST_RUNS:
            raise InputError(tr("The number of simulations must be from 1 to {most}.", most=count(MOST_RUNS)))
        if seed < 0:
            raise InputError(tr("The seed must not be negative."))
        response, curve, *supply = np.random.default_rng([int(stream), seed]).spawn(2 + 2 * len(self._lots))
        for done in range(0, runs, self.batch):
            size = min(self.batch, runs - done)
            deliveries = [
                self._drawn(v, supply[2 * v], supply[2 * v + 1], size) for v in range(len(self._lots))
            ]
            yield Futures(
                self._demand,
                self._response.draw(response, size)[self._demand.draw],
                self._curves.draw(curve, size),
                tuple(deliveries),
            )
