"""The schedule: who comes when, and where. The national figures are its sums."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vaxgui.arrays import Floats, Ints
from vaxgui.campaign.model import NONE, Campaign


class Slots(NamedTuple):
    """Each ends in vaccine × period. A dose stands under the vaccine that is given."""

    first: Floats
    second: Floats
    booster: Floats

    @property
    def total(self) -> Floats:
        return self.first + self.second + self.booster


@dataclass(frozen=True, eq=False)
class Schedule:
    """`courses` are rows of (first period, link, second period or NONE), in order. `people` is place ×
    course.

    `owed` are the slots for second doses whose first is in no course, as place × link × period.
    `invitations` is place × wave. `write_off` is vaccine × period, in usable doses. `shipments` is place ×
    vaccine × period of arrival; without them, the engine works them out. Any `boosters` have that shape
    too. All are whole numbers held as floats.
    """

    campaign: Campaign
    courses: Ints
    people: Floats
    owed: Floats
    invitations: Floats
    write_off: Floats
    shipments: Floats | None = None
    boosters: Floats | None = None

    @classmethod
    def of(cls, campaign: Campaign, flows: Iterable[tuple[tuple[int, int, int], Floats]] = ()) -> "Schedule":
        """From each course with its people by place. It has no invitations, and nothing owed."""
        rows = sorted(flows, key=lambda flow: flow[0])
        return cls(
            campaign,
            np.array([course for course, _ in rows], dtype=np.int64).reshape(-1, 3),
            np.array([people for _, people in rows], dtype=float).reshape(-1, len(campaign.places)).T,
            np.zeros_like(campaign.owed),
            np.zeros((len(campaign.places), len(campaign.demand.date))),
            np.zeros((len(campaign.vaccines), campaign.periods)),
        )

    @cached_property
    def first(self) -> Floats:
        """Slots as place × link × period, over all T′ periods."""
        return self._slots(self.courses[:, 0])

    @cached_property
    def second(self) -> Floats:
        return self._slots(self.courses[:, 2]) + self.owed

    @cached_property
    def slots(self) -> Slots:
        """By place."""
        first, second = (
            self.campaign.first_by_vaccine(self.first),
            self.campaign.second_by_vaccine(self.second),
        )
        return Slots(
            first, second, np.broadcast_to(0.0, first.shape) if self.boosters is None else self.boosters
        )

    @cached_property
    def workload(self) -> Floats:
        """Place × period."""
        return np.asarray(
            (self.first + self.second).sum(axis=1)
            + (0 if self.boosters is None else self.boosters.sum(axis=1))
        )

    @property
    def protection(self) -> float:
        """Person-periods with a first dose, if every slot is booked."""
        return float(self.people.sum(axis=0) @ (self.campaign.periods - self.courses[:, 0]))

    def _slots(self, periods: Ints) -> Floats:
        slots, given = np.zeros(self.owed.shape[::-1]), periods != NONE
        np.add.at(slots, (periods[given], self.courses[given, 1]), self.people.T[given])
        return slots.T

    def with_people(self, people: Floats) -> "Schedule":
        """Its boosters and shipments are then to be worked out anew."""
        return replace(self, people=people, shipments=None, boosters=None)

    def pairs(self, vaccine: int) -> tuple[Ints, Ints]:
        """Of its courses with two doses that anybody takes: rows of (first period, second period, people in
        all), and their people as place × row."""
        own = np.isin(self.courses[:, 1], self.campaign.links_of[vaccine])
        chosen = own & (self.courses[:, 2] != NONE) & self.people.any(axis=0)
        dates, row = np.unique(self.courses[chosen][:, [0, 2]], axis=0, return_inverse=True)
        people = np.zeros((len(dates), len(self.people)), dtype=np.int64)
        np.add.at(people, row.ravel(), self.people[:, chosen].T.astype(np.int64))
        return np.column_stack([dates, people.sum(axis=1)]), people.T


def paired(campaign: Campaign, first: Floats | Ints, second: Floats | Ints) -> Schedule:
    """One place's schedule from its doses as link × period, which pair up first in, first out."""
    rows = []
    for link, (started, finished) in enumerate(zip(first.cumsum(axis=1), second.cumsum(axis=1), strict=True)):
        ends = np.setdiff1d(np.concatenate([started, finished]), [0])
        later = np.where(ends <= finished[-1], np.searchsorted(finished, ends), NONE)
        columns = np.searchsorted(started, ends), np.full(len(ends), link), later, np.diff(ends, prepend=0)
        rows.append(np.column_stack(columns).astype(np.int64))
    flows = np.concatenate(rows)
    flows = flows[np.lexsort(flows.T[2::-1])]
    return replace(Schedule.of(campaign), courses=flows[:, :3], people=flows[None, :, 3].astype(float))
