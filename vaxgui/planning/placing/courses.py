"""What is shared among the places: courses, each a first period, a link and a second period."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from vaxgui.arrays import Flags, Floats, Ints
from vaxgui.campaign.merging import own_stock
from vaxgui.campaign.model import NONE, Campaign
from vaxgui.campaign.schedule import Schedule


@dataclass(frozen=True, eq=False)
class Courses:
    """One entry for each course, in order of first dose. `planned` are its people in the pooled schedule.

    A course is `told` if each place's own slots in it are published. `ordered` holds those, as place ×
    course. `limits` caps first doses, as place × link × period: at a place's published slots, or at 0 before
    a shipment can arrive and where nobody is eligible.
    """

    campaign: Campaign
    first: Ints
    link: Ints
    second: Ints
    planned: Floats
    published: Flags
    told: Flags
    ordered: Floats
    limits: Floats

    def __len__(self) -> int:
        return len(self.first)

    def schedule(self, people: Floats, owed: Floats) -> Schedule:
        courses = np.column_stack([self.first, self.link, self.second])
        return replace(Schedule.of(self.campaign), courses=courses, people=people, owed=owed)


def is_published(campaign: Campaign, courses: Ints) -> Flags:
    return np.array([(link, first) in campaign.published for first, link, _ in courses.tolist()], dtype=bool)


def courses_of(campaign: Campaign, pooled: Schedule) -> Courses:
    """The pooled schedule's courses. With regions, each later period without one gets an empty course, in
    which a place may catch up. The places' published slots are kept where the pooled schedule keeps their
    total."""
    nobody = np.zeros(len(campaign.places))
    told = {
        (first, link, second): people
        for (link, first), orders in campaign.ordered.items()
        if np.sum(list(orders.values())) == pooled.first[0, link, first] > 0
        for second, people in orders.items()
    }
    settled = {course[:2] for course in told}
    planned = {
        (first, link, second): people
        for (first, link, second), people in zip(pooled.courses.tolist(), pooled.people[0], strict=True)
        if (first, link) not in settled
    }
    planned |= dict.fromkeys(_catching_up(campaign, pooled), 0.0) | {
        key: row.sum() for key, row in told.items()
    }
    keys = sorted(planned)
    rows = np.array(keys, dtype=np.int64).reshape(-1, 3)
    first, link, second = rows.T
    return Courses(
        campaign,
        first,
        link,
        second,
        np.array([planned[key] for key in keys], dtype=float),
        is_published(campaign, rows),
        np.array([key in told for key in keys], dtype=bool),
        np.array([told.get(key, nobody) for key in keys]).reshape(-1, len(nobody)).T,
        _limits(campaign),
    )


def _catching_up(campaign: Campaign, pooled: Schedule) -> Iterator[tuple[int, int, int]]:
    for row, link in enumerate(campaign.links if campaign.regions else ()):
        if not (own := pooled.courses[:, 1] == row).any():
            continue
        firsts, _, seconds = pooled.courses[own].T
        usual = np.average(seconds - firsts, weights=pooled.people[0, own])
        gaps = sorted(link.gaps, key=lambda gap: abs(gap - usual))
        for first in range(firsts.min(), campaign.first_periods):
            if campaign.open[first] and campaign.starts[row, first] and first not in firsts:
                later = (first + gap for gap in gaps if campaign.open[first + gap])
                if (second := next(later, None) if gaps else NONE) is not None:
                    yield first, row, second


def _limits(campaign: Campaign) -> Floats:
    limits = np.full((len(campaign.places), len(campaign.links), campaign.first_periods), np.inf)
    for (link, period), orders in campaign.ordered.items():
        limits[:, link, period] = np.sum(list(orders.values()), axis=0)
    if not campaign.stocked_ahead:
        too_soon = np.arange(campaign.first_periods) < campaign.places.lead[:, None]
        empty = own_stock(campaign)[:, [link.vaccine for link in campaign.links]] == 0
        limits[too_soon[:, None, :] & empty[:, :, None]] = 0
    takers = (
        campaign.open_to[: campaign.first_periods, :, campaign.demand.queue_of]
        @ campaign.places.people.size.T
    )
    limits[takers.T == 0] = 0
    return limits
