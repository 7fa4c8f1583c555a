"""The campaign: a scenario as arrays over place, step and period. Nothing below it reads the scenario."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vaxgui.arrays import Flags, Floats
from vaxgui.campaign.demand import Demand
from vaxgui.campaign.lots import Lots, Supply, supply_of
from vaxgui.campaign.places import Places
from vaxgui.scenario.costs import Costs

NONE = -1  # the period of a next dose that there is not


class Step(NamedTuple):
    """One dose of one vaccine. People book it from a `queue`, or else come to it along a link. Groups that
    may take the same vaccines share a queue."""

    vaccine: int
    queue: int | None
    completes: bool


class Link(NamedTuple):
    """From the step `source`, in one of the first `until` periods, to the step `target` one of `gaps` later.
    The share `returning` come. A link without gaps ends at its source."""

    source: int
    target: int
    gaps: range
    returning: float
    until: int


class Sent(NamedTuple):
    """Opening stock that has left the centre, by place."""

    last_usable: int
    arrival: int
    doses: Floats


@dataclass(frozen=True, eq=False)
class Product:
    """A vaccine's stock. The share `usable` of the doses drawn is given. A `pack` of 0 ships any amount."""

    name: str
    usable: float
    vial: int
    pack: int
    lots: Lots
    sent: tuple[Sent, ...] = ()


class Resource(NamedTuple):
    """What each dose's slot uses one of. `limit` is period × place, or one column if all share it."""

    limit: Floats
    carries_over: bool = False


class Overhead(NamedTuple):
    """What a class of places cannot see, taken from the plan's run on every place. Each array is vaccine (or
    link) × period × class × 1.

    `tied_up` is all that has left the centre and has not been needed for people: what is left of packs, and
    the running totals `in_vials` and `expired`. `half_vials` is the further waste if slots go unbooked.
    `late` and `postponed` are the owed second doses that the plan puts off, as they fall due and while they
    wait.
    """

    tied_up: Floats
    in_vials: Floats
    expired: Floats
    half_vials: Floats
    late: Floats
    postponed: Floats


@dataclass(frozen=True, eq=False)
class Campaign:
    """First doses are given in `first_periods` (T), and later ones run on to `periods` (T′). Link v is the
    course of vaccine v.

    Slots are settled `commitment` periods ahead: when they are published, or their doses are shipped. A
    period is `open` unless it is a closed day, and `working` if a dose can be given in it. Without `regions`
    the one place draws straight from the centre. If it is `stocked_ahead`, the shipments that were needed
    before the start have left. Its promises are `doubted` if a supplier has fallen short of earlier ones.

    `owed` is place × link × period. `published` has the first-dose limits already announced, by (link,
    period), and `ordered` those that the places were told, by the period of the second dose too.
    """

    periods: int
    first_periods: int
    period_days: int
    notice: int
    commitment: int
    reserve: int
    risk: float | None
    let_down: float | None
    doubted: bool
    costs: Costs
    max_workload_change: int | None
    open: Flags
    working: Flags
    resources: Mapping[str, Resource]
    places: Places
    regions: bool
    stocked_ahead: bool
    vaccines: tuple[Product, ...]
    steps: tuple[Step, ...]
    links: tuple[Link, ...]
    demand: Demand
    owed: Floats
    published: Mapping[tuple[int, int], int]
    ordered: Mapping[tuple[int, int], Mapping[int, Floats]]
    overhead: Overhead | None = None

    @property
    def adapts(self) -> bool:
        """Whether its plans are paths, to be corrected as deliveries are seen."""
        return self.risk is not None or self.let_down is not None

    @property
    def is_placed(self) -> bool:
        """Whether a pooled schedule must still be fitted to regions or vials."""
        return self.regions or any(vaccine.vial > 1 for vaccine in self.vaccines)

    @property
    def population(self) -> int:
        return int(self.places.population.sum())

    @property
    def to_invite(self) -> int:
        return self.population - int(self.places.invited.sum())

    @property
    def week(self) -> int:
        """In periods."""
        return 7 // self.period_days

    @cached_property
    def capacity(self) -> Floats:
        """The whole's, by period."""
        limits = [self.resources[name].limit.sum(axis=1) for name in self.resources if name != "storage"]
        return np.asarray(np.min(limits, axis=0))

    @cached_property
    def supplies(self) -> tuple[Supply, ...]:
        return tuple(supply_of(vaccine.lots, vaccine.usable, self.periods) for vaccine in self.vaccines)
