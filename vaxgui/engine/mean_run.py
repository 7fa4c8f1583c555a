"""A schedule through the engine's one future in which deliveries come at their means, at every place."""

from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.futures import Deliveries, Futures, mean_future
from vaxgui.engine.running import FixedPlan
from vaxgui.engine.state import Engine
from vaxgui.ledger.sharing import DUST
from vaxgui.ledger.stock import NEVER
from vaxgui.task import Task

_AMPLE = 1e12  # doses, or people waiting


@dataclass(frozen=True, eq=False)
class MeanRun:
    """Whole numbers by period. `first`, `second` and `late` are slots, as place × link × period.

    `boosters`, `shipments`, `stock`, `expired` and `vial_waste` are place × vaccine × period, and `drawn`
    is the doses taken from stock, exactly, of which `used` were for people. The last row of `stock` and
    `expired` is the central store, with whatever is on the road. `arrivals` has rows of (vaccine, period,
    last usable period, doses by place).

    `with_first_dose`, `fully_vaccinated` and `waiting` are place × period, and include those at the start.
    """

    first: Floats
    second: Floats
    late: Floats
    boosters: Floats
    shipments: Floats
    stock: Floats
    expired: Floats
    vial_waste: Floats
    drawn: Floats
    used: Floats
    arrivals: list[tuple[int, int, int, Floats]]
    with_first_dose: Floats
    fully_vaccinated: Floats
    waiting: Floats


_KNOWN: WeakKeyDictionary[Schedule, dict[bool, MeanRun]] = WeakKeyDictionary()


def on_means(schedule: Schedule, all_booked: bool = True, known: MeanRun | None = None) -> MeanRun:
    """The schedule's run on mean deliveries, with every slot booked or else with mean bookings. It is cached,
    and a `known` run is cached in place of a new one."""
    runs = _KNOWN.setdefault(schedule, {})
    if all_booked not in runs:
        runs[all_booked] = known or tried(schedule, mean_future(schedule.campaign), Task(), all_booked)
    return runs[all_booked]


def with_stock(schedule: Schedule, run: MeanRun | None = None) -> Schedule:
    """With all the shipments and write-offs of its `run`."""
    run = run or on_means(schedule)
    usable = np.array([[vaccine.usable] for vaccine in schedule.campaign.vaccines])
    written_off = np.diff(np.floor(np.cumsum(run.expired.sum(axis=0), axis=1) * usable + DUST), prepend=0)
    schedule = replace(schedule, shipments=run.shipments, write_off=written_off)
    on_means(schedule, known=run)
    return schedule


def ample_future(campaign: Campaign) -> Futures:
    """The mean future with so large a first lot of each vaccine, never expiring, that the centre cannot run
    out."""
    future, deliveries = mean_future(campaign), []
    for real in future.deliveries:
        lots = replace(real.lots, last_usable=np.append(real.lots.last_usable, NEVER))
        doses, arrival = np.vstack([real.doses, [_AMPLE]]), np.vstack([real.arrival, [0]])
        deliveries.append(Deliveries(lots, np.append(real.in_hand, True), doses, arrival))
    return replace(future, deliveries=tuple(deliveries))


def tried(schedule: Schedule, future: Futures, task: Task, all_booked: bool = True) -> MeanRun:
    """A feasibility run of the schedule on one future. Second doses that find no dose are counted as `late`
    and then dropped, so that each shortage shows once."""
    campaign, places = schedule.campaign, schedule.campaign.places
    engine = Engine(replace(campaign, owed=schedule.owed), future, schedule.shipments)
    FixedPlan(schedule).decide(engine)
    if all_booked:
        engine.waiting += _AMPLE
        engine.boosters_due = lambda engine, _: engine.boosted + _AMPLE
    lanes, stores = engine.lanes, engine.stores
    by_link = np.zeros((campaign.periods, 3, len(lanes), len(places), 1))
    by_vaccine = np.zeros((campaign.periods, 4, len(stores), len(places), 1))
    at_centre, people = (
        np.zeros((campaign.periods, 2, len(stores))),
        np.zeros((campaign.periods, 3, len(places), 1)),
    )
    arrivals = []
    for period in range(campaign.periods):
        task.raise_if_stopped()
        engine.step()
        for row, lane in enumerate(lanes):
            by_link[period, :, row] = lane.started, lane.called, lane.overdue
            lane.overdue = np.zeros_like(lane.overdue)
        for vaccine, store in enumerate(stores):
            by_vaccine[period, :, vaccine] = (
                store.network.shelves.held,
                store.expired,
                store.used,
                engine.given[vaccine],
            )
            on_the_road = sum(load.held.sum() for load in store.network.road.values())
            at_centre[period, :, vaccine] = (
                store.centre.held.sum() + on_the_road,
                store.expired_at_centre.sum(),
            )
            arrivals += [(vaccine, period, last, doses[:, 0]) for last, doses in store.arrived]
        people[period] = engine.started, engine.completed, engine.waiting.sum(axis=0)
    started, called, late = by_link[..., 0].transpose(1, 3, 2, 0)
    held, expired, used, served = by_vaccine[..., 0].transpose(1, 3, 2, 0)
    stock, expired = np.floor(
        np.concatenate([[held, expired], at_centre.transpose(1, 2, 0)[:, None]], axis=1) + DUST
    )
    first, second, used = (np.diff(running, prepend=0) for running in (started, called, used))
    shipments = np.zeros(used.shape)
    for vaccine, store in enumerate(stores):
        for arrival, doses in store.shipped.items():
            shipments[:, vaccine, arrival] = doses[:, 0]
    returning, given = (
        np.array([[link.returning] for link in campaign.links]),
        campaign.first_by_vaccine(first),
    )
    attended = np.diff(np.floor(called * returning + DUST), prepend=0)
    boosters = np.diff(served, prepend=0) - given - campaign.second_by_vaccine(attended)
    given = given + campaign.second_by_vaccine(second * returning) + boosters
    usable = np.array([[vaccine.usable] for vaccine in campaign.vaccines])
    with_first_dose, fully_vaccinated, waiting = people[..., 0].transpose(1, 2, 0)
    # Second doses that belong to no course are given even if nobody booked the first.
    fully_vaccinated = np.minimum(fully_vaccinated, with_first_dose + campaign.owed.sum(axis=(1, 2))[:, None])
    return MeanRun(
        first,
        second,
        late,
        boosters,
        shipments,
        stock.clip(0),
        np.diff(expired, prepend=0),
        np.floor(used * usable - given + DUST).clip(0),
        used,
        given / usable,
        arrivals,
        with_first_dose + places.with_first_dose[:, None],
        fully_vaccinated + places.fully_vaccinated[:, None],
        waiting,
    )
