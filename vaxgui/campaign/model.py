"""The campaign: a scenario as arrays over place, group, link and period. Nothing below it reads the
scenario."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vaxgui.arrays import Flags, Floats, Ints
from vaxgui.campaign.demand import Demand
from vaxgui.campaign.lots import Lots, Supply, supply_of
from vaxgui.campaign.places import Places
from vaxgui.scenario.costs import Costs

NONE = -1  # the period of a next dose that there is not


class Link(NamedTuple):
    """A course. A first dose of `vaccine` is followed one of `gaps` later by a second, which is of the
    vaccine that `later` has for that period. The share `returning` come. Without gaps, one dose completes
    it."""

    vaccine: int
    gaps: range
    returning: float
    later: Ints


class Boosters(NamedTuple):
    """By period × group: the wait `after` a completed course, and the `uptake`. `open_to` is period × vaccine
    × group. `ready` is place × group × period: those who completed before the start and are past the wait."""

    after: Ints
    uptake: Floats
    open_to: Flags
    ready: Floats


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
    """A constraint of which each slot uses one unit, such as capacity. `limit` is period × place, or one
    column if all places share it."""

    limit: Floats
    carries_over: bool = False


class Overhead(NamedTuple):
    """The losses that merging places into classes would hide, taken from the plan's run on every place.

    Each array is vaccine (or link) × period × class × 1. `tied_up` is the doses that have left the centre and
    served nobody: part-used packs, and the running totals `in_vials` and `expired`. `half_vials` is the
    further waste if slots go unbooked. `late` and `postponed` are the owed second doses that the plan puts
    off, as they fall due and while they wait.
    """

    tied_up: Floats
    in_vials: Floats
    expired: Floats
    half_vials: Floats
    late: Floats
    postponed: Floats


@dataclass(frozen=True, eq=False)
class Campaign:
    """First doses are given in `first_periods` (T), and later ones run on to `periods` (T′). Link v is a
    course of vaccine v, and any further links are for groups whose second doses are switched otherwise.
    `open_to` says who may start each, as period × link × queue.

    Slots are settled `commitment` periods ahead: when they are published, or their doses are shipped. A
    period is `open` unless it is a closed day, and `working` if a dose can be given in it. Without `regions`
    the one place draws straight from the centre. If it is `stocked_ahead`, the shipments that were needed
    before the start have left. Its promises are `doubted` if a supplier has fallen short of earlier ones.

    `owed` is place × link × period, and `owed_by_group` has the group after the place. `published` has the
    first-dose limits already announced, by (link, period), and `ordered` those that the places were told,
    by the period of the second dose too.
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
    appointments: bool
    costs: Costs
    max_workload_change: int | None
    open: Flags
    working: Flags
    resources: Mapping[str, Resource]
    places: Places
    regions: bool
    stocked_ahead: bool
    vaccines: tuple[Product, ...]
    links: tuple[Link, ...]
    open_to: Flags
    boosters: Boosters | None
    demand: Demand
    owed: Floats
    owed_by_group: Floats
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
        return int(self.demand.uninvited.sum())

    @property
    def week(self) -> int:
        """In periods."""
        return 7 // self.period_days

    @cached_property
    def starts(self) -> Flags:
        """Link × period: whether anybody may have its first dose."""
        return np.asarray(self.open_to.any(axis=2).T)

    @cached_property
    def audiences(self) -> list[tuple[Flags, Flags]]:
        """The sets of queues whose demand caps some slots: all queues, and each smaller set to which some
        slots are confined. With each come the slots that nobody outside it may take, as link × period."""
        rows = np.unique(self.open_to.reshape(-1, self.open_to.shape[2]), axis=0)
        sets = [np.ones(rows.shape[1], dtype=bool), *(row for row in rows if row.any() and not row.all())]
        return [(queues, np.asarray((self.open_to <= queues).all(axis=2)).T) for queues in sets]

    @cached_property
    def announced(self) -> dict[tuple[int, int], int]:
        """The `published` limits by (vaccine, period), as the public knows them."""
        limits = Counter[tuple[int, int]]()
        for (link, period), limit in self.published.items():
            limits[self.links[link].vaccine, period] += limit
        return dict(limits)

    @cached_property
    def links_of(self) -> list[list[int]]:
        """For each vaccine, the links that begin with it."""
        return [
            [row for row, link in enumerate(self.links) if link.vaccine == v]
            for v in range(len(self.vaccines))
        ]

    @cached_property
    def drawing_on(self) -> list[list[int]]:
        """For each vaccine, the links with any dose of it."""
        drawn = [{link.vaccine, *link.later.tolist()} for link in self.links]
        return [[row for row, own in enumerate(drawn) if v in own] for v in range(len(self.vaccines))]

    def vial_of(self, link: int) -> int:
        return self.vaccines[self.links[link].vaccine].vial

    def first_by_vaccine(self, doses: Floats | Ints | Flags) -> Floats:
        """From … × link × period to … × vaccine × period."""
        if len(self.links) == len(self.vaccines):
            return np.asarray(doses, dtype=float)
        return np.stack([doses[..., own, :].sum(axis=-2) for own in self.links_of], axis=-2, dtype=float)

    def second_by_vaccine(self, doses: Floats) -> Floats:
        """Likewise, under the vaccine that is given."""
        later = np.array([link.later for link in self.links])
        by_vaccine = [
            (doses[..., own, :] * (later[own] == v)).sum(axis=-2) for v, own in enumerate(self.drawing_on)
        ]
        return np.stack(by_vaccine, axis=-2)

    def weighed(self, invitations: Floats) -> Floats:
        """Place × wave, with the waves already sent: invitations × the place's uptake relative to the
        whole's."""
        return np.hstack(
            [self.places.booking, invitations * self.places.keenness[:, self.demand.group[self.demand.own]]]
        )

    @cached_property
    def capacity(self) -> Floats:
        """The whole's, by period."""
        limits = [self.resources[name].limit.sum(axis=1) for name in self.resources if name != "storage"]
        return np.asarray(np.min(limits, axis=0))

    @cached_property
    def supplies(self) -> tuple[Supply, ...]:
        return tuple(supply_of(vaccine.lots, vaccine.usable, self.periods) for vaccine in self.vaccines)
