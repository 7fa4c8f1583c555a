"""A policy through the engine's periods, and the totals and curves that come of it."""

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from typing import Protocol

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import Campaign
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.boosters import BoostersDue
from vaxgui.engine.futures import Futures
from vaxgui.engine.state import Engine, total
from vaxgui.ledger.sharing import in_proportion
from vaxgui.task import Task


class Policy(Protocol):
    campaign: Campaign

    def decide(self, engine: Engine) -> None:
        """Invite people and publish limits, at the start of each first-dose period: before its deliveries."""


class FixedPlan:
    """The schedule as published, whatever happens."""

    def __init__(self, schedule: Schedule) -> None:
        self.schedule, self.campaign = schedule, schedule.campaign
        self.pairs: dict[tuple[int, int], dict[int, Floats]] = defaultdict(dict)
        for course in np.flatnonzero(schedule.people.any(axis=0)):
            first, link, second = schedule.courses[course].tolist()
            self.pairs[link, first][second] = schedule.people[:, course, None]

    @cached_property
    def _boosters_due(self) -> BoostersDue:
        return BoostersDue(self.schedule)

    def decide(self, engine: Engine) -> None:
        if not engine.period:
            self.begin(engine, self.campaign.periods)

    def begin(self, engine: Engine, periods: int) -> None:
        """Send the invitations. Publish the slots of so many periods, and those announced already."""
        for wave, people in enumerate(self.schedule.invitations.T):
            engine.invite(wave, people)
        for (link, period), pairs in self.pairs.items():
            if period < periods or (link, period) in self.campaign.published:
                engine.publish(link, period, pairs)
        if self.campaign.boosters:
            engine.boosters_due = self._boosters_due
            for vaccine, period in np.argwhere(
                self.schedule.slots.booster[:, :, :periods].any(axis=0)
            ).tolist():
                engine.publish_boosters(
                    vaccine, period, self.schedule.slots.booster[:, vaccine, period, None]
                )
        for (vaccine, period), limit in self.campaign.announced.items():
            if (taken_back := limit - self.schedule.slots.first[:, vaccine, period].sum()) > 0:
                heads = self.campaign.places.population
                engine.lanes[vaccine].withdrawn[period] = in_proportion(taken_back, heads)[:, None]


@dataclass(frozen=True, eq=False)
class Run:
    """The whole's totals by future, its curves by period and future, and the `engine` as it ended."""

    engine: Engine
    totals: dict[str, Floats]
    curves: dict[str, Floats]

    @property
    def harmed(self) -> Floats:
        return self.totals["cancelled"] + self.totals["late_second_doses"]

    @property
    def given(self) -> Floats:
        return np.asarray(self.engine.given.sum(axis=(0, 1)))


def run(policy: Policy, futures: Futures, task: Task, periods: int | None = None, stock: bool = True) -> Run:
    """Live through every period, or only the first `periods`. Searches can do without the `stock` figures."""
    campaign, rows = policy.campaign, defaultdict(list)
    engine, periods = Engine(campaign, futures), periods or campaign.periods
    for period in range(periods):
        task.raise_if_stopped()
        task.progress(period / periods)
        if period < campaign.first_periods:
            policy.decide(engine)
        engine.step()
        for name, values in (_people(engine) | (_doses(engine) if stock else {})).items():
            rows[name].append(values)
    curves = {name: np.array(values) for name, values in rows.items()}
    return Run(engine, _totals(engine, curves) | (_stock_totals(engine, curves) if stock else {}), curves)


def _people(engine: Engine) -> dict[str, Floats]:
    places = engine.campaign.places
    return {
        "with_first_dose": places.with_first_dose.sum() + engine.started.sum(axis=0),
        "fully_vaccinated": places.fully_vaccinated.sum() + engine.completed.sum(axis=0),
        "waiting": engine.waiting.sum(axis=(0, 1)),
        "cancelled": engine.cancelled.sum(axis=0),
    }


def _doses(engine: Engine) -> dict[str, Floats]:
    period, given, overhead = engine.period - 1, engine.given.sum(axis=1), engine.campaign.overhead
    lost = [store.lost(doses, period) for store, doses in zip(engine.stores, given, strict=True)]
    wasted, expired = (total(parts) for parts in zip(*lost, strict=True))
    overdue = total(
        lane.attending(lane.called + lane.overdue) - lane.attending(lane.called) for lane in engine.lanes
    )
    return {
        "given": given.sum(axis=0),
        "wasted": wasted,
        "expired": expired,
        "stock": total(store.delivered[0] for store in engine.stores) - given.sum(axis=0) - wasted - expired,
        "overdue": overdue.sum(axis=0) + (overhead.postponed[:, period].sum() if overhead else 0),
    }


def _totals(engine: Engine, curves: dict[str, Floats]) -> dict[str, Floats]:
    campaign, started, weeks = engine.campaign, engine.started.sum(axis=0), 1 / engine.campaign.week
    waited, unserved = curves["waiting"][: campaign.first_periods].sum(axis=0), curves["waiting"][-1]
    put_off = campaign.overhead.late[:, : engine.period].sum() if campaign.overhead else 0
    places = campaign.places
    return {
        "first_doses": started,
        "cancelled": curves["cancelled"][-1],
        "late_second_doses": engine.late.sum(axis=0) + put_off,
        "unserved": unserved,
        "wait_days": campaign.period_days * waited / np.maximum(started + unserved, 1),
        "idle_slots": engine.idle.sum(axis=0),
        "protected_weeks": weeks * (curves["with_first_dose"] - places.with_first_dose.sum()).sum(axis=0),
        "fully_protected_weeks": weeks
        * (curves["fully_vaccinated"] - places.fully_vaccinated.sum()).sum(axis=0),
    }


def _stock_totals(engine: Engine, curves: dict[str, Floats]) -> dict[str, Floats]:
    lived, lanes = engine.period, engine.lanes
    workload = np.diff(curves["given"], axis=0, prepend=0)[engine.campaign.open[:lived]]
    absent = total(lane.called + lane.overdue - lane.attending(lane.called + lane.overdue) for lane in lanes)
    return {
        "delivered": total(store.delivered[0] for store in engine.stores),
        "second_doses": curves["given"][-1] - engine.started.sum(axis=0) - engine.boosted.sum(axis=(0, 1)),
        "boosters": engine.boosted.sum(axis=(0, 1)),
        "expired": curves["expired"][-1],
        "wasted": curves["wasted"][-1],
        "left_in_stock": curves["stock"][-1],
        "second_doses_owed": curves["overdue"][-1]
        + total(lane.owed()[lived:].sum(axis=(0, 1)) for lane in lanes),
        "dropped_out": absent.sum(axis=0),
        "workload_change": np.abs(np.diff(workload, axis=0)).max(axis=0, initial=0),
    }
