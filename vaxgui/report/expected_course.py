"""What a schedule does when deliveries and bookings follow their averages."""

from dataclasses import dataclass

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.mean_run import on_means
from vaxgui.planning.formulation.commitment import commitment


@dataclass(frozen=True, eq=False)
class ExpectedStock:
    """One vaccine's running totals of usable doses over the T′ periods."""

    name: str
    committed: Floats
    arrived: Floats
    arrived_sd: Floats


@dataclass(frozen=True, eq=False)
class ExpectedCourse:
    """`bookings` are T long. The rest are T′ long, and the last three are running totals. Coverage includes
    people vaccinated before the plan's start. Stock and expiry are those with every slot booked."""

    bookings: Floats
    bookings_sd: Floats
    waiting: Floats
    capacity: Floats
    slots: Floats
    stocks: tuple[ExpectedStock, ...]
    with_first_dose: Floats
    fully_vaccinated: Floats
    expired: Floats


def padded(values: Floats, length: int) -> Floats:
    return np.concatenate([values, np.zeros(length - len(values))])


def expected_course_of(schedule: Schedule) -> ExpectedCourse:
    campaign, invitations, people = (
        schedule.campaign,
        schedule.invitations.sum(axis=0),
        on_means(schedule, False),
    )
    stocks = zip(campaign.vaccines, commitment(schedule), campaign.supplies, strict=True)
    return ExpectedCourse(
        bookings=campaign.demand.mean(invitations),
        bookings_sd=np.sqrt(np.maximum(np.diag(campaign.demand.covariance(invitations)), 0)),
        waiting=people.waiting.sum(axis=0),
        capacity=campaign.capacity,
        slots=schedule.workload.sum(axis=0),
        stocks=tuple(
            ExpectedStock(row.name, taken, come.arrived, come.arrived_sd) for row, taken, come in stocks
        ),
        with_first_dose=people.with_first_dose.sum(axis=0),
        fully_vaccinated=people.fully_vaccinated.sum(axis=0),
        expired=np.cumsum(on_means(schedule).expired.sum(axis=(0, 1))),
    )
