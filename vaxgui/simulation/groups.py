"""Whose first doses they were, in each future.

Within a queue, people are served in the order in which they asked, and those who asked in one period alike.
"""

from collections.abc import Iterator

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.attribution import in_order
from vaxgui.engine.state import Engine
from vaxgui.scenario.by_group import by_group, sums
from vaxgui.scenario.groups import groups_of
from vaxgui.scenario.model import Scenario


def first_doses_by_group(scenario: Scenario, engine: Engine, runs: int) -> Floats:
    """Group × period × future: people with a first dose, in at most the first `runs` futures."""
    campaign, groups = engine.campaign, groups_of(scenario)
    futures = engine.futures.take(np.arange(min(runs, engine.futures.runs)))
    asked = np.zeros((len(groups.names), 1 + campaign.first_periods, len(campaign.places), futures.runs))
    if scenario.people_differ:
        people, queue_of = campaign.places.people, campaign.demand.queue_of
        dosed, asked[:, 0] = people.with_first_dose.sum(axis=0), people.waiting.T[:, :, None]
    else:
        opening, queue_of = (
            by_group(scenario.model_copy(update={"regions": ()})),
            np.zeros(len(asked), np.int64),
        )
        dosed, waiting = (sums(opening, opening.opening.groups, x) for x in ("with_first_dose", "waiting"))
        asked[:, 0] = np.outer(waiting / max(waiting.sum(), 1), campaign.places.people.waiting)[:, :, None]
    for group, wave, period, invited in _invited(scenario, engine):
        futures.add_bookings(asked[group, 1:], wave, invited, period)
    lines = np.cumsum(asked, axis=1).reshape(*asked.shape[:2], -1)
    waited = np.array([past.waiting[..., : futures.runs] for past in engine.history])
    booked = np.cumsum(engine.bookings[:, : len(waited), :, : futures.runs], axis=1).swapaxes(0, 1) - waited
    np.add.at(
        booked.swapaxes(0, 1), campaign.demand.queue_of, campaign.places.people.waiting.T[:, None, :, None]
    )
    served = np.zeros((campaign.periods, len(lines), lines.shape[2]))
    for queue in range(booked.shape[1]):
        own = queue_of == queue
        found = in_order(lines[own].swapaxes(0, 1), booked[:, queue].reshape(len(booked), -1))
        served[:, own] = found[np.minimum(np.arange(campaign.periods), len(found) - 1)]
    by_future = served.reshape(*served.shape[:2], -1, futures.runs).sum(axis=2).swapaxes(0, 1)
    return np.asarray(np.minimum(dosed[:, None, None] + by_future, groups.sizes[:, None, None]))


def _invited(scenario: Scenario, engine: Engine) -> Iterator[tuple[int, int, int | None, Floats]]:
    """Rows of (group, wave, any other period than its own, people by place, times how keen they are). People
    who are alike are invited down the list, in the waves' date order."""
    demand, places = engine.futures.demand, engine.campaign.places
    waves = [(wave, None, people) for wave, people in enumerate(places.booking.T)]
    for wave, period, people in engine.sent:
        keenness = places.keenness[:, demand.group[demand.own][wave]]
        waves.append((wave + len(demand.sent), period, people * keenness))  # type: ignore[arg-type]
    groups, before = groups_of(scenario), scenario.population - scenario.to_invite - int(demand.sent.sum())
    for wave, period, people in sorted(
        waves, key=lambda row: demand.offsets[row[0]] if row[1] is None else row[1]
    ):
        if scenario.people_differ and people.any():
            yield demand.group[wave], wave, period, people
        elif people.any():
            members = groups.split(before, count := int(people.sum()))
            yield from (
                (group, wave, period, people * members[group] / count)
                for group in np.flatnonzero(members).tolist()
            )
            before += count
