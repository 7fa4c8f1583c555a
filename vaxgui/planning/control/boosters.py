"""Boosters get what first and second doses leave: planned after them, and corrected after them."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from vaxgui.arrays import Floats, least_ahead
from vaxgui.campaign.attribution import attributed, boosters_due
from vaxgui.campaign.places import by_class
from vaxgui.campaign.room import Room
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.futures import mean_future, promised_future
from vaxgui.engine.mean_run import tried, with_stock
from vaxgui.engine.running import FixedPlan
from vaxgui.engine.state import Engine
from vaxgui.ledger.sharing import down_the_list, in_proportion, rounded_down
from vaxgui.planning.constants import CONSTANTS
from vaxgui.planning.control.guard import Guard
from vaxgui.planning.control.margins import Margins
from vaxgui.planning.formulation.commitment import commitment
from vaxgui.planning.placing.classes import on_classes
from vaxgui.planning.placing.workload import envelope
from vaxgui.planning.plan import Caution
from vaxgui.task import Task


def caution_for_boosters(caution: Caution | None) -> Caution:
    correction, safety = caution or Caution()
    return Caution(correction, max(safety or 0, CONSTANTS.booster_safety))


def with_boosters(
    schedule: Schedule, margins: Sequence[Margins], caution: Caution | None, firm: int, task: Task
) -> Schedule:
    """Adds each booster as soon as it is due, has capacity, and takes no dose that another slot needs on mean
    deliveries. In the `firm` periods it must also leave their safety stock."""
    campaign, (coarse, classes) = schedule.campaign, on_classes(schedule)
    assert campaign.boosters
    engines = [(_published(coarse, campaign.periods), Caution(None, 0), campaign.periods)]
    engines.append((_published(coarse, firm), caution_for_boosters(caution), firm))
    room, slots = Room.beside(campaign, schedule.workload), np.zeros(schedule.slots.first.shape)
    boosted, members = (
        np.zeros(campaign.places.people.size.T.shape),
        np.arange(classes.max() + 1) == classes[:, None],
    )
    for period, due in enumerate(boosters_due(campaign, attributed(schedule).completed)):
        task.raise_if_stopped()
        open_to = campaign.boosters.open_to[period]
        for vaccine in np.argsort(open_to.sum(axis=1), kind="stable").tolist():
            waiting = (due - boosted).clip(0) * open_to[vaccine, :, None]
            if not (people := room.fit(waiting.sum(axis=0), period)).any():
                continue
            allowed, guarding = (
                by_class(classes, people)[:, None],
                [row for row in engines if period < row[2]],
            )
            for engine, own, _ in guarding:
                allowed = Guard(engine, vaccine, period, margins[vaccine], own).boosters(allowed)
            people = in_proportion(allowed[:, 0], people[:, None] * members).sum(axis=1)
            slots[:, vaccine, period] = people = rounded_down(people, campaign.vaccines[vaccine].vial)
            for engine, _, _ in guarding:
                engine.publish_boosters(vaccine, period, by_class(classes, people)[:, None])
            room.take(people, period)
            boosted += down_the_list(people, waiting)
    return _runnable(schedule, slots, task)


def _published(schedule: Schedule, periods: int) -> Engine:
    engine = Engine(schedule.campaign, promised_future(schedule.campaign))
    FixedPlan(schedule).begin(engine, periods)
    return engine


def _runnable(schedule: Schedule, slots: Floats, task: Task) -> Schedule:
    """The schedule with these booster slots, less any that break the limit on workload change, or that leave
    themselves or another slot without a dose once packs, vials and storage are counted."""
    campaign, future = schedule.campaign, mean_future(schedule.campaign)
    for rounds in itertools.count():
        if campaign.max_workload_change is not None:
            cells, others = slots.reshape(-1, campaign.periods), schedule.workload.sum(axis=0)
            fitting = (envelope(campaign, others + cells.sum(axis=0)) - others).clip(0)
            slots = in_proportion(fitting, cells).reshape(slots.shape)
        boosted = replace(schedule, boosters=slots, shipments=None)
        run = tried(boosted, future, task)
        kept = np.minimum(run.boosters, attributed(boosted).slots.booster.sum(axis=1))
        lacking = campaign.first_by_vaccine(schedule.first - run.first) + campaign.second_by_vaccine(run.late)
        for vaccine, period in np.argwhere(lacking.any(axis=0)).tolist():
            until = period + campaign.places.lead.max() + 1
            rivals = kept[:, vaccine, None, :until] if kept[:, vaccine, :until].any() else kept[:, :, :until]
            cut = down_the_list(2**rounds * lacking[:, vaccine, period].sum(), rivals.sum(axis=(0, 1))[::-1])[
                ::-1
            ]
            rivals -= in_proportion(cut, rivals.reshape(-1, len(cut))).reshape(rivals.shape)
        if np.array_equal(kept, slots):
            break
        slots = kept
    return with_stock(boosted, run) if campaign.is_placed else with_fewer_write_offs(schedule, slots)


def with_fewer_write_offs(schedule: Schedule, boosters: Floats) -> Schedule:
    """The schedule with these boosters, which first use doses that it would have written off."""
    lost = np.maximum.accumulate(np.cumsum(schedule.write_off - boosters.sum(axis=0), axis=1).clip(0), axis=1)
    return replace(schedule, boosters=boosters, write_off=np.diff(lost, prepend=0))


class BoosterRule:
    """Sets a period's boosters after its first doses. They may use the path's boosters and the stock that the
    path never commits, less any short deliveries and any doses by which first doses lead the path."""

    def __init__(self, path: Schedule, margins: Sequence[Margins], caution: Caution) -> None:
        self._campaign = campaign = path.campaign
        self._margins, self._caution = margins, caution_for_boosters(caution)
        self._heads = campaign.places.population[:, None] / campaign.population
        unused = least_ahead(
            (np.array([supply.arrived for supply in campaign.supplies]) - commitment(path)).T
        )
        self._allowance = (
            np.cumsum(path.slots.booster.T, axis=0)[..., None] + unused.clip(0)[..., None, None] * self._heads
        )
        self._started = np.cumsum(path.first.T, axis=0)[..., None]

    def correct(self, engine: Engine, period: int, room: Floats) -> None:
        campaign, now = self._campaign, engine.period
        assert campaign.boosters and engine.boosters_due
        waiting = (engine.boosters_due(engine, period) - engine.boosted).clip(0)
        waiting -= down_the_list(engine.boosters[:, now:period].sum(axis=(0, 1)), waiting)
        open_to = campaign.boosters.open_to[period]
        for vaccine in np.argsort(open_to.sum(axis=1), kind="stable").tolist():
            takers = waiting * open_to[vaccine, :, None, None]
            if (people := np.minimum(takers.sum(axis=0), room)).any():
                people = np.floor(np.minimum(people, self._spare(engine, vaccine, period).clip(0)))
                people = Guard(engine, vaccine, period, self._margins[vaccine], self._caution).boosters(
                    people
                )
                engine.publish_boosters(vaccine, period, people)
                waiting, room = waiting - down_the_list(people, takers), room - people

    def _spare(self, engine: Engine, vaccine: int, period: int) -> Floats:
        """Deliveries above their promise are for boosters only once nobody waits for a first dose."""
        campaign, now = self._campaign, engine.period
        delivered = campaign.vaccines[vaccine].usable * engine.stores[vaccine].delivered
        surprise = self._heads * (delivered - campaign.supplies[vaccine].arrived[now - 1])
        spare = self._allowance[period, vaccine] - engine.boosters[vaccine].sum(axis=0)
        spare += np.where(engine.waiting.any(axis=0), np.minimum(surprise, 0), surprise)
        for link in campaign.drawing_on[vaccine]:
            lane = engine.lanes[link]
            each = (lane.link.vaccine == vaccine) + lane.link.returning * (
                lane.link.later[-1] == vaccine
            ) * bool(lane.link.gaps)
            lead = lane.started + lane.limits[now : period + 1].sum(axis=0) - self._started[period, link]
            spare -= each * lead.clip(0)
        return np.asarray(spare)
