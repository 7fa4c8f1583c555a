"""Commitments made before the start that a schedule cannot meet."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from vaxgui.arrays import Floats
from vaxgui.campaign.model import NONE
from vaxgui.campaign.room import Room
from vaxgui.campaign.schedule import Schedule
from vaxgui.engine.owed import owed_by_capacity, put_off
from vaxgui.engine.running import Run
from vaxgui.planning.placing.courses import is_published

Cause = Literal["stock", "capacity", "eligibility"]


@dataclass(frozen=True)
class Shortfall:
    """Second doses that will be late, or published slots to cancel, even on mean deliveries. The plan holds
    neither in that period."""

    kind: Literal["second_dose", "published_limit"]
    vaccine: str
    period: int
    people: int
    cause: Cause


def shortfalls_of(schedule: Schedule) -> tuple[Shortfall, ...]:
    people = Counter[Shortfall]()  # a vaccine may have several links
    for row in (*_late(schedule), *_cancelled(schedule)):
        people[replace(row, people=0)] += row.people
    return tuple(sorted((replace(row, people=n) for row, n in people.items()), key=lambda row: row.period))


def _late(schedule: Schedule) -> Iterator[Shortfall]:
    campaign = schedule.campaign
    in_all, no_room = (
        put_off(campaign.owed, given)[0].sum(axis=0) for given in (schedule.owed, owed_by_capacity(campaign))
    )
    causes: dict[Cause, Floats] = {
        "capacity": np.minimum(no_room, in_all),
        "stock": np.maximum(in_all - no_room, 0),
    }
    for cause, people in causes.items():
        for link, period in np.argwhere(people).tolist():
            vaccine = campaign.vaccines[campaign.links[link].later[period]]
            yield Shortfall("second_dose", vaccine.name, period, int(people[link, period]), cause)


def _cancelled(schedule: Schedule) -> Iterator[Shortfall]:
    """Capacity is the cause only where the places that lose slots have no room beside what else was
    promised."""
    campaign = schedule.campaign
    promised = schedule.with_people(schedule.people * is_published(campaign, schedule.courses))
    for (vaccine, period), limit in sorted(campaign.announced.items()):
        kept, links = schedule.slots.first[:, vaccine, period], campaign.links_of[vaccine]
        if (cut := limit - int(kept.sum())) > 0:
            told = [own for link in links for own in campaign.ordered.get((link, period), {}).values()]
            room, losing = (
                Room.beside(campaign, promised.workload),
                np.sum(told, axis=0) > kept if told else kept >= 0,
            )
            seconds = [period + gap for gap in campaign.links[vaccine].gaps] or [NONE]
            fits = any(room.fit(losing.astype(float), period, second).any() for second in seconds)
            cause: Cause = "stock" if fits else "capacity"
            cause = cause if campaign.starts[links, period].any() else "eligibility"
            yield Shortfall("published_limit", campaign.vaccines[vaccine].name, period, cut, cause)


def harmed_beyond(run: Run, foreseen: Sequence[Shortfall]) -> Floats:
    """By future. A cancelled slot that nobody had booked excuses no later cancellation, and no late second
    dose."""
    slots = [row for row in foreseen if row.kind == "published_limit"]
    then = run.curves["cancelled"][max(row.period for row in slots)] if slots else 0
    cancelled = np.minimum(then, sum(row.people for row in slots))
    late = sum(row.people for row in foreseen if row.kind == "second_dose")
    return np.asarray(run.harmed - cancelled - np.minimum(run.totals["late_second_doses"], late))
